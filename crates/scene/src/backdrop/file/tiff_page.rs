//! The samples of one page of a TIFF file.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};

use ellipse_raster::Canvas;
use tiff::TiffResult;
use tiff::decoder::{ChunkType, Decoder, Limits};
use tiff::tags::{ByteOrder, SampleFormat, Tag, Type};

use super::undecodable;
use crate::backdrop::memory::allocate;
use crate::backdrop::samples::{Alpha, Colors, Format, MAX_BYTES, Samples};
use crate::{Problem, Size};

/// Values of the tag `PhotometricInterpretation`.
const WHITE_IS_ZERO: u16 = 0;
const BLACK_IS_ZERO: u16 = 1;
const RGB: u16 = 2;
const PALETTE: u16 = 3;
const CMYK: u16 = 5;
const YCBCR: u16 = 6;

/// No method packs more bytes than this into one, so a shorter file is damaged. A picture of up to
/// `SMALL_PICTURE` bytes is tried anyway, because its strips may share their data.
const BEST_COMPRESSION: u64 = 10_000;
const SMALL_PICTURE: u64 = 64 << 20;

pub(super) type Tiff = Decoder<Patched>;

/// A file that is read with other values for some tags, to work around what the `tiff` crate cannot
/// do.
pub(super) struct Patched {
    file: BufReader<File>,
    position: u64,
    /// The replaced bytes, each with its offset in the file.
    patches: Vec<(u64, u8)>,
    /// The number of bytes that is added to each offset which is sought.
    skipped: u64,
}

impl Read for Patched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.file.read(buffer)?;
        for &(patch_offset, byte) in &self.patches {
            if let Some(offset) =
                patch_offset.checked_sub(self.position).filter(|&offset| offset < len as u64)
            {
                buffer[offset as usize] = byte;
            }
        }
        self.position += len as u64;
        Ok(len)
    }
}

impl Seek for Patched {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let to = if let SeekFrom::Start(at) = to {
            SeekFrom::Start(at.saturating_add(self.skipped))
        } else {
            to
        };
        self.position = self.file.seek(to)?;
        Ok(self.position)
    }
}

pub(super) fn open(file: BufReader<File>) -> Result<Tiff, Problem> {
    let mut limits = Limits::default();
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (MAX_BYTES, MAX_BYTES);
    limits.ifd_value_size = 64 << 20;
    Ok(Decoder::new(Patched { file, position: 0, patches: Vec::new(), skipped: 0 })
        .map_err(undecodable)?
        .with_limits(limits))
}

/// Gives a tag of the current page another value. It takes effect when the page is next sought.
fn patch(tiff: &mut Tiff, tag: Tag, value: u32) -> io::Result<()> {
    let Some(directory) = tiff.ifd_pointer() else { return Ok(()) };
    tiff.goto_offset_u64(2)?;
    // The sizes of a directory's count, of one entry, and of the part of an entry before its value.
    // They differ between BigTIFF and TIFF.
    let [head, entry, before] = if tiff.read_short()? == 43 { [8, 20, 12] } else { [2, 12, 8] };
    tiff.goto_offset_u64(directory.0)?;
    let count = if head == 8 { tiff.read_long8()? } else { tiff.read_short()?.into() };
    for start in (0..count).map(|index| directory.0 + head + entry * index) {
        tiff.goto_offset_u64(start)?;
        if tiff.read_short()? == tag.to_u16() {
            let (mut kind, mut value) = (Type::LONG.to_u16().to_le_bytes(), value.to_le_bytes());
            if tiff.byte_order() == ByteOrder::BigEndian {
                kind.reverse();
                value.reverse();
            }
            tiff.inner()
                .patches
                .extend((start + 2..).zip(kind).chain((start + before..).zip(value)));
            break;
        }
    }
    Ok(())
}

/// Reads a tiled page, whose size has been patched to a whole number of tiles. Version 0.11 of the
/// `tiff` crate fails with LZW, and panics with planes, on a tile that the page's edge cuts or that
/// it reads row by row.
fn read_tiles(tiff: &mut Tiff, bytes: &mut [u8], row_stride: usize) -> TiffResult<()> {
    let ((width, _), (tile_width, tile_height)) = (tiff.dimensions()?, tiff.chunk_dimensions());
    let across = width / tile_width;
    let tile_stride = row_stride / across as usize;
    let mut tile = vec![0; tile_stride * tile_height as usize];
    for (first, rows) in
        (0..).step_by(across as usize).zip(bytes.chunks_mut(row_stride * tile_height as usize))
    {
        for column in 0..across {
            tiff.read_chunk_bytes(first + column, &mut tile)?;
            for (row, part) in rows.chunks_mut(row_stride).zip(tile.chunks(tile_stride)) {
                row[column as usize * tile_stride..][..tile_stride].copy_from_slice(part);
            }
        }
    }
    Ok(())
}

fn color_map(tiff: &mut Tiff) -> Option<Vec<[u8; 3]>> {
    let map: Vec<u16> = tiff.find_tag_unsigned_vec(Tag::ColorMap).ok()??;
    // Some programs write 8-bit values where 16-bit ones belong.
    let (len, shift) = (map.len() / 3, if map.iter().all(|&value| value < 256) { 0 } else { 8 });
    Some(
        (0..len)
            .map(|index| [0, 1, 2].map(|channel| (map[channel * len + index] >> shift) as u8))
            .collect(),
    )
}

/// Reads the samples that a directory describes, but from `skipped` bytes further on.
pub(super) fn read(tiff: &mut Tiff, page: usize, skipped: u64) -> Result<Samples, Problem> {
    // The `tiff` crate has assertions that a damaged file can break.
    let read = catch_unwind(AssertUnwindSafe(|| read_samples(tiff, page, skipped)));
    tiff.inner().skipped = 0;
    read.unwrap_or_else(|_| Err(undecodable("it is damaged")))
}

fn read_samples(tiff: &mut Tiff, page: usize, skipped: u64) -> Result<Samples, Problem> {
    tiff.inner().patches.clear();
    tiff.seek_to_image(page).map_err(undecodable)?;
    let (width, height) = tiff.dimensions().map_err(undecodable)?;
    Canvas::byte_len(width, height)?;
    // Read the tags that say what the samples mean.
    let mut first_of =
        |tag| tiff.find_tag_unsigned_vec::<u16>(tag).ok().flatten()?.first().copied();
    let [meaning, bits, channels, extra] = [
        Tag::PhotometricInterpretation,
        Tag::BitsPerSample,
        Tag::SamplesPerPixel,
        Tag::ExtraSamples,
    ]
    .map(&mut first_of);
    let (meaning, bits, channels) =
        (meaning.unwrap_or(BLACK_IS_ZERO), bits.unwrap_or(1), usize::from(channels.unwrap_or(1)));
    let colors = match (meaning, color_map(tiff)) {
        // ImageJ gives a picture of more than 8 bits a map of 256 colours, which applies to its
        // displayed levels.
        (BLACK_IS_ZERO | PALETTE, Some(map)) if map.len() == 256 && bits > 8 => Colors::Tinted(map),
        (PALETTE, Some(map)) => Colors::Palette(map),
        (BLACK_IS_ZERO, Some(map)) if map.len() == 256 => Colors::Tinted(map),
        (BLACK_IS_ZERO | PALETTE, _) => Colors::Grey,
        (WHITE_IS_ZERO, _) => Colors::Inverted,
        (RGB, _) => Colors::Rgb,
        (CMYK, _) => Colors::Cmyk,
        (YCBCR, _) => Colors::YCbCr,
        _ => return Err(undecodable("its colours are not grey, RGB, CMYK or a colour table")),
    };
    // The crate refuses palettes, and inverts only some kinds of sample. It also drops the samples
    // of unknown meaning beside colours before it undoes the predictor, but keeps those beside
    // grey.
    let has_unknown = channels > colors.channels() + usize::from(extra != Some(0));
    if matches!(meaning, WHITE_IS_ZERO | PALETTE) || (has_unknown && matches!(meaning, RGB | CMYK))
    {
        patch(tiff, Tag::PhotometricInterpretation, BLACK_IS_ZERO.into())?;
    }
    let is_tiled = tiff.get_chunk_type() == ChunkType::Tile;
    if is_tiled {
        let (tile_width, tile_height) = tiff.chunk_dimensions();
        Canvas::byte_len(tile_width, tile_height)?;
        patch(tiff, Tag::ImageWidth, width.next_multiple_of(tile_width))?;
        patch(tiff, Tag::ImageLength, height.next_multiple_of(tile_height))?;
    }
    tiff.seek_to_image(page).map_err(undecodable)?;

    // Work out how the decoder will lay the samples out, and check that against the tags before
    // reading.
    let layout = tiff.image_buffer_layout().map_err(undecodable)?;
    let format = match (layout.sample_format, bits) {
        (SampleFormat::Uint, 1 | 2 | 4 | 8 | 16 | 32 | 64) => Format::Unsigned(bits as u8),
        (SampleFormat::Int, 8 | 16 | 32 | 64) => Format::Signed(bits as u8),
        (SampleFormat::IEEEFP, 16 | 32 | 64) => Format::Float(bits as u8),
        _ => {
            return Err(undecodable(format_args!(
                "its samples of {bits} bits are of an unusual kind"
            )));
        }
    };
    if layout.complete_len > MAX_BYTES {
        return Err(Problem::PastLimit { limit: MAX_BYTES as u64, what: "bytes in a picture" });
    }
    let kept = usize::from(tiff.colortype().map_err(undecodable)?.num_samples());
    let plane_stride = layout.plane_stride.filter(|_| layout.planes > 1).map(usize::from);
    let (per_pixel, row_stride) =
        (if plane_stride.is_some() { 1 } else { kept }, layout.row_stride.map_or(0, usize::from));
    let alpha = match extra {
        Some(1) => Some(Alpha::Premultiplied),
        Some(2) => Some(Alpha::Straight),
        None if meaning == RGB => Some(Alpha::Straight),
        _ => None,
    };
    let alpha = alpha.filter(|_| kept > colors.channels());
    let needed = colors.channels() + usize::from(alpha.is_some());
    let end = plane_stride.map_or(0, |stride| stride * (needed - 1)) + row_stride * height as usize;
    if kept < needed
        || 8 * row_stride < width as usize * per_pixel * usize::from(bits)
        || end > layout.complete_len
    {
        return Err(undecodable("its tags contradict each other"));
    }
    let file_len = tiff.inner().file.get_ref().metadata()?.len();
    if layout.complete_len as u64 > file_len.saturating_mul(BEST_COMPRESSION).max(SMALL_PICTURE) {
        return Err(undecodable(format_args!("it is far too short for {width}x{height} pixels")));
    }
    let mut bytes = allocate(layout.complete_len)?;
    tiff.inner().skipped = skipped;
    if is_tiled {
        read_tiles(tiff, &mut bytes, row_stride)
    } else {
        tiff.read_image_bytes(&mut bytes)
    }
    .map_err(undecodable)?;
    let size = Size::new(width, height);
    Ok(Samples { bytes, size, format, per_pixel, row_stride, plane_stride, colors, alpha })
}

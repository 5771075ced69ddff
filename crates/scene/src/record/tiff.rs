//! A TIFF page for each frame: of colours, labels or density.

use std::fs::File;
use std::io;

use ellipse_raster::PixelFormat;
use flate2::write::ZlibEncoder;
use rayon::prelude::*;
use tiff::encoder::TiffEncoder;
use tiff::tags::{CompressionMethod, ExtraSamples, PhotometricInterpretation, SampleFormat, Tag};
use tiff::{TiffError, TiffResult};

use super::clip::{Clip, Encoder};
use crate::Size;

/// The number of the canvas's bytes that one thread compresses at a time.
const STRIP_BYTES: usize = 1 << 20;

pub(super) struct Tiff<'a> {
    encoder: TiffEncoder<&'a mut File>,
    clip: Clip,
}

fn io_error(error: TiffError) -> io::Error {
    match error {
        TiffError::IoError(error) => error,
        TiffError::IntSizeError => io::Error::new(
            io::ErrorKind::FileTooLarge,
            "a TIFF holds 4 GB at most; for one file a frame, put %04d in the name",
        ),
        other => io::Error::other(other),
    }
}

impl<'a> Tiff<'a> {
    pub(super) fn start(file: &'a mut File, clip: Clip) -> io::Result<Self> {
        Ok(Self { encoder: TiffEncoder::new(file).map_err(io_error)?, clip })
    }

    fn page(&mut self, pixels: &mut [u8]) -> TiffResult<()> {
        let (Size { width, height }, mut page) = (self.clip.size, self.encoder.image_directory()?);
        let rows = (STRIP_BYTES / (4 * width as usize)).min(height as usize);
        let (mut offsets, mut lengths) = (Vec::new(), Vec::new());
        let (clip, strip_len) = (self.clip, rows * 4 * width as usize);
        // Take a few strips at a time, because a copy of the canvas may not fit in memory.
        for strips in pixels.chunks_mut(strip_len * 8 * rayon::current_num_threads()) {
            let strips = strips.par_chunks_mut(strip_len).with_max_len(1).map(|strip| {
                let mut packer = ZlibEncoder::new(Vec::new(), flate2::Compression::new(2));
                io::Write::write_all(&mut packer, clip.samples(strip))?;
                packer.finish()
            });
            for packed in strips.collect::<io::Result<Vec<_>>>()? {
                offsets.push(u32::try_from(page.write_data(&packed[..])?)?);
                lengths.push(u32::try_from(packed.len())?);
            }
        }
        let (bits, kind, colors): (&[u16], _, _) = match self.clip.format {
            PixelFormat::Labels => {
                (&[32], SampleFormat::Uint, PhotometricInterpretation::BlackIsZero)
            }
            PixelFormat::Density => {
                (&[32], SampleFormat::IEEEFP, PhotometricInterpretation::BlackIsZero)
            }
            _ if clip.is_opaque => (&[8; 3], SampleFormat::Uint, PhotometricInterpretation::RGB),
            _ => (&[8; 4], SampleFormat::Uint, PhotometricInterpretation::RGB),
        };
        page.write_tag(Tag::ImageWidth, width)?;
        page.write_tag(Tag::ImageLength, height)?;
        page.write_tag(Tag::BitsPerSample, bits)?;
        page.write_tag(Tag::SamplesPerPixel, bits.len() as u16)?;
        page.write_tag(Tag::SampleFormat, &[kind.to_u16(); 4][..bits.len()])?;
        page.write_tag(Tag::PhotometricInterpretation, colors.to_u16())?;
        if bits.len() == 4 {
            page.write_tag(Tag::ExtraSamples, ExtraSamples::UnassociatedAlpha.to_u16())?;
        }
        page.write_tag(Tag::Compression, CompressionMethod::Deflate.to_u16())?;
        page.write_tag(Tag::RowsPerStrip, rows as u32)?;
        page.write_tag(Tag::StripOffsets, &offsets[..])?;
        page.write_tag(Tag::StripByteCounts, &lengths[..])?;
        page.finish()
    }
}

impl Encoder for Tiff<'_> {
    fn frame(&mut self, pixels: &mut Vec<u8>) -> io::Result<()> {
        self.page(pixels).map_err(io_error)
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        Ok(())
    }
}

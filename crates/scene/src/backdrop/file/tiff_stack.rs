//! A TIFF file's pages and its calibration.

use std::fs::File;
use std::io::BufReader;
use std::sync::{Mutex, PoisonError};

use tiff::decoder::ifd::Value;
use tiff::tags::Tag;

use super::Opened;
use super::description::Description;
use super::tiff_page::{self, Tiff};
use crate::Problem;
use crate::backdrop::calibration::Calibration;
use crate::backdrop::samples::Samples;
use crate::backdrop::stack::{Facts, Pages};

/// The most bytes of a description that are read. OME's XML for a plate may come before that of the
/// picture.
const MAX_DESCRIPTION: usize = 64 << 20;

pub(super) fn is_tiff(start: &[u8]) -> bool {
    [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"].iter().any(|mark| start.starts_with(*mark))
}

struct TiffPages {
    tiff: Mutex<Tiff>,
    /// The bytes of each page, if they all follow the first without directories of their own.
    page_len: Option<u64>,
}

impl Pages for TiffPages {
    fn read(&self, page: usize) -> Result<Samples, Problem> {
        let (directory, skipped) = self.page_len.map_or((page, 0), |len| (0, page as u64 * len));
        let mut tiff = self.tiff.lock().unwrap_or_else(PoisonError::into_inner);
        tiff_page::read(&mut tiff, directory, skipped)
    }
}

pub(super) fn open(file: BufReader<File>) -> Result<Opened, Problem> {
    let file_len = file.get_ref().metadata()?.len();
    let mut tiff = tiff_page::open(file)?;
    let description = description(&mut tiff);
    let calibration =
        description.ome_calibration().or_else(|| calibration(&mut tiff, &description));
    let per_pixel = tiff.find_tag_unsigned(Tag::SamplesPerPixel).ok().flatten().unwrap_or(1);
    let samples = tiff_page::read(&mut tiff, 0, 0)?;

    // ImageJ writes a stack of over 4 GB with one directory, and the pages back to back.
    let (mut pages, mut page_len) = (1, None);
    if let Some((start, len)) = raw_data(&mut tiff).filter(|_| !tiff.more_images()) {
        let stored = file_len.saturating_sub(start) / len;
        (pages, page_len) = (description.count("images").min(stored as usize).max(1), Some(len));
    }
    // A thumbnail or a damaged page ends the stack.
    while tiff.more_images()
        && tiff.next_image().is_ok()
        && tiff.dimensions().is_ok_and(|size| size == (samples.size.width, samples.size.height))
    {
        pages += 1;
    }
    let facts =
        Facts { axes: description.axes(pages, per_pixel), calibration, ..Facts::plain(pages) };
    Ok((samples, Some((facts, Box::new(TiffPages { tiff: Mutex::new(tiff), page_len })))))
}

/// Returns where the current page's samples start and how many bytes they take, if they are not
/// compressed.
fn raw_data(tiff: &mut Tiff) -> Option<(u64, u64)> {
    let mut numbers = |tag| tiff.find_tag_unsigned_vec::<u64>(tag).ok().flatten();
    let len = numbers(Tag::StripByteCounts)?.into_iter().try_fold(0, u64::checked_add)?;
    let is_raw = len > 0 && numbers(Tag::Compression).is_none_or(|method| method == [1]);
    Some((*numbers(Tag::StripOffsets)?.first()?, len)).filter(|_| is_raw)
}

/// Reads the description as bytes, because ImageJ's units need not be ASCII.
fn description(tiff: &mut Tiff) -> Description {
    let mut bytes = vec![0; MAX_DESCRIPTION];
    let _ = tiff.image_ifd().find_tag_bytes(Tag::ImageDescription, &mut bytes, 0);
    Description(
        crate::text::decode(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned(),
    )
}

fn calibration(tiff: &mut Tiff, description: &Description) -> Option<Calibration> {
    let mut resolution = |tag| match tiff.find_tag(tag).ok()?? {
        Value::Rational(pixels @ 1.., units @ 1..) => Some(f64::from(pixels) / f64::from(units)),
        _ => None,
    };
    let across = resolution(Tag::XResolution).unwrap_or(1.0);
    let mut pixels_per_unit = [across, resolution(Tag::YResolution).unwrap_or(across)];
    let unit =
        match (description.noted("unit"), tiff.find_tag_unsigned::<u16>(Tag::ResolutionUnit).ok()?)
        {
            (Some(""), _) => "units".to_owned(),
            (Some(unit), _) => unit.replace("\\u00B5", "µ"),
            (None, Some(1)) => "units".to_owned(),
            (None, Some(3)) => "cm".to_owned(),
            // Programs write 72 for no resolution, and ImageJ ignores it.
            _ if across == 72.0 || across == 1.0 => {
                pixels_per_unit = [1.0; 2];
                "pixel".to_owned()
            }
            _ => "inch".to_owned(),
        };
    let origin = ["xorigin", "yorigin"].map(|name| {
        description
            .noted(name)
            .and_then(|at| at.parse().ok())
            .filter(|at: &f64| at.is_finite())
            .unwrap_or(0.0)
    });
    let inverts_y = description.noted("inverty") == Some("true");
    let differs = pixels_per_unit != [1.0; 2] || origin != [0.0; 2] || inverts_y;
    differs.then_some(Calibration { pixels_per_unit, origin, inverts_y, unit })
}

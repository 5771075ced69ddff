//! A TIFF file's pages, which are read when they are shown, and what ImageJ notes about them.

use std::fs::File;
use std::io::BufReader;
use std::sync::{Mutex, PoisonError};

use tiff::decoder::ifd::Value;
use tiff::tags::Tag;

use super::samples::Contrast;
use super::tiff_page::{self, Tiff};
use super::{Calibration, Pages, Picture, Stack};
use crate::{Error, Problem};

/// The contrast of a stack is taken from this many pages, spread evenly over it.
const PAGES_SAMPLED: usize = 5;

pub(super) fn is_tiff(start: &[u8]) -> bool {
    [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"].iter().any(|mark| start.starts_with(*mark))
}

pub(super) struct TiffPages {
    name: String,
    pages: usize,
    /// The number of channels that each have a page of their own.
    channels: usize,
    reader: Mutex<Reader>,
}

struct Reader {
    tiff: Tiff,
    /// The contrast of all pages. They share one, so that playing does not flicker.
    contrast: Option<Contrast>,
    last: Option<(usize, Picture)>,
}

/// Returns the value of a line `name=value` in ImageJ's description.
fn noted<'a>(description: &'a str, name: &str) -> Option<&'a str> {
    description.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('=')).map(str::trim)
}

impl TiffPages {
    /// Opens a stack, and reads its first page.
    pub(super) fn open(name: &str, file: BufReader<File>) -> Result<(Stack, Picture), Problem> {
        let mut tiff = tiff_page::open(file)?;
        let description = description(&mut tiff);
        let calibration = calibration(&mut tiff, &description);
        let (samples, channels) = tiff_page::read(&mut tiff, 0)?;
        let picture = samples.to_picture(samples.contrast())?;
        // A thumbnail or a damaged page ends the stack.
        let mut pages = 1;
        while tiff.more_images()
            && tiff.next_image().is_ok()
            && tiff.dimensions().is_ok_and(|size| size == (picture.size.width, picture.size.height))
        {
            pages += 1;
        }
        let count =
            |name| noted(&description, name).and_then(|count| count.parse().ok()).unwrap_or(1usize);
        let shape = ["channels", "slices", "frames"].map(count);
        let is_whole = shape.into_iter().try_fold(1usize, usize::checked_mul) == Some(pages);
        let shape = if is_whole { shape } else { [1, pages, 1] };
        let reader = Mutex::new(Reader { tiff, contrast: None, last: None });
        let stack = Stack {
            pages,
            declared_pages: pages.max(count("images")),
            channels: channels.max(shape[0]),
            shape,
            calibration,
            file: Box::new(Self { name: name.to_owned(), pages, channels: shape[0], reader }),
        };
        Ok((stack, picture))
    }

    fn contrast(&self, tiff: &mut Tiff) -> Result<Contrast, Problem> {
        let channels = self.channels;
        let (steps, mut found) = (self.pages / channels, Vec::new());
        for step in (0..steps).step_by(steps.div_ceil(PAGES_SAMPLED)) {
            let samples = tiff_page::read(tiff, step * channels)?.0;
            found.push((samples.is_blank(), samples.contrast()));
        }
        // A blank page has the whole range, and would leave the others dark.
        let is_all_blank = found.iter().all(|&(is_blank, _)| is_blank);
        found.retain(|&(is_blank, _)| is_all_blank || !is_blank);
        let widest = |a: Contrast, &(_, b): &(bool, Contrast)| Contrast {
            black: a.black.min(b.black),
            white: a.white.max(b.white),
        };
        Ok(found.iter().fold(found[0].1, widest))
    }
}

impl Pages for TiffPages {
    fn page(&self, page: usize) -> Result<Picture, Error> {
        let read = || {
            let mut reader = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some((_, picture)) = reader.last.as_ref().filter(|(last, _)| *last == page) {
                return Ok(picture.clone());
            }
            let contrast = reader.contrast.map_or_else(|| self.contrast(&mut reader.tiff), Ok)?;
            reader.contrast = Some(contrast);
            let samples = tiff_page::read(&mut reader.tiff, page)?.0;
            // Release the lock, because while this thread waits for rayon's tasks it may run one
            // that wants it.
            drop(reader);
            let picture = samples.to_picture(contrast)?;
            self.reader.lock().unwrap_or_else(PoisonError::into_inner).last =
                Some((page, picture.clone()));
            Ok(picture)
        };
        read().map_err(|problem: Problem| {
            problem.in_file(&format!("{}, page {}", self.name, page + 1))
        })
    }
}

/// Returns ImageJ's description, or nothing for any other. It is read as bytes, because ImageJ's
/// units need not be ASCII.
fn description(tiff: &mut Tiff) -> String {
    let mut bytes = [0; 4096];
    let _ = tiff.image_ifd().find_tag_bytes(Tag::ImageDescription, &mut bytes, 0);
    let text = crate::text::decode(bytes.split(|&byte| byte == 0).next().unwrap_or_default());
    if text.starts_with("ImageJ") { text.into_owned() } else { String::new() }
}

fn calibration(tiff: &mut Tiff, description: &str) -> Option<Calibration> {
    let mut resolution = |tag| match tiff.find_tag(tag).ok()?? {
        Value::Rational(pixels @ 1.., units @ 1..) => Some(f64::from(pixels) / f64::from(units)),
        _ => None,
    };
    let across = resolution(Tag::XResolution)?;
    let pixels_per_unit = [across, resolution(Tag::YResolution).unwrap_or(across)];
    let unit = match (
        noted(description, "unit"),
        tiff.find_tag_unsigned::<u16>(Tag::ResolutionUnit).ok()?,
    ) {
        (Some(unit), _) => unit.replace("\\u00B5", "µ"),
        (None, Some(1)) => "units".to_owned(),
        (None, Some(3)) => "cm".to_owned(),
        // Programs write 72 for no resolution, and ImageJ ignores it.
        _ if across == 72.0 => return None,
        _ => "inch".to_owned(),
    };
    let origin = ["xorigin", "yorigin"].map(|name| {
        noted(description, name)
            .and_then(|at| at.parse().ok())
            .filter(|at: &f64| at.is_finite())
            .unwrap_or(0.0)
    });
    (pixels_per_unit != [1.0; 2]).then_some(Calibration { pixels_per_unit, origin, unit })
}

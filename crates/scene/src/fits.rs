//! The headers of a FITS file, which its pictures and its tables share.

use std::collections::HashMap;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

use crate::Problem;

/// A header and its data each fill whole blocks, and a header is made of cards.
const BLOCK: usize = 2880;
const CARD: usize = 80;
/// These keep a small packed file from taking minutes.
const MAX_UNITS: usize = 10_000;
const MAX_HEADER_BLOCKS: usize = 20_000;

/// One header and data unit.
pub(crate) struct Hdu {
    /// The value of each keyword, without quotes or comment.
    cards: HashMap<String, String>,
    pub(crate) axes: Vec<u64>,
    /// The number of bits in a sample, which is negative for floats.
    pub(crate) bitpix: i32,
    /// Where the data starts in the file.
    pub(crate) start: u64,
}

pub(crate) fn damaged(cause: impl ToString) -> Problem {
    Problem::Damaged { format: "FITS", cause: cause.to_string() }
}

pub(crate) fn unreadable(error: io::Error) -> Problem {
    match error.kind() {
        ErrorKind::UnexpectedEof => damaged("it is cut short"),
        _ => damaged(error),
    }
}

/// Goes through the units of a file. Nothing is read before it is asked for.
pub(crate) fn units(mut file: impl Read + Seek) -> impl Iterator<Item = Result<Hdu, Problem>> {
    let mut next = Some(0);
    let read = move || {
        let hdu = Hdu::read(&mut file, next.take()?).transpose()?;
        next = hdu.as_ref().ok().and_then(Hdu::end);
        Some(hdu)
    };
    std::iter::from_fn(read).take(MAX_UNITS)
}

impl Hdu {
    /// Returns `None` where the file ends, or goes on with padding.
    fn read(file: &mut (impl Read + Seek), at: u64) -> Result<Option<Self>, Problem> {
        let (mut cards, mut block) = (HashMap::new(), Vec::new());
        file.seek(SeekFrom::Start(at)).map_err(unreadable)?;
        for blocks in 1..=MAX_HEADER_BLOCKS {
            block.clear();
            file.take(BLOCK as u64).read_to_end(&mut block).map_err(unreadable)?;
            if blocks == 1 && at > 0 && !block.starts_with(b"XTENSION") {
                return Ok(None);
            }
            for card in block.as_chunks::<CARD>().0 {
                let (keyword, rest) = card.split_at(8);
                match (keyword.trim_ascii(), rest.strip_prefix(b"=")) {
                    (b"END", _) => return Self::new(cards, at + (blocks * BLOCK) as u64).map(Some),
                    (keyword, Some(rest)) => {
                        let [keyword, rest] = [keyword, rest].map(crate::text::decode);
                        cards.entry(keyword.into_owned()).or_insert_with(|| value(rest.trim()));
                    }
                    _ => {}
                }
            }
            if block.len() < BLOCK {
                return Err(damaged("it is cut short within a header"));
            }
        }
        Err(damaged("a header has no END"))
    }

    fn new(cards: HashMap<String, String>, start: u64) -> Result<Self, Problem> {
        let mut hdu = Self { cards, axes: Vec::new(), bitpix: 0, start };
        let bitpix = hdu.number("BITPIX").map(|bits| bits as i32);
        hdu.bitpix = (bitpix.filter(|bits| [8, 16, 32, 64, -32, -64].contains(bits)))
            .ok_or_else(|| damaged("BITPIX is not 8, 16, 32, 64, -32 or -64"))?;
        for axis in 1..=hdu.count("NAXIS", 999)? {
            hdu.axes.push(hdu.count(&format!("NAXIS{axis}"), u64::MAX)?);
        }
        Ok(hdu)
    }

    /// Returns where the next unit starts, unless no file could be that long.
    fn end(&self) -> Option<u64> {
        // Random groups give their first axis the length 0.
        let axes = self.axes.get(usize::from(self.text("GROUPS") == Some("T"))..)?;
        let samples =
            axes.iter().try_fold(u64::from(!axes.is_empty()), |all, &len| all.checked_mul(len))?;
        let [heap, groups] = [("PCOUNT", 0), ("GCOUNT", 1)]
            .map(|(key, default)| self.count(key, u64::MAX).unwrap_or(default));
        let len =
            samples.checked_add(heap)?.checked_mul(groups)?.checked_mul(self.sample_len() as u64)?;
        self.start
            .checked_add(len.checked_next_multiple_of(BLOCK as u64)?)
            .filter(|&end| end < 1 << 43)
    }

    pub(crate) fn sample_len(&self) -> usize {
        self.bitpix.unsigned_abs() as usize / 8
    }

    pub(crate) fn keywords(&self) -> impl Iterator<Item = &str> {
        self.cards.keys().map(String::as_str)
    }

    pub(crate) fn text(&self, keyword: &str) -> Option<&str> {
        self.cards.get(keyword).map(String::as_str).filter(|text| !text.is_empty())
    }

    pub(crate) fn number(&self, keyword: &str) -> Option<f64> {
        number(self.text(keyword)?).filter(|number| number.is_finite())
    }

    /// Returns a whole number that the header must have.
    pub(crate) fn count(&self, keyword: &str, most: u64) -> Result<u64, Problem> {
        let text =
            self.text(keyword).ok_or_else(|| damaged(format!("a header lacks {keyword}")))?;
        match text.parse() {
            Ok(count) if count <= most => Ok(count),
            Ok(_) => Err(damaged(format!("{keyword} is {text}, but may be at most {most}"))),
            Err(_) => Err(damaged(format!("{keyword} is {text}, which is not a count"))),
        }
    }
}

/// Parses a number as Fortran writes it, with `D` or `E` before the exponent.
pub(crate) fn number(text: &str) -> Option<f64> {
    text.replace(['D', 'd'], "E").parse().ok()
}

fn value(field: &str) -> String {
    let Some(quoted) = field.strip_prefix('\'') else {
        return field.split('/').next().unwrap_or_default().trim().to_owned();
    };
    // Two quotes in a row stand for one.
    let text = quoted.replace("''", "\0");
    text.split('\'').next().unwrap_or_default().trim().replace('\0', "'")
}

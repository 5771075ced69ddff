//! Text as people save it: packed or not, in any common encoding, and with any line end.

mod lines;
mod missing;
mod name;
mod number;
mod pattern;

use std::io::{BufRead, BufReader, Cursor, ErrorKind, Read};

use either::Either;
use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;
pub(crate) use lines::{LINE_TOO_LONG, Lines, MAX_LINE, check_idle_lines, decode};
pub(crate) use missing::{is_among, is_error_value, is_missing, is_missing_color};
pub(crate) use name::normalised;
pub use number::Decimal;
pub(crate) use number::{
    last_mark, may_be_thousands, parse_plain, parse_with, peek_number, sexagesimal,
};
pub(crate) use pattern::Pattern;

use crate::Problem;
use crate::report::Fault;

/// The number of bytes that are looked at to tell the encoding and the format.
const SNIFFED: usize = 4096;
const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];

/// How much of the input's start to wait for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sniff {
    Plenty,
    /// Only the first line, because the writer may pause after any line.
    FirstLine,
}

/// Unpacks the input if it is gzip. Also returns its first bytes, which the reader gives again.
pub(crate) fn unpack(mut input: impl Read, sniff: Sniff) -> Result<(Vec<u8>, impl Read), Fault> {
    let start = read_start(&mut input, sniff)?;
    let (is_packed, input) = (start.starts_with(&GZIP_MARK), Cursor::new(start).chain(input));
    let mut input = if is_packed {
        Either::Left(Box::new(Unpacked(MultiGzDecoder::new(input))))
    } else {
        Either::Right(input)
    };
    let start = read_start(&mut input, sniff)?;
    Ok((start.clone(), Cursor::new(start).chain(input)))
}

/// Opens text: it drops a byte-order mark and turns UTF-16 into UTF-8. The first `fill_buf` returns
/// all the bytes that were sniffed.
pub(crate) fn open(mut input: impl Read, sniff: Sniff) -> Result<impl BufRead, Fault> {
    let start = read_start(&mut input, sniff)?;
    // Without a mark, UTF-16 shows by the zero half of each ASCII character.
    let zeros =
        |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let unmarked = match [zeros(0), zeros(1)] {
        [0, odd] if 4 * odd > start.len() => Some(UTF_16LE),
        [even, 0] if 4 * even > start.len() => Some(UTF_16BE),
        _ => None,
    };
    let mut decoded = DecodeReaderBytesBuilder::new()
        .encoding(unmarked)
        .bom_override(true)
        .strip_bom(true)
        .utf8_passthru(true)
        .build(Cursor::new(start).chain(input));
    let start = read_start(&mut decoded, sniff)?;
    if start.contains(&0) {
        return Err(Problem::NotText.into());
    }
    Ok(BufReader::with_capacity(1 << 16, Cursor::new(start).chain(decoded)))
}

fn read_start(input: &mut dyn Read, sniff: Sniff) -> std::io::Result<Vec<u8>> {
    let (mut start, mut len) = (vec![0; SNIFFED], 0);
    while len < SNIFFED && !(sniff == Sniff::FirstLine && start[..len].contains(&b'\n')) {
        match input.read(&mut start[len..]) {
            Ok(0) => break,
            Ok(more) => len += more,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    start.truncate(len);
    Ok(start)
}

/// A gzip reader whose errors say that unpacking failed.
struct Unpacked<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            std::io::Error::new(error.kind(), format!("cannot unpack gzip: {error}"))
        })
    }
}

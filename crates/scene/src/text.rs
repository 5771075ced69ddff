//! Text as people save it: any common encoding, and any line end.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Cursor, ErrorKind, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::Problem;
use crate::error::Fault;

/// The longest line of a table, or row if quotes join several lines.
pub(crate) const MAX_LINE: usize = 1 << 20;
pub(crate) const LINE_TOO_LONG: Problem =
    Problem::PastLimit { limit: MAX_LINE as u64, what: "bytes in a line" };

/// Bytes looked at to tell the encoding and the format.
const SNIFFED: u64 = 4096;

/// Drops a byte-order mark and turns UTF-16 into UTF-8. The first `fill_buf` gives the whole start.
pub(crate) fn open(input: &mut dyn Read) -> Result<impl BufRead, Fault> {
    let start = read_start(input)?;
    // Without a mark, UTF-16 shows by the zero half of each ASCII character.
    let zeros =
        |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (encoding, mark) =
        Encoding::for_bom(&start).unwrap_or_else(|| match [zeros(0), zeros(1)] {
            [0, odd] if 4 * odd > start.len() => (UTF_16LE, 0),
            [even, 0] if 4 * even > start.len() => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
    let mut decoded = DecodeReaderBytesBuilder::new()
        .encoding((encoding != UTF_8).then_some(encoding))
        .bom_sniffing(false)
        .build(Cursor::new(start[mark..].to_vec()).chain(input));
    let start = read_start(&mut decoded)?;
    if start.contains(&0) {
        return Err(Problem::NotText.into());
    }
    Ok(BufReader::with_capacity(1 << 16, Cursor::new(start).chain(decoded)))
}

fn read_start(input: &mut dyn Read) -> std::io::Result<Vec<u8>> {
    let mut start = Vec::new();
    input.take(SNIFFED).read_to_end(&mut start)?;
    Ok(start)
}

/// UTF-8 if the bytes are, and otherwise Windows-1252, in which any bytes are text.
#[inline]
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// Lines that end in LF, CR LF or CR, in bounded memory.
pub(crate) struct Lines<R> {
    input: R,
    bytes: Vec<u8>,
    after_cr: bool,
    number: u64,
}

impl<R: BufRead> Lines<R> {
    pub(crate) fn new(input: R) -> Self {
        Self { input, bytes: Vec::new(), after_cr: false, number: 0 }
    }

    /// The number of the last line read, from 1.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    /// Adds the next line to `text`, without its end. Returns whether there was one.
    pub(crate) fn append_to(&mut self, text: &mut String) -> Result<bool, Fault> {
        self.bytes.clear();
        loop {
            let buffer = match self.input.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                buffer => buffer?,
            };
            if std::mem::take(&mut self.after_cr) && buffer.starts_with(b"\n") {
                self.input.consume(1);
                continue;
            }
            if buffer.is_empty() && self.bytes.is_empty() {
                return Ok(false);
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let len = end.unwrap_or(buffer.len());
            self.bytes.extend_from_slice(&buffer[..len]);
            self.after_cr = buffer.get(len) == Some(&b'\r');
            self.input.consume(len + usize::from(end.is_some()));
            if self.bytes.len() > MAX_LINE {
                return Err(LINE_TOO_LONG.at(self.number + 1));
            }
            if end.is_some() || len == 0 {
                self.number += 1;
                text.push_str(&decode(&self.bytes));
                return Ok(true);
            }
        }
    }
}

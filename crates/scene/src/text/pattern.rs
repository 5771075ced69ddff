//! The names of numbered files.

use std::path::{Path, PathBuf};

/// A file name with `%d`, `%4d` or `%04d` in it. As in ffmpeg, numbers are padded with zeros.
pub(crate) struct Pattern<'a> {
    path: &'a Path,
    before: &'a str,
    digits: usize,
    #[cfg_attr(
        not(feature = "record"),
        expect(dead_code, reason = "only an output may be just a name")
    )]
    pub(crate) has_leading_zero: bool,
    after: &'a str,
}

impl<'a> Pattern<'a> {
    pub(crate) fn of(path: &'a Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        name.rmatch_indices('%').find_map(|(at, _)| {
            let (width, after) = name[at + 1..].split_once('d')?;
            let is_width = width.len() <= 3 && width.bytes().all(|byte| byte.is_ascii_digit());
            let (digits, has_leading_zero) = (width.parse().unwrap_or(0), width.starts_with('0'));
            is_width.then_some(Self { path, before: &name[..at], digits, has_leading_zero, after })
        })
    }

    pub(crate) fn path(&self, number: u64) -> PathBuf {
        let Self { path, before, digits, after, .. } = *self;
        path.with_file_name(format!("{before}{number:0digits$}{after}"))
    }

    /// Returns the numbers of the files that exist, in ascending order.
    pub(crate) fn numbers(&self) -> std::io::Result<Vec<usize>> {
        let number = |entry: std::fs::DirEntry| {
            let name = entry.file_name();
            let number: usize =
                name.to_str()?.strip_prefix(self.before)?.strip_suffix(self.after)?.parse().ok()?;
            (self.path(number as u64).file_name()? == name).then_some(number)
        };
        let mut numbers =
            Vec::from_iter(self.path.with_file_name(".").read_dir()?.flatten().filter_map(number));
        numbers.sort_unstable();
        Ok(numbers)
    }
}

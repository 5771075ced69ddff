//! Numbered files as the pages of a stack.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::Opened;
use crate::backdrop::samples::Samples;
use crate::backdrop::stack::{Facts, Pages};
use crate::text::Pattern;
use crate::{Problem, Size};

type Opener = fn(&Path) -> Result<Opened, Problem>;

struct Series {
    paths: Vec<PathBuf>,
    size: Size,
    open: Opener,
}

pub(super) fn open(pattern: &Pattern<'_>, open: Opener) -> Result<Opened, Problem> {
    let numbers = pattern.numbers()?;
    let paths = Vec::from_iter(numbers.iter().map(|&number| pattern.path(number as u64)));
    let first = paths.first().ok_or_else(|| {
        io::Error::new(ErrorKind::NotFound, "no file has such a name, with any number")
    })?;
    let (samples, pages) = open(first)?;
    let own = pages.map_or(Facts::plain(1), |(facts, _)| facts);
    if own.pages > 1 {
        return Err(Problem::Image(
            "each numbered file must hold one picture, and the first holds a stack".to_owned(),
        ));
    }
    let Facts { pages, axes, .. } = Facts::plain(paths.len());
    let series = Series { paths, size: samples.size, open };
    Ok((
        samples,
        Some((Facts { pages, axes, numbers: Some(numbers.into()), ..own }, Box::new(series))),
    ))
}

impl Pages for Series {
    fn read(&self, page: usize) -> Result<Samples, Problem> {
        let (path, first) = (&self.paths[page], self.size);
        let (samples, _) = (self.open)(path)?;
        if samples.size != first {
            return Err(Problem::Image(format!(
                "{} is {}, and the first file is {first}",
                path.display(),
                samples.size
            )));
        }
        Ok(samples)
    }
}

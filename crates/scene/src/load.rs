//! From bytes to a scene, by whichever reader their content calls for.

use std::fs::File;
use std::io::{BufRead, Read};
use std::path::Path;

use crate::error::Fault;
use crate::scene::Source;
use crate::still::Still;
use crate::{Error, Notice, Problem, Scene, Settings, svg, table, text};

impl Scene {
    /// Reads a table or an SVG file, whatever its name ends in.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or as for [`read`](Self::read).
    pub fn open(path: impl AsRef<Path>, settings: Settings) -> Result<Self, Error> {
        Self::open_with_progress(path, settings, |_| {})
    }

    /// Like [`open`](Self::open), and calls `progress` now and then with the bytes read so far.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    pub fn open_with_progress(
        path: impl AsRef<Path>,
        settings: Settings,
        progress: impl FnMut(u64),
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Problem::Io(error).in_file(&name))?;
        let mut scene = Self::read(&name, Counted { file, total: 0, progress }, settings)?;
        scene.path = Some(path.to_owned());
        Ok(scene)
    }

    /// Reads a table or SVG from a stream. `name` stands for it in messages.
    ///
    /// # Errors
    ///
    /// If reading fails, the content is not understood, a value is bad, or it is past a limit.
    pub fn read(name: &str, mut input: impl Read, settings: Settings) -> Result<Self, Error> {
        let still = read_still(&mut input, &settings).map_err(|fault| fault.in_file(name))?;
        Ok(Self::new(name, Source::File(Box::new(still)), settings))
    }
}

fn read_still(input: &mut dyn Read, settings: &Settings) -> Result<Still, Fault> {
    if let Some(scale) = settings.radius_scale.filter(|scale| scale.is_nan() || *scale < 0.0) {
        return Err(Problem::bad_value(
            "the radius scale",
            scale.to_string(),
            "but must be 0 or more",
        )
        .into());
    }
    let mut input = text::open(input)?;
    let is_markup = input.fill_buf()?.trim_ascii_start().starts_with(b"<");
    let mut still =
        if is_markup { svg::read(input, settings)? } else { table::read(input, settings)? };
    if still.shapes.is_empty() {
        still.notices.push(Notice::NoEllipses);
    }
    Ok(still)
}

struct Counted<F> {
    file: File,
    total: u64,
    progress: F,
}

impl<F: FnMut(u64)> Read for Counted<F> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let len = self.file.read(buffer)?;
        self.total += len as u64;
        (self.progress)(self.total);
        Ok(len)
    }
}

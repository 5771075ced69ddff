//! From bytes to a scene, by whichever reader their content calls for.

use std::fs::File;
use std::io::{BufRead, Read};
use std::path::Path;

use crate::error::Fault;
use crate::scene::Source;
use crate::still::Still;
use crate::{Error, Notice, Problem, Scene, Settings, regions, svg, table, text};

impl Scene {
    /// Reads a table, an SVG file or DS9 regions, packed with gzip or not, whatever its name ends in.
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

    /// Reads the same from a stream, to its end. `name` stands for it in messages.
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
    check(settings)?;
    let mut input = text::open(input, text::Sniff::Plenty)?;
    let start = input.fill_buf()?;
    let mut still = match (is_markup(start), regions::recognises(start)) {
        (false, false) => table::read(input, settings)?,
        _ if settings.play.is_some() => return Err(Problem::NotPlayable.into()),
        _ if settings.color_by.is_some() => return Err(Problem::NotColorable.into()),
        (true, _) => svg::read(input, settings)?,
        (_, true) => regions::read(input, settings)?,
    };
    if still.shapes.is_empty() {
        still.notices.push(Notice::NoEllipses);
    }
    add_backdrop_notices(&mut still, settings);
    Ok(still)
}

pub(crate) fn is_markup(start: &[u8]) -> bool {
    start.trim_ascii_start().starts_with(b"<")
}

/// Refuses numbers that no file could be read by.
pub(crate) fn check(settings: &Settings) -> Result<(), Problem> {
    let is_positive = |number: f64| number > 0.0 && number.is_finite();
    for (name, number, allows_zero) in [
        ("the radius scale", settings.radius_scale, true),
        ("the pixel size", settings.units.pixel_size, false),
        ("the frame rate", settings.fps, false),
    ] {
        if let Some(number) =
            number.filter(|&number| !(is_positive(number) || (allows_zero && number == 0.0)))
        {
            let reason =
                if allows_zero { "but must be 0 or more" } else { "but must be more than 0" };
            return Err(Problem::bad_value(name, number.to_string(), reason));
        }
    }
    match settings.color_range {
        Some([low, high]) if !(high - low).is_normal() => Err(Problem::bad_value(
            "the colour range",
            format!("{low}..{high}"),
            "but must be two different numbers",
        )),
        _ => Ok(()),
    }
}

pub(crate) fn add_backdrop_notices(still: &mut Still, settings: &Settings) {
    let is_paged = !still.frames.is_empty() || still.page_of_stack.is_some();
    let notices = settings.backdrop.iter().flat_map(|backdrop| backdrop.notices());
    still
        .notices
        .extend(notices.filter(|notice| !(is_paged && matches!(notice, Notice::FirstPage(_)))));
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

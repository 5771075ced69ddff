use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use ellipse_raster::{Blend, Color, Renderer, Rule};
use ellipse_scene::export;

use crate::arguments::Render;
use crate::output::{self, Inputs, Stop};
use crate::record::{self, Clip, Format};
use crate::setup::Setup;
use crate::{Failure, terminal};

pub(crate) fn run(arguments: &Render) -> Result<(), Failure> {
    let Render { output: path, time, fps, .. } = arguments;
    let frames = arguments.frames.unwrap_or(1);
    // For one picture, a name such as `100%done.png` is just a name.
    let pattern =
        Pattern::of(path).filter(|pattern| arguments.frames.is_some() || pattern.digits > 0);
    let format = choose_format(arguments, pattern.is_some())?;
    // Files are numbered from time zero, so that ranges rendered apart join up.
    let first_number = (time * fps).round().max(0.0) as u64;
    let path_of = |frame: u32| {
        pattern
            .as_ref()
            .map_or(path.clone(), |pattern| pattern.path(first_number + u64::from(frame)))
    };
    let inputs = Inputs::new(
        [arguments.scene.as_path()].into_iter().chain(arguments.shared.image.as_deref()),
    );
    inputs.protect(&path_of(0))?;

    let setup = Setup::new(&arguments.scene, &arguments.shared)?;
    let clip = Clip { size: setup.size, frames, fps: *fps };
    let mut job = Job { setup, renderer: Renderer::new(), pixels: Vec::new(), format, clip };
    let bar = if frames > 1 {
        terminal::progress(frames.into(), "[{bar:30}] frame {pos} of {len}, {eta} left")
    } else {
        indicatif::ProgressBar::hidden()
    };
    let mut times = bar.wrap_iter(0..frames).map(|frame| (frame, time + f64::from(frame) / fps));

    if pattern.is_none() {
        output::write(path, |out| job.write(out, frames, times.map(|(_, time)| time)))?;
    } else {
        times.try_for_each(|(frame, time)| {
            inputs.protect(&path_of(frame))?;
            output::write(&path_of(frame), |out| job.write(out, 1, [time].into_iter()))
        })?;
    }
    if format == Format::Csv {
        terminal::tell(format_args!(
            "to draw these shapes the same way, use: {}",
            flags_to_read_back(&job.setup)
        ));
    }
    if arguments.shared.image.is_some() && matches!(format, Format::Csv | Format::Svg) {
        terminal::tell("warning: only the ellipses are saved, not the image");
    }
    Ok(())
}

fn choose_format(arguments: &Render, is_numbered: bool) -> Result<Format, Failure> {
    let is_stdout = arguments.output.as_os_str() == "-";
    let on_stdout = if arguments.frames.is_some() { Format::Y4m } else { Format::Png };
    let Some(format) =
        arguments.format.or(is_stdout.then_some(on_stdout)).or(Format::of_path(&arguments.output))
    else {
        let name = arguments.output.display();
        return Err(Failure::Usage(format!(
            "cannot tell the format of {name}; end it in .png, .gif, .apng, .y4m, .csv or .svg, or give --format"
        )));
    };
    let is_text = matches!(format, Format::Csv | Format::Svg);
    if is_text && !is_numbered && arguments.frames > Some(1) {
        return Err(Failure::Usage(
            "a CSV or SVG file holds one frame; for one file a frame, put %04d in the name"
                .to_owned(),
        ));
    }
    if is_stdout && !is_text && std::io::stdout().is_terminal() {
        return Err(Failure::Usage(
            "standard output is a terminal; send it to a file or a program".to_owned(),
        ));
    }
    Ok(format)
}

struct Job {
    setup: Setup,
    renderer: Renderer,
    pixels: Vec<u8>,
    format: Format,
    clip: Clip,
}

impl Job {
    /// Writes one file, with a frame for each of the `frames` times.
    fn write(
        &mut self,
        out: &mut dyn Write,
        frames: u32,
        mut times: impl Iterator<Item = f64>,
    ) -> Result<(), Stop> {
        let Self { setup, renderer, pixels, format, clip } = self;
        if frames > 1 || matches!(format, Format::Apng | Format::Gif | Format::Y4m) {
            let mut encoder = record::start(*format, out, Clip { frames, ..*clip })?;
            for time in times {
                setup.update(time);
                setup.draw(renderer, pixels)?;
                encoder.frame(pixels)?;
            }
            return Ok(encoder.finish()?);
        }
        setup.update(times.next().unwrap_or_default());
        if *format == Format::Png {
            setup.draw(renderer, pixels)?;
            return Ok(export::write_png(out, pixels, setup.size)?);
        }
        let scene = &setup.scene;
        scene.validate().map_err(Failure::from)?;
        Ok(match format {
            Format::Csv => export::write_csv(out, scene.shapes()),
            _ => export::write_svg(out, scene.shapes(), setup.size, scene.options()),
        }?)
    }
}

/// A table holds shapes only, so the rest of a frame is in the flags.
fn flags_to_read_back(setup: &Setup) -> String {
    let options = setup.scene.options();
    let flags = [
        Some(format!("--size {}", setup.size)),
        options
            .background
            .filter(|color| *color != Color::BLACK)
            .map(|color| format!("--background '{color}'")),
        options.smooth.then(|| "--smooth".to_owned()),
        (options.blend == Blend::Add).then(|| "--blend add".to_owned()),
        (options.rule == Rule::Textbook).then(|| "--rule textbook".to_owned()),
    ];
    flags.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

/// A file name with `%d` or `%04d` in it, as ffmpeg takes them.
struct Pattern<'a> {
    path: &'a Path,
    before: &'a str,
    digits: usize,
    after: &'a str,
}

impl<'a> Pattern<'a> {
    fn of(path: &'a Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        name.rmatch_indices('%').find_map(|(at, _)| {
            let (digits, after) = name[at + 1..].split_once('d')?;
            let digits = match digits.as_bytes() {
                [] => 0,
                [b'0', count @ b'1'..=b'9'] => usize::from(count - b'0'),
                _ => return None,
            };
            Some(Self { path, before: &name[..at], digits, after })
        })
    }

    fn path(&self, number: u64) -> PathBuf {
        self.path.with_file_name(format!(
            "{}{number:0digits$}{}",
            self.before,
            self.after,
            digits = self.digits
        ))
    }
}

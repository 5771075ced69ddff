//! Saving frames.

mod destination;
mod legend;

use std::io::Write;

use destination::Destination;
use ellipse_raster::{Blend, Color, PixelFormat, Renderer, Rule};
use ellipse_scene::export::{self, Loss};
use ellipse_scene::{Notice, Tick};
use indicatif::ProgressBar;
use legend::Annotator;

use crate::arguments::{Render, Shared};
use crate::output::{self, Inputs, Stop};
use crate::record::{self, Clip, Format};
use crate::setup::{Pipes, Setup};
use crate::{Failure, terminal};

pub(crate) fn run(arguments: &Render) -> Result<(), Failure> {
    let Render { time, fps, ref shared, .. } = *arguments;
    let destination @ Destination { path, format, .. } = Destination::of(arguments)?;
    // Files are numbered from time zero, so that ranges rendered apart join up.
    let first_number = (time * fps).round() as u64;
    let path_of = |frame: u32| {
        let pattern = destination.pattern.as_ref();
        pattern.map_or(path.to_owned(), |pattern| pattern.path(first_number + u64::from(frame)))
    };
    let inputs =
        Inputs::new([arguments.scene.as_path()].into_iter().chain(shared.image.as_deref()));
    inputs.protect(&path_of(0))?;

    let pixels = match format {
        Format::Tiff if arguments.labels => PixelFormat::Labels,
        Format::Tiff if shared.density && shared.color_by.is_none() => PixelFormat::Density,
        _ => PixelFormat::Rgba,
    };
    check_overlays(arguments, !format.is_text() && pixels.is_color())?;
    let mut setup = Setup::new(&arguments.scene, shared, Some(fps), Pipes::Follow, pixels)?;
    if setup.feed.is_some() {
        (0..first_number).try_for_each(|_| setup.next_from_feed().map(drop))?;
    }
    let rest_of_table =
        setup.scene.timeline().map(|timeline| (timeline.frames - timeline.frame_at(time)) as u32);
    let frames = match arguments.frames {
        None if destination.holds_many() && setup.feed.is_some() => None,
        None if destination.holds_many() => rest_of_table.or(Some(1)),
        None if shared.play.is_some() => {
            terminal::tell(
                "this is one frame; for all of them, write a .gif, .apng, .y4m or .tif file, or put %04d in the name",
            );
            Some(1)
        }
        given => given.or(Some(1)),
    };
    let bar = match frames {
        Some(1) => ProgressBar::hidden(),
        Some(frames) => {
            terminal::progress(frames.into(), "[{bar:30}] frame {pos} of {len}, {eta} left")
        }
        None => terminal::progress(0, "frame {pos}"),
    };
    let mut job = Job {
        setup,
        renderer: Renderer::new(),
        annotator: arguments.legend.then(Annotator::default),
        pixels: Vec::new(),
        format,
        time,
        fps,
        frames,
        taken: 0,
        losses: Vec::new(),
        bar,
    };
    if !job.advance()? {
        return Err(Failure::NoFrames(job.setup.scene.name().to_owned()));
    }

    if !format.is_text() {
        advise(&job.setup, shared);
    }

    if destination.pattern.is_some() {
        output::make_folder_for(&path_of(0))?;
        loop {
            let path = path_of(job.taken - 1);
            inputs.protect(&path)?;
            output::write(&path, |out| job.write_one(out))?;
            if !job.advance()? {
                break;
            }
        }
    } else {
        output::write(path, |out| {
            if frames == Some(1) { job.write_one(out) } else { job.record(out, true) }
        })?;
    }
    job.bar.finish_and_clear();
    job.losses.iter().for_each(|loss| terminal::tell(format_args!("warning: {loss}")));
    if let Some(legend) = job.setup.scene.legend().filter(|_| shared.density && !arguments.legend) {
        let tick = |tick: &Tick| format!("{} at {:.0}%", tick.label, 100.0 * tick.position);
        let (scale, ticks) = match &legend.density[..] {
            [] => ("the colour map", &legend.ticks[..]),
            ticks => ("the scale from faint to full colour", ticks),
        };
        let ticks = Vec::from_iter(ticks.iter().map(tick)).join(", ");
        terminal::tell(format_args!("along {scale}, density is {ticks}"));
    }
    if format == Format::Csv {
        terminal::tell(format_args!(
            "to draw these shapes the same way, use: {}",
            flags_to_read_back(&job.setup)
        ));
    }
    if arguments.labels && !job.setup.scene.options().smooth && !shared.crisp {
        terminal::tell(
            "warning: crisp masks include every pixel that the curve touches, which is 13% too much at radius 10; for the true area, add --smooth",
        );
    }
    if format.is_text() && job.setup.scene.notices().contains(&Notice::Isolated) {
        terminal::tell("warning: in the saved file the ellipses blend with the background too");
    }
    if shared.image.is_some() && format.is_text() {
        terminal::tell("warning: only the ellipses are saved, not the image");
    }
    Ok(())
}

/// Says what the first frame of a file will not show well. A built-in scene knows its own look,
/// unless a flag has changed that.
fn advise(setup: &Setup, flags: &Shared) {
    if setup.scene.as_builtin().is_some()
        && flags.fill.or(flags.stroke).is_none()
        && flags.radius.is_none()
    {
        return;
    }
    let survey = setup.scene.survey(setup.size, setup.format());
    Notice::lines(setup.scene.name(), &survey.notices(), true).iter().for_each(terminal::tell);
    if survey.suggests_density() && !flags.chooses_style() {
        terminal::tell(
            "most rows are smaller than a pixel, and later ones hide the rest; to see them all, add --density or --smooth --blend average",
        );
    }
}

/// Refuses a legend or a trail that would not show.
fn check_overlays(Render { legend, shared, .. }: &Render, has_colors: bool) -> Result<(), Failure> {
    let has_subject = shared.density || shared.color_by.is_some() || shared.play.is_some();
    let text = match (*legend, shared.trail) {
        (true, _) if !has_subject => {
            "--legend has nothing to show without --color-by, --density or --play"
        }
        (true, _) if !has_colors => "--legend needs a picture in colour, such as a .png",
        (_, Some(1..)) if !has_colors => "--trail needs a picture in colour, such as a .png",
        _ => return Ok(()),
    };
    Err(Failure::Usage(text.to_owned()))
}

struct Job {
    setup: Setup,
    renderer: Renderer,
    annotator: Option<Annotator>,
    pixels: Vec<u8>,
    format: Format,
    /// The time of the first frame.
    time: f64,
    fps: f64,
    /// The number of frames to write, or `None` for all that a pipe has.
    frames: Option<u32>,
    taken: u32,
    /// What the format could not hold, in the first frame that lost anything.
    losses: Vec<Loss>,
    bar: ProgressBar,
}

impl Job {
    /// Moves on to the next frame, and returns whether there is one.
    fn advance(&mut self) -> Result<bool, Failure> {
        if self.taken == self.frames.unwrap_or(u32::MAX) || !self.setup.next_from_feed()? {
            return Ok(false);
        }
        self.setup.update(self.time + f64::from(self.taken) / self.fps);
        self.bar.set_position(self.taken.into());
        self.taken += 1;
        Ok(true)
    }

    fn draw(&mut self) -> Result<(), Failure> {
        self.setup.draw(&mut self.renderer, &mut self.pixels)?;
        if let Some(annotator) = &mut self.annotator {
            annotator.annotate(&self.setup.scene, &mut self.pixels, self.setup.size);
        }
        Ok(())
    }

    /// Writes an animation of the current frame, and of all after it if it `goes_on`.
    fn record(&mut self, out: &mut dyn Write, goes_on: bool) -> Result<(), Stop> {
        let frames =
            if goes_on { self.frames.filter(|_| self.setup.feed.is_none()) } else { Some(1) };
        let (size, format) = (self.setup.size, self.setup.format());
        let is_opaque = format.is_color() && self.setup.scene.options().leaves_opaque();
        record::animation(
            self.format,
            out,
            Clip { size, frames, fps: self.fps, format, is_opaque },
            |encoder| {
                loop {
                    self.draw()?;
                    encoder.frame(&mut self.pixels)?;
                    if !goes_on || !self.advance()? {
                        return Ok(());
                    }
                }
            },
        )
    }

    fn write_one(&mut self, out: &mut dyn Write) -> Result<(), Stop> {
        if self.format.is_animation() {
            return self.record(out, false);
        }
        if self.format == Format::Png {
            self.draw()?;
            return Ok(export::write_png(out, &self.pixels, self.setup.size)?);
        }
        let Self { setup, format, .. } = self;
        let scene = &setup.scene;
        scene.validate().map_err(Failure::from)?;
        if scene.shapes().len() < scene.count() {
            return Err(Failure::NoMemoryForShapes(scene.count()).into());
        }
        let losses = match format {
            Format::Csv => export::write_batch_csv(out, scene.batch()),
            _ => export::write_batch_svg(out, scene.batch(), setup.size, scene.options()),
        }?;
        if self.losses.is_empty() {
            self.losses = losses;
        }
        Ok(())
    }
}

/// Returns the flags that draw an exported table as the scene was drawn. A table holds only the
/// shapes.
fn flags_to_read_back(setup: &Setup) -> String {
    let options = setup.scene.options();
    let flags = [
        Some(format!("--size {}", setup.size)),
        options
            .background
            .filter(|color| *color != Color::BLACK)
            .map(|color| format!("--background '{color}'")),
        options.smooth.then(|| "--smooth".to_owned()),
        (options.blend != Blend::Over).then(|| format!("--blend {}", options.blend.name())),
        (options.rule == Rule::Textbook).then(|| "--rule textbook".to_owned()),
    ];
    flags.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

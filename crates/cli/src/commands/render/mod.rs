//! Saving frames.

mod destination;
mod legend;

use ellipse_raster::{Blend, Color, PixelFormat, Rule};
use ellipse_scene::export::Loss;
use ellipse_scene::record::{Format, Inputs, Recording};
use ellipse_scene::{Notice, Scene, Size, Tick};
use indicatif::ProgressBar;
use legend::Annotator;

use crate::arguments::{Render, Shared};
use crate::setup::{self, Pipes, Setup};
use crate::{Failure, signals, terminal};

pub(crate) fn run(arguments: &Render) -> Result<(), Failure> {
    let Render { fps, ref shared, ref frame, .. } = *arguments;
    let is_series = arguments.frames.is_some() || (shared.play.is_some() && frame.is_none());
    let format = destination::format(arguments, is_series)?;
    let pixels = match format {
        Format::Tiff if arguments.labels => PixelFormat::Labels,
        Format::Tiff if shared.density && shared.color_by.is_none() && !shared.own_colors => {
            PixelFormat::Density
        }
        _ => PixelFormat::Rgba,
    };
    let recording = |size, time: f64| {
        let inputs =
            Inputs::new([arguments.scene.as_path()].into_iter().chain(shared.image.as_deref()));
        let recording =
            Recording::new(&arguments.output, format, size).with_fps(fps).with_pixel_format(pixels);
        let recording = recording.with_frames(arguments.frames.or(Some(1))).with_inputs(inputs);
        // Files are numbered from time zero, so that ranges rendered apart join up.
        let is_numbered = is_series || recording.is_numbered();
        if is_numbered {
            recording.with_first_number((time * fps).round() as u64)
        } else {
            recording
        }
    };
    let early = recording(Size::new(1, 1), arguments.time);
    early.check()?;
    if early.is_numbered() && (arguments.time * fps).round() < 0.0 {
        return Err(Failure::Usage(
            "numbered files count from time 0, so --time must not be negative for them".to_owned(),
        ));
    }
    check_overlays(arguments, !format.is_text() && pixels.is_color())?;

    let pipes = if frame.is_some() { Pipes::Drain } else { Pipes::Follow };
    let Setup { mut scene, mut feed, size, framing, .. } =
        Setup::new(&arguments.scene, shared, Some(fps), pipes, pixels)?;
    let time = setup::start_time(&scene, frame.as_deref(), arguments.time)?;
    let (is_fed, holds_many) = (feed.is_some(), early.is_numbered() || format.is_animation());
    let rest_of_table =
        scene.timeline().map(|timeline| (timeline.frames - timeline.frame_at(time)) as u32);
    let frames = match arguments.frames {
        None if frame.is_some() => Some(1),
        None if holds_many && is_fed => None,
        None if holds_many => rest_of_table.or(Some(1)),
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
    let mut recording = recording(size, time).with_frames(frames);
    if arguments.legend {
        let mut annotator = Annotator::default();
        recording =
            recording.with_overlay(move |scene, pixels| annotator.annotate(scene, pixels, size));
    }
    signals::clean_up_files();
    let warn = |loss: &Loss| terminal::tell(format_args!("warning: {loss}"));
    let foreseen = recording.foreseen_loss().inspect(warn);
    let losses = recording.save(&mut scene, |scene, number| {
        if let Some(feed) = &mut feed {
            for _ in 0..=if number == 0 { (time * fps).round() as u64 } else { 0 } {
                let Some(next) = feed.next().transpose()? else { return Ok(false) };
                setup::report(&next);
                *scene = next;
            }
        }
        scene.update(time + f64::from(number) / fps, size, scene.camera(framing, size));
        if number == 0 && !format.is_text() {
            advise(scene, (size, pixels), shared);
        }
        bar.set_position(number.into());
        Ok::<_, Failure>(true)
    })?;
    bar.finish_and_clear();
    losses.iter().filter(|&loss| Some(loss) != foreseen.as_ref()).for_each(warn);
    if let Some(legend) = scene.legend().filter(|_| shared.density && !arguments.legend) {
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
            flags_to_read_back(&scene, size)
        ));
    }
    if arguments.labels && !scene.options().smooth && !shared.crisp {
        terminal::tell(
            "warning: crisp masks include every pixel that the curve touches, which is 13% too much at radius 10; for the true area, add --smooth",
        );
    }
    if format.is_text() && scene.notices().contains(&Notice::Isolated) {
        terminal::tell("warning: in the saved file the ellipses blend with the background too");
    }
    if shared.image.is_some() && format.is_text() {
        terminal::tell("warning: only the ellipses are saved, not the image");
    }
    Ok(())
}

/// Says what the first frame of a file will not show well. A built-in scene knows its own look,
/// unless a flag has changed that.
fn advise(scene: &Scene, (size, format): (Size, PixelFormat), flags: &Shared) {
    if scene.as_builtin().is_some()
        && flags.fill.or(flags.stroke).is_none()
        && flags.radius.is_none()
    {
        return;
    }
    let survey = scene.survey(size, format);
    Notice::lines(scene.name(), &survey.notices(), true).iter().for_each(terminal::tell);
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

/// Returns the flags that draw an exported table as the scene was drawn. A table holds only the
/// shapes.
fn flags_to_read_back(scene: &Scene, size: Size) -> String {
    let options = scene.options();
    let flags = [
        Some(format!("--size {size}")),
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

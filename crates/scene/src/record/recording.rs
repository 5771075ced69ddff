//! From a scene's frames to their files.

use std::fmt;
use std::io::Write;
use std::path::Path;

use ellipse_raster::{Canvas, PixelFormat, Renderer};

use super::clip::Clip;
use super::encode;
use super::error::{Error, Stop};
use super::format::Format;
use super::output::{self, Inputs};
use crate::export::{self, Loss};
use crate::text::Pattern;
use crate::{Problem, Scene, Size};

type Overlay<'a> = Box<dyn FnMut(&Scene, &mut [u8]) + 'a>;
type Advance<'a, E> = &'a mut dyn FnMut(&mut Scene, u32) -> Result<bool, E>;

/// A builder for the file or the files that frames are saved in. Each file is either whole or as it
/// was, whatever happens.
#[must_use]
pub struct Recording<'a> {
    path: &'a Path,
    format: Format,
    size: Size,
    fps: f64,
    frames: Option<u32>,
    first_number: Option<u64>,
    pixel_format: PixelFormat,
    inputs: Inputs,
    overlay: Option<Overlay<'a>>,
}

impl<'a> Recording<'a> {
    /// Creates a recording of one frame. The path `-` is standard output. One with a number such as
    /// `%04d` in it gets a file for each frame.
    pub fn new(path: &'a Path, format: Format, size: Size) -> Self {
        Self {
            path,
            format,
            size,
            fps: 30.0,
            frames: Some(1),
            // A name such as `100%done.png` is just a name.
            first_number: Pattern::of(path).filter(|pattern| pattern.has_leading_zero).map(|_| 0),
            pixel_format: PixelFormat::Rgba,
            inputs: Inputs::default(),
            overlay: None,
        }
    }

    /// Sets the number of frames. With `None` they go on until the scene ends.
    pub fn with_frames(self, frames: Option<u32>) -> Self {
        Self { frames, ..self }
    }

    /// Sets the frames a second that an animation plays at, instead of 30.
    pub fn with_fps(self, fps: f64) -> Self {
        Self { fps, ..self }
    }

    /// Numbers the files from `first` on, if the path has `%d`, `%4d` or `%04d` in it.
    pub fn with_first_number(self, first: u64) -> Self {
        Self { first_number: Pattern::of(self.path).map(|_| first), ..self }
    }

    /// Saves labels or density in a TIFF, instead of colours.
    pub fn with_pixel_format(self, pixel_format: PixelFormat) -> Self {
        Self { pixel_format, ..self }
    }

    /// Refuses to overwrite these files.
    pub fn with_inputs(self, inputs: Inputs) -> Self {
        Self { inputs, ..self }
    }

    /// Lets a function draw over the premultiplied RGBA bytes of each frame.
    pub fn with_overlay(self, overlay: impl FnMut(&Scene, &mut [u8]) + 'a) -> Self {
        Self { overlay: Some(Box::new(overlay)), ..self }
    }

    /// Returns whether each frame gets a file of its own.
    pub fn is_numbered(&self) -> bool {
        self.first_number.is_some()
    }

    /// Checks what can be checked without a frame.
    ///
    /// # Errors
    ///
    /// Fails if the first file is an input, or if the format cannot hold what is asked for.
    pub fn check(&self) -> Result<(), Error> {
        Canvas::byte_len(self.size.width, self.size.height)?;
        let is_measured = matches!(self.pixel_format, PixelFormat::Labels | PixelFormat::Density);
        let is_single = !(self.is_numbered() || self.format.is_animation());
        Err(Error::Unsuited(match self.format {
            _ if self.size.width.min(self.size.height) == 0 => {
                "a frame must have at least one pixel"
            }
            _ if !(0.01..=1000.0).contains(&self.fps) => "the frame rate must be from 0.01 to 1000",
            format
                if self.pixel_format != PixelFormat::Rgba
                    && !(is_measured && format == Format::Tiff) =>
            {
                "frames are saved from RGBA, or as labels or density in a TIFF"
            }
            Format::Csv | Format::Svg if is_single && self.frames != Some(1) => {
                "a CSV or SVG file holds one frame; for one file a frame, put %04d in the name"
            }
            _ => return self.inputs.protect(&self.path_of(0)),
        }))
    }

    /// Returns what the format is sure to lose, which is worth knowing before a long recording.
    pub fn foreseen_loss(&self) -> Option<Loss> {
        (self.format == Format::Gif && self.fps > 50.0).then_some(Loss::FrameRate)
    }

    fn path_of(&self, frame: u32) -> std::path::PathBuf {
        let numbered = Pattern::of(self.path).zip(self.first_number);
        numbered
            .map_or(self.path.to_owned(), |(pattern, first)| pattern.path(first + u64::from(frame)))
    }

    /// Saves the frames, and returns what the format could not hold. Before each frame, `advance`
    /// gets the scene and the frame's number from 0. It [updates](Scene::update) or replaces the
    /// scene, and returns whether there is such a frame. Several frames make a PNG an animated one.
    ///
    /// # Errors
    ///
    /// Fails if [`check`](Self::check) or `advance` does, or if a frame cannot be drawn or written.
    pub fn save<E: From<Error>>(
        self,
        scene: &mut Scene,
        mut advance: impl FnMut(&mut Scene, u32) -> Result<bool, E>,
    ) -> Result<Vec<Loss>, E> {
        self.check()?;
        let losses = Vec::from_iter(self.foreseen_loss());
        let mut job = Job {
            plan: self,
            scene,
            advance: &mut advance,
            renderer: Renderer::new(),
            pixels: Vec::new(),
            taken: 0,
            losses,
        };
        if !job.advance()? {
            return Err(Error::NoFrames(job.scene.name().to_owned()).into());
        }
        if !job.plan.is_numbered() {
            let is_one = job.plan.frames == Some(1);
            output::write(job.plan.path, |out| {
                if is_one { job.write_one(out) } else { job.record(out, true) }
            })?;
            return Ok(job.losses);
        }
        let folder = job.plan.path.parent().unwrap_or(Path::new(""));
        std::fs::create_dir_all(folder)
            .map_err(|error| Error::Write(folder.display().to_string(), error))?;
        loop {
            let path = job.plan.path_of(job.taken - 1);
            job.plan.inputs.protect(&path)?;
            output::write(&path, |out| job.write_one(out))?;
            if !job.advance()? {
                return Ok(job.losses);
            }
        }
    }
}

impl fmt::Debug for Recording<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recording")
            .field("path", &self.path)
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}

struct Job<'a, 'b, E> {
    plan: Recording<'a>,
    scene: &'b mut Scene,
    advance: Advance<'b, E>,
    renderer: Renderer,
    pixels: Vec<u8>,
    taken: u32,
    /// What the format could not hold, in the first frame that lost anything.
    losses: Vec<Loss>,
}

impl<E: From<Error>> Job<'_, '_, E> {
    /// Moves on to the next frame, and returns whether there is one.
    fn advance(&mut self) -> Result<bool, E> {
        let goes_on = self.taken < self.plan.frames.unwrap_or(u32::MAX)
            && (self.advance)(self.scene, self.taken)?;
        self.taken += u32::from(goes_on);
        Ok(goes_on)
    }

    fn draw(&mut self) -> Result<(), Error> {
        let size @ Size { width, height } = self.plan.size;
        let len = Canvas::byte_len(width, height)?;
        self.pixels
            .try_reserve_exact(len.saturating_sub(self.pixels.len()))
            .map_err(|_| Error::NoMemory(size))?;
        self.pixels.resize(len, 0);
        let canvas = Canvas::with_format(
            &mut self.pixels,
            width,
            height,
            4 * width as usize,
            self.plan.pixel_format,
        )?;
        self.scene.draw(&mut self.renderer, canvas)?;
        self.plan.overlay.iter_mut().for_each(|overlay| overlay(self.scene, &mut self.pixels));
        Ok(())
    }

    /// Writes an animation of the current frame, and of all after it if it `goes_on`.
    fn record(&mut self, out: &mut dyn Write, goes_on: bool) -> Result<(), Stop<E>> {
        // Only these scenes are sure not to end early.
        let is_endless = self.scene.as_builtin().is_some() || self.scene.timeline().is_some();
        let frames = if goes_on { self.plan.frames.filter(|_| is_endless) } else { Some(1) };
        let Recording { size, fps, pixel_format: format, .. } = self.plan;
        let is_opaque = format.is_color() && self.scene.options().leaves_opaque();
        encode::animation(
            self.plan.format,
            out,
            Clip { size, frames, fps, format, is_opaque },
            |encoder| {
                loop {
                    self.draw()?;
                    encoder.frame(&mut self.pixels)?;
                    if goes_on && self.advance().map_err(Stop::Other)? {
                        continue;
                    }
                    let is_short = goes_on && frames.is_some_and(|frames| self.taken < frames);
                    return if is_short {
                        Err(Error::Unsuited("the scene ended before its number of frames").into())
                    } else {
                        Ok(())
                    };
                }
            },
        )
    }

    fn write_one(&mut self, out: &mut dyn Write) -> Result<(), Stop<E>> {
        let Recording { format, size, .. } = self.plan;
        if format.is_animation() {
            return self.record(out, false);
        }
        if format == Format::Png {
            self.draw()?;
            return Ok(export::write_png(out, &self.pixels, size)?);
        }
        let scene = &*self.scene;
        scene.validate().map_err(Error::from)?;
        if scene.shapes().len() < scene.count() {
            return Err(
                Error::from(Problem::OutOfMemory(scene.count()).in_file(scene.name())).into()
            );
        }
        let losses = match format {
            Format::Csv => export::write_batch_csv(out, scene.batch()),
            _ => export::write_batch_svg(out, scene.batch(), size, scene.options()),
        }?;
        if self.losses.is_empty() {
            self.losses = losses;
        }
        Ok(())
    }
}

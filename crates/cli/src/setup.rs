//! From the shared flags to a scene that is ready to draw.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use ellipse_raster::{Canvas, PixelFormat, Renderer, SimdLevel};
use ellipse_scene::{
    Backdrop, Builtin, Feed, Framing, Limit, Notice, Problem, Scene, Settings, Size,
};

use crate::arguments::Shared;
use crate::{Failure, slips, terminal};

/// Loads that take longer show their progress.
const PATIENCE: Duration = Duration::from_millis(250);

/// What to do with a table that is played from a pipe.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pipes {
    /// Take it a frame at a time.
    Follow,
    /// Read it to its end, like a file.
    Drain,
}

pub(crate) struct Setup {
    /// The scene. With a feed, it is blank until the first frame has been taken.
    pub(crate) scene: Scene,
    pub(crate) feed: Option<Feed>,
    pub(crate) size: Size,
    pub(crate) framing: Framing,
    format: PixelFormat,
}

/// A scene whose flags have been checked, and whose file has yet to be read.
pub(crate) struct Order {
    path: PathBuf,
    pub(crate) settings: Settings,
    size: Option<Size>,
    pub(crate) framing: Framing,
    format: PixelFormat,
}

impl Order {
    /// Checks the flags and opens the backdrop. It also sizes rayon's global pool.
    pub(crate) fn new(
        scene: &Path,
        flags: &Shared,
        fps: Option<f64>,
        format: PixelFormat,
    ) -> Result<Self, Failure> {
        let is_missing = |level: &SimdLevel| SimdLevel::available().all(|each| each != *level);
        if let Some(level) = flags.simd.iter().flatten().copied().find(is_missing) {
            return Err(ellipse_raster::Error::UnsupportedSimd(level).into());
        }
        let threads = flags.threads.iter().max().map_or(0, |&most| usize::from(most));
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global()
            .map_err(|error| Failure::Threads(threads, error))?;

        check_flags(scene, flags)?;
        let mut settings = settings(flags, fps)?;
        settings.solid = !format.is_color();
        let is_counted = settings.solid || settings.density;
        [settings.fill, settings.stroke] = [flags.fill, flags.stroke]
            .map(|flag| flag.map(|color| if is_counted { color.counted() } else { color.rounded }));
        let framing = match (flags.fit, flags.size) {
            (true, _) => Framing::Whole,
            (false, Some(_)) if flags.region.is_none() => Framing::Pixels,
            (false, _) => Framing::Page,
        };
        Ok(Self { path: scene.to_owned(), settings, size: flags.size, framing, format })
    }

    pub(crate) fn name(&self) -> String {
        name_of(&self.path)
    }

    /// Returns the input as a feed, if it is a pipe that is played.
    pub(crate) fn feed(&self) -> Option<Feed> {
        let input = self.settings.play.as_ref().and_then(|_| open_pipe(&self.path))?;
        Some(Feed::new(&self.name(), input, self.settings.clone()))
    }

    /// Reads the scene to its end, prints its notices, and checks that it can be drawn. `progress`
    /// gets the number of bytes read so far, and the file's length if that is known.
    pub(crate) fn load(self, progress: &mut dyn FnMut(u64, Option<u64>)) -> Result<Setup, Failure> {
        let scene = load(&self.path, self.settings.clone(), progress)?;
        self.set_up(scene, None)
    }

    fn set_up(self, scene: Scene, feed: Option<Feed>) -> Result<Setup, Failure> {
        report(&scene);
        let Self { size, framing, format, .. } = self;
        let mut setup =
            Setup { size: size.unwrap_or(scene.natural_size()), scene, feed, framing, format };
        let (frames, fps) = setup
            .scene
            .timeline()
            .map_or((usize::from(!setup.scene.is_animated()), 1.0), |all| (all.frames, all.fps));
        // Check every frame, and the first one last so that it stays current.
        for frame in (0..frames).rev() {
            setup.update(frame as f64 / fps);
            setup.scene.validate().map_err(|error| match *error.problem {
                Problem::Shape(_)
                    if framing != Framing::Whole && setup.scene.settings().region.is_none() =>
                {
                    Failure::OutOfRange(error)
                }
                _ => Failure::Scene(error),
            })?;
        }
        Ok(setup)
    }
}

impl Setup {
    /// Checks the flags and loads the scene.
    pub(crate) fn new(
        scene: &Path,
        flags: &Shared,
        fps: Option<f64>,
        pipes: Pipes,
        format: PixelFormat,
    ) -> Result<Self, Failure> {
        let order = Order::new(scene, flags, fps, format)?;
        match (pipes == Pipes::Follow).then(|| order.feed()).flatten() {
            Some(feed) => order.set_up(feed.blank(), Some(feed)),
            None => order.load(&mut |_, _| {}),
        }
    }

    pub(crate) fn update(&mut self, time: f64) {
        self.scene.update(time, self.size, self.scene.camera(self.framing, self.size));
    }

    /// Draws the last update into `pixels`, which it sizes.
    pub(crate) fn draw(
        &self,
        renderer: &mut Renderer,
        pixels: &mut Vec<u8>,
    ) -> Result<(), Failure> {
        let Size { width, height } = self.size;
        let len = Canvas::byte_len(width, height)?;
        pixels
            .try_reserve_exact(len.saturating_sub(pixels.len()))
            .map_err(|_| Failure::NoMemory(self.size))?;
        pixels.resize(len, 0);
        let canvas = Canvas::with_format(pixels, width, height, 4 * width as usize, self.format)?;
        Ok(self.scene.draw(renderer, canvas)?)
    }

    pub(crate) fn format(&self) -> PixelFormat {
        self.format
    }

    pub(crate) fn simd(&self) -> SimdLevel {
        self.scene.options().simd.unwrap_or_else(SimdLevel::detect)
    }
}

/// Returns the time at which to start: that of `--frame`, or else `time`. It warns if a played
/// table has no frame there.
pub(crate) fn start_time(scene: &Scene, frame: Option<&str>, time: f64) -> Result<f64, Failure> {
    if let Some(frame) = frame {
        return Ok(scene.time_of_frame(frame)?);
    }
    let is_outside = |all: &ellipse_scene::Timeline| {
        (time * all.fps + 1e-3).floor() != all.frame_at(time) as f64
    };
    if let Some(all) = scene.timeline().filter(is_outside) {
        let (frames, seconds, shown) =
            (all.frames, (all.frames as f64 / all.fps * 1e3).round() / 1e3, all.frame_at(time) + 1);
        terminal::tell(format_args!(
            "warning: --time {time} is outside the {seconds} seconds that the table lasts, so it starts again and shows frame {shown} of {frames}; to pick a frame by its value, give --frame"
        ));
    }
    Ok(time)
}

pub(crate) fn report(scene: &Scene) {
    Notice::lines(scene.name(), scene.notices(), true).iter().for_each(terminal::tell);
}

fn builtin(path: &Path) -> Option<Builtin> {
    Builtin::ALL.iter().copied().find(|builtin| path.as_os_str() == builtin.name())
}

/// Refuses flags that this scene would ignore.
fn check_flags(scene: &Path, flags: &Shared) -> Result<(), Failure> {
    let text = match builtin(scene) {
        Some(_) if flags.play.is_some() => {
            "--play is for a table; a built-in scene moves by itself"
        }
        Some(_) if flags.color_by.is_some() => {
            "--color-by is for a table; a built-in scene has no columns"
        }
        Some(_) if !flags.filters.is_empty() => {
            "--where is for a table; a built-in scene has no columns"
        }
        Some(Builtin::Swarm) => return Ok(()),
        _ if flags.style.is_some() => "--style is for the scene swarm",
        Some(_) if flags.radius.is_some() => {
            "--radius is for the scene swarm, or for a table without sizes"
        }
        None if flags.radius.is_some_and(|radius| radius.single.is_none()) => {
            "a table takes one number as --radius; a range is for the scene swarm"
        }
        _ => return Ok(()),
    };
    Err(Failure::Usage(text.to_owned()))
}

fn name_of(path: &Path) -> String {
    if path.as_os_str() == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

/// Opens the input if it is a pipe or a device, and not a file that is all there already.
fn open_pipe(path: &Path) -> Option<Box<dyn Read + Send>> {
    if path.as_os_str() == "-" {
        let metadata = same_file::Handle::stdin().and_then(|stdin| stdin.as_file().metadata());
        return if metadata.is_ok_and(|metadata| metadata.is_file()) {
            None
        } else {
            Some(Box::new(io::stdin()))
        };
    }
    path.metadata().ok().filter(|metadata| !metadata.is_file() && !metadata.is_dir())?;
    Some(Box::new(File::open(path).ok()?))
}

fn settings(flags: &Shared, fps: Option<f64>) -> Result<Settings, Failure> {
    let mut settings = Settings::default();
    settings.count = flags.count;
    settings.seed = flags.seed;
    settings.background = flags.background;
    settings.backdrop = flags.image.as_ref().map(|path| backdrop(path, flags)).transpose()?;
    settings.smooth = (flags.smooth || flags.crisp).then_some(flags.smooth);
    settings.blend = flags.blend;
    settings.rule = flags.rule;
    settings.simd = flags.simd.first().copied().flatten();
    settings.stroke_width = flags.stroke_width.map(|width| width as f32);
    settings.trail = flags.trail.map_or(0, usize::from);
    settings.min_radius = flags.min_radius.map(|radius| radius as f32);
    settings.radius_scale = flags.radius_scale;
    settings.columns = flags.columns.clone();
    settings.decimal = flags.decimal;
    settings.strict = flags.strict;
    (settings.density, settings.colormap) = (flags.density, flags.colormap.unwrap_or_default());
    (settings.color_by, settings.color_norm) =
        (flags.color_by.clone(), flags.color_scale.unwrap_or_default());
    match flags.color_range {
        Some([Limit::Value(from), Limit::Value(to)]) => settings.color_range = Some([from, to]),
        limits => settings.color_limits = limits.unwrap_or_default(),
    }
    (settings.colored_density, settings.distinct_categories) =
        (flags.own_colors, flags.distinct_colors);
    (settings.filters, settings.region) = (flags.filters.clone(), flags.region);
    (settings.play, settings.fps) = (flags.play.clone(), fps);
    (settings.radii, settings.style) = (flags.radius.map(|radius| radius.range), flags.style);
    settings.radius = flags.radius.and_then(|radius| radius.single);
    let (units, page) =
        (&mut settings.units, settings.backdrop.as_ref().map(Backdrop::size).or(flags.size));
    (units.diameters, units.radians, units.anticlockwise) =
        (flags.diameters, flags.radians, flags.anticlockwise);
    (units.origin, units.pixel_size) = (flags.origin, flags.pixel_size);
    units.y_up = flags.y_up.then(|| page.map_or(1, |size| size.height));
    Ok(settings)
}

fn backdrop(path: &Path, flags: &Shared) -> Result<Backdrop, ellipse_scene::Error> {
    let mut backdrop = Backdrop::open(path)?;
    if let Some(channel) = flags.channel {
        backdrop = backdrop.with_channel(Some(channel.into()))?;
    }
    if flags.image_range.is_some() { backdrop.with_range(flags.image_range) } else { Ok(backdrop) }
}

fn load(
    path: &Path,
    settings: Settings,
    progress: &mut dyn FnMut(u64, Option<u64>),
) -> Result<Scene, Failure> {
    if let Some(builtin) = builtin(path) {
        return Ok(Scene::builtin(builtin, settings));
    }
    let is_stdin = path.as_os_str() == "-";
    let len =
        path.metadata().ok().map(|metadata| metadata.len()).filter(|&len| len > 0 && !is_stdin);
    let template =
        len.map_or("reading: {bytes}", |_| "reading [{bar:30}] {bytes} of {total_bytes}");
    let (start, mut bar) = (Instant::now(), None);
    let progress = |bytes| {
        progress(bytes, len);
        if start.elapsed() > PATIENCE {
            bar.get_or_insert_with(|| terminal::progress(len.unwrap_or(0), template))
                .set_position(bytes);
        }
    };
    if is_stdin {
        return Ok(Scene::read_with_progress(
            &name_of(path),
            io::stdin().lock(),
            settings,
            progress,
        )?);
    }
    Scene::open_with_progress(path, settings, progress).map_err(|error| match &*error.problem {
        Problem::Io(cause) if cause.kind() == ErrorKind::NotFound => {
            if let Some(command) = slips::command_like(&error.name) {
                return Failure::UnknownCommand(error.name, command);
            }
            let builtins: Vec<_> = Builtin::ALL.iter().map(|builtin| builtin.name()).collect();
            Failure::UnknownScene { name: error.name, builtins: builtins.join(", ") }
        }
        _ => error.into(),
    })
}

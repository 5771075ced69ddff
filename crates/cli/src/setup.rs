//! From the shared flags to a scene that is ready to draw.

use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::{Duration, Instant};

use ellipse_raster::{Canvas, Renderer, SimdLevel};
use ellipse_scene::{Backdrop, Builtin, Framing, Problem, Scene, Settings, Size};

use crate::arguments::Shared;
use crate::{Failure, terminal};

/// Loads that take longer show their progress.
const PATIENCE: Duration = Duration::from_millis(250);

pub(crate) struct Setup {
    pub(crate) scene: Scene,
    pub(crate) size: Size,
    pub(crate) framing: Framing,
}

impl Setup {
    /// Also sizes rayon's global pool, and reports what reading the file turned up.
    pub(crate) fn new(scene: &Path, flags: &Shared) -> Result<Self, Failure> {
        if let Some(level) =
            flags.simd.filter(|level| SimdLevel::available().all(|available| available != *level))
        {
            return Err(ellipse_raster::Error::UnsupportedSimd(level).into());
        }
        let threads = flags.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global()
            .map_err(|error| Failure::Threads(threads, error))?;

        let scene = load(scene, settings(flags)?)?;
        for notice in scene.notices() {
            terminal::tell(format_args!(
                "{}{}: {notice}",
                if notice.is_warning() { "warning: " } else { "" },
                scene.name()
            ));
        }
        let framing = match (flags.fit, flags.size) {
            (true, _) => Framing::Whole,
            (false, Some(_)) => Framing::Pixels,
            (false, None) => Framing::Page,
        };
        let mut setup = Self { size: flags.size.unwrap_or(scene.natural_size()), scene, framing };
        if !setup.scene.is_animated() {
            setup.update(0.0);
            setup.scene.validate().map_err(if flags.fit {
                Failure::Scene
            } else {
                Failure::OutOfRange
            })?;
        }
        Ok(setup)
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
        pixels.resize(Canvas::byte_len(width, height)?, 0);
        Ok(self.scene.draw(renderer, Canvas::new(pixels, width, height)?)?)
    }

    pub(crate) fn simd(&self) -> SimdLevel {
        self.scene.options().simd.unwrap_or_else(SimdLevel::detect)
    }
}

fn settings(flags: &Shared) -> Result<Settings, Failure> {
    let mut settings = Settings::default();
    settings.count = flags.count;
    settings.seed = flags.seed;
    settings.background = flags.background;
    settings.backdrop = flags.image.as_ref().map(Backdrop::open).transpose()?;
    settings.smooth = (flags.smooth || flags.crisp).then_some(flags.smooth);
    settings.blend = flags.blend;
    settings.rule = flags.rule;
    settings.simd = flags.simd;
    settings.fill = flags.fill;
    settings.stroke = flags.stroke;
    settings.radius_scale = flags.radius_scale;
    settings.columns = flags.columns.clone();
    settings.decimal = flags.decimal;
    settings.strict = flags.strict;
    Ok(settings)
}

fn load(path: &Path, settings: Settings) -> Result<Scene, Failure> {
    if let Some(&builtin) = Builtin::ALL.iter().find(|builtin| path.as_os_str() == builtin.name()) {
        return Ok(Scene::builtin(builtin, settings));
    }
    let (start, mut bar) = (Instant::now(), None);
    if path.as_os_str() == "-" {
        let counter = terminal::progress(0, "reading standard input: {bytes}");
        return Ok(Scene::read("standard input", counter.wrap_read(io::stdin().lock()), settings)?);
    }
    let len = path.metadata().map_or(0, |metadata| metadata.len());
    let progress = |bytes| {
        if start.elapsed() > PATIENCE {
            bar.get_or_insert_with(|| {
                terminal::progress(len, "reading [{bar:30}] {bytes} of {total_bytes}")
            })
            .set_position(bytes);
        }
    };
    Scene::open_with_progress(path, settings, progress).map_err(|error| match &*error.problem {
        Problem::Io(cause) if cause.kind() == ErrorKind::NotFound => {
            let builtins: Vec<_> = Builtin::ALL.iter().map(|builtin| builtin.name()).collect();
            Failure::UnknownScene { name: error.name, builtins: builtins.join(", ") }
        }
        _ => error.into(),
    })
}

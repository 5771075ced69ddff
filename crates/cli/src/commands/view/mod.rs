//! Showing a scene in the window.

mod echo;

use ellipse_raster::PixelFormat;
use ellipse_scene::{Builtin, Preview, Scene, Settings};
use ellipse_viewer::{Error, Presenter, Viewer};

use crate::arguments::{Present, Trace, View};
use crate::setup::{self, Order};
use crate::{Failure, terminal};

pub(crate) fn run(arguments: &View) -> Result<(), Failure> {
    let mut order =
        Order::new(&arguments.scene, &arguments.shared, arguments.fps, PixelFormat::Rgba)?;
    (order.settings.keep_cells, order.settings.preview) = (true, Some(Preview::default()));
    order.settings.distinct_categories |= arguments.shared.colormap.is_none();
    let (name, settings, framing) = (order.name(), order.settings.clone(), order.framing);
    let (frame, time, path) = (arguments.frame.clone(), arguments.time, arguments.scene.clone());
    let viewer = match frame.is_none().then(|| order.feed()).flatten() {
        Some(feed) => Viewer::following(feed),
        None => Viewer::loading(&name, settings, move |progress| {
            let scene = order.load(progress)?.scene;
            setup::start_time(&scene, frame.as_deref(), time)?;
            Ok(scene)
        }),
    };
    let mut viewer = viewer
        .with_framing(framing)
        .with_time(arguments.time)
        .with_paused(arguments.paused || arguments.frame.is_some())
        .with_echo(move |scene, size, time| {
            let command = echo::render_command(scene, &path, size, time);
            drop(terminal::print(|out| writeln!(out, "{}", ellipse_scene::Printable(&command))));
        })
        .with_density_overview(!arguments.shared.chooses_style())
        .with_hud(!arguments.no_hud);
    if let Some(frame) = &arguments.frame {
        viewer = viewer.with_frame(frame);
    }
    if arguments.legend {
        viewer = viewer.with_legend(true);
    }
    if let Some(size) = arguments.shared.size {
        viewer = viewer.with_size(size);
    }
    open(viewer, arguments.present, arguments.frames)
}

pub(crate) fn inspect(arguments: &Trace) -> Result<(), Failure> {
    let viewer = Viewer::new(Scene::builtin(Builtin::default(), Settings::default()));
    open(viewer.with_inspector(arguments.rx, arguments.ry), arguments.present, arguments.frames)
}

fn open(mut viewer: Viewer, present: Present, frames: Option<u64>) -> Result<(), Failure> {
    if let Some(frames) = frames {
        viewer = viewer.with_frames(frames);
    }
    let presenter = match present {
        Present::Auto => Presenter::Auto,
        Present::Gpu => Presenter::Gpu,
        Present::Software => Presenter::Software,
    };
    viewer.with_presenter(presenter).with_flag_advice(true).run().map_err(|error| match error {
        Error::Scene(error) => error.into(),
        Error::Load(cause) => cause
            .downcast()
            .map_or_else(|cause| Failure::NoWindow(cause.to_string()), |failure| *failure),
        Error::InspectorRadius(_) => Failure::Usage(error.to_string()),
        Error::Gpu(_) => Failure::NoWindow(format!("{error}; try --present software")),
        _ => Failure::NoWindow(error.to_string()),
    })
}

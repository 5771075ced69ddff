use std::sync::{Arc, Mutex};
use std::time::Duration;

use ellipse_raster::{Canvas, Finish, Shape};
use ellipse_scene::{Feed, Framing, Moment, Scene, Settings, Size};

use crate::hooks::Hooks;
use crate::inspector::Inspector;
use crate::loading::{Loading, Pending};
use crate::state::{State, lock};
use crate::{Controls, Embedded, Error, window};

/// How long a scene may take to load before the window opens without it. A quicker one opens the
/// window at its own size, and its error opens none.
const PATIENCE: Duration = Duration::from_millis(150);

/// Opens a window on your own animation, and returns when it closes.
///
/// For each frame, `shapes_at` gets an empty list to push shapes onto.
///
/// # Errors
///
/// Fails for the same reasons as [`Viewer::run`].
pub fn animate(
    shapes_at: impl FnMut(Moment, &mut Vec<Shape>) + Send + 'static,
) -> Result<(), Error> {
    Viewer::new(Scene::animated("animation", Settings::default(), shapes_at)).run()
}

/// Opens a window on an animation that follows the pointer and the keys, or ends by itself. It
/// returns when the window closes.
///
/// ```no_run
/// use ellipse_viewer::{Color, Key, Shape};
///
/// ellipse_viewer::animate_with(|_, controls, shapes| {
///     shapes.extend(controls.pointer().map(|[x, y]| Shape::circle(x, y, 9.0).with_fill(Color::WHITE)));
///     if controls.was_pressed(Key::Enter) {
///         controls.quit();
///     }
/// })?;
/// # Ok::<(), ellipse_viewer::Error>(())
/// ```
///
/// # Errors
///
/// Fails for the same reasons as [`Viewer::run`].
pub fn animate_with(
    shapes_at: impl FnMut(Moment, &mut Controls, &mut Vec<Shape>) + Send + 'static,
) -> Result<(), Error> {
    Viewer::interactive("animation", Settings::default(), shapes_at).run()
}

/// How finished frames get onto the screen. The ellipses are always drawn on the CPU.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Presenter {
    /// Uses the GPU if there is a real one. Otherwise it uses software, and says so on standard
    /// error.
    #[default]
    Auto,
    /// Uses the GPU, through `pixels` and wgpu.
    Gpu,
    /// Uses no GPU, and presents through `softbuffer`.
    Software,
}

/// A builder for a window that shows a scene.
///
/// ```no_run
/// use ellipse_viewer::{Scene, Settings, Size, Viewer};
///
/// // With this setting, hovering over an ellipse shows the other columns of its row.
/// let mut settings = Settings::default();
/// settings.keep_cells = true;
/// let scene = Scene::open("Results.csv", settings)?;
/// Viewer::new(scene).with_size(Size::new(800, 600)).with_hud(false).run()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Viewer {
    scene: Scene,
    framing: Framing,
    time: f64,
    paused: bool,
    hud: bool,
    legend: Option<bool>,
    first_frame: Option<String>,
    overview: bool,
    is_interactive: bool,
    inspector: Option<(u32, u32)>,
    window: window::Config,
    feed: Option<Feed>,
    pending: Option<Pending>,
    hooks: Hooks,
    controls: Arc<Mutex<Controls>>,
}

impl Viewer {
    /// Creates a viewer of `scene`. A scene that was opened from a file is reloaded whenever the
    /// file changes.
    pub fn new(scene: Scene) -> Self {
        let (framing, window) = (Framing::default(), window::Config::default());
        Self {
            scene,
            framing,
            time: 0.0,
            paused: false,
            hud: true,
            legend: None,
            first_frame: None,
            overview: false,
            is_interactive: false,
            inspector: None,
            window,
            feed: None,
            pending: None,
            hooks: Hooks::default(),
            controls: Arc::default(),
        }
    }

    /// Creates a viewer of a scene that may be slow to load. The window opens at once, shows the
    /// progress, and can be closed meanwhile.
    ///
    /// `load` runs on a thread of its own. It may call its argument with the number of bytes read
    /// so far, and with the number of all bytes if it knows that. Until it returns, the window
    /// shows `name` and the backdrop of `settings`. If they have a [preview](Settings::preview) and
    /// `load` reads with the same, it shows the rows so far too.
    ///
    /// ```no_run
    /// use ellipse_viewer::{Scene, Settings, Viewer};
    ///
    /// let viewer = Viewer::loading("stars.csv", Settings::default(), |progress| {
    ///     Ok(Scene::open_with_progress("stars.csv", Settings::default(), |read| progress(read, None))?)
    /// });
    /// viewer.run()?;
    /// # Ok::<(), ellipse_viewer::Error>(())
    /// ```
    pub fn loading(
        name: &str,
        settings: Settings,
        load: impl FnOnce(
            &mut dyn FnMut(u64, Option<u64>),
        ) -> Result<Scene, Box<dyn std::error::Error + Send + Sync>>
        + Send
        + 'static,
    ) -> Self {
        let blank = Feed::new(name, std::io::empty(), settings).blank();
        Self { pending: Some(Pending(Mutex::new(Box::new(load)))), ..Self::new(blank) }
    }

    /// Creates a viewer that shows each frame of `feed` as soon as it is complete, and keeps the
    /// last one on screen.
    ///
    /// It takes one frame for each refresh of the screen, or [`Settings::fps`] frames a second if
    /// that is set.
    pub fn following(feed: Feed) -> Self {
        let blank = Self::new(feed.blank());
        Self { feed: Some(feed), ..blank }
    }

    /// Creates a viewer of an interactive animation, whose function is called as in
    /// [`animate_with`].
    pub fn interactive(
        name: &str,
        settings: Settings,
        mut shapes_at: impl FnMut(Moment, &mut Controls, &mut Vec<Shape>) + Send + 'static,
    ) -> Self {
        Self::interactive_with_alphas(name, settings, move |moment, controls, shapes, _, _| {
            shapes_at(moment, controls, shapes)
        })
    }

    /// Creates a viewer as [`interactive`](Self::interactive) does, whose function also gets the
    /// lists of [`Scene::animated_with_alphas`].
    pub fn interactive_with_alphas(
        name: &str,
        settings: Settings,
        mut shapes_at: impl FnMut(
            Moment,
            &mut Controls,
            &mut Vec<Shape>,
            &mut Vec<Finish>,
            &mut Vec<[f32; 2]>,
        ) + Send
        + 'static,
    ) -> Self {
        let controls = Arc::<Mutex<Controls>>::default();
        let shared = Arc::clone(&controls);
        let scene =
            Scene::animated_with_alphas(name, settings, move |moment, shapes, finishes, alphas| {
                let mut controls = lock(&shared);
                shapes_at(moment, &mut controls, shapes, finishes, alphas);
                controls.end_frame();
            });
        Self { controls, is_interactive: true, ..Self::new(scene) }
    }

    /// Makes messages about files advise the flags of the `ellipses` command, in place of settings.
    pub fn with_flag_advice(mut self, names_flags: bool) -> Self {
        self.window.names_flags = names_flags;
        self
    }

    /// Sets the window's size in physical pixels, instead of the scene's natural size.
    pub fn with_size(mut self, size: Size) -> Self {
        self.window.size = Some(size);
        self
    }

    /// Sets how the scene is placed until the user pans or zooms.
    pub fn with_framing(self, framing: Framing) -> Self {
        Self { framing, ..self }
    }

    /// Starts the animation at this many seconds.
    pub fn with_time(self, time: f64) -> Self {
        Self { time, ..self }
    }

    /// Sets whether the animation starts paused.
    pub fn with_paused(self, paused: bool) -> Self {
        Self { paused, ..self }
    }

    /// Sets whether the overlay shows at the start.
    #[doc(alias = "overlay")]
    pub fn with_hud(self, hud: bool) -> Self {
        Self { hud, ..self }
    }

    /// Shows or hides the legend, which otherwise comes and goes with the overlay.
    pub fn with_legend(self, legend: bool) -> Self {
        Self { legend: Some(legend), ..self }
    }

    /// Starts a played table at the frame that has this value.
    pub fn with_frame(self, value: &str) -> Self {
        Self { first_frame: Some(value.to_owned()), ..self }
    }

    /// Lets the key E call `echo` with the scene, the window's size and the time. The scene's
    /// [region](Settings::region) is then what the window shows.
    pub fn with_echo(mut self, echo: impl FnMut(&Scene, Size, f64) + Send + 'static) -> Self {
        self.hooks.echo = Some(Mutex::new(Box::new(echo)));
        self
    }

    /// Describes the ellipse under the pointer by the labels and values that `describe` gives for
    /// its index, in place of its row and its geometry. Rows are then found by their index from 0
    /// too.
    pub fn with_hover(
        mut self,
        describe: impl FnMut(usize) -> Vec<(String, String)> + Send + 'static,
    ) -> Self {
        self.hooks.describer = Some(Arc::new(Mutex::new(describe)));
        self
    }

    /// Lets a table whose rows are mostly smaller than a pixel open as its density. The key D goes
    /// between that and the shapes in any case.
    pub fn with_density_overview(self, overview: bool) -> Self {
        Self { overview, ..self }
    }

    /// Closes the window after this many frames. While a feed lasts, only its frames count.
    pub fn with_frames(mut self, frames: u64) -> Self {
        self.window.frames = Some(frames);
        self
    }

    /// Chooses how frames get onto the screen.
    pub fn with_presenter(mut self, presenter: Presenter) -> Self {
        self.window.presenter = presenter;
        self
    }

    /// Starts in the inspector, which shows the textbook walk for these radii step by step.
    pub fn with_inspector(self, rx: u32, ry: u32) -> Self {
        Self { inspector: Some((rx, ry)), ..self }
    }

    /// Closes the window once `is_done` returns `true`. The window calls it on its own thread, at
    /// least ten times a second.
    pub fn close_when(mut self, is_done: impl FnMut() -> bool + Send + 'static) -> Self {
        self.hooks.close_when = Some(Mutex::new(Box::new(is_done)));
        self
    }

    /// Calls `work` on the window's thread while other threads draw each frame, for example to
    /// compute the next one. The frame is shown once both are done.
    pub fn while_drawing(mut self, work: impl FnMut() + Send + 'static) -> Self {
        self.hooks.while_drawing = Some(Mutex::new(Box::new(work)));
        self
    }

    /// Opens the window, and returns when it closes. Call it from the main thread, as often as you
    /// like.
    ///
    /// Frames are drawn in rayon's global pool. Warnings about files go to standard error.
    ///
    /// # Errors
    ///
    /// Fails if there is no display, a system library is missing, the scene cannot be loaded or
    /// drawn, or a feed has a bad row.
    pub fn run(self) -> Result<(), Error> {
        self.select().map(drop)
    }

    /// Does what [`run`](Self::run) does, and returns the indices from 0 of the rows that were
    /// selected when the window closed.
    ///
    /// # Errors
    ///
    /// Fails for the same reasons as [`run`](Self::run).
    pub fn select(self) -> Result<Vec<u32>, Error> {
        let (state, config, feed) = self.start()?;
        Ok(window::run(state, config, feed)?.iter().map(|row| row - 1).collect())
    }

    /// Starts the viewer without a window, for you to present.
    ///
    /// # Errors
    ///
    /// Fails if the scene cannot be loaded or drawn.
    pub fn embed(self) -> Result<Embedded, Error> {
        let (state, _, feed) = self.start()?;
        Embedded::new(state, feed)
    }

    fn start(mut self) -> Result<(State, window::Config, Option<Feed>), Error> {
        let mut loading = self.pending.map(Loading::start).transpose()?;
        if let Some(scene) = loading.as_ref().map_or(Ok(None), |loading| loading.wait(PATIENCE))? {
            (self.scene, loading) = (scene, None);
        }
        let size = self.window.size.unwrap_or(self.scene.natural_size());
        Canvas::byte_len(size.width, size.height)?;
        let mut state = State::new(self.scene, self.framing, size);
        (state.time, state.paused, state.hud) = (self.time, self.paused, self.hud);
        (state.controls, state.loading, state.hooks) = (self.controls, loading, self.hooks);
        (state.is_interactive, state.shows_legend, state.first_frame) =
            (self.is_interactive, self.legend, self.first_frame);
        state.go_to_first_frame()?;
        (state.overview.is_allowed, state.overview.began_as_density) =
            (self.overview, state.scene.settings().density);
        state.inspector = self.inspector.map(|(rx, ry)| Inspector::new(rx, ry)).transpose()?;
        if !state.scene.is_animated() {
            state.update_scene();
            state.scene.validate()?;
        }
        Ok((state, self.window, self.feed))
    }
}

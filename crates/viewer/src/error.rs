/// Why the window did not open, or closed by itself.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no display to open a window on. The text gives the reason.
    #[error("no display: {0}")]
    NoDisplay(String),
    /// A system library that windows need is not installed.
    #[error(
        "the system library {library} is missing; install the package {debian} (Debian, Ubuntu) \
         or {fedora} (Fedora)"
    )]
    #[non_exhaustive]
    MissingLibrary {
        /// The library's file name.
        library: &'static str,
        /// The Debian package that has it.
        debian: &'static str,
        /// The Fedora package that has it.
        fedora: &'static str,
    },
    /// The window system reported this error.
    #[error("the window failed: {0}")]
    Window(String),
    /// The GPU was asked for, and cannot show frames.
    #[error("the GPU cannot present: {0}")]
    Gpu(String),
    /// The inspector was asked for this radius, which is above its limit.
    #[error("the inspector takes radii up to {limit}, not {0}", limit = crate::inspector::MAX_RADIUS)]
    InspectorRadius(u32),
    /// The scene cannot be drawn.
    #[error(transparent)]
    Scene(#[from] ellipse_scene::Error),
    /// The function that was given to [`Viewer::loading`](crate::Viewer::loading) returned this
    /// error.
    #[error(transparent)]
    Load(Box<dyn std::error::Error + Send + Sync>),
    /// The window is larger than a canvas may be.
    #[error(transparent)]
    Draw(#[from] ellipse_raster::Error),
}

impl Error {
    pub(crate) fn window(cause: impl ToString) -> Self {
        Self::Window(cause.to_string())
    }
}

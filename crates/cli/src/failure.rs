use std::io;
use std::process::ExitCode;

use ellipse_scene::record;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// The arguments are wrong, for example because two of them do not go together.
    #[error("{0}")]
    Usage(String),
    #[error(
        "there is no file or built-in scene named {name:?}; the built-in scenes are {builtins}"
    )]
    UnknownScene { name: String, builtins: String },
    #[error("there is no command or scene named {0:?}; try: ellipses {1}")]
    UnknownCommand(String, &'static str),
    #[error("{0:#}")]
    Scene(#[from] ellipse_scene::Error),
    #[error("{0:#}; to scale the file to the canvas, add --fit")]
    OutOfRange(ellipse_scene::Error),
    #[error(transparent)]
    Raster(#[from] ellipse_raster::Error),
    #[error("cannot start {0} threads: {1}")]
    Threads(usize, rayon::ThreadPoolBuildError),
    #[error(transparent)]
    Record(record::Error),
    #[error("cannot write {0}: {1}")]
    Write(String, io::Error),
    #[error("out of memory for a canvas of {0}")]
    NoMemory(ellipse_scene::Size),
    #[error("cannot compare with {0}: {1}")]
    Baseline(String, String),
    /// Results are slower than their baseline. Each has a name, and the share by which it is
    /// slower.
    #[error("slower than the baseline by more than {}%: {}", (100.0 * allowed) as f32, list(slower))]
    TooSlow { allowed: f64, slower: Vec<(String, f64)> },
    #[error("{0} has no ellipses to repeat")]
    NothingToStress(String),
    #[error("{0}\nTo draw without a window, use: ellipses render SCENE -o picture.png")]
    NoWindow(String),
}

fn list(slower: &[(String, f64)]) -> String {
    let item = |(name, share): &(String, f64)| format!("{name} {:+.0}%", 100.0 * share);
    Vec::from_iter(slower.iter().map(item)).join(", ")
}

impl From<record::Error> for Failure {
    fn from(error: record::Error) -> Self {
        match error {
            record::Error::Write(name, error) => Self::Write(name, error),
            record::Error::Scene(error) => Self::Scene(error),
            record::Error::Unsuited(reason) => Self::Usage(reason.to_owned()),
            other => Self::Record(other),
        }
    }
}

impl Failure {
    pub(crate) fn report(self) -> ExitCode {
        // A closed pipe is no failure: whoever read the output has what they wanted.
        if matches!(&self, Self::Write(_, error) if error.kind() == io::ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        crate::terminal::tell(format_args!("error: {self}"));
        ExitCode::from(match self {
            Self::Usage(_) | Self::UnknownCommand(..) => 2,
            Self::TooSlow { .. } => 3,
            _ => 1,
        })
    }
}

//! What the user is told: errors, notices and their wording.

mod error;
mod message;
mod notice;

pub(crate) use error::{AMBIGUOUS, Fault, MIXED_MARKS, NOT_STRICTLY};
pub use error::{Error, Problem};
pub use message::Printable;
pub use notice::Notice;

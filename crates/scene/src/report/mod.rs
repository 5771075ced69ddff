//! What the user is told: errors, notices and their wording.

mod error;
mod message;
mod notice;
mod survey;
mod wording;

pub(crate) use error::{AMBIGUOUS, Fault, MIXED_MARKS, NOT_STRICTLY};
pub use error::{Error, Problem};
pub use message::{Advice, Printable, Setting, Spelling};
pub use notice::Notice;
pub use survey::Survey;

//! What the user is told: errors, notices and their wording.

mod error;
mod message;
mod notice;
mod survey;
mod wording;

pub(crate) use error::{AMBIGUOUS, Fault, MIXED_MARKS, NOT_STRICTLY};
pub use error::{Error, Problem};
pub(crate) use message::Setting;
pub use message::{Advice, Printable};
pub use notice::Notice;
pub use survey::Survey;

//! Millions of small shapes whose order makes no difference.
//!
//! ```text
//!           ┌─▶ specks.rs: 16 bytes each, listed by strip ─▶ strip.rs: covered and summed
//! sieve.rs ─┼─▶ counts.rs: a count for each corner ────────▶ spread once over the canvas
//!           └─▶ all other shapes, for an ordinary pass
//! ```

mod area;
mod counts;
mod crisp;
mod sieve;
mod speck;
mod specks;
mod strip;

pub(crate) use counts::{Counts, common_box, spread};
pub(crate) use sieve::{Left, Sieve, Taker};
pub(crate) use specks::{Specks, are_mostly_specks};

//! The renderer against slow definitions of the pixel rules, and against itself.

mod batches;
mod crisp;
mod definition;
mod input;
mod known_faults;
mod picture;
mod random;
mod smooth;

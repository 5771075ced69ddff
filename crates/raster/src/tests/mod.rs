//! The renderer against slow definitions of the pixel rules, and against itself.
//!
//! These are unit tests so that a [`Probe`](crate::cover::Probe) can steer and watch each frame.

mod batches;
mod crisp;
mod definition;
mod expected;
mod input;
mod known_faults;
mod layout;
mod like_shapes;
mod picture;
mod random;
mod shortcuts;
mod smooth;
mod strategies;

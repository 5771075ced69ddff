//! The renderer against slow definitions of the pixel rules, and against itself.

mod batches;
mod blends;
mod crisp;
mod dashes;
mod definition;
mod expected;
mod gradients;
mod groups;
mod input;
mod known_faults;
mod layout;
mod like_shapes;
mod picture;
mod piles;
mod pinned;
mod plane;
mod random;
mod shortcuts;
mod smooth;
mod specks;
mod strategies;
mod targets;
mod threads;
mod unordered;
mod values;
mod views;

//! A spatial index, which finds the shapes near a region without looking at the others.
//!
//! It is an R-tree of two levels, packed by Sort-Tile-Recursive. The shapes are sorted by x and cut
//! into *slabs*, and each slab is sorted by y and cut into *leaves*. Cuts go by rank, so clusters
//! and outliers do not unbalance it. It is written here because R-tree crates keep a box for every
//! shape, and this keeps only its index: 4.5 bytes in all.

use super::dataset::Dataset;
use crate::camera::Bounds;

/// The number of shapes in a leaf.
const LEAF: usize = 64;

pub(crate) struct Index {
    /// The indices of the shapes, leaf after leaf.
    order: Vec<u32>,
    /// The box around the shapes of each leaf, and of each slab.
    leaves: Vec<Bounds>,
    slabs: Vec<Bounds>,
    leaves_per_slab: usize,
}

/// A shape's index, and then its coordinate as bits that sort as the number does. A list of these
/// can become the list of indices in place, which one of `u64` could not.
type Key = [u32; 2];

fn key(coordinate: f32, index: u32) -> Key {
    let bits = coordinate.to_bits();
    [index, if coordinate.is_sign_negative() { !bits } else { bits | 1 << 31 }]
}

fn sort_by_coordinate(keys: &mut [Key]) {
    keys.sort_unstable_by_key(|&[index, ordered]| u64::from(ordered) << 32 | u64::from(index));
}

impl Index {
    /// Builds the index on the calling thread. Returns `None` if there is no memory for it.
    pub(crate) fn new(dataset: &Dataset) -> Option<Self> {
        let (shapes, mut keys) = (&dataset.shapes, Vec::new());
        keys.try_reserve_exact(shapes.len()).ok()?;
        keys.extend(shapes.iter().zip(0..).map(|(shape, index)| key(shape.x, index)));
        sort_by_coordinate(&mut keys);

        let leaves_per_slab = (shapes.len() / LEAF).isqrt().max(1);
        let (mut leaves, mut slabs) = (Vec::new(), Vec::new());
        for slab in keys.chunks_mut(leaves_per_slab * LEAF) {
            slab.iter_mut().for_each(|old| *old = key(shapes[old[0] as usize].y, old[0]));
            sort_by_coordinate(slab);
            let first = leaves.len();
            for leaf in slab.chunks(LEAF) {
                let boxes = leaf.iter().map(|&[index, _]| box_around(dataset, index as usize));
                leaves.extend(boxes.reduce(Bounds::union));
            }
            slabs.extend(leaves[first..].iter().copied().reduce(Bounds::union));
        }
        let mut order = keys.into_flattened();
        (0..shapes.len()).for_each(|at| order[at] = order[2 * at]);
        order.truncate(shapes.len());
        order.shrink_to_fit();
        Some(Self { order, leaves, slabs, leaves_per_slab })
    }

    /// Returns the indices of all shapes that may reach into `region`, a leaf at a time and in no
    /// order.
    pub(crate) fn near(&self, region: Bounds) -> impl Iterator<Item = &[u32]> + Clone {
        let members = self
            .leaves
            .chunks(self.leaves_per_slab)
            .zip(self.order.chunks(self.leaves_per_slab * LEAF));
        let slabs = self.slabs.iter().zip(members).filter(move |(slab, _)| slab.meets(region));
        slabs
            .flat_map(|(_, (leaves, order))| leaves.iter().zip(order.chunks(LEAF)))
            .filter_map(move |(leaf, indices)| leaf.meets(region).then_some(indices))
    }
}

/// Returns a box around a shape and its stroke, unless the stroke's width is in pixels.
fn box_around(dataset: &Dataset, index: usize) -> Bounds {
    let (shape, centre) = (&dataset.shapes[index], dataset.centre(index));
    let rim = if dataset.strokes.scale(shape) { shape.stroke_width / 2.0 } else { 0.0 };
    let reach = f64::from(shape.rx.max(shape.ry)) + f64::from(rim);
    Bounds { min: centre.map(|at| at - reach), max: centre.map(|at| at + reach) }
}

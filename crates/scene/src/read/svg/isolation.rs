//! Finding the one blend mode that a scene has, from those of its ellipses and the groups that
//! isolate them.

use std::collections::HashMap;

use ellipse_raster::Blend;

use super::omissions::Omissions;
use crate::Notice;
use crate::data::Dataset;

/// The number of a group whose content blends only with itself. The document's root has 0.
pub(super) type Group = u32;

#[derive(Default)]
pub(super) struct Blending {
    /// The number of ellipses with each blend mode. `None` stands for modes that the renderer
    /// lacks.
    counts: HashMap<Option<Blend>, u64>,
    /// The number of groups so far, and the innermost one around the background.
    groups: Group,
    pub(super) of_background: Group,
    /// The group of the last ellipse, and whether any ellipse is in another.
    last: Option<Group>,
    has_several: bool,
}

impl Blending {
    pub(super) fn new_group(&mut self) -> Group {
        self.groups += 1;
        self.groups
    }

    pub(super) fn add(&mut self, blend: Option<Blend>, group: Group) {
        // The first ellipse of a group has nothing to blend with, so its mode makes no difference.
        let is_first = group != self.of_background && self.last.is_none_or(|last| last < group);
        self.has_several |= self.last.replace(group).is_some_and(|last| last != group);
        if !is_first {
            *self.counts.entry(blend).or_default() += 1;
        }
    }

    /// Gives the dataset the mode that all ellipses agree on, and counts those that are drawn
    /// otherwise.
    pub(super) fn apply(self, dataset: &mut Dataset, omissions: &Omissions) {
        let blended = || {
            self.counts
                .iter()
                .filter(|(blend, _)| **blend != Some(Blend::Over))
                .flat_map(|(_, &count)| 0..count)
        };
        match self.counts.keys().collect::<Vec<_>>()[..] {
            [] | [Some(Blend::Over)] => {}
            [Some(_)] if self.has_several => {
                blended().for_each(|_| omissions.add("mix-blend-mode under isolation"))
            }
            [&Some(blend)] => {
                dataset.options.blend = blend;
                dataset.is_isolated = self.last != Some(self.of_background);
                dataset.notices.extend(dataset.is_isolated.then_some(Notice::Isolated));
            }
            _ => blended().for_each(|_| omissions.add("mix-blend-mode")),
        }
    }
}

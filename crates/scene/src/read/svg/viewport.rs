//! The new coordinates that an `<svg>` or a `<symbol>` sets up.

use roxmltree::Node;
use svgtypes::{AspectRatio, ViewBox};

use super::context::Context;
use super::css::Declared;
use super::omissions::Omissions;
use super::transform::Affine;
use crate::camera::Bounds;
use crate::data::MAX_VALUE;

pub(super) struct Viewport {
    corner: [f64; 2],
    pub(super) size: [f64; 2],
    is_sized: bool,
    view: Option<ViewBox>,
    aspect: AspectRatio,
    clips: bool,
}

impl Viewport {
    pub(super) fn of(
        node: Node<'_, '_>,
        own: &Declared<'_>,
        outer: &Context,
        is_root: bool,
        omissions: &Omissions,
    ) -> Self {
        let view = node.attribute("viewBox").and_then(|text| {
            text.parse::<ViewBox>()
                .inspect_err(|_| omissions.add("value of viewBox that is not understood"))
                .ok()
        });
        let aspect = node
            .attribute("preserveAspectRatio")
            .and_then(|text| text.parse().ok())
            .unwrap_or_default();
        let (names, used_at) = (["width", "height"], outer.used_at.unwrap_or_default());
        let given = outer.sizes(own, names);
        let [width, height] = [0, 1].map(|axis| {
            // At the root a percentage is of a window that the file does not know, so it says
            // nothing.
            let is_relative = |text: &str| Some(text.ends_with(['%', 'w', 'h']));
            let is_open = is_root && own.own(names[axis], is_relative) == Some(true);
            used_at[axis].or(given[axis]).filter(|_| !is_open)
        });
        let size = match (width, height, view.filter(|_| is_root)) {
            (Some(width), None, Some(view)) => [width, width * view.h / view.w],
            (None, Some(height), Some(view)) => [height * view.w / view.h, height],
            (None, None, Some(view)) => [view.w, view.h],
            _ => [width.unwrap_or(outer.viewport[0]), height.unwrap_or(outer.viewport[1])],
        };
        Self {
            corner: if is_root { [0.0; 2] } else { outer.point(own, ["x", "y"]) },
            size,
            is_sized: view.is_some() || width.and(height).is_some(),
            view,
            aspect,
            clips: !is_root && own.is("overflow", &["visible", "auto"]) != Some(true),
        }
    }

    /// Returns the viewport's size, if the file gives one that can be used.
    pub(super) fn page(&self) -> Option<[f64; 2]> {
        let is_usable = |side: &f64| (MAX_VALUE.recip()..MAX_VALUE).contains(side);
        Some(self.size).filter(|size| self.is_sized && size.iter().all(is_usable))
    }

    pub(super) fn enter(&self, context: &mut Context) {
        context.transform = context.transform.around(Affine::shift(self.corner[0], self.corner[1]));
        if self.clips {
            context.clip = Some(context.transform.bounds([[0.0; 2], self.size]));
        }
        context.viewport = self.size;
        if let Some(view) = self.view {
            context.transform =
                context.transform.around(Affine::viewing(view, self.aspect, self.size));
            context.viewport = [view.w, view.h];
        }
    }

    /// Returns where the view box lands in the scene. `context` must have entered the viewport.
    pub(super) fn shown(&self, context: &Context) -> Option<Bounds> {
        self.view.map(|view| context.transform.bounds([[view.x, view.y], [view.w, view.h]]))
    }
}

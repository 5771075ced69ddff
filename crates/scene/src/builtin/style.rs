//! The styles of the swarm.

/// How the ellipses of [`Builtin::Swarm`](crate::Builtin::Swarm) are placed and painted.
///
/// Fills are at half alpha, and strokes are opaque. The first three styles are unrotated and in
/// whole pixels. Pies and arcs sweep 30 to 330 degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    name: &'static str,
    pub(super) is_filled: bool,
    /// The width of the stroke, or zero if there is none.
    pub(super) stroke_width: f32,
    pub(super) pose: Pose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pose {
    OnGrid,
    Rotated,
    /// Rotated, and cut to a sector.
    Sliced,
}

impl Style {
    /// Every style. The first is the default.
    pub const ALL: &[Self] = &[
        Self::filled("fill", Pose::OnGrid),
        Self::stroked("outline", Pose::OnGrid, 1.0),
        Self::stroked("thick", Pose::OnGrid, 3.0),
        Self::filled("turned-fill", Pose::Rotated),
        Self::stroked("turned-outline", Pose::Rotated, 1.0),
        Self::stroked("turned-thick", Pose::Rotated, 3.0),
        Self::filled("pie", Pose::Sliced),
        Self::filled("smooth-fill", Pose::Rotated),
        Self::stroked("smooth-outline", Pose::Rotated, 1.0),
        Self::stroked("smooth-thick", Pose::Rotated, 3.0),
        Self { stroke_width: 1.0, ..Self::filled("smooth-marker", Pose::Rotated) },
        Self::filled("smooth-pie", Pose::Sliced),
        Self::stroked("smooth-arc", Pose::Sliced, 2.0),
    ];

    const fn filled(name: &'static str, pose: Pose) -> Self {
        Self { name, is_filled: true, stroke_width: 0.0, pose }
    }

    const fn stroked(name: &'static str, pose: Pose, stroke_width: f32) -> Self {
        Self { name, is_filled: false, stroke_width, pose }
    }

    /// Returns the style's name on the command line, such as `outline` or `smooth-pie`.
    pub const fn name(self) -> &'static str {
        self.name
    }

    pub(super) fn is_smooth(self) -> bool {
        self.name.starts_with("smooth")
    }
}

impl Default for Style {
    fn default() -> Self {
        Self::ALL[0]
    }
}

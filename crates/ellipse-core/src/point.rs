/// A pixel, or an offset between pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    /// The column.
    pub x: i32,
    /// The row.
    pub y: i32,
}

impl Point {
    /// Creates the point in column `x` of row `y`.
    pub const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    /// Returns this offset from a centre and its mirror images in the other quadrants, each once.
    ///
    /// ```
    /// use ellipse_core::Point;
    ///
    /// assert_eq!(Point::new(3, 2).mirrored().count(), 4);
    /// assert!(Point::new(3, 0).mirrored().eq([Point::new(3, 0), Point::new(-3, 0)]));
    /// ```
    pub fn mirrored(self) -> impl Iterator<Item = Self> + Clone {
        let both_signs = |n: i32| [n, n.saturating_neg()].into_iter().take(1 + usize::from(n != 0));
        both_signs(self.y).flat_map(move |y| both_signs(self.x).map(move |x| Self { x, y }))
    }
}

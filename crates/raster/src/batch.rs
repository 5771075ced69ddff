use crate::{Error, Finish, Shape, View};

/// The most shapes that one draw call takes.
pub const MAX_SHAPES: usize = 50_000_000;

/// A slice of shapes to draw in one call, together with their gradients and dashes.
///
/// ```
/// use ellipse_raster::{Batch, Canvas, Color, Falloff, Finish, Options, Renderer, Shape};
///
/// let shapes = [Shape::circle(8.0, 8.0, 8.0).with_fill(Color::WHITE)];
/// let glow = [Finish::new().with_rim(Color::BLACK, Falloff::Linear)];
/// let mut pixels = vec![0; 17 * 17 * 4];
/// let batch = Batch::new(&shapes).with_finishes(&glow);
/// Renderer::new().draw_batch(batch, Canvas::new(&mut pixels, 17, 17)?, Options::new())?;
///
/// assert_eq!(pixels[(8 * 17 + 10) * 4..][..4], [191, 191, 191, 255]);
/// # Ok::<(), ellipse_raster::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a> {
    pub(crate) shapes: &'a [Shape],
    pub(crate) finishes: &'a [Finish],
    pub(crate) dash_scale: f64,
    pub(crate) view: Option<View>,
    pub(crate) residuals: &'a [[f32; 2]],
    pub(crate) labels: &'a [u32],
    pub(crate) weights: &'a [f32],
    pub(crate) alphas: &'a [[f32; 2]],
}

impl<'a> Batch<'a> {
    /// Creates a batch whose shapes have flat colours and solid strokes.
    pub const fn new(shapes: &'a [Shape]) -> Self {
        Self {
            shapes,
            finishes: &[],
            dash_scale: 1.0,
            view: None,
            residuals: &[],
            labels: &[],
            weights: &[],
            alphas: &[],
        }
    }

    /// Gives each shape the [`Finish`] at its own index. If there are fewer finishes than shapes,
    /// the last one applies to all remaining shapes. So a single finish applies to every shape.
    #[must_use]
    pub const fn with_finishes(self, finishes: &'a [Finish]) -> Self {
        Self { finishes, ..self }
    }

    /// Multiplies the lengths of all dashes, so that zooming needs no new finishes.
    #[must_use]
    pub const fn with_dash_scale(self, dash_scale: f64) -> Self {
        Self { dash_scale, ..self }
    }

    /// Draws the shapes through a [`View`], so that they can stay in your own coordinates.
    #[must_use]
    pub const fn with_view(self, view: View) -> Self {
        Self { view: Some(view), ..self }
    }

    /// Gives the centres more digits than single precision has, as map coordinates need under a
    /// [`View`]. Each shape's centre is moved by the x and y at its own index, which would be
    /// `(x - f64::from(x as f32)) as f32` for a double `x`.
    ///
    /// Shapes past the end of `residuals` are not moved. Without a view, residuals are ignored.
    #[must_use]
    pub const fn with_residuals(self, residuals: &'a [[f32; 2]]) -> Self {
        Self { residuals, ..self }
    }

    /// Gives each shape the label at its own index, for a canvas of
    /// [labels](crate::PixelFormat::Labels). If there are fewer labels than shapes, the last one
    /// applies to all remaining shapes.
    #[must_use]
    #[doc(alias = "ids")]
    pub const fn with_labels(self, labels: &'a [u32]) -> Self {
        Self { labels, ..self }
    }

    /// Gives each shape the weight at its own index, for a canvas of
    /// [density](crate::PixelFormat::Density). If there are fewer weights than shapes, the last one
    /// applies to all remaining shapes.
    #[must_use]
    pub const fn with_weights(self, weights: &'a [f32]) -> Self {
        Self { weights, ..self }
    }

    /// Gives the fill and the stroke of each shape an alpha from 0 to 1 with more digits than a
    /// byte has. If there are fewer of these than shapes, the last applies to all remaining shapes.
    ///
    /// They only count where the digits matter: for faint, smooth shapes under
    /// [`Over`](crate::Blend::Over), and for all smooth ones under [`Add`](crate::Blend::Add) and
    /// [`Average`](crate::Blend::Average). So a colour should keep the same alpha as a byte,
    /// rounded but at least 1. A rim is scaled along with its fill.
    #[must_use]
    #[doc(alias = "opacity")]
    pub const fn with_exact_alphas(self, alphas: &'a [[f32; 2]]) -> Self {
        Self { alphas, ..self }
    }

    /// Returns what was given to [`with_exact_alphas`](Self::with_exact_alphas).
    pub const fn exact_alphas(&self) -> &'a [[f32; 2]] {
        self.alphas
    }

    #[inline(always)]
    pub(crate) fn exact_alpha(&self, index: usize, of_stroke: bool) -> Option<f32> {
        self.alphas.get(index).or(self.alphas.last()).map(|both| both[usize::from(of_stroke)])
    }

    /// Returns what [`with_residuals`](Self::with_residuals) adds to the centre of the shape at
    /// `index`.
    #[inline]
    pub fn residual(&self, index: usize) -> [f32; 2] {
        self.residuals.get(index).copied().unwrap_or_default()
    }

    /// Fails if the batch is too long, or if its dash scale, a weight or an alpha cannot be used.
    pub(crate) fn check(&self, count: usize) -> Result<(), Error> {
        if count > MAX_SHAPES {
            return Err(Error::TooManyShapes(count));
        }
        let alphas = self.alphas.as_flattened();
        if let Some(at) = alphas.iter().position(|alpha| !(0.0..=1.0).contains(alpha)) {
            return Err(Error::Alpha { index: at / 2, alpha: alphas[at] });
        }
        if !(self.dash_scale > 0.0 && self.dash_scale.is_finite()) {
            return Err(Error::DashScale(self.dash_scale));
        }
        // The first loop has no branch, and so is vectorised.
        let are_finite = self.weights.iter().fold(true, |all, weight| all & weight.is_finite());
        let first_bad = (!are_finite)
            .then(|| self.weights.iter().position(|weight| !weight.is_finite()))
            .flatten();
        first_bad.map_or(Ok(()), |index| Err(Error::Weight { index, weight: self.weights[index] }))
    }

    /// Returns a batch of `shapes` in pixels, which stand for this one's from the index `first` on.
    pub(crate) fn pass<'b>(&self, first: usize, shapes: &'b [Shape]) -> Batch<'b>
    where
        'a: 'b,
    {
        fn from<T>(list: &[T], first: usize) -> &[T] {
            &list[first.min(list.len().saturating_sub(1))..]
        }
        let (finishes, labels, weights) =
            (from(self.finishes, first), from(self.labels, first), from(self.weights, first));
        let dash_scale = Some(self.dash_scale * self.view.map_or(1.0, |view| view.scale));
        let dash_scale = dash_scale.filter(|scale| scale.is_normal()).map_or(1.0, f64::abs);
        let alphas = from(self.alphas, first);
        Batch { finishes, labels, weights, alphas, dash_scale, ..Batch::new(shapes) }
    }

    /// Returns the shapes as they were given, in the order in which they are drawn.
    pub const fn shapes(&self) -> &'a [Shape] {
        self.shapes
    }

    /// Returns the finish of the shape at `index`, or `None` if that shape has no gradient or dash.
    #[inline(always)]
    pub fn finish(&self, index: usize) -> Option<&'a Finish> {
        self.finishes.get(index).or(self.finishes.last()).filter(|finish| !finish.is_plain())
    }

    /// Returns the factor by which the lengths of all dashes are multiplied.
    pub const fn dash_scale(&self) -> f64 {
        self.dash_scale
    }
}

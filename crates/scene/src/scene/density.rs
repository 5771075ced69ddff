//! Density on a logarithmic scale, which shows sparse and crowded parts alike. It goes through a
//! colour map, or sets the strength of the shapes' mean colour.

use std::f32::consts::PI;

use ellipse_raster::{Canvas, Color, PixelFormat, source_over};
use rayon::prelude::*;

use super::shapes::Shapes;
use crate::color::blend_into;
use crate::parallel::for_each_row;
use crate::{Colormap, Legend};

/// Sums that differ only in this many low bits get the same colour. That leaves 128 colours for
/// each doubling.
const DROPPED_BITS: u32 = f32::MANTISSA_DIGITS - 1 - 7;

/// The pixels of a coloured density that are painted together.
const RUN: usize = 128;

/// The density that a scene last drew.
#[derive(Default)]
pub(super) struct Density {
    /// The sum of each pixel, followed by the bytes of its mean colour if the scale `is_colored`.
    sums: Vec<f32>,
    pub(super) scale: Scale,
}

/// A sum d is at the position `ln(1 + d / unit) / ln(1 + top / unit)` of the colour map.
#[derive(Clone, Copy, Default)]
pub(super) struct Scale {
    is_colored: bool,
    /// What one typical shape adds to a pixel. Smaller sums fade out.
    unit: f32,
    top: f32,
}

impl Density {
    /// Returns a canvas for the sums, unless there is no memory for it.
    pub(super) fn canvas(
        &mut self,
        width: u32,
        height: u32,
        is_colored: bool,
    ) -> Option<Canvas<'_>> {
        let format = if is_colored { PixelFormat::ColorDensity } else { PixelFormat::Density };
        let stride = width as usize * format.size();
        let len = stride / size_of::<f32>() * height as usize;
        self.sums.try_reserve_exact(len.saturating_sub(self.sums.len())).ok()?;
        self.sums.resize(len, 0.0);
        self.scale.is_colored = is_colored;
        Canvas::with_format(bytemuck::cast_slice_mut(&mut self.sums), width, height, stride, format)
            .ok()
    }

    /// Fits the scale to the sums, which `shapes` have just made.
    pub(super) fn fit(&mut self, shapes: Shapes<'_>, smooth: bool, single_thread: bool) {
        let sample = (0..shapes.len())
            .step_by((shapes.len() / 256) | 1)
            .map(|index| shapes.get(index))
            .filter(|shape| shape.fill.a > 0);
        let mut areas: Vec<_> = sample.map(|shape| PI * shape.rx * shape.ry).collect();
        areas.sort_unstable_by(f32::total_cmp);
        self.scale.unit = areas
            .get(areas.len() / 2)
            .filter(|_| smooth)
            .map_or(1.0, |area| area.clamp(0.002, 1.0));
        // Floats that are not negative sort like their bits, whose maximum vectorises.
        let second = if self.scale.is_colored { 0 } else { i32::MAX };
        let greatest = |sums: &[f32]| {
            let (pairs, rest) = sums.as_chunks::<2>();
            let of_pair =
                |pair: &[f32; 2]| (pair[0].to_bits() as i32).max(pair[1].to_bits() as i32 & second);
            pairs
                .iter()
                .map(of_pair)
                .fold(rest.first().map_or(0, |sum| sum.to_bits() as i32), i32::max)
        };
        let greatest = match single_thread {
            true => greatest(&self.sums),
            false => self.sums.par_chunks(1 << 16).map(greatest).max().unwrap_or(0),
        };
        // Round the top up, so that the colours of an animation hold still.
        let greatest = f32::from_bits(greatest as u32).max(self.scale.unit);
        let decade = 10f32.powi(greatest.log10().floor() as i32);
        let tops = [1.0, 2.0, 5.0].map(|step| step * decade);
        self.scale.top = tops.into_iter().find(|top| *top >= greatest).unwrap_or(10.0 * decade);
    }

    /// Paints the density over the canvas. With a `background`, that replaces what the canvas
    /// holds.
    pub(super) fn paint(
        &self,
        canvas: &mut Canvas<'_>,
        colormap: Colormap,
        background: Option<Color>,
        single_thread: bool,
    ) {
        let (format, width, per_unit) =
            (canvas.format(), canvas.width() as usize, self.scale.unit.recip());
        let step_of =
            |sum: f32| ((1.0 + sum * per_unit).to_bits() - 1f32.to_bits()) >> DROPPED_BITS;
        let color = |step: u32| {
            let units = f64::from(f32::from_bits(1f32.to_bits() + (step << DROPPED_BITS))) - 1.0;
            let position = units.ln_1p() / f64::from(self.scale.top * per_unit).ln_1p();
            if self.scale.is_colored {
                return [(255.0 * units.min(1.0) * Legend::strength_at(position)).round() as u8; 4];
            }
            let pixel = colormap
                .at(position)
                .with_alpha((255.0 * units).round().min(255.0) as u8)
                .premultiplied();
            background
                .map_or(pixel, |behind| format.encode(source_over(pixel, behind.premultiplied())))
        };
        let colors: Vec<_> = (0..=step_of(self.scale.top)).map(color).collect();
        if self.scale.is_colored {
            return for_each_row(canvas, single_thread, |y, row| {
                let all = &self.sums.as_chunks().0[y * width..][..width];
                for (row, all) in row.chunks_mut(RUN * format.size()).zip(all.chunks(RUN)) {
                    let (mut means, mut strengths) = ([[0; 4]; RUN], [[0; 4]; RUN]);
                    for (at, &[sum, mean]) in all.iter().enumerate() {
                        means[at] = Color::from(mean.to_ne_bytes()).with_alpha(255).into();
                        strengths[at] = colors[(step_of(sum) as usize).min(colors.len() - 1)];
                    }
                    paint_run(row, format, (&mut means, &strengths), background);
                }
            });
        }
        for_each_row(canvas, single_thread, |y, row| {
            let colors = self.sums[y * width..][..width]
                .iter()
                .map(|&sum| colors[(step_of(sum) as usize).min(colors.len() - 1)]);
            match (format.size(), background) {
                (4, Some(_)) => row
                    .as_chunks_mut()
                    .0
                    .iter_mut()
                    .zip(colors)
                    .for_each(|(pixel, color)| *pixel = color),
                (size, Some(_)) => row
                    .chunks_exact_mut(size)
                    .zip(colors)
                    .for_each(|(pixel, color)| pixel.copy_from_slice(&color[..size])),
                (size, None) => row
                    .chunks_exact_mut(size)
                    .zip(colors)
                    .for_each(|(pixel, color)| blend_into(pixel, format, color)),
            }
        });
    }
}

impl Scale {
    /// Returns the legend of the scale, unless nothing has been drawn yet. `own` is that of the
    /// shapes' colours.
    pub(super) fn legend(&self, colormap: Colormap, own: Option<Legend>) -> Option<Legend> {
        let (unit, top) = (f64::from(self.unit), f64::from(self.top));
        let Some(scale) = (top > 0.0).then(|| Legend::logarithmic("density", colormap, unit, top))
        else {
            return own;
        };
        if !self.is_colored {
            return Some(scale);
        }
        let blank = Legend {
            title: String::new(),
            scale: None,
            entries: Vec::new(),
            more: 0,
            ticks: Vec::new(),
            density: Vec::new(),
        };
        Some(Legend { density: scale.ticks, ..own.unwrap_or(blank) })
    }
}

/// Paints opaque colours over a run of pixels, or in their place over a `background`. Each has its
/// strength in all four bytes.
fn paint_run(
    run: &mut [u8],
    format: PixelFormat,
    (colors, strengths): (&mut [[u8; 4]; RUN], &[[u8; 4]; RUN]),
    background: Option<Color>,
) {
    // This is `source_over` for each byte, in a loop that is vectorised.
    let behind = [background.unwrap_or(Color::TRANSPARENT).premultiplied(); RUN];
    let times = |a: u8, b: u8| ((u16::from(a) * u16::from(b) + 127) / 255) as u8;
    let levels = colors.as_flattened_mut().iter_mut().zip(behind.as_flattened());
    for ((level, &behind), &strength) in levels.zip(strengths.as_flattened()) {
        *level = times(*level, strength) + times(behind, 255 - strength);
    }
    if format == PixelFormat::Rgba && background.is_some() {
        return run.copy_from_slice(&colors.as_flattened()[..run.len()]);
    }
    for (pixel, &color) in run.chunks_exact_mut(format.size()).zip(&*colors) {
        match (background, pixel.len()) {
            (None, _) => blend_into(pixel, format, color),
            (_, 4) => pixel.copy_from_slice(&format.encode(color)),
            (_, size) => pixel.copy_from_slice(&format.encode(color)[..size]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_is_painted_as_its_pixels_would_be() {
        let mut rng = fastrand::Rng::with_seed(1);
        for format in [PixelFormat::Rgba, PixelFormat::Bgra, PixelFormat::Rgb].repeat(20) {
            let mut color = || Color::from(rng.u32(..).to_ne_bytes());
            let (all, background) = ([(); RUN].map(|()| color()), color());
            let (mut colors, mut run) = (all.map(|it| it.with_alpha(255).into()), [0; 4 * RUN]);
            let run = &mut run[..format.size() * (RUN - 1)];
            paint_run(run, format, (&mut colors, &all.map(|it| [it.a; 4])), Some(background));
            for (pixel, color) in run.chunks(format.size()).zip(all) {
                let wanted = source_over(color.premultiplied(), background.premultiplied());
                assert_eq!(pixel, &format.encode(wanted)[..pixel.len()], "{color:?}");
            }
        }
    }
}

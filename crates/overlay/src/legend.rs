//! The legend at the right side, which says what the colours stand for.

use ellipse_raster::Color;
use ellipse_scene::{Colormap, Legend};

use crate::{AMBER, Area, DIM, Font, Pen, TEXT, thousands};

/// The most columns of a title or a value that are shown.
const COLUMNS: i32 = 20;
/// The columns before a label, which hold its colour.
const SWATCH: i32 = 3;
/// The height of a scale, and the most categories that are listed, in lines.
const SCALE_LINES: i32 = 10;
const MAX_CATEGORIES: i32 = 24;

/// A legend that has been laid out.
#[derive(Debug)]
pub struct LegendPanel {
    title: String,
    scale: Option<Colormap>,
    /// Each label, its distance below the first line in pixels, and the colour of its category.
    labels: Vec<(String, i32, Option<Color>)>,
    /// The distance from the first line to the last.
    span: i32,
    width: i32,
}

impl LegendPanel {
    /// Lays a legend out to fit in `height` pixels.
    pub fn new(legend: &Legend, font: &mut Font, height: i32) -> Self {
        let (line, mut labels) = (font.line(), Vec::<(String, i32, _)>::new());
        let lines = (height / line - 3).max(2);
        let span = if legend.scale.is_some() {
            // The end of the scale is at the top. A short scale has no room for every tick.
            let span = (lines - 1).min(SCALE_LINES) * line;
            for tick in legend.ticks.iter().rev() {
                let down = ((1.0 - tick.position) * f64::from(span)).round() as i32;
                if labels.last().is_none_or(|(_, above, _)| down - above >= line) {
                    labels.push((font.cut(&tick.label, COLUMNS), down, None));
                }
            }
            span
        } else {
            let (all, room) =
                (legend.entries.len() + legend.more, lines.min(MAX_CATEGORIES) as usize);
            let listed = &legend.entries
                [..legend.entries.len().min(if all > room { room - 1 } else { room })];
            let named = listed.iter().map(|(name, color)| (font.cut(name, COLUMNS), Some(*color)));
            let rest = (all > listed.len())
                .then(|| (format!("{} more", thousands(all - listed.len())), None));
            labels.extend(
                named.chain(rest).zip(0..).map(|((label, color), row)| (label, row * line, color)),
            );
            (labels.len() as i32 - 1) * line
        };
        let title = font.cut(&legend.title, COLUMNS);
        let widest = labels.iter().map(|(label, ..)| SWATCH + font.columns(label)).max();
        let width = (widest.unwrap_or(0).max(font.columns(&title)) + 2) * font.em();
        Self { title, scale: legend.scale, labels, span, width }
    }

    /// Returns the panel's width in pixels.
    pub fn width(&self) -> i32 {
        self.width
    }

    /// Draws the panel one character from the right side of the frame, with its top at the row
    /// `top`.
    pub fn draw(&self, pen: &mut Pen<'_>, top: i32) {
        let (em, line) = (pen.em(), pen.line());
        let (left, first) = (pen.frame.width - self.width, top + em / 2 + line);
        pen.panel(Area::new(left - em, top, self.width, self.span + 2 * line + em));
        pen.text(left, first - line, &self.title, AMBER);
        if let Some(colormap) = self.scale {
            for row in 0..=self.span {
                let color = colormap.at(1.0 - f64::from(row) / f64::from(self.span));
                pen.fill(Area::new(left, first + line / 2 + row, 2 * em, 1), color);
            }
        }
        for &(ref label, down, color) in &self.labels {
            let y = first + down;
            if let Some(color) = color {
                pen.fill(Area::new(left, y + line / 6, 2 * em, 2 * line / 3), color);
            } else if self.scale.is_some() {
                pen.fill(Area::new(left + 2 * em, y + line / 2, em / 2, pen.unit()), TEXT);
            }
            let is_value = color.is_some() || self.scale.is_some();
            pen.text(left + SWATCH * em, y, label, if is_value { TEXT } else { DIM });
        }
    }
}

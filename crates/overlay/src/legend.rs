//! The legend at the right side, which says what the colours stand for.

use ellipse_raster::Color;
use ellipse_scene::{Colormap, Legend, Tick};

use crate::{AMBER, Area, DIM, Font, Pen, TEXT, thousands};

/// The most columns of a title or a value that are shown.
const COLUMNS: i32 = 20;
/// The columns before a label, which hold its colour.
const SWATCH: i32 = 3;
/// The height of a scale, and the most categories that are listed, in lines.
const SCALE_LINES: i32 = 10;
const MAX_CATEGORIES: i32 = 24;
/// The lines that a scale of density takes below other colours, its title included.
const DENSITY_LINES: i32 = 7;

/// A legend that has been laid out.
#[derive(Debug)]
pub struct LegendPanel {
    sections: Vec<Section>,
    width: i32,
}

/// A title, and below it a scale or a list of categories.
#[derive(Debug)]
struct Section {
    title: String,
    ramp: Option<Ramp>,
    /// Each label, its distance below the first line in pixels, and the colour of its category.
    labels: Vec<(String, i32, Option<Color>)>,
    /// The distance from the first line to the last.
    span: i32,
}

#[derive(Clone, Copy, Debug)]
enum Ramp {
    Map(Colormap),
    /// White at the strength that each density gives a colour.
    Strength,
}

impl Ramp {
    fn at(self, position: f64) -> Color {
        match self {
            Self::Map(colormap) => colormap.at(position),
            Self::Strength => {
                Color::WHITE.with_alpha((255.0 * Legend::strength_at(position)) as u8)
            }
        }
    }
}

impl Section {
    /// Lays a scale out on at most this many lines.
    fn of_scale(title: &str, (ramp, ticks): (Ramp, &[Tick]), font: &mut Font, lines: i32) -> Self {
        let (line, mut labels) = (font.line(), Vec::<(String, i32, _)>::new());
        // The end of the scale is at the top. A short scale has no room for every tick.
        let span = (lines - 1).min(SCALE_LINES) * line;
        for tick in ticks.iter().rev() {
            let down = ((1.0 - tick.position) * f64::from(span)).round() as i32;
            if labels.last().is_none_or(|(_, above, _)| down - above >= line) {
                labels.push((font.cut(&tick.label, COLUMNS), down, None));
            }
        }
        Self { title: font.cut(title, COLUMNS), ramp: Some(ramp), labels, span }
    }

    fn of_categories(legend: &Legend, font: &mut Font, lines: i32) -> Self {
        let (line, title) = (font.line(), font.cut(&legend.title, COLUMNS));
        let (all, room) = (legend.entries.len() + legend.more, lines.min(MAX_CATEGORIES) as usize);
        let listed =
            &legend.entries[..legend.entries.len().min(if all > room { room - 1 } else { room })];
        let named = listed.iter().map(|(name, color)| (font.cut(name, COLUMNS), Some(*color)));
        let rest =
            (all > listed.len()).then(|| (format!("{} more", thousands(all - listed.len())), None));
        let labels: Vec<_> = named
            .chain(rest)
            .zip(0..)
            .map(|((label, color), row)| (label, row * line, color))
            .collect();
        Self { title, ramp: None, span: (labels.len() as i32 - 1) * line, labels }
    }

    fn height(&self, font: &Font) -> i32 {
        self.span + 2 * font.line() + font.em() / 2
    }

    /// Draws the section with its title at a point.
    fn draw(&self, pen: &mut Pen<'_>, left: i32, top: i32) {
        let (em, line) = (pen.em(), pen.line());
        let first = top + line;
        pen.text(left, top, &self.title, AMBER);
        if let Some(ramp) = self.ramp {
            for row in 0..=self.span {
                let color = ramp.at(1.0 - f64::from(row) / f64::from(self.span));
                pen.fill(Area::new(left, first + line / 2 + row, 2 * em, 1), color);
            }
        }
        for &(ref label, down, color) in &self.labels {
            let y = first + down;
            if let Some(color) = color {
                pen.fill(Area::new(left, y + line / 6, 2 * em, 2 * line / 3), color);
            } else if self.ramp.is_some() {
                pen.fill(Area::new(left + 2 * em, y + line / 2, em / 2, pen.unit()), TEXT);
            }
            let is_value = color.is_some() || self.ramp.is_some();
            pen.text(left + SWATCH * em, y, label, if is_value { TEXT } else { DIM });
        }
    }
}

impl LegendPanel {
    /// Lays a legend out to fit in `height` pixels.
    pub fn new(legend: &Legend, font: &mut Font, height: i32) -> Self {
        let (room, has_density) = (height / font.line() - 3, !legend.density.is_empty());
        let for_density = if has_density { DENSITY_LINES.min(room / 2).max(3) } else { 0 };
        let (lines, mut sections) = ((room - for_density).max(2), Vec::new());
        if let Some(colormap) = legend.scale {
            sections.push(Section::of_scale(
                &legend.title,
                (Ramp::Map(colormap), &legend.ticks),
                font,
                lines,
            ));
        } else if !(has_density && legend.entries.is_empty()) {
            sections.push(Section::of_categories(legend, font, lines));
        }
        if has_density {
            sections.push(Section::of_scale(
                "density",
                (Ramp::Strength, &legend.density),
                font,
                for_density - 1,
            ));
        }
        let mut columns = 0;
        for Section { title, labels, .. } in &sections {
            let widest = labels.iter().map(|(label, ..)| SWATCH + font.columns(label)).max();
            columns = columns.max(widest.unwrap_or(0)).max(font.columns(title));
        }
        Self { sections, width: (columns + 2) * font.em() }
    }

    /// Returns the panel's width in pixels.
    pub fn width(&self) -> i32 {
        self.width
    }

    /// Returns where [`draw`](Self::draw) puts the panel in a frame of some width.
    pub fn area(&self, font: &Font, frame_width: i32, top: i32) -> Area {
        let height: i32 = self.sections.iter().map(|section| section.height(font)).sum();
        Area::new(
            frame_width - self.width - font.em(),
            top,
            self.width,
            height + font.em() - font.em() / 2,
        )
    }

    /// Returns the line of each category that is listed in that area, in the legend's order.
    pub fn categories(&self, font: &Font, panel: Area) -> Vec<Area> {
        let (labels, first) = (
            self.sections.iter().flat_map(|section| &section.labels),
            panel.y + font.em() / 2 + font.line(),
        );
        let line = |(_, down, color): &(String, i32, Option<Color>)| {
            color.map(|_| {
                Area::new(
                    panel.x + font.em() / 2,
                    first + down,
                    panel.width - font.em(),
                    font.line(),
                )
            })
        };
        labels.filter_map(line).collect()
    }

    /// Draws the panel one character from the right side of the frame, with its top at the row
    /// `top`.
    pub fn draw(&self, pen: &mut Pen<'_>, top: i32) {
        let (left, mut y) = (pen.frame.width - self.width, top + pen.em() / 2);
        pen.panel(self.area(pen.font, pen.frame.width, top));
        for section in &self.sections {
            section.draw(pen, left, y);
            y += section.height(pen.font);
        }
    }
}

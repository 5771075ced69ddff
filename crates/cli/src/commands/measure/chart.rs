//! Results as SVG charts.

use std::error::Error;
use std::io;

use ellipse_overlay::thousands;
use ellipse_scene::Printable;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

const WIDTH: u32 = 900;
const BAR_HEIGHT: u32 = 22;
/// The room for the titles and the horizontal axis.
const FRAME_HEIGHT: u32 = 130;
const FONT: (&str, u32) = ("sans-serif", 16);
const NOW: RGBColor = RGBColor(78, 121, 167);
const BEFORE: RGBColor = RGBColor(242, 142, 43);
const LIMIT: RGBColor = RGBColor(200, 50, 50);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// A frame time in milliseconds, beside that of its baseline.
pub(crate) struct Bar {
    pub(crate) name: String,
    pub(crate) time: f64,
    pub(crate) baseline: Option<f64>,
}

/// Draws a bar for each result. The `titles` say what was drawn and on what.
pub(crate) fn bars(titles: [&str; 2], bars: &[Bar]) -> io::Result<String> {
    svg(titles, FRAME_HEIGHT + BAR_HEIGHT * bars.len().max(3) as u32, |area| {
        let end = |bar: &Bar| bar.time.max(bar.baseline.unwrap_or(0.0));
        let longest = bars.iter().map(end).fold(0.0, f64::max);
        let letters = bars.iter().map(|bar| bar.name.chars().count()).max().unwrap_or(0);
        let mut chart = ChartBuilder::on(area)
            .margin(12)
            .x_label_area_size(45)
            .margin_left(16 + 8 * letters as u32)
            .build_cartesian_2d(0.0..1.1 * longest, bars.len() as f64..0.0)?;
        let has_baseline = bars.iter().any(|bar| bar.baseline.is_some());
        let note = if has_baseline { "; the orange lines are the baseline" } else { "" };
        (chart.configure_mesh().disable_y_mesh().max_light_lines(0).label_style(FONT))
            .x_desc(format!("median milliseconds a frame{note}"))
            .draw()?;
        let label = |side| TextStyle::from(FONT).pos(Pos::new(side, VPos::Center));
        let plot = chart.plotting_area();
        for (row, bar) in bars.iter().enumerate() {
            let [top, middle, bottom] = [0.12, 0.5, 0.88].map(|share| row as f64 + share);
            plot.draw(&Rectangle::new([(0.0, top), (bar.time, bottom)], NOW.filled()))?;
            if let Some(old) = bar.baseline {
                plot.draw(&PathElement::new([(old, top), (old, bottom)], BEFORE.stroke_width(3)))?;
            }
            let (x, y) = plot.map_coordinate(&(0.0, middle));
            let (left, up) = area.get_base_pixel();
            area.draw_text(&bar.name, &label(HPos::Right), (x - left - 8, y - up))?;
            let at = (end(bar) + 0.008 * longest, middle);
            plot.draw(&Text::new(format!("{:.2}", bar.time), at, label(HPos::Left)))?;
        }
        Ok(())
    })
}

/// Draws frame time against count, for this run and its baseline, under the time of a frame.
pub(crate) fn curves(
    titles: [&str; 2],
    [now, before]: [&[(f64, f64)]; 2],
    budget: f64,
) -> io::Result<String> {
    svg(titles, 540, |area| {
        let (most, slowest) = (now.iter().chain(before))
            .fold((1.0, budget), |(x, y), &(count, time)| (count.max(x), time.max(y)));
        let mut chart = ChartBuilder::on(area)
            .margin(20)
            .x_label_area_size(45)
            .y_label_area_size(60)
            .build_cartesian_2d(0.0..1.05 * most, 0.0..1.1 * slowest)?;
        (chart.configure_mesh().max_light_lines(0).label_style(FONT))
            .x_desc("ellipses")
            .y_desc("median milliseconds a frame")
            .x_label_formatter(&|&count| thousands(count as usize))
            .draw()?;
        let limit = [(0.0, budget), (1.05 * most, budget)];
        let rate = format!("{} frames a second", (1000.0 / budget) as f32);
        for (name, points, color, dot) in [
            (&*rate, &limit[..], LIMIT, 0),
            ("baseline", before, BEFORE, 3),
            ("this run", now, NOW, 3),
        ] {
            if !points.is_empty() {
                let style = color.filled().stroke_width(2);
                (chart.draw_series(LineSeries::new(points.to_vec(), style).point_size(dot))?)
                    .label(name)
                    .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
            }
        }
        let corner = SeriesLabelPosition::LowerRight;
        Ok(chart.configure_series_labels().label_font(FONT).position(corner).draw()?)
    })
}

fn svg(
    titles: [&str; 2],
    height: u32,
    draw: impl FnOnce(&Area<'_>) -> Result<(), Box<dyn Error>>,
) -> io::Result<String> {
    let mut text = String::new();
    let page = |root: Area<'_>| {
        // XML has no way to hold the control characters that a file's name may have.
        let [title, subtitle] = titles.map(|title| Printable(title).to_string());
        root.fill(&WHITE)?;
        draw(&root.margin(10, 0, 0, 0).titled(&title, (FONT.0, 20))?.titled(&subtitle, FONT)?)?;
        Ok::<_, Box<dyn Error>>(root.present()?)
    };
    page(SVGBackend::with_string(&mut text, (WIDTH, height)).into_drawing_area())
        .map_err(|error| io::Error::other(error.to_string()))?;
    Ok(text)
}

//! The grid's ratios as an SVG heat map.

use ellipse_benches::{SIZES, STYLES};

use crate::race::{Column, Race};

const LABELS: usize = 130;
const HEADING: usize = 96;
const CELL: [usize; 2] = [114, 28];
/// The ratio that gets the deepest colour. Below 1, where a peer wins, cells turn red.
const DEEPEST: f64 = 64.0;

/// Describes the geometric mean of a column's ratios, and its worst cell.
pub fn summary(cells: &[&Race], column: Column) -> String {
    let mean = cells.iter().map(|race| race.ratio(column).ln()).sum::<f64>() / cells.len() as f64;
    let worst = cells.iter().min_by(|a, b| a.ratio(column).total_cmp(&b.ratio(column)));
    let worst = worst.map(|race| format!(", worst {:.1}x ({})", race.ratio(column), race.name));
    format!("geometric mean {:.1}x{}", mean.exp(), worst.unwrap_or_default())
}

/// Returns the heat map as SVG. The cells of the grid must be given row by row.
pub fn heat_map(cells: &[&Race]) -> String {
    let [width, height] = CELL;
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{}' height='{}' font-family='sans-serif' font-size='14' fill='#222'>\n\
         <rect width='100%' height='100%' fill='#fff'/>\n\
         <text x='12' y='24' font-weight='bold'>Times as fast as the fastest of imageproc, tiny-skia and vello_cpu</text>\n\
         <text x='12' y='46'>In brackets, a first frame. Steady: {}</text>\n",
        LABELS + width * SIZES.len() + 12,
        HEADING + height * STYLES.len() + 12,
        summary(cells, Column::Ellipses),
    );
    let centred = |column: usize, y: usize, ink: &str, text: &str| {
        let x = LABELS + width * column + width / 2;
        format!("<text x='{x}' y='{y}' text-anchor='middle' fill='{ink}'>{text}</text>\n")
    };
    for (column, (name, _, [low, high])) in SIZES.iter().enumerate() {
        svg += &centred(column, HEADING - 24, "#222", name);
        svg += &centred(column, HEADING - 7, "#666", &format!("radii {low}-{high}"));
    }
    for (row, (style, races)) in STYLES.iter().zip(cells.chunks(SIZES.len())).enumerate() {
        let (y, baseline) = (HEADING + height * row, HEADING + height * row + 19);
        svg += &format!(
            "<text x='{}' y='{baseline}' text-anchor='end'>{}</text>\n",
            LABELS - 10,
            style.name
        );
        for (column, race) in races.iter().enumerate() {
            let [steady, first] = [Column::Ellipses, Column::FirstFrame].map(|c| race.ratio(c));
            let depth = steady.log(DEEPEST).abs().min(1.0);
            svg += &format!(
                "<rect x='{}' y='{y}' width='{}' height='{}' fill='{}' fill-opacity='{depth:.2}'/>",
                LABELS + width * column,
                width - 2,
                height - 2,
                if steady < 1.0 { "#d0021b" } else { "#1446d2" },
            );
            let ink = if depth > 0.62 { "#fff" } else { "#111" };
            svg += &centred(column, baseline, ink, &format!("{steady:.1} ({first:.1})"));
        }
    }
    svg + "</svg>\n"
}

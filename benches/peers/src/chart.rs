//! The ratios as an SVG bar chart.

const LABELS: f64 = 130.0;
const BARS: f64 = 520.0;
const ROW: usize = 26;

/// One bar for each workload's name and ratio.
pub fn chart(ratios: &[(&str, f64)]) -> String {
    let longest = ratios.iter().map(|&(_, ratio)| ratio).fold(1.0, f64::max);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='720' height='{}' font-family='sans-serif' font-size='14' fill='#222'>\n\
         <rect width='100%' height='100%' fill='#fff'/>\n\
         <text x='12' y='24' font-weight='bold'>Times as fast as the fastest of imageproc, tiny-skia and vello_cpu</text>\n",
        ROW * (ratios.len() + 2)
    );
    for (row, (name, ratio)) in ratios.iter().enumerate() {
        let (y, length) = (ROW * (row + 2) + 4, BARS * ratio / longest);
        svg += &format!(
            "<text x='{}' y='{y}' text-anchor='end'>{name}</text>\
             <rect x='{LABELS}' y='{}' width='{length:.1}' height='18' fill='#3c6eff'/>\
             <text x='{:.1}' y='{y}'>{ratio:.1}x</text>\n",
            LABELS - 10.0,
            y - 14,
            LABELS + length + 8.0,
        );
    }
    svg + "</svg>\n"
}

//! Times Ellipses and its peers on the standard workloads, and prints a Markdown table.
//!
//! Arguments: `everyday`, `headline`, `grid`, `paints`, `targets` or the names of workloads, to run
//! those instead of all; and a `.svg` file to draw the grid's heat map in.

mod chart;
mod likeness;
mod peers;
mod race;
mod skia;
mod targets;
mod vello;

use std::error::Error;

use ellipse_benches::Workload;
use ellipse_raster::SimdLevel;
use race::{Column, Race};

fn print_row(race: &Race) {
    let cell = |ms: f64| format!("{ms:.*}", if ms < 10.0 { 2 } else { usize::from(ms < 100.0) });
    let cells =
        Column::ALL.map(|(column, _)| race.milliseconds(column).map(cell).unwrap_or_default());
    let [steady, first] = [Column::Ellipses, Column::FirstFrame].map(|column| race.ratio(column));
    println!(
        "| {} | {} | **{steady:.1}x** | {first:.1}x | {:.2} |",
        race.name,
        cells.join(" | "),
        race.likeness
    );
}

fn main() -> Result<(), Box<dyn Error>> {
    let (charts, mut names): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|argument| argument.ends_with(".svg"));
    if names.is_empty() {
        names = ["everyday", "headline", "grid", "paints", "targets"].map(String::from).into();
    }
    let raced = names.iter().filter(|name| *name != "targets");
    let workloads =
        raced.map(|name| Workload::select(name)).collect::<Result<Vec<_>, _>>()?.concat();
    let has_grid = names.iter().any(|name| name == "grid");
    if !charts.is_empty() && !has_grid {
        return Err("the heat map needs the whole grid: add `grid` to the arguments".into());
    }

    let (threads, level) = (rayon::current_num_threads(), SimdLevel::detect());
    println!("Median milliseconds a frame, on {threads} threads with {level}.\n");
    let titles = Column::ALL.map(|(_, title)| title);
    println!("| Workload | {} | Ratio | First frame | Likeness |", titles.join(" | "));
    println!("|---|{}", "--:|".repeat(titles.len() + 3));
    let mut races = Vec::new();
    for workload in &workloads {
        let race = Race::run(workload)?;
        print_row(&race);
        races.push(race);
    }

    if has_grid {
        let cells: Vec<_> = Workload::grid()
            .filter_map(|cell| races.iter().find(|race| race.name == cell.name))
            .collect();
        println!();
        for (column, title) in &Column::ALL[..3] {
            println!("Grid, {title}: {}", chart::summary(&cells, *column));
        }
        charts.iter().try_for_each(|path| std::fs::write(path, chart::heat_map(&cells)))?;
    }
    if names.iter().any(|name| name == "targets") {
        targets::print_table();
    }
    Ok(())
}

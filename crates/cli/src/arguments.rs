//! The command line.

use std::path::PathBuf;

use clap::{
    Arg, ArgAction, ArgGroup, Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum,
    ValueHint, value_parser,
};
use clap_complete::Shell;
use ellipse_raster::{Blend, Color, Rule};
use ellipse_scene::record::Format;
use ellipse_scene::{
    Builtin, Colormap, Columns, Decimal, Filter, Limit, Norm, Size, Style, parse_color,
};

use crate::values::{self, Radius, ShapeColor, SimdChoice, between, one_of};
use crate::{Failure, slips};

const MAX_SECONDS: f64 = 1e9;
/// The ffmpeg command that help and errors advise. It pads to even sides and converts to BT.709, so
/// that players show the right colours.
pub(crate) const FFMPEG: &str = "ffmpeg -i - -vf 'pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709' -colorspace bt709 -pix_fmt yuv420p";

/// Exact midpoint ellipses, by the million, live.
///
/// With no command, it opens a window, as `view` does.
#[derive(Parser)]
#[command(name = "ellipses", version, args_conflicts_with_subcommands = true, max_term_width = 100)]
#[command(after_help = "\
Examples:
  ellipses                                      10,000 bouncing ellipses in a window
  ellipses galaxy --count 200k                  another scene, with more stars
  ellipses Results.csv --image cells.png        measured ellipses over their picture
  ellipses tracks.csv --play frame              a table as an animation
  ellipses render ripples -o rain.gif --frames 90
  ellipses stress swarm --radius 4..16 --style smooth-fill
  ellipses trace 8 6                            the textbook walk, step by step")]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    view: View,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Show a scene live in a window; ? there lists the keys
    #[command(after_help = "\
Examples:
  ellipses view flow
  ellipses view Results.csv --image cells.png
  ellipses view Results.csv --image stack.tif --play Slice --fps 10
  python3 simulation.py | ellipses view - --play frame --size 800x600
  ellipses view Results.csv --color-by Area
  ellipses view cells.parquet --color-by signal --color-scale log --where kind=Tumour
  ellipses view stars.cat --stroke lime --smooth")]
    View(View),
    /// Save a picture, an animation or a frame's shapes; needs no display
    #[command(after_help = format!("\
Examples:
  ellipses render galaxy -o galaxy.png --size 3840x2160
  ellipses render Results.csv --image cells.png -o checked.png
  ellipses render bounce -o bounce.gif --frames 100 --size 480x270
  ellipses render flow -o frames/%04d.png --time 2 --frames 60
  ellipses render tracks.csv --play frame -o tracks.gif
  ellipses render Results.csv --image cells.png --labels -o masks.tif
  ellipses render flow --density -o crowd.png
  ellipses render ripples -o frame.svg --time 1.5
  ellipses render galaxy -o - --frames 300 |
    {FFMPEG} galaxy.mp4"))]
    Render(Render),
    /// Time whole frames: clear, prepare, bin and draw
    #[command(after_help = "\
Examples:
  ellipses bench swarm --count 1M --radius 1..4 --size 1920x1080
  ellipses bench --suite --json > before.json
  ellipses bench --suite --baseline before.json --max-slowdown 10%
  ellipses bench scene.csv --threads 1,2 --simd scalar,auto --csv --chart times.svg")]
    Bench(Bench),
    /// Find the most ellipses that hold a frame rate
    #[command(after_help = "\
Examples:
  ellipses stress swarm --chart curve.svg
  ellipses stress swarm --style outline --fps 144 --size 1920x1080 --json")]
    Stress(Stress),
    /// Print the textbook midpoint walk, step by step
    #[command(after_help = "\
Examples:
  ellipses trace 8 6
  ellipses trace 100 1 --format csv
  ellipses trace 12 7 --view")]
    Trace(Trace),
    /// Print a completion script for a shell
    #[command(after_help = "\
Example:
  ellipses completions bash > ~/.local/share/bash-completion/completions/ellipses")]
    Completions { shell: Shell },
}

#[derive(Args)]
pub(crate) struct View {
    /// A built-in scene, a table or SVG file, or - for standard input
    #[arg(default_value = "bounce", value_hint = ValueHint::FilePath)]
    pub(crate) scene: PathBuf,
    /// Close the window after N frames
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub(crate) frames: Option<u64>,
    /// Start at T seconds
    #[arg(long, value_name = "T", default_value_t = 0.0, allow_negative_numbers = true, value_parser = between(-MAX_SECONDS, MAX_SECONDS))]
    pub(crate) time: f64,
    /// Start paused, at the frame that has this value in the column of --play
    #[arg(
        long,
        value_name = "VALUE",
        requires = "play",
        conflicts_with = "time",
        allow_negative_numbers = true
    )]
    pub(crate) frame: Option<String>,
    /// Frames per second of --play [default: 30, or as they come through a pipe]
    #[arg(long, value_name = "F", requires = "play", allow_negative_numbers = true, value_parser = between(0.01, 1000.0))]
    pub(crate) fps: Option<f64>,
    /// Start paused
    #[arg(long)]
    pub(crate) paused: bool,
    /// Start with the overlay hidden
    #[arg(long)]
    pub(crate) no_hud: bool,
    /// Show the legend even while the overlay is hidden
    #[arg(long)]
    pub(crate) legend: bool,
    /// How frames reach the screen
    #[arg(long, value_name = "HOW", value_enum, default_value_t)]
    pub(crate) present: Present,
    #[command(flatten)]
    pub(crate) shared: Shared,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Present {
    #[default]
    Auto,
    Gpu,
    Software,
}

#[derive(Args)]
pub(crate) struct Render {
    /// A built-in scene, a table or SVG file, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) scene: PathBuf,
    /// A .png, .tif, .gif, .apng, .y4m, .csv or .svg file; a name with %04d for numbered files;
    /// or - for standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub(crate) output: PathBuf,
    /// The format, if the output's name does not tell [default for -: png, or y4m with --frames]
    #[arg(long, value_parser = values::format())]
    pub(crate) format: Option<Format>,
    /// The time of the first frame, in seconds
    #[arg(long, value_name = "T", default_value_t = 0.0, allow_negative_numbers = true, value_parser = between(-MAX_SECONDS, MAX_SECONDS))]
    pub(crate) time: f64,
    /// The frame that has this value in the column of --play; with --frames, the first of those
    #[arg(
        long,
        value_name = "VALUE",
        requires = "play",
        conflicts_with = "time",
        allow_negative_numbers = true
    )]
    pub(crate) frame: Option<String>,
    /// Record N frames [default: 1, or all that --play has if the output can hold them]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub(crate) frames: Option<u32>,
    /// Frames per second of a recording
    #[arg(long, value_name = "F", default_value_t = 30.0, allow_negative_numbers = true, value_parser = between(0.01, 1000.0))]
    pub(crate) fps: f64,
    /// Write a .tif of 32-bit row numbers: the last row that covers each pixel, from 1, or else 0
    #[arg(long, conflicts_with_all = ["density", "color_by", "trail"])]
    pub(crate) labels: bool,
    /// Put the legend of --color-by or --density, and the frame of --play, into the picture
    #[arg(long, conflicts_with = "labels")]
    pub(crate) legend: bool,
    #[command(flatten)]
    pub(crate) shared: Shared,
}

#[derive(Args)]
#[command(mut_arg("threads", |threads| as_list(threads, "N,...")))]
#[command(mut_arg("simd", |simd| as_list(simd, "LEVEL,...")))]
pub(crate) struct Bench {
    /// A built-in scene, a table or SVG file, or - for standard input
    #[arg(default_value = "bounce", value_hint = ValueHint::FilePath)]
    pub(crate) scene: PathBuf,
    /// How long to measure [default: 2, or 0.5 for each cell of --suite]
    #[arg(long, value_name = "S", allow_negative_numbers = true, value_parser = between(0.001, 86_400.0))]
    pub(crate) seconds: Option<f64>,
    /// Time 13 styles at 5 sizes, on a canvas of 1920x1080 unless --size says otherwise
    #[arg(long, conflicts_with_all = ["scene", "count", "radius", "style", "play", "image", "smooth", "crisp", "radius_scale", "region"])]
    pub(crate) suite: bool,
    /// Draw row numbers instead of colours
    #[arg(long, conflicts_with_all = ["density", "color_by"])]
    pub(crate) labels: bool,
    #[command(flatten)]
    pub(crate) reporting: Reporting,
    #[command(flatten)]
    pub(crate) shared: Shared,
}

#[derive(Args)]
pub(crate) struct Stress {
    /// A built-in scene, best swarm, or a file whose ellipses are repeated; --count is where the
    /// search starts [default: bounce]
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) scene: Option<PathBuf>,
    /// The frame rate to hold
    #[arg(long, value_name = "F", default_value_t = 60.0, allow_negative_numbers = true, value_parser = between(0.1, 1e6))]
    pub(crate) fps: f64,
    #[command(flatten)]
    pub(crate) reporting: Reporting,
    #[command(flatten)]
    pub(crate) shared: Shared,
}

/// The flags of the commands that measure.
#[derive(Args)]
#[command(about = None, long_about = None, next_help_heading = "Results")]
pub(crate) struct Reporting {
    /// Print JSON instead of a table
    #[arg(long)]
    pub(crate) json: bool,
    /// Print CSV instead of a table: a header, and a row for each result
    #[arg(long, conflicts_with = "json")]
    pub(crate) csv: bool,
    /// Save a chart of the results as well
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath, value_parser = values::svg_file())]
    pub(crate) chart: Option<PathBuf>,
    /// Compare with the saved output of --json, and mark changes that are larger than the noise
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) baseline: Option<PathBuf>,
    /// Exit with 3 if a result is slower than the baseline by more than this, such as 10%
    #[arg(long, value_name = "PERCENT", requires = "baseline", allow_hyphen_values = true, value_parser = values::percentage)]
    pub(crate) max_slowdown: Option<f64>,
}

/// Lets a flag take several values, which `bench` times in turns.
fn as_list(flag: Arg, value_name: &'static str) -> Arg {
    let help = flag.get_help().map(ToString::to_string).unwrap_or_default();
    flag.value_delimiter(',')
        .value_name(value_name)
        .help(format!("{help}; a list is timed in turns"))
}

#[derive(Args)]
pub(crate) struct Trace {
    /// The horizontal radius
    #[arg(allow_negative_numbers = true, value_parser = value_parser!(u32).range(..=i64::from(ellipse_core::MAX_RADIUS)))]
    pub(crate) rx: u32,
    /// The vertical radius
    #[arg(allow_negative_numbers = true, value_parser = value_parser!(u32).range(..=i64::from(ellipse_core::MAX_RADIUS)))]
    pub(crate) ry: u32,
    /// How to print the steps
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: TraceFormat,
    /// Step through the walk in a window instead
    #[arg(long, conflicts_with = "format")]
    pub(crate) view: bool,
    /// How frames reach the screen
    #[arg(long, value_name = "HOW", value_enum, default_value_t, requires = "view")]
    pub(crate) present: Present,
    /// Close the window after N frames
    #[arg(long, value_name = "N", requires = "view", value_parser = value_parser!(u64).range(1..))]
    pub(crate) frames: Option<u64>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum TraceFormat {
    #[default]
    Table,
    Csv,
    Json,
}

/// The flags of every command that draws a scene.
#[derive(Args)]
#[command(about = None, long_about = None, next_help_heading = "Picture")]
#[command(group = ArgGroup::new("mapped").multiple(true))]
pub(crate) struct Shared {
    /// The canvas. A file's units are then pixels, unless --fit [default: the size of the image or
    /// SVG, or else 1280x720 with the file shown whole]
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    pub(crate) size: Option<Size>,
    /// Scale and centre a file so that all of it shows
    #[arg(long)]
    pub(crate) fit: bool,
    /// The outer edges of the view, in the file's units; it is centred on a canvas of another shape
    #[arg(long, value_name = "X0,Y0,X1,Y1", conflicts_with = "fit", allow_hyphen_values = true, value_parser = values::region)]
    pub(crate) region: Option<[f64; 4]>,
    /// A CSS colour, or transparent [default: black, or an SVG's own]
    #[arg(long, value_name = "COLOR", value_parser = parse_color)]
    pub(crate) background: Option<Color>,
    /// A PNG, JPEG, TIFF, FITS, BMP or PGM picture to draw over; a name with %04d is a stack of
    /// numbered files
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) image: Option<PathBuf>,
    /// The values of the image that show as black and as white [default: its contrast is stretched]
    #[arg(long, value_name = "LOW..HIGH", requires = "image", allow_hyphen_values = true, value_parser = values::range)]
    pub(crate) image_range: Option<[f64; 2]>,
    /// The one channel of the image to show, counted from 1
    #[arg(long, value_name = "N", requires = "image", allow_negative_numbers = true, value_parser = value_parser!(u16).range(1..))]
    pub(crate) channel: Option<u16>,
    /// Anti-alias by area coverage [default for SVG and galaxy]
    #[arg(long, overrides_with = "crisp")]
    pub(crate) smooth: bool,
    /// Do not anti-alias
    #[arg(long)]
    pub(crate) crisp: bool,
    /// How colours combine [default: over, or a built-in scene's own]
    #[arg(long, value_name = "MODE", value_parser = values::blend())]
    pub(crate) blend: Option<Blend>,
    /// Which pixels stand for a crisp, unrotated ellipse
    #[arg(long, default_value = "exact", value_parser = one_of(values::RULES))]
    pub(crate) rule: Rule,

    /// Sum the ellipses' coverage: 32-bit floats in a .tif, and else through the colour map, or as
    /// the strength of the colours of --color-by
    #[arg(long, group = "mapped", help_heading = "Colour by value")]
    pub(crate) density: bool,
    /// Give --density the mean of the ellipses' own colours
    #[arg(long, requires = "density", help_heading = "Colour by value")]
    pub(crate) own_colors: bool,
    /// Colour a table's rows by the numbers or categories in this column
    #[arg(
        long,
        alias = "colour-by",
        value_name = "COLUMN",
        group = "mapped",
        help_heading = "Colour by value"
    )]
    pub(crate) color_by: Option<String>,
    /// The colours; tableau10 and paired take whole numbers as categories [default: viridis]
    #[arg(long, alias = "colourmap", value_name = "NAME", requires = "mapped", value_parser = values::colormap(), help_heading = "Colour by value")]
    pub(crate) colormap: Option<Colormap>,
    /// Give categories colours that are easy to tell apart [default in the window, without
    /// --colormap]
    #[arg(long, requires = "color_by", help_heading = "Colour by value")]
    pub(crate) distinct_colors: bool,
    /// How numbers are spread over the colour map [default: linear]
    #[arg(long, alias = "colour-scale", value_name = "SCALE", requires = "color_by", value_parser = one_of(values::NORMS), help_heading = "Colour by value")]
    pub(crate) color_scale: Option<Norm>,
    /// The numbers or percentiles at the two ends of the colour map, as in 0..50 or p1..p99
    /// [default: the least and the greatest]
    #[arg(long, value_name = "FROM..TO", requires = "color_by", allow_hyphen_values = true, value_parser = values::limits, help_heading = "Colour by value")]
    pub(crate) color_range: Option<[Limit; 2]>,

    /// The number of ellipses; a file gives its first N, repeated if need be
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = values::count, help_heading = "Ellipses")]
    pub(crate) count: Option<usize>,
    /// Picks a built-in scene's arrangement
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Ellipses")]
    pub(crate) seed: u64,
    /// The fill of rows that have no paint, or of a built-in scene
    #[arg(long, value_name = "COLOR", value_parser = values::shape_color, help_heading = "Ellipses")]
    pub(crate) fill: Option<ShapeColor>,
    /// The outline of rows that have no paint, or of a built-in scene
    #[arg(long, value_name = "COLOR", value_parser = values::shape_color, help_heading = "Ellipses")]
    pub(crate) stroke: Option<ShapeColor>,
    /// The width in pixels of the outlines of rows that have no width, or of a built-in scene
    /// [default: 1]
    #[arg(long, value_name = "W", allow_negative_numbers = true, value_parser = between(0.0, 1e6), help_heading = "Ellipses")]
    pub(crate) stroke_width: Option<f64>,
    /// Multiply every radius [default: 3 for Source Extractor, photutils and sep, or else 1]
    #[arg(long, value_name = "K", allow_negative_numbers = true, value_parser = between(0.0, 1e12), help_heading = "Ellipses")]
    pub(crate) radius_scale: Option<f64>,
    /// Enlarge each radius to at least this many pixels of the canvas, so that sparse rows show
    #[arg(long, value_name = "PX", allow_negative_numbers = true, value_parser = between(0.0, 1e6), help_heading = "Ellipses")]
    pub(crate) min_radius: Option<f64>,
    /// The radius for a table without sizes, or the range of swarm's radii [default for swarm:
    /// 4..16]
    #[arg(long, value_name = "R|MIN..MAX", allow_hyphen_values = true, value_parser = values::radius, help_heading = "Ellipses")]
    pub(crate) radius: Option<Radius>,
    /// The style of swarm [default: fill]
    #[arg(long, value_parser = values::style(), help_heading = "Ellipses")]
    pub(crate) style: Option<Style>,

    /// Draw only the rows that meet a condition with =, !=, <, <=, > or >=; several must all hold
    #[arg(long = "where", value_name = "COLUMN=VALUE", help_heading = "Tables")]
    pub(crate) filters: Vec<Filter>,
    /// Animate a table: rows with the same value in this column are one frame
    #[arg(long, value_name = "COLUMN", help_heading = "Tables")]
    pub(crate) play: Option<String>,
    /// Show the last N frames of --play, fading behind the current one
    #[arg(long, value_name = "N", requires = "play", conflicts_with = "density", allow_negative_numbers = true, value_parser = value_parser!(u16).range(..=10_000), help_heading = "Tables")]
    pub(crate) trail: Option<u16>,
    /// Name or number a table's columns: x, y, rx, ry, r, area, angle, fill, stroke, stroke_width,
    /// start, end, fill_rim, fill_falloff, stroke_dash
    #[arg(long, value_name = "x=NAME,...", help_heading = "Tables")]
    pub(crate) columns: Option<Columns>,
    /// Sizes are diameters, not radii
    #[arg(long, help_heading = "Tables")]
    pub(crate) diameters: bool,
    /// Angles are radians, not degrees
    #[arg(long, help_heading = "Tables")]
    pub(crate) radians: bool,
    /// Angles go anticlockwise on the screen
    #[arg(long, alias = "counterclockwise", help_heading = "Tables")]
    pub(crate) anticlockwise: bool,
    /// What the table calls the centre of the first pixel, in pixels: 0, 0.5 or 1 for most tools
    #[arg(long, value_name = "N|X,Y", allow_hyphen_values = true, value_parser = values::origin, help_heading = "Tables")]
    pub(crate) origin: Option<[f64; 2]>,
    /// The origin is at the bottom of the image or canvas, y goes up, and angles go from x towards
    /// y
    #[arg(long, help_heading = "Tables")]
    pub(crate) y_up: bool,
    /// The side of a pixel in the table's units [default: 1, or a TIFF's calibration if that fits]
    #[arg(long, value_name = "SIZE", allow_negative_numbers = true, value_parser = between(1e-12, 1e12), help_heading = "Tables")]
    pub(crate) pixel_size: Option<f64>,
    /// The decimal mark, where the numbers leave it open
    #[arg(long, value_name = "MARK", value_parser = one_of(values::DECIMALS), help_heading = "Tables")]
    pub(crate) decimal: Option<Decimal>,
    /// Fail on a row with an empty or NaN measurement, instead of skipping it
    #[arg(long, help_heading = "Tables")]
    pub(crate) strict: bool,

    /// Threads to draw with [default: one for each core]
    #[arg(long, value_name = "N", action = ArgAction::Set, allow_negative_numbers = true, value_parser = value_parser!(u16).range(1..=1024), help_heading = "Speed")]
    pub(crate) threads: Vec<u16>,
    /// The instructions to draw with
    #[arg(long, value_name = "LEVEL", action = ArgAction::Set, default_value = "auto", value_parser = one_of(values::SIMD_LEVELS), help_heading = "Speed")]
    pub(crate) simd: Vec<SimdChoice>,
}

impl Shared {
    /// Returns whether any flag says how the shapes are to be painted.
    pub(crate) fn chooses_style(&self) -> bool {
        let numbers = [self.stroke_width, self.min_radius, self.trail.map(f64::from)];
        [
            self.density,
            self.smooth,
            self.crisp,
            self.blend.is_some(),
            self.fill.or(self.stroke).is_some(),
        ]
        .contains(&true)
            || numbers.iter().any(Option::is_some)
    }
}

/// Returns clap's definition of the command, with the built-in scenes listed wherever a scene is
/// taken.
fn definition() -> clap::Command {
    fn with_scenes(command: clap::Command) -> clap::Command {
        if !command.get_arguments().any(|argument| argument.get_id() == "scene") {
            return command;
        }
        let line = |builtin: &Builtin| format!("  {:9}{}\n", builtin.name(), builtin.description());
        let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        command.after_help(format!(
            "Built-in scenes:\n{}\n{examples}",
            Builtin::ALL.iter().map(line).collect::<String>()
        ))
    }
    with_scenes(Cli::command()).mut_subcommands(with_scenes)
}

/// Parses the command line. For help, the version and most wrong usage, it prints the text and
/// exits.
pub(crate) fn parse() -> Result<Command, Failure> {
    let words: Vec<_> = std::env::args_os().collect();
    let error = match definition()
        .try_get_matches_from(&words)
        .and_then(|found| Cli::from_arg_matches(&found))
    {
        Ok(cli) => return Ok(cli.command.unwrap_or(Command::View(cli.view))),
        Err(error) => error,
    };
    // clap would pass the escape codes in an argument on to a terminal.
    let has_codes = error.use_stderr()
        && words.iter().any(|word| word.to_string_lossy().contains(char::is_control));
    let plain =
        has_codes.then(|| error.to_string().trim().trim_start_matches("error: ").to_owned());
    Err(Failure::Usage(slips::explain(&error, &words).or(plain).unwrap_or_else(|| error.exit())))
}

pub(crate) fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut definition(), "ellipses", &mut script);
    script
}

//! The `render` command that draws what the window shows.

use std::fmt::Display;
use std::path::Path;

use ellipse_raster::Rule;
use ellipse_scene::{Builtin, Colormap, Decimal, Limit, Norm, Scene, Size};

/// The words of a command line.
struct Words(Vec<String>);

impl Words {
    fn switch(&mut self, flag: &str, is_on: bool) {
        self.0.extend(is_on.then(|| format!("--{flag}")));
    }

    fn option(&mut self, flag: &str, value: Option<impl Display>) {
        let Some(value) = value.map(|value| value.to_string()) else { return };
        // Otherwise a value such as `-x>1` would be taken for a flag.
        let between = if value.starts_with('-') { '=' } else { ' ' };
        self.0.push(format!("--{flag}{between}{}", quoted(&value)));
    }
}

/// Quotes a word for a POSIX shell, if it needs that.
fn quoted(word: &str) -> String {
    let is_plain =
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "=,._-/:+%".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}

fn listed(numbers: &[f64]) -> String {
    Vec::from_iter(numbers.iter().map(f64::to_string)).join(",")
}

/// `given` is the scene as the user named it, which stands if the scene has no file of its own.
pub(super) fn render_command(scene: &Scene, given: &Path, size: Size, time: f64) -> String {
    let (settings, builtin) = (scene.settings(), scene.as_builtin());
    let name = builtin.map_or(scene.path().unwrap_or(given), |builtin| Path::new(builtin.name()));
    let mut words = Words(vec![
        "ellipses render".to_owned(),
        quoted(&name.to_string_lossy()),
        "-o view.png".to_owned(),
    ]);
    words.option("size", Some(size));
    words.option("region", settings.region.map(|edges| listed(&edges)));
    words.option("time", builtin.map(|_| time));
    words.option("play", settings.play.as_ref());
    words.option("frame", scene.frame_value());
    words.option("trail", Some(settings.trail).filter(|&trail| trail > 0 && !settings.density));

    if let Some(picture) = &settings.backdrop {
        words.option("image", picture.path().map(Path::display));
        words.option(
            "image-range",
            picture.chosen_range().map(|[black, white]| format!("{black}..{white}")),
        );
        words.option("channel", picture.channel().filter(|_| picture.channels() > 1));
    }
    words.option("background", settings.background);
    words.switch("smooth", settings.smooth == Some(true));
    words.switch("crisp", settings.smooth == Some(false));
    words.option("blend", settings.blend.map(|blend| blend.name()));
    words.option("rule", (settings.rule == Rule::Textbook).then_some("textbook"));

    let is_colored = settings.color_by.is_some();
    words.switch("density", settings.density);
    words.switch("own-colors", settings.density && settings.colored_density && !is_colored);
    words.option("color-by", settings.color_by.as_ref());
    words.option(
        "colormap",
        Some(settings.colormap)
            .filter(|&map| map != Colormap::default() && (is_colored || settings.density))
            .map(Colormap::name),
    );
    if let Some(legend) = scene.color_scale().and_then(|scale| scale.legend()) {
        let [from, to] =
            settings.color_range.map_or(settings.color_limits, |range| range.map(Limit::Value));
        words.switch("distinct-colors", settings.distinct_categories && legend.scale.is_none());
        words.option("color-scale", (settings.color_norm == Norm::Log).then_some("log"));
        words.option("color-range", (from != to).then(|| format!("{from}..{to}")));
    }
    settings.filters.iter().for_each(|filter| words.option("where", Some(filter)));

    let is_swarm = builtin == Some(Builtin::Swarm);
    words.option("count", settings.count);
    words.option("seed", Some(settings.seed).filter(|&seed| seed != 0));
    words.option("fill", settings.fill);
    words.option("stroke", settings.stroke);
    words.option("stroke-width", settings.stroke_width);
    words.option("radius-scale", settings.radius_scale);
    words.option("min-radius", settings.min_radius);
    words.option("radius", settings.radius.filter(|_| builtin.is_none()));
    words.option("radius", settings.radii.filter(|_| is_swarm));
    words.option("style", settings.style.filter(|_| is_swarm).map(|style| style.name()));

    let units = settings.units;
    words.option("columns", settings.columns.as_ref());
    words.switch("diameters", units.diameters);
    words.switch("radians", units.radians);
    words.switch("anticlockwise", units.anticlockwise);
    words.switch("y-up", units.y_up.is_some());
    words.option("origin", units.origin.map(|origin| listed(&origin)));
    words.option("pixel-size", units.pixel_size);
    words.option(
        "decimal",
        settings.decimal.map(|mark| if mark == Decimal::Comma { "comma" } else { "point" }),
    );
    words.0.join(" ")
}

//! All that a measurement depends on, as fields of its JSON: the machine, and the work.

use ellipse_scene::{Builtin, Limit, Norm, Scene};
use serde_json::{Map, Value, json};
use sysinfo::{CpuRefreshKind, RefreshKind, System};

use crate::arguments::Shared;
use crate::setup::Setup;

pub(crate) type Fields = Map<String, Value>;

fn fields(object: Value) -> Fields {
    if let Value::Object(fields) = object { fields } else { Fields::new() }
}

/// Returns the conditions of a scene that has just been loaded. A flag that was not given is null.
pub(crate) fn conditions(setup: &Setup, flags: &Shared) -> Fields {
    let system =
        System::new_with_specifics(RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing()));
    let brand =
        system.cpus().first().map(|cpu| cpu.brand().trim()).filter(|brand| !brand.is_empty());
    let (scene, options) = (&setup.scene, setup.scene.options());
    let mut all = fields(json!({
        "processor": brand.unwrap_or(std::env::consts::ARCH),
        "threads": rayon::current_num_threads(), "simd": setup.simd().to_string(),
        "width": setup.size.width, "height": setup.size.height,
        "smooth": options.smooth, "blend": options.blend.name(),
        "background": options.background.map(|color| color.to_string()),
        "rule": format!("{:?}", options.rule).to_lowercase(), "seed": flags.seed,
        "checksum": checksum(scene),
    }));
    all.extend(choices(setup, flags));
    all
}

/// Returns the flags that choose what is drawn, and are null or false unless they apply.
pub(crate) fn choices(setup: &Setup, flags: &Shared) -> Fields {
    let settings = setup.scene.settings();
    let is_swarm = setup.scene.as_builtin() == Some(Builtin::Swarm);
    let radius = if is_swarm {
        Some(settings.radii.unwrap_or_default().to_string())
    } else {
        settings.radius.map(|radius| radius.to_string())
    };
    let is_mapped = flags.density || flags.color_by.is_some();
    fields(json!({
        "style": is_swarm.then(|| settings.style.unwrap_or_default().name()),
        "radius": radius, "radius_scale": flags.radius_scale, "min_radius": flags.min_radius,
        "fill": flags.fill.map(|color| color.rounded.to_string()),
        "stroke": flags.stroke.map(|color| color.rounded.to_string()),
        "stroke_width": flags.stroke_width, "fit": flags.fit,
        "labels": setup.format() == ellipse_raster::PixelFormat::Labels, "density": flags.density,
        "color_by": flags.color_by, "color_range": settings.color_range,
        "color_limits": (settings.color_limits != [Limit::Extreme; 2]).then(|| settings.color_limits.map(|limit| limit.to_string())),
        "color_scale": (settings.color_norm == Norm::Log).then_some("log"), "region": flags.region,
        "where": (!flags.filters.is_empty()).then(|| Vec::from_iter(flags.filters.iter().map(ToString::to_string)).join(" and ")),
        "colormap": is_mapped.then(|| settings.colormap.name()),
        "image": flags.image.as_ref().map(|path| path.display().to_string()),
        "image_range": flags.image_range, "channel": flags.channel,
        "play": flags.play, "trail": flags.trail,
    }))
}

/// Returns a checksum of the shapes in a file's first frame, in pixels. It stands for the file's
/// content and for every flag that says how to read it.
fn checksum(scene: &Scene) -> Option<String> {
    let mut sum = crc32fast::Hasher::new();
    for shape in (0..scene.count()).map_while(|index| scene.shape(index)) {
        let numbers = [
            shape.x,
            shape.y,
            shape.rx,
            shape.ry,
            shape.angle,
            shape.stroke_width,
            shape.start,
            shape.end,
        ];
        sum.update(numbers.map(f32::to_le_bytes).as_flattened());
        sum.update([shape.fill, shape.stroke].map(<[u8; 4]>::from).as_flattened());
    }
    scene.as_builtin().is_none().then(|| format!("{:08x}", sum.finalize()))
}

/// Lists the choices that apply, as `name value`.
pub(crate) fn summary(choices: &Fields) -> Option<String> {
    let words = choices.iter().filter_map(|(name, value)| match value {
        Value::Null | Value::Bool(false) => None,
        Value::Bool(true) => Some(name.clone()),
        Value::String(text) => Some(format!("{name} {text}")),
        _ => Some(format!("{name} {value}")),
    });
    Some(Vec::from_iter(words).join(", ")).filter(|summary| !summary.is_empty())
}

/// Adds fields to a report.
pub(crate) fn add(report: &mut Value, fields: &Fields) {
    fields.iter().for_each(|(name, value)| report[name] = value.clone());
}

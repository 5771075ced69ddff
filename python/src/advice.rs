//! The library's advice, in the words of Python's keywords.

use ellipse_scene::{Setting, Spelling};

pub(crate) const KEYWORDS: Spelling = Spelling::new(as_keyword, ", ");

fn as_keyword(setting: Setting, value: &str) -> String {
    let keyword = setting.flag().replace('-', "_");
    let quoted = || format!("'{}'", value.replace('\\', "\\\\").replace('\'', "\\'"));
    match setting {
        Setting::ColorRange => "vmin= and vmax=".to_owned(),
        Setting::Anticlockwise
        | Setting::Diameters
        | Setting::Radians
        | Setting::Smooth
        | Setting::Strict => format!("{keyword}=True"),
        _ if value.is_empty() => format!("{keyword}="),
        Setting::Columns | Setting::Decimal | Setting::Filter | Setting::Play => {
            format!("{keyword}={}", quoted())
        }
        _ if value.contains(',') => format!("{keyword}=({value})"),
        _ => format!("{keyword}={value}"),
    }
}

//! Checking that Linux has a display, and the libraries that winit loads for it.

use crate::Error;

pub(super) fn check() -> Result<(), Error> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let require = |is_present: bool, library, debian, fedora| {
        if is_present { Ok(()) } else { Err(Error::MissingLibrary { library, debian, fedora }) }
    };
    let is_wayland = is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET");
    if !is_wayland && !is_set("DISPLAY") {
        return Err(Error::NoDisplay("neither DISPLAY nor WAYLAND_DISPLAY is set".to_owned()));
    }
    require(
        xkbcommon_dl::xkbcommon_option().is_some(),
        "libxkbcommon.so.0",
        "libxkbcommon0",
        "libxkbcommon",
    )?;
    if is_wayland {
        return require(
            wayland_sys::client::is_lib_available(),
            "libwayland-client.so.0",
            "libwayland-client0",
            "libwayland-client",
        );
    }
    require(x11_dl::xlib::Xlib::open().is_ok(), "libX11.so.6", "libx11-6", "libX11")?;
    require(
        x11_dl::xlib_xcb::Xlib_xcb::open().is_ok(),
        "libX11-xcb.so.1",
        "libx11-xcb1",
        "libX11-xcb",
    )?;
    require(
        x11_dl::xcursor::Xcursor::open().is_ok(),
        "libXcursor.so.1",
        "libxcursor1",
        "libXcursor",
    )?;
    require(x11_dl::xinput2::XInput2::open().is_ok(), "libXi.so.6", "libxi6", "libXi")?;
    require(
        xkbcommon_dl::x11::xkbcommon_x11_option().is_some(),
        "libxkbcommon-x11.so.0",
        "libxkbcommon-x11-0",
        "libxkbcommon-x11",
    )
}

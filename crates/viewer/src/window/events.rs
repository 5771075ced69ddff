//! From winit's events to the viewer's own input.

use ellipse_scene::Size;
use winit::event::{MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{Key as WinitKey, ModifiersState, NamedKey};

use crate::input::{Input, Key};

/// How far a touchpad scrolls for one notch of a wheel.
const PIXELS_PER_NOTCH: f64 = 60.0;

pub(super) fn translate(event: &WindowEvent, modifiers: ModifiersState) -> Option<Input> {
    Some(match *event {
        WindowEvent::Resized(size) => Input::Resize(Size::new(size.width, size.height)),
        WindowEvent::CursorMoved { position, .. } => Input::Pointer(Some([position.x, position.y])),
        WindowEvent::CursorLeft { .. } => Input::Pointer(None),
        WindowEvent::MouseInput {
            state, button: MouseButton::Left | MouseButton::Middle, ..
        } => Input::Button(state.is_pressed()),
        WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(_, lines), .. } => {
            Input::Wheel(lines.into())
        }
        WindowEvent::MouseWheel { delta: MouseScrollDelta::PixelDelta(delta), .. } => {
            Input::Wheel(delta.y / PIXELS_PER_NOTCH)
        }
        WindowEvent::PinchGesture { delta, .. } => Input::Wheel(4.0 * delta),
        // Synthetic presses are keys that were already down when the window got the focus.
        WindowEvent::KeyboardInput { ref event, is_synthetic: false, .. }
            if event.state.is_pressed() =>
        {
            // Ctrl and Alt together are AltGr on Windows, which types ordinary characters.
            let is_shortcut =
                modifiers.control_key() != modifiers.alt_key() || modifiers.super_key();
            Input::Key(key(&event.logical_key).filter(|_| !is_shortcut)?)
        }
        _ => return None,
    })
}

fn key(key: &WinitKey) -> Option<Key> {
    Some(match key {
        WinitKey::Character(text) => Key::Char(text.chars().next()?.to_ascii_lowercase()),
        WinitKey::Named(NamedKey::Space) => Key::Char(' '),
        WinitKey::Named(NamedKey::ArrowLeft) => Key::Left,
        WinitKey::Named(NamedKey::ArrowRight) => Key::Right,
        WinitKey::Named(NamedKey::ArrowUp) => Key::Up,
        WinitKey::Named(NamedKey::ArrowDown) => Key::Down,
        WinitKey::Named(NamedKey::Home) => Key::Home,
        WinitKey::Named(NamedKey::End) => Key::End,
        WinitKey::Named(NamedKey::Tab) => Key::Tab,
        WinitKey::Named(NamedKey::Escape) => Key::Escape,
        WinitKey::Named(NamedKey::F11) => Key::F11,
        _ => return None,
    })
}

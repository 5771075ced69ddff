//! From winit's events to the viewer's own input.

use ellipse_scene::Size;
use winit::event::{MouseButton, MouseScrollDelta, WindowEvent};

use super::keyboard::Keyboard;
use crate::input::Input;

/// How far a touchpad scrolls for one notch of a wheel.
const PIXELS_PER_NOTCH: f64 = 60.0;

pub(super) fn translate(event: &WindowEvent, keyboard: &mut Keyboard) -> Option<Input> {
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
        WindowEvent::KeyboardInput { ref event, is_synthetic: false, .. } => {
            keyboard.translate(event)?
        }
        _ => return None,
    })
}

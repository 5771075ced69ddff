//! Translating the keys of any layout to the viewer's own.

use winit::event::KeyEvent;
use winit::keyboard::{Key as WinitKey, KeyCode, ModifiersState, NamedKey, PhysicalKey};

use crate::input::{Input, Key};

#[derive(Default)]
pub(super) struct Keyboard {
    pub(super) modifiers: ModifiersState,
    /// What each held key was when it went down. Shift may have changed it since.
    held: Vec<(PhysicalKey, Key)>,
}

impl Keyboard {
    pub(super) fn translate(&mut self, event: &KeyEvent) -> Option<Input> {
        let input = self.input(
            event.physical_key,
            &event.logical_key,
            event.state.is_pressed(),
            event.repeat,
        );
        let typed = event
            .text
            .as_ref()
            .and_then(|text| text.chars().next())
            .filter(|typed| !typed.is_control());
        match (input, typed) {
            (Some(Input::Key(key @ Key::Char(_))), Some(typed)) => {
                Some(Input::Typed(typed, Some(key)))
            }
            (None, Some(typed)) if event.state.is_pressed() => Some(Input::Typed(typed, None)),
            _ => input,
        }
    }

    fn input(
        &mut self,
        physical: PhysicalKey,
        meaning: &WinitKey,
        is_down: bool,
        is_repeat: bool,
    ) -> Option<Input> {
        let held = self.held.iter().position(|(held, _)| *held == physical);
        if !is_down {
            return Some(Input::Release(self.held.swap_remove(held?).1));
        }
        let key = key(physical, meaning)?;
        if cfg!(target_os = "macos")
            && self.modifiers.super_key()
            && matches!(key, Key::Char('q' | 'w'))
        {
            return Some(Input::Key(Key::Escape));
        }
        // Ctrl and Alt together are AltGr on Windows, which types ordinary characters.
        if self.modifiers.control_key() != self.modifiers.alt_key() || self.modifiers.super_key() {
            return None;
        }
        self.held.extend(held.is_none().then_some((physical, key)));
        // A window that a key closes never sees its release, so winit takes the next press of that
        // key, in a later window, for a repeat.
        Some(if is_repeat && held.is_some() { Input::Repeat(key) } else { Input::Key(key) })
    }

    /// Releases every held key. A window that has lost the focus would not hear of their release.
    pub(super) fn release_all(&mut self) -> Vec<Input> {
        self.held.drain(..).map(|(_, key)| Input::Release(key)).collect()
    }
}

fn key(physical: PhysicalKey, meaning: &WinitKey) -> Option<Key> {
    Some(match meaning {
        // The Greek layout has its semicolon where Q is.
        WinitKey::Character(text)
            if text.is_ascii() && !(text == ";" && physical == KeyCode::KeyQ) =>
        {
            Key::Char(text.chars().next()?.to_ascii_lowercase())
        }
        WinitKey::Character(_) | WinitKey::Dead(_) => Key::Char(on_us_layout(physical)?),
        WinitKey::Named(NamedKey::Space) => Key::Char(' '),
        WinitKey::Named(NamedKey::ArrowLeft) => Key::Left,
        WinitKey::Named(NamedKey::ArrowRight) => Key::Right,
        WinitKey::Named(NamedKey::ArrowUp) => Key::Up,
        WinitKey::Named(NamedKey::ArrowDown) => Key::Down,
        WinitKey::Named(NamedKey::Home) => Key::Home,
        WinitKey::Named(NamedKey::End) => Key::End,
        WinitKey::Named(NamedKey::Tab) => Key::Tab,
        WinitKey::Named(NamedKey::Enter) => Key::Enter,
        WinitKey::Named(NamedKey::Escape) => Key::Escape,
        WinitKey::Named(NamedKey::Backspace) => Key::Backspace,
        WinitKey::Named(NamedKey::F11) => Key::F11,
        _ => return None,
    })
}

/// Returns the character that a US keyboard has on a key. Keyboards for other scripts have it
/// printed there too.
fn on_us_layout(physical: PhysicalKey) -> Option<char> {
    use KeyCode::*;
    #[rustfmt::skip]
    const CODES: [KeyCode; 43] = [
        Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9, Digit0, Minus, Equal,
        KeyQ, KeyW, KeyE, KeyR, KeyT, KeyY, KeyU, KeyI, KeyO, KeyP, BracketLeft, BracketRight,
        KeyA, KeyS, KeyD, KeyF, KeyG, KeyH, KeyJ, KeyK, KeyL,
        KeyZ, KeyX, KeyC, KeyV, KeyB, KeyN, KeyM, Comma, Period, Slash,
    ];
    let at = CODES.iter().position(|code| physical == *code)?;
    "1234567890-=qwertyuiop[]asdfghjklzxcvbnm,./".chars().nth(at)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn typed(text: &str) -> WinitKey {
        WinitKey::Character(text.into())
    }

    #[test]
    fn other_scripts_go_by_place_and_latin_layouts_by_letter() {
        for (code, text, wanted) in [
            (KeyCode::KeyS, "ы", 's'),
            (KeyCode::KeyH, "Η", 'h'),
            (KeyCode::KeyQ, ";", 'q'),
            (KeyCode::Comma, "б", ','),
            (KeyCode::KeyQ, "A", 'a'),
            (KeyCode::KeyW, ",", ','),
        ] {
            assert_eq!(key(code.into(), &typed(text)), Some(Key::Char(wanted)), "{text}");
        }
    }

    #[test]
    fn a_key_goes_up_as_what_it_went_down_as() {
        let (mut keyboard, physical) = (Keyboard::default(), KeyCode::Equal.into());
        let inputs = [("+", true, false), ("+", true, true), ("=", false, false)].map(
            |(text, is_down, is_repeat)| keyboard.input(physical, &typed(text), is_down, is_repeat),
        );
        assert_eq!(
            inputs,
            [Input::Key, Input::Repeat, Input::Release].map(|kind| Some(kind(Key::Char('+'))))
        );
        assert!(keyboard.release_all().is_empty());
    }

    #[test]
    fn the_first_press_that_a_window_sees_is_no_repeat() {
        let input = Keyboard::default().input(KeyCode::KeyQ.into(), &typed("q"), true, true);
        assert_eq!(input, Some(Input::Key(Key::Char('q'))));
    }
}

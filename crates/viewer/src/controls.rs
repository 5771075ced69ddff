//! What an interactive animation sees of the user.

use crate::input::Key;

/// The pointer and the keys, and a way to end the program, for
/// [`animate_with`](crate::animate_with).
///
/// Once an animation has asked about a key or the button, the viewer no longer reacts to it. Only
/// Escape always quits.
#[derive(Debug, Default)]
pub struct Controls {
    pub(crate) pointer: Option<[f32; 2]>,
    held: Vec<Control>,
    /// The controls that went down since the last frame.
    pressed: Vec<Control>,
    claimed: Vec<Control>,
    pub(crate) has_quit: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Control {
    Key(Key),
    Button,
}

impl Controls {
    /// Returns where the pointer is in the shapes' coordinates, if it is over the window.
    pub fn pointer(&self) -> Option<[f32; 2]> {
        self.pointer
    }

    /// Returns whether a key is held down.
    pub fn is_down(&mut self, key: Key) -> bool {
        self.claim(Control::Key(key)).held.contains(&Control::Key(key))
    }

    /// Returns whether a key went down since the last frame. Holding the key does not repeat that.
    pub fn was_pressed(&mut self, key: Key) -> bool {
        self.claim(Control::Key(key)).pressed.contains(&Control::Key(key))
    }

    /// Returns whether the main mouse button is held down.
    pub fn is_button_down(&mut self) -> bool {
        self.claim(Control::Button).held.contains(&Control::Button)
    }

    /// Returns whether the main mouse button went down since the last frame.
    pub fn was_clicked(&mut self) -> bool {
        self.claim(Control::Button).pressed.contains(&Control::Button)
    }

    /// Closes the window after this frame.
    pub fn quit(&mut self) {
        self.has_quit = true;
    }

    fn claim(&mut self, control: Control) -> &Self {
        if !self.owns(control) && control != Control::Key(Key::Escape) {
            self.claimed.push(control);
        }
        self
    }

    pub(crate) fn owns(&self, control: Control) -> bool {
        self.claimed.contains(&control)
    }

    pub(crate) fn set(&mut self, control: Control, is_down: bool) {
        self.held.retain(|held| *held != control);
        if is_down {
            self.held.push(control);
            self.pressed.push(control);
        }
    }

    pub(crate) fn end_frame(&mut self) {
        self.pressed.clear();
    }
}

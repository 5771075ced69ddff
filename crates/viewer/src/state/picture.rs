//! The contrast and the channel of the backdrop.

use std::collections::BTreeMap;

use ellipse_scene::{Backdrop, Error};

use super::State;
use crate::input::PictureCommand;

/// The share of the range by which a key moves one of its ends.
const STEP: f64 = 0.1;

impl State {
    pub(super) fn adjust_picture(&mut self, command: PictureCommand) {
        let (Some(backdrop), Some(shown)) =
            (&self.scene.settings().backdrop, self.scene.shown_backdrop())
        else {
            return;
        };
        match adjusted(backdrop, shown.range(), command, &mut self.contrasts) {
            Ok(backdrop) => {
                (self.scene.settings_mut().backdrop, self.stale) = (Some(backdrop), true)
            }
            Err(error) => return self.say(format!("error: {error}")),
        }
        if let Some(shown) = self.scene.shown_backdrop() {
            let [black, white] = rounded(shown.range());
            let channel = shown.channel().filter(|_| shown.channels() > 1);
            let channel =
                channel.map(|channel| format!("channel {channel} of {}, ", shown.channels()));
            self.say(format!("picture: {}range {black}..{white}", channel.unwrap_or_default()));
        }
    }
}

fn adjusted(
    backdrop: &Backdrop,
    mut range: [f64; 2],
    command: PictureCommand,
    contrasts: &mut BTreeMap<Option<usize>, [f64; 2]>,
) -> Result<Backdrop, Error> {
    match command {
        PictureCommand::Move { end, is_up } => {
            range[end] += (range[1] - range[0]).abs() * if is_up { STEP } else { -STEP };
            backdrop.with_range(Some(rounded(range)))
        }
        PictureCommand::Automatic => backdrop.with_range(None),
        // Each channel has values of its own, and so keeps a range of its own.
        PictureCommand::NextChannel => {
            contrasts.remove(&backdrop.channel());
            contrasts.extend(backdrop.chosen_range().map(|range| (backdrop.channel(), range)));
            let next = backdrop.channel().map_or(1, |channel| channel + 1);
            let next = backdrop
                .with_range(None)?
                .with_channel(Some(next).filter(|&next| next <= backdrop.channels()))?;
            contrasts
                .get(&next.channel())
                .map_or_else(|| Ok(next.clone()), |&range| next.with_range(Some(range)))
        }
    }
}

/// Rounds a range to about a thousandth of its length, so that it is short enough to type as a
/// flag.
fn rounded([black, white]: [f64; 2]) -> [f64; 2] {
    let decimals = (2.0 - (white - black).abs().log10().floor()).clamp(0.0, 300.0) as usize;
    [black, white].map(|value| format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0)
}

//! Selecting rows with a box or a lasso, and saving them.

use std::io;
use std::path::Path;
use std::sync::Arc;

use ellipse_overlay::counted;

use super::State;
use crate::errand::Errand;
use crate::files::save_new;
use crate::input::Tool;

/// The numbers of the selected rows, from 1 and in ascending order.
pub(crate) type Selection = Arc<[u32]>;

/// What is being dragged, in the scene's units so that the wheel may turn meanwhile.
pub(crate) struct Outline {
    tool: Tool,
    pub(crate) corners: Vec<[f64; 2]>,
}

impl State {
    /// Begins an outline at the pointer if a tool is in hand, and returns whether it did.
    pub(super) fn begin_outline(&mut self) -> bool {
        let tool = self.exploring.tool.take().or(self.exploring.has_shift.then_some(Tool::Lasso));
        let Some((tool, pointer)) = tool.zip(self.pointer).filter(|_| self.loading.is_none())
        else {
            return false;
        };
        self.exploring.outline =
            Some(Outline { tool, corners: vec![self.camera().to_scene(pointer)] });
        self.message = None;
        true
    }

    pub(super) fn extend_outline(&mut self, pointer: [f64; 2]) {
        let to @ [x, y] = self.camera().to_scene(pointer);
        self.pointer = Some(pointer);
        match &mut self.exploring.outline {
            Some(Outline { tool: Tool::Lasso, corners }) => corners.push(to),
            Some(Outline { tool: Tool::Box, corners }) => {
                *corners = vec![corners[0], [x, corners[0][1]], to, [corners[0][0], y]]
            }
            None => {}
        }
    }

    /// Selects what is within the outline, and returns whether there was one.
    pub(super) fn close_outline(&mut self) -> bool {
        let Some(Outline { corners, .. }) = self.exploring.outline.take() else { return false };
        let scene = self.scene.clone();
        self.exploring.selecting =
            Some(Errand::start_apart(&self.wake, move || scene.rows_within(&corners)));
        true
    }

    pub(crate) fn select(&mut self, rows: Vec<u32>) {
        self.exploring.selecting = None;
        if *self.exploring.selection != *rows {
            (self.exploring.selection, self.stale) = (rows.into(), true);
        }
    }

    pub(super) fn save_selection(&mut self) {
        let (scene, rows) = (self.scene.clone(), Arc::clone(&self.exploring.selection));
        if rows.is_empty() {
            return self.say("no row is selected; B and L select some".into());
        } else if scene.table().is_none() {
            return self.say("only a table has rows to save".into());
        }
        self.say_until_dismissed("saving...".into());
        self.exploring.saving.push(Errand::start_apart(&self.wake, move || {
            let mut count = 0;
            let saved = save_new(Path::new("."), ["selection", "csv"], |out| {
                scene.write_rows(out, &rows).map(|rows| count = rows).map_err(io::Error::other)
            });
            saved.map_or_else(
                |error| format!("error: cannot save the rows here: {error}"),
                |name| format!("saved {} in {name}", counted(count, "row")),
            )
        }));
    }
}

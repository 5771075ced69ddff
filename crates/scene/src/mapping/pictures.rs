//! A table that measures many pictures, over one of them.

use super::plan::Plan;
use crate::text::peek_number;
use crate::{Column, Notice};

/// What each column that may name a row's picture has shown.
#[derive(Default)]
pub(super) struct Pictures(Vec<Names>);

#[derive(Clone, Default)]
struct Names {
    /// What the column has for the backdrop, and whether that ends in the file's whole name.
    own: Option<(String, bool)>,
    has_others: bool,
    /// Whether each shape is the backdrop's.
    are_own: Vec<bool>,
}

impl Pictures {
    /// Looks for the backdrop's name in some rows of a chunk.
    pub(super) fn look(&mut self, plan: &Plan, columns: &[Column], rows: &[usize]) {
        let Some(file) = plan.settings.backdrop.as_ref().and_then(|backdrop| backdrop.file_name())
        else {
            return;
        };
        let stem = file.split('.').next().filter(|stem| peek_number(stem).is_none());
        self.0.resize(plan.slots.pictures.len(), Names::default());
        for (names, &slot) in self.0.iter_mut().zip(&plan.slots.pictures) {
            for name in rows.iter().map(|&row| columns[slot].name(row)) {
                let last = name.and_then(|name| name.rsplit(['/', '\\']).next());
                let is_own = last.is_some_and(|last| last == file || Some(last) == stem);
                if is_own && names.own.is_none() {
                    names.own = name.map(|name| (name.to_owned(), last == Some(file)));
                }
                names.has_others |= name.is_some() && !is_own;
                names.are_own.push(is_own);
            }
        }
    }

    fn notice(&self, plan: &Plan, may_leave_out: bool) -> Option<(usize, Notice)> {
        let at = self.0.iter().position(|names| names.own.is_some() && names.has_others)?;
        let ((name, is_sure), column) =
            (self.0[at].own.clone()?, plan.name(plan.slots.pictures[at]).to_owned());
        Some((at, Notice::ManyPictures { column, name, are_left_out: is_sure && may_leave_out }))
    }

    /// Warns if there are rows of other pictures, and returns which shapes are not. A name without
    /// its extension could be that of a class, so it leaves no row out.
    pub(super) fn own_rows(&mut self, plan: &Plan, notices: &mut Vec<Notice>) -> Option<Vec<bool>> {
        let (at, notice) = self.notice(plan, true)?;
        let are_left_out = matches!(notice, Notice::ManyPictures { are_left_out: true, .. });
        notices.push(notice);
        are_left_out.then(|| std::mem::take(&mut self.0[at].are_own))
    }

    /// Ends one frame of a pipe, which is drawn whole.
    pub(super) fn warn_of_frame(&mut self, plan: &Plan) -> Option<Notice> {
        self.0.iter_mut().for_each(|names| names.are_own.clear());
        Some(self.notice(plan, false)?.1)
    }
}

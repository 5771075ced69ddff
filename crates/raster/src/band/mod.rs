//! Where a band of rows is cleared and painted. One thread owns it, so pixels need no locks.

mod crisp;
mod cull;
mod painter;
mod rows;
mod spans;
mod worker;

pub(crate) use rows::RowSet;
pub(crate) use spans::{Ring, Spans};
pub(crate) use worker::{Job, Worker};

use crate::binning::Plan;
use crate::layer::Layer;
use crate::simd::{Paint, Strip};
use crate::{Canvas, Shape};

/// The most rows in a band: as many as a [`RowSet`] has bits.
pub(crate) const BAND_ROWS: usize = 32;

/// Consecutive rows of the canvas. Rows are counted from its top, and columns from the canvas's left.
pub(crate) struct Band<'a> {
    pub(crate) pixels: Strip<'a>,
    number: usize,
    pub(crate) width: i32,
    pub(crate) top: i32,
    pub(crate) height: i32,
}

impl Band<'_> {
    /// A copy for a hot loop. Stores to pixels cannot change it, so its fields stay in registers.
    #[inline(always)]
    pub(crate) fn reborrow(&mut self) -> Band<'_> {
        Band { pixels: self.pixels.reborrow(), ..*self }
    }

    /// The band's rows among the canvas rows `top..end`.
    #[inline(always)]
    pub(crate) fn rows_between(&self, top: i32, end: i32) -> RowSet {
        RowSet::range(
            (top - self.top).clamp(0, self.height),
            (end - self.top).clamp(0, self.height),
        )
    }
}

/// One layer to paint in a band.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) shape: &'a Shape,
    pub(crate) layer: Layer,
    pub(crate) paint: Paint,
    /// Other rows are hidden, and may be left out.
    pub(crate) rows: RowSet,
}

/// Cuts a canvas into the bands of a plan.
pub(crate) struct Bands<'a> {
    rest: Canvas<'a>,
    plan: &'a Plan,
    next: usize,
}

impl<'a> Bands<'a> {
    pub(crate) fn new(canvas: Canvas<'a>, plan: &'a Plan) -> Self {
        Self { rest: canvas, plan, next: 0 }
    }
}

impl<'a> Iterator for Bands<'a> {
    type Item = Band<'a>;

    fn next(&mut self) -> Option<Band<'a>> {
        let (number, stride, width) = (self.next, self.rest.stride, self.rest.width as i32);
        let plan = self.plan.bands().get(number)?;
        let len = (plan.height as usize * stride).min(self.rest.bytes.len());
        let bytes = self.rest.bytes.split_off_mut(..len)?;
        self.next += 1;
        let pixels = Strip::new(bytes, stride, width as u16, plan.height as usize);
        Some(Band { pixels, number, width, top: plan.top, height: plan.height })
    }
}

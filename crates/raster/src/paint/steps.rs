//! What the general sink does to the pixels of the current layer.

use super::course::Places;
use super::dashes::Dashes;
use super::shading::Shader;
use super::stage::{Access, CAPACITY, Stage};
use super::{Coats, Paint, Runs, Target, blend, fine};
use crate::PixelFormat;
use crate::color::Packed;
use crate::geometry::{Band, Layer, Local, Oval};
use crate::simd::Lanes;

pub(super) struct Steps<'a, L> {
    pub(super) lanes: L,
    pub(super) coats: Coats<'a>,
    band: Band,
    /// As [`Access`] has them.
    pub(super) corner: Option<[i32; 2]>,
    per_row: u64,
    /// Each is set up in place for a layer that has it.
    pub(super) dashes: Dashes,
    shader: Shader<'a>,
    pub(super) is_dashed: bool,
    pub(super) is_shaded: bool,
}

impl<'a, L: Lanes> Steps<'a, L> {
    /// For a band whose rows are `stride` bytes apart.
    pub(super) fn new(lanes: L, coats: Coats<'a>, band: Band, stride: usize) -> Self {
        let ((dashes, shader), per_row) = (Default::default(), u64::MAX / stride as u64);
        Self {
            lanes,
            coats,
            band,
            corner: None,
            per_row,
            dashes,
            shader,
            is_dashed: false,
            is_shaded: false,
        }
    }

    #[inline(always)]
    pub(super) fn set_up(&mut self, index: usize, layer: Layer) {
        let Self { coats, band, .. } = *self;
        let (shape, coat) = (&coats.batch.shapes[index], coats.of(index, layer));
        let oval = Oval::new(shape, band.shift);
        let local = Local::new(&oval, band.shift);
        self.corner = Some([-local.origin[0], band.top - local.origin[1]]);
        (self.is_shaded, self.is_dashed) = (coat.shade.is_some(), coat.dash.is_some());
        if let Some(shade) = coat.shade {
            self.shader.set(
                Places::new(shape, oval.axis, local.centre, shade),
                coat.color,
                shade,
                coats.paint,
            );
        }
        if let Some(dash) = coat.dash {
            self.dashes.set(shape, &oval, &local, dash, &coats);
        }
    }

    /// Whether the shader blends a word, which this then prepares it for.
    #[inline(always)]
    fn takes_shader(&mut self, word: Packed) -> bool {
        let paint = self.coats.paint;
        let takes_away = paint.format.is_color() && !paint.blend.keeps_opaque();
        if takes_away && !self.is_shaded {
            // A word's channels are in their order already.
            self.shader
                .set_flat(word.0.to_le_bytes().into(), Paint::new(PixelFormat::Rgba, paint.blend));
        }
        takes_away || (self.is_shaded && fine::has_mode(paint.blend))
    }

    /// Blends into the stage. Without `has_coverage`, all its pixels are covered fully.
    #[inline(never)]
    pub(super) fn blend(&mut self, stage: &mut Stage, word: Packed, has_coverage: bool) {
        if self.takes_shader(word) {
            return self.shader.paint_stage(self.lanes, stage, has_coverage);
        }
        if self.is_shaded {
            self.shader.shade(self.lanes, stage);
        }
        blend::blend(
            self.lanes,
            stage,
            self.coats.paint,
            (!self.is_shaded).then_some(word),
            has_coverage,
        );
    }

    /// Paints a set of long runs in place if it can, and returns whether it has.
    #[inline(always)]
    pub(super) fn paint_in_place(
        &mut self,
        access: &mut Access<'_>,
        word: Packed,
        runs: &Runs,
        set: u64,
    ) -> bool {
        if set == 0 || self.is_dashed || access.is_grey {
            return false;
        }
        if self.takes_shader(word) && self.shader.is_simple() {
            self.shader.paint_runs(self.lanes, access, runs, set);
        } else if self.is_shaded {
            return false;
        } else {
            blend::blend_runs(self.lanes, access, (runs, set), self.coats.paint.blend, word);
        }
        true
    }

    #[inline(always)]
    pub(super) fn access<'t>(&self, target: Target<'t>) -> Access<'t> {
        let is_grey = self.coats.paint.format == PixelFormat::Grey;
        Access { target, is_grey, corner: self.corner, per_row: self.per_row }
    }

    /// Adds a run, and paints the stage whenever that fills it.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        stage: &mut Stage,
        access: &mut Access<'_>,
        word: Packed,
        mut place: u32,
        mut len: usize,
    ) {
        loop {
            let added = stage.add_run(self.lanes, access, place, len);
            if stage.len == CAPACITY {
                self.flush(stage, access, word);
            }
            if added == len {
                return;
            }
            (place, len) = (place + (added * self.coats.paint.format.size()) as u32, len - added);
        }
    }

    #[inline(never)]
    pub(super) fn flush(&mut self, stage: &mut Stage, access: &mut Access<'_>, word: Packed) {
        if stage.len > 0 {
            if self.is_dashed {
                self.dashes.cut_runs(self.lanes, stage);
            }
            self.blend(stage, word, self.is_dashed);
            self.lanes.vectorize(
                #[inline(always)]
                || stage.return_runs(self.lanes, access),
            );
        }
    }
}

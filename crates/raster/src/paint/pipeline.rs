//! The stages that the general blitter takes pixels through: dashes, then the shader, then
//! blending.

use super::dashes::Dashes;
use super::positions::Positions;
use super::shader::ShaderStage;
use super::staging::{Access, CAPACITY, Staging};
use super::{Compositor, Paints, Runs, Target, blend, fixed};
use crate::PixelFormat;
use crate::color::Packed;
use crate::geometry::{Band, Layer, Local, Oval};
use crate::simd::Lanes;

pub(super) struct Pipeline<'a, L> {
    pub(super) lanes: L,
    pub(super) paints: Paints<'a>,
    band: Band,
    /// These two are handed to each [`Access`], which describes them.
    pub(super) corner: Option<[i32; 2]>,
    per_row: u64,
    /// The two stages are set up in place for each layer that needs them.
    pub(super) dashes: Dashes,
    shader_stage: ShaderStage<'a>,
    pub(super) is_dashed: bool,
    pub(super) is_shaded: bool,
}

impl<'a, L: Lanes> Pipeline<'a, L> {
    /// Creates the pipeline for a band whose rows are `stride` bytes apart.
    pub(super) fn new(lanes: L, paints: Paints<'a>, band: Band, stride: usize) -> Self {
        let ((dashes, shader_stage), per_row) = (Default::default(), u64::MAX / stride as u64);
        Self {
            lanes,
            paints,
            band,
            corner: None,
            per_row,
            dashes,
            shader_stage,
            is_dashed: false,
            is_shaded: false,
        }
    }

    /// Prepares the stages for a layer. Its gradient's colours are multiplied by `gain`.
    #[inline(never)]
    pub(super) fn set_up(&mut self, index: usize, layer: Layer, gain: f32) {
        self.lanes.vectorize(
            #[inline(always)]
            || self.set_up_stages(index, layer, gain),
        );
    }

    pub(super) fn shade(&self, staging: &mut Staging) {
        self.shader_stage.shade(self.lanes, staging);
    }

    #[inline(always)]
    fn set_up_stages(&mut self, index: usize, layer: Layer, gain: f32) {
        let Self { paints, band, .. } = *self;
        let (shape, paint) = (&paints.batch.shapes[index], paints.of(index, layer));
        let oval = Oval::new(shape, band.shift);
        let local = Local::new(&oval, band.shift);
        self.corner = Some([-local.origin[0], band.top - local.origin[1]]);
        (self.is_shaded, self.is_dashed) = (paint.shader.is_some(), paint.dash.is_some());
        if let Some(shader) = paint.shader {
            self.shader_stage.set(
                Positions::new(shape, oval.axis, local.centre, shader),
                (paint.color, gain),
                shader,
                paints.compositor,
            );
        }
        if let Some(dash) = paint.dash {
            self.dashes.set(shape, &oval, &local, dash, &paints);
        }
    }

    /// Returns whether the shader stage does the blending for a word, and if so prepares it for
    /// that word.
    #[inline(always)]
    fn prepares_shader_stage(&mut self, word: Packed) -> bool {
        let compositor = self.paints.compositor;
        let lowers_alpha = compositor.format.is_color() && !compositor.blend.keeps_opaque();
        if lowers_alpha && !self.is_shaded {
            // The word's channels are already in the canvas's order, so they must not be swapped
            // again.
            self.shader_stage.set_flat(
                word.0.to_le_bytes().into(),
                Compositor::new(PixelFormat::Rgba, compositor.blend),
            );
        }
        lowers_alpha || (self.is_shaded && fixed::has_mode(compositor.blend))
    }

    /// Blends the current layer into the staged pixels. Without `has_coverage`, they are all
    /// covered fully.
    #[inline(never)]
    pub(super) fn blend(&mut self, staging: &mut Staging, word: Packed, has_coverage: bool) {
        if self.prepares_shader_stage(word) {
            return self.shader_stage.paint_staged(self.lanes, staging, has_coverage);
        }
        if self.is_shaded {
            self.shade(staging);
        }
        blend::blend(
            self.lanes,
            staging,
            self.paints.compositor,
            (!self.is_shaded).then_some(word),
            has_coverage,
        );
    }

    /// Paints a set of long runs in place if that is possible, and returns whether it was.
    #[inline(always)]
    pub(super) fn paint_in_place(
        &mut self,
        access: &mut Access<'_>,
        word: Packed,
        runs: &Runs,
        set: u64,
    ) -> bool {
        if set == 0 || self.is_dashed {
            return false;
        }
        if self.prepares_shader_stage(word) && self.shader_stage.is_simple() {
            self.shader_stage.paint_runs(self.lanes, access, runs, set);
        } else if self.is_shaded {
            return false;
        } else {
            blend::blend_runs(self.lanes, access, (runs, set), self.paints.compositor.blend, word);
        }
        true
    }

    #[inline(always)]
    pub(super) fn access<'t>(&self, target: Target<'t>) -> Access<'t> {
        Access { target, corner: self.corner, per_row: self.per_row }
    }

    /// Adds a run to the staged pixels, and paints them whenever the staging is full.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        staging: &mut Staging,
        access: &mut Access<'_>,
        word: Packed,
        mut address: u32,
        mut len: usize,
    ) {
        loop {
            let added = staging.add_run(self.lanes, access, address, len);
            if staging.len == CAPACITY {
                self.flush(staging, access, word);
            }
            if added == len {
                return;
            }
            (address, len) = (address + 4 * added as u32, len - added);
        }
    }

    #[inline(never)]
    pub(super) fn flush(&mut self, staging: &mut Staging, access: &mut Access<'_>, word: Packed) {
        if staging.len > 0 {
            if self.is_dashed {
                self.dashes.cut_runs(self.lanes, staging);
            }
            self.blend(staging, word, self.is_dashed);
            self.lanes.vectorize(
                #[inline(always)]
                || staging.return_runs(self.lanes, access),
            );
        }
    }
}

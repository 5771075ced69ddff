//! The fractions that are lost when a pixel is rounded to bytes. They are kept, so that the next
//! faint layer blends with the true value.

use std::collections::TryReserveError;

/// How far each channel's true value is from its byte, in units of 2⁻¹⁶ of a level.
pub(crate) type Remainder = [i16; 4];

/// The memory for the remainders of some rows. Most scenes have no faint layer, so a row is only
/// set to zero when one first needs it.
#[derive(Default)]
pub(crate) struct RemainderStore {
    values: Vec<Remainder>,
    is_row_in_use: Vec<bool>,
}

/// The remainders of a band, which has no gaps between its rows.
pub(crate) struct Remainders<'a> {
    memory: Memory<'a>,
    /// Whether any may differ from zero, and whether all have been set.
    is_in_use: bool,
    is_ready: bool,
}

enum Memory<'a> {
    /// They end with the band, and are this many.
    Own(&'a mut Vec<Remainder>, usize),
    /// They are rows of those of the whole canvas, which last from pass to pass.
    Kept(&'a mut [Remainder], &'a mut [bool]),
}

impl RemainderStore {
    /// Makes room for a whole canvas, and forgets the last one.
    pub(crate) fn reset(&mut self, [width, height]: [usize; 2]) -> Result<(), TryReserveError> {
        if self.values.len() < width * height {
            // Zeroed memory takes neither time nor room until it is used.
            self.values = Vec::new();
            self.values.try_reserve_exact(width * height)?;
            self.values = bytemuck::zeroed_vec(width * height);
        }
        self.values.truncate(width * height);
        self.is_row_in_use.clear();
        self.is_row_in_use.resize(height, false);
        Ok(())
    }

    /// Returns whether most rows of the canvas have had a faint layer.
    pub(crate) fn are_mostly_in_use(&self) -> bool {
        2 * self.is_row_in_use.iter().filter(|&&is_in_use| is_in_use).count()
            > self.is_row_in_use.len()
    }

    /// Returns the remainders of the whole canvas.
    pub(crate) fn kept(&mut self) -> Remainders<'_> {
        Remainders::of_rows(&mut self.values, &mut self.is_row_in_use)
    }

    /// Returns new remainders for one band.
    pub(crate) fn own(&mut self, [width, height]: [usize; 2]) -> Remainders<'_> {
        Remainders {
            memory: Memory::Own(&mut self.values, width * height),
            is_in_use: false,
            is_ready: false,
        }
    }
}

impl<'a> Remainders<'a> {
    fn of_rows(values: &'a mut [Remainder], is_row_in_use: &'a mut [bool]) -> Self {
        Self {
            is_in_use: is_row_in_use.contains(&true),
            is_ready: false,
            memory: Memory::Kept(values, is_row_in_use),
        }
    }

    /// Splits off the first rows of those that are kept.
    pub(crate) fn take_rows(&mut self, [width, height]: [usize; 2]) -> Option<Self> {
        let Memory::Kept(values, is_row_in_use) = &mut self.memory else { return None };
        let values = values.split_off_mut(..width * height)?;
        Some(Self::of_rows(values, is_row_in_use.split_off_mut(..height)?))
    }

    /// Returns the remainders, which are zero where no faint layer has been.
    #[inline]
    pub(crate) fn get(&mut self) -> &mut [Remainder] {
        if !self.is_ready {
            self.prepare();
        }
        match &mut self.memory {
            Memory::Own(values, _) => values,
            Memory::Kept(values, _) => values,
        }
    }

    #[cold]
    fn prepare(&mut self) {
        (self.is_in_use, self.is_ready) = (true, true);
        match &mut self.memory {
            Memory::Own(values, len) => {
                values.clear();
                values.resize(*len, [0; 4]);
            }
            Memory::Kept(values, is_row_in_use) => {
                let rows = values.chunks_mut(values.len() / is_row_in_use.len());
                for (row, is_in_use) in rows.zip(is_row_in_use.iter_mut()) {
                    if !std::mem::replace(is_in_use, true) {
                        row.fill([0; 4]);
                    }
                }
            }
        }
    }

    pub(crate) fn are_in_use(&self) -> bool {
        self.is_in_use
    }

    /// Returns the remainders, unless they are known to be all zero.
    #[inline]
    pub(crate) fn if_in_use(&mut self) -> Option<&mut [Remainder]> {
        self.is_in_use.then(|| self.get())
    }
}

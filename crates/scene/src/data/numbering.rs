//! A number for each shape, which takes no memory while the numbers are consecutive.

use std::collections::TryReserveError;

/// The line or the row of each shape. In most tables those simply count up.
pub(super) enum Numbering {
    Consecutive { first: u32, len: u32 },
    Listed(Vec<u32>),
}

impl Default for Numbering {
    fn default() -> Self {
        Self::Consecutive { first: 1, len: 0 }
    }
}

impl Numbering {
    fn len(&self) -> usize {
        match self {
            Self::Consecutive { len, .. } => *len as usize,
            Self::Listed(numbers) => numbers.len(),
        }
    }

    pub(super) fn get(&self, index: usize) -> Option<u32> {
        match self {
            Self::Consecutive { first, .. } => {
                (index < self.len()).then(|| first.saturating_add(index as u32))
            }
            Self::Listed(numbers) => numbers.get(index).copied(),
        }
    }

    /// Returns whether the numbers are known to count up from `start`.
    pub(super) fn counts_from(&self, start: u32) -> bool {
        matches!(*self, Self::Consecutive { first, .. } if first == start)
    }

    #[inline]
    pub(super) fn push(&mut self, number: u32) -> Result<(), TryReserveError> {
        if !self.continues(number, 1) {
            self.listed_with_room(1)?.push(number);
        }
        Ok(())
    }

    /// Adds the numbers of `other`, each raised by `offset`.
    pub(super) fn append(&mut self, other: &Self, offset: u32) -> Result<(), TryReserveError> {
        if let Self::Consecutive { first, len } = *other
            && (len == 0 || self.continues(first.saturating_add(offset), len))
        {
            return Ok(());
        }
        let numbers = (0..other.len()).filter_map(|index| other.get(index));
        self.listed_with_room(other.len())?
            .extend(numbers.map(|number| number.saturating_add(offset)));
        Ok(())
    }

    /// Adds `count` numbers from `next` on if they keep the numbering consecutive, and returns
    /// whether they did.
    #[inline]
    fn continues(&mut self, next: u32, count: u32) -> bool {
        let Self::Consecutive { first, len } = self else { return false };
        if *len == 0 {
            *first = next;
        }
        let fits = first.checked_add(*len) == Some(next);
        *len += if fits { count } else { 0 };
        fits
    }

    /// Returns the numbers as a list, with room for `more`.
    pub(super) fn listed_with_room(
        &mut self,
        more: usize,
    ) -> Result<&mut Vec<u32>, TryReserveError> {
        if let Self::Consecutive { first, len } = *self {
            let mut numbers = Vec::new();
            numbers.try_reserve(len as usize + more)?;
            numbers.extend((0..len).map(|index| first.saturating_add(index)));
            *self = Self::Listed(numbers);
        }
        let Self::Listed(numbers) = self else { unreachable!("the numbers were just listed") };
        numbers.try_reserve(more)?;
        Ok(numbers)
    }
}

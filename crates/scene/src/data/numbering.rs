//! A number for each shape, which takes no memory while the numbers are consecutive.

use std::collections::TryReserveError;
use std::ops::Range;

/// The line or the row of each shape. In most tables those simply count up.
#[derive(Clone)]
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

    /// Finds a number among some that ascend.
    pub(super) fn position(&self, number: u32, among: Range<usize>) -> Option<usize> {
        match self {
            Self::Consecutive { first, .. } => {
                Some(number.checked_sub(*first)? as usize).filter(|at| among.contains(at))
            }
            Self::Listed(numbers) => {
                Some(among.start + numbers.get(among)?.binary_search(&number).ok()?)
            }
        }
    }

    /// Returns whether the numbers are known to count up from `start`.
    pub(super) fn counts_from(&self, start: u32) -> bool {
        matches!(*self, Self::Consecutive { first, .. } if first == start)
    }

    #[inline]
    pub(super) fn push(&mut self, number: u32) -> Result<(), TryReserveError> {
        if !self.continues(number) {
            self.listed_with_room(1)?.push(number);
        }
        Ok(())
    }

    /// Adds numbers that ascend.
    pub(super) fn extend(
        &mut self,
        mut numbers: impl DoubleEndedIterator<Item = u32> + ExactSizeIterator,
    ) -> Result<(), TryReserveError> {
        numbers.next().map_or(Ok(()), |first| self.push(first))?;
        let (count, last) = (numbers.len() as u32, numbers.next_back());
        match (self, last) {
            (Self::Consecutive { first, len }, Some(last))
                if last.checked_sub(*first) == Some(*len + count - 1) =>
            {
                *len += count
            }
            (all, Some(last)) => {
                all.listed_with_room(count as usize)?.extend(numbers.chain([last]))
            }
            (_, None) => {}
        }
        Ok(())
    }

    /// Adds a number if that keeps the numbering consecutive, and returns whether it did.
    #[inline]
    fn continues(&mut self, next: u32) -> bool {
        let Self::Consecutive { first, len } = self else { return false };
        if *len == 0 {
            *first = next;
        }
        let fits = first.checked_add(*len) == Some(next);
        *len += u32::from(fits);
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

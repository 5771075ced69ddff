//! Joining the chunks of a column, so that each text is stored once.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::column::{Column, NO_TEXT};
use crate::Problem;

/// Chunks with more names than this can fill the memory between two growths of the column.
const MANY_NAMES: usize = 256;

#[derive(Default)]
pub(crate) struct Gatherer {
    pub(crate) column: Column,
    /// The code of each distinct text.
    index: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Gatherer {
    /// Adds some rows of a chunk.
    pub(crate) fn extend(
        &mut self,
        chunk: &Column,
        rows: impl ExactSizeIterator<Item = usize>,
    ) -> Result<(), Problem> {
        let total = self.column.len() + rows.len();
        self.reserve(chunk, total).ok_or(Problem::OutOfMemory(total))?;
        if chunk.names.len() > MANY_NAMES {
            Problem::check_room(0, total)?;
        }
        let mut codes = vec![NO_TEXT; chunk.names.len()];
        for row in rows {
            let own =
                chunk.codes.get(row).and_then(|&code| Some((code, codes.get_mut(code as usize)?)));
            let code = own.map(|(code, known)| {
                if *known == NO_TEXT {
                    *known = self.code_of(chunk.names.get(code).unwrap_or_default());
                }
                *known
            });
            self.column.push_parts(chunk.numbers.get(row).copied(), code);
        }
        Ok(())
    }

    fn reserve(&mut self, chunk: &Column, total: usize) -> Option<()> {
        let Column { numbers, codes, names, .. } = &mut self.column;
        numbers
            .try_reserve(if chunk.numbers.is_empty() { 0 } else { total - numbers.len() })
            .ok()?;
        codes.try_reserve(if chunk.codes.is_empty() { 0 } else { total - codes.len() }).ok()?;
        names
            .text
            .try_reserve(chunk.names.text.len())
            .and(names.ends.try_reserve(chunk.names.len()))
            .ok()?;
        self.index
            .try_reserve(chunk.names.len(), |&code| self.hasher.hash_one(names.get(code)))
            .ok()
    }

    fn code_of(&mut self, name: &str) -> u32 {
        let (names, hash) = (&mut self.column.names, self.hasher.hash_one(Some(name)));
        self.index.find(hash, |&code| names.get(code) == Some(name)).copied().unwrap_or_else(|| {
            let code = names.push(name);
            self.index.insert_unique(hash, code, |&code| self.hasher.hash_one(names.get(code)));
            code
        })
    }
}

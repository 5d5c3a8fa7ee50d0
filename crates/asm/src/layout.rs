//! Finds places for `!movable` blocks in the gaps that the fixed code leaves.

use std::cmp::Reverse;
use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use crate::Error;

/// Where blocks are taken to be while they are measured: anywhere but the zero page would do.
const NOMINAL_ORIGIN: i64 = 0x1000;

struct Block {
    size: usize,
    file: Rc<str>,
    line: u32,
}

/// The first pass measures the blocks, and the later ones are told where they are.
#[derive(Default)]
pub(crate) struct Layout {
    pools: Vec<RangeInclusive<usize>>,
    blocks: Vec<Block>,
    origins: Option<Vec<i64>>,
    in_block: bool,
}

impl Layout {
    pub fn add_pool(&mut self, first: i64, last: i64) {
        self.pools.push(first as usize..=last as usize);
    }

    /// Starts a block, and returns its address.
    pub fn open_block(&mut self, file: Rc<str>, line: u32) -> i64 {
        let origin = self.origins.as_ref().and_then(|origins| origins.get(self.blocks.len()));
        self.blocks.push(Block { size: 0, file, line });
        self.in_block = true;
        origin.copied().unwrap_or(NOMINAL_ORIGIN)
    }

    pub fn close_block(&mut self) {
        self.in_block = false;
    }

    /// Counts a byte, if it belongs to a block that has no place yet.
    pub fn measures_byte(&mut self) -> bool {
        let block = self.blocks.last_mut().filter(|_| self.in_block && self.origins.is_none());
        block.map(|block| block.size += 1).is_some()
    }

    /// `memory` is what this pass has put down.
    pub fn for_next_pass(self, memory: &[Option<u8>]) -> Result<Self, Error> {
        let origins = match self.origins {
            Some(origins) => origins,
            None => self.place(memory)?,
        };
        Ok(Layout { origins: Some(origins), ..Layout::default() })
    }

    /// The largest block goes first, each into the tightest gap that holds it.
    fn place(&self, memory: &[Option<u8>]) -> Result<Vec<i64>, Error> {
        let mut gaps = self.gaps(memory);
        let mut largest_first: Vec<_> = self.blocks.iter().enumerate().collect();
        largest_first.sort_by_key(|(_, block)| Reverse(block.size));
        let mut origins = vec![0; self.blocks.len()];
        for (index, Block { size, file, line }) in largest_first {
            let Some(gap) = gaps.iter_mut().filter(|gap| gap.len() >= *size).min_by_key(|gap| gap.len())
            else {
                let largest = gaps.iter().map(|gap| gap.len()).max().unwrap_or(0);
                let message = format!("this block has {size} bytes, and the largest gap left has {largest}");
                return Err(Error { file: file.to_string(), line: *line, message });
            };
            origins[index] = gap.start as i64;
            gap.start += size;
        }
        Ok(origins)
    }

    fn gaps(&self, memory: &[Option<u8>]) -> Vec<Range<usize>> {
        let is_free = |address: &usize| {
            memory[*address].is_none() && self.pools.iter().any(|pool| pool.contains(address))
        };
        let mut gaps: Vec<Range<usize>> = Vec::new();
        for address in (0..memory.len()).filter(is_free) {
            match gaps.last_mut() {
                Some(gap) if gap.end == address => gap.end += 1,
                _ => gaps.push(address..address + 1),
            }
        }
        gaps
    }
}

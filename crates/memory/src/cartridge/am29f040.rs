//! The command decoder of an Am29F040 flash chip: 512 KiB in eight sectors.
//!
//! Programming and erasing are done at once, so a program that polls the toggle bit finds them finished.

use std::ops::Range;

use serde::{Deserialize, Serialize};

const SIZE: usize = 0x80000;
const SECTOR: usize = 0x10000;
const MANUFACTURER: u8 = 0x01;
const DEVICE: u8 = 0xa4;

/// Commands are decoded from these address lines.
const COMMAND_LINES: usize = 0x7ff;
const FIRST_KEY: (usize, u8) = (0x555, 0xaa);
const SECOND_KEY: (usize, u8) = (0x2aa, 0x55);
const AUTOSELECT: (usize, u8) = (0x555, 0x90);
const PROGRAM: (usize, u8) = (0x555, 0xa0);
const ERASE: (usize, u8) = (0x555, 0x80);
const ERASE_CHIP: (usize, u8) = (0x555, 0x10);
const ERASE_SECTOR: u8 = 0x30;
/// For this long after a sector's erase command, another sector needs no keys.
const NEXT_SECTOR_CYCLES: u64 = 80;

/// The last write of a command sequence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Step {
    #[default]
    None,
    FirstKey,
    SecondKey,
    Program,
    Erase,
    EraseFirstKey,
    EraseSecondKey,
    EraseSector {
        clock: u64,
    },
}

/// What a write does to the array.
pub enum Change {
    /// Programming can only clear bits.
    Program,
    /// Erasing sets these bytes to $FF.
    Erase(Range<usize>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Am29F040 {
    step: Step,
    autoselect: bool,
}

impl Am29F040 {
    /// What a read gives in place of the array's byte, in autoselect mode.
    pub fn identity(&self, address: u16) -> Option<u8> {
        // The third code would say that the sector is protected.
        self.autoselect.then_some([MANUFACTURER, DEVICE, 0, 0][usize::from(address & 3)])
    }

    pub fn write(&mut self, offset: usize, value: u8, clock: u64) -> Option<Change> {
        let sector = offset / SECTOR * SECTOR;
        let erase_sector = (Step::EraseSector { clock }, Some(Change::Erase(sector..sector + SECTOR)));
        let command = (offset & COMMAND_LINES, value);
        let (step, change) = match (self.step, command) {
            (Step::Program, _) => (Step::None, Some(Change::Program)),
            (Step::FirstKey, SECOND_KEY) => (Step::SecondKey, None),
            (Step::SecondKey, PROGRAM) => (Step::Program, None),
            (Step::SecondKey, ERASE) => (Step::Erase, None),
            (Step::Erase, FIRST_KEY) => (Step::EraseFirstKey, None),
            (Step::EraseFirstKey, SECOND_KEY) => (Step::EraseSecondKey, None),
            (Step::EraseSecondKey, ERASE_CHIP) => (Step::None, Some(Change::Erase(0..SIZE))),
            (Step::EraseSecondKey, (_, ERASE_SECTOR)) => erase_sector,
            (Step::EraseSector { clock: last }, (_, ERASE_SECTOR))
                if clock.saturating_sub(last) <= NEXT_SECTOR_CYCLES =>
            {
                erase_sector
            }
            (_, FIRST_KEY) => (Step::FirstKey, None),
            // The reset command, $F0, is one of the writes that fit no sequence.
            _ => (Step::None, None),
        };
        if !matches!(step, Step::FirstKey | Step::SecondKey) {
            self.autoselect = (self.step, command) == (Step::SecondKey, AUTOSELECT);
        }
        self.step = step;
        change
    }
}

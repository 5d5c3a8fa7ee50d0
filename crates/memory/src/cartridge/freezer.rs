//! The control register at $DE00 that the Action Replay and its descendants share.

use serde::{Deserialize, Serialize};

use super::logic::{GAME_16K, Mapping, OFF, Sink, Source, ULTIMAX};
use crate::ExpansionLines;

const GAME: u8 = 0x01;
const RELEASE_EXROM: u8 = 0x02;
/// Switches everything off, this register too, until a reset or a freeze.
const DISABLE: u8 = 0x04;
const BANK_BITS_0_AND_1: u8 = 0x18;
const SELECT_RAM: u8 = 0x20;
const END_FREEZE: u8 = 0x40;
const BANK_BIT_2: u8 = 0x80;
const BANK: u8 = BANK_BITS_0_AND_1 | BANK_BIT_2;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Control {
    bits: u8,
    /// A flip-flop that holds NMI low and forces Ultimax mode.
    frozen: bool,
}

impl Control {
    /// Just after a freeze.
    pub const FROZEN: Self = Self { bits: 0, frozen: true };

    pub fn write(&mut self, value: u8) {
        if !self.is_disabled() {
            self.bits = value;
            self.frozen &= value & (END_FREEZE | DISABLE) == 0;
        }
    }

    /// The bank, in its places in the register.
    pub fn bank_bits(&self) -> u8 {
        self.bits & BANK
    }

    pub fn set_bank_bits(&mut self, value: u8) {
        self.bits = self.bits & !BANK | value & BANK;
    }

    pub fn bank(&self) -> u8 {
        (self.bits & BANK_BITS_0_AND_1) >> 3 | (self.bits & BANK_BIT_2) >> 5
    }

    pub fn is_disabled(&self) -> bool {
        self.bits & DISABLE != 0
    }

    pub fn is_frozen(&self) -> bool {
        self.frozen
    }

    pub fn selects_ram(&self) -> bool {
        self.bits & SELECT_RAM != 0
    }

    /// GAME and EXROM as the register has them, whether or not a freeze overrides them.
    pub fn lines(&self) -> ExpansionLines {
        ExpansionLines { game: self.bits & GAME != 0, exrom: self.bits & RELEASE_EXROM == 0 }
    }

    /// RAM is selected with both lines released: the mode in which the family's members differ.
    pub fn selects_ram_without_lines(&self) -> bool {
        self.selects_ram() && self.lines() == OFF && !self.is_disabled()
    }

    /// The Action Replay's mapping, with this page as the RAM.
    pub fn mapping(&self, ram: u8) -> Mapping {
        if self.is_disabled() {
            return Mapping::default();
        }
        let rom = Source::Rom(self.bank());
        let (low, sink) =
            if self.selects_ram() { (Source::Ram(ram), Sink::Also(ram)) } else { (rom, Sink::Usual) };
        Mapping {
            lines: if self.frozen { ULTIMAX } else { self.lines() },
            roml: low,
            romh: rom,
            io2: low,
            sinks: [sink, Sink::Usual],
            nmi: self.frozen,
            ..Mapping::default()
        }
    }

    /// The Nordic Power's own mode: ROM at $8000, and this page of RAM at $A000.
    pub fn nordic_mapping(&self, ram: u8) -> Mapping {
        Mapping {
            romh: Source::Ram(ram),
            io2: Source::Ram(ram),
            sinks: [Sink::Usual, Sink::Only(ram)],
            ..Mapping::bank_8k(GAME_16K, self.bank())
        }
    }
}

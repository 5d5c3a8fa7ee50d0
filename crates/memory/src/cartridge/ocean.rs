//! Ocean: a write to I/O 1 selects the bank.
//!
//! Boards of up to 256 KiB run in 16 KiB mode, and their games look for banks 16 to 31 at $A000. The board of
//! 512 KiB runs in 8 KiB mode.

use serde::{Deserialize, Serialize};

use super::logic::{Access, Banks, GAME_8K, GAME_16K, Logic, Mapping, Reset, Select, Source};

const BANK: u8 = 0x3f;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ocean {
    bank: u8,
    large: bool,
}

impl Logic for Ocean {
    const BANKS: Banks = Banks::Of8K(64);

    fn reset(reset: Reset) -> Self {
        Self { bank: 0, large: reset.pages == Self::BANKS.pages() }
    }

    fn mapping(&self) -> Mapping {
        let lines = if self.large { GAME_8K } else { GAME_16K };
        Mapping { romh: Source::Rom(self.bank), ..Mapping::bank_8k(lines, self.bank) }
    }

    fn write_io(&mut self, access: Access, value: u8) {
        if access.select == Select::Io1 {
            self.bank = value & BANK;
        }
    }
}

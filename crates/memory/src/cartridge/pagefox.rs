//! Pagefox: two EPROMs and a RAM, each of two banks of 16 KiB, chosen by a register at $DE80.

use serde::{Deserialize, Serialize};

use super::logic::{Access, Banks, GAME_16K, Logic, Mapping, OFF, Sink, Source};

const REGISTER: std::ops::Range<u16> = 0xde80..0xdf00;
const HALF: u8 = 0x02;
const CHIP: u8 = 0x0c;
const CHIP_RAM: u8 = 0x08;
const CHIP_NONE: u8 = 0x0c;
/// Releases GAME and EXROM. If the RAM is selected it still takes writes.
const DISABLE: u8 = 0x10;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pagefox {
    register: u8,
}

impl Logic for Pagefox {
    const BANKS: Banks = Banks::Of16K(4);
    const RAM: usize = 0x8000;

    fn mapping(&self) -> Mapping {
        let lines = if self.register & DISABLE != 0 { OFF } else { GAME_16K };
        match self.register & CHIP {
            CHIP_RAM => {
                let pages = [0, 1].map(|page| self.register & HALF | page);
                let [roml, romh] = pages.map(Source::Ram);
                Mapping { lines, roml, romh, sinks: pages.map(Sink::Also), ..Mapping::default() }
            }
            CHIP_NONE => Mapping { lines, ..Mapping::default() },
            _ => Mapping::bank_16k(lines, (self.register & (CHIP | HALF)) >> 1),
        }
    }

    fn write_io(&mut self, access: Access, value: u8) {
        if REGISTER.contains(&access.address) {
            self.register = value;
        }
    }
}

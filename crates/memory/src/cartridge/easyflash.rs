//! EasyFlash: two flash chips of 512 KiB, one for ROML and one for ROMH, and 256 bytes of RAM in I/O 2.
//!
//! The boot jumper is set, so it starts in Ultimax mode.

use serde::{Deserialize, Serialize};

use super::PAGE;
use super::am29f040::{Am29F040, Change};
use super::logic::{Access, Banks, Logic, Mapping, Select, Source};
use crate::ExpansionLines;

/// The one address line that tells the control register, $DE02, from the bank register, $DE00.
const CONTROL_LINE: u16 = 0x02;
const BANK: u8 = 0x3f;
const GAME: u8 = 0x01;
const EXROM: u8 = 0x02;
/// GAME follows its bit, and not the boot jumper.
const OVERRIDE_JUMPER: u8 = 0x04;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct EasyFlash {
    bank: u8,
    control: u8,
    chips: [Am29F040; 2],
}

impl Logic for EasyFlash {
    const BANKS: Banks = Banks::Of16K(64);
    const RAM: usize = 0x100;
    const FLASH: bool = true;

    fn mapping(&self) -> Mapping {
        let game = self.control & GAME != 0 || self.control & OVERRIDE_JUMPER == 0;
        Mapping {
            io2: Source::Ram(0),
            watches_reads: self.chips.iter().any(|chip| chip.identity(0).is_some()),
            ..Mapping::bank_16k(ExpansionLines { game, exrom: self.control & EXROM != 0 }, self.bank & BANK)
        }
    }

    fn answer(&self, access: Access) -> Option<Source> {
        match access.select {
            Select::RomL => self.chips[0].identity(access.address).map(Source::Byte),
            Select::RomH => self.chips[1].identity(access.address).map(Source::Byte),
            Select::Io1 | Select::Io2 => None,
        }
    }

    fn write_io(&mut self, access: Access, value: u8) {
        if access.select == Select::Io1 {
            *if access.address & CONTROL_LINE == 0 { &mut self.bank } else { &mut self.control } = value;
        }
    }

    fn write_rom(&mut self, access: Access, value: u8, rom: &mut [u8]) -> bool {
        let chip = usize::from(access.select == Select::RomH);
        // The two chips' pages alternate.
        let index = |offset: usize| (offset / PAGE * 2 + chip) * PAGE + offset % PAGE;
        let offset = usize::from(self.bank & BANK) * PAGE + usize::from(access.address) % PAGE;
        match self.chips[chip].write(offset, value, access.clock) {
            Some(Change::Program) => rom[index(offset)] &= value,
            Some(Change::Erase(bytes)) => {
                bytes.step_by(PAGE).for_each(|page| rom[index(page)..][..PAGE].fill(0xff))
            }
            None => return false,
        }
        true
    }
}

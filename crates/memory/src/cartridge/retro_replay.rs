//! Retro Replay: an Action Replay with 64 KiB of ROM, 32 KiB of RAM and a second register. Revision 1 is the Nordic
//! Replay, which adds the Nordic Power's mode. The flash jumper is open, so the upper 64 KiB are out of reach.

use serde::{Deserialize, Serialize};

use super::freezer::Control;
use super::logic::{Access, Banks, Logic, Mapping, Reset, Sink, Source, ULTIMAX};

const CONTROL: u16 = 0xde00;
const EXTENDED_CONTROL: u16 = 0xde01;
const CLOCK_PORT_AREA: std::ops::Range<u16> = 0xde02..0xde10;
const NORDIC_REPLAY: u8 = 1;

// The extended control register.
const CLOCK_PORT: u8 = 0x01;
/// Without it, the RAM in the I/O area is always bank 0.
const ALLOW_BANK: u8 = 0x02;
const NO_FREEZE: u8 = 0x04;
/// Moves the window from I/O 2 to I/O 1, out of an REU's way.
const REU_COMPATIBLE: u8 = 0x40;

/// The bank bits that ROM and RAM share.
const RAM_BANK: u8 = 0x03;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RetroReplay {
    nordic: bool,
    control: Control,
    /// The extended register's first value, which fixes all its bits but the bank and the clock port.
    options: Option<u8>,
    clock_port: bool,
}

impl RetroReplay {
    fn option(&self, bits: u8) -> u8 {
        self.options.unwrap_or(0) & bits
    }
}

impl Logic for RetroReplay {
    const BANKS: Banks = Banks::Of8K(16);
    const RAM: usize = 0x8000;

    fn reset(reset: Reset) -> Self {
        Self { nordic: reset.header.revision == NORDIC_REPLAY, ..Self::default() }
    }

    fn mapping(&self) -> Mapping {
        let control = &self.control;
        if control.is_disabled() {
            return Mapping::default();
        }
        // With RAM selected, the shared bank bits count only at $8000, unless AllowBank is set.
        let masked = control.selects_ram() && self.option(ALLOW_BANK) == 0;
        let bank = if masked { control.bank() & !RAM_BANK } else { control.bank() };
        let mut mapping = Mapping { romh: Source::Rom(bank), ..control.mapping(control.bank()) };

        if self.nordic && control.selects_ram_without_lines() {
            mapping = Mapping { nmi: mapping.nmi, ..control.nordic_mapping(bank) };
        } else if control.selects_ram() {
            mapping.io2 = Source::Ram(bank);
            if !(mapping.lines.is_ultimax() || self.nordic && mapping.lines.exrom) {
                mapping.sinks[0] = Sink::Usual;
            }
        } else if mapping.lines.game {
            mapping.io2 = Source::Nothing;
            if mapping.lines.exrom {
                mapping.roml = Source::MainRam;
            }
        }
        if control.is_frozen() {
            let romh = Source::Rom(bank);
            mapping = Mapping { lines: ULTIMAX, romh, nmi: true, ..Mapping::default() };
        }
        if self.option(REU_COMPATIBLE) != 0 {
            mapping.io1 = std::mem::take(&mut mapping.io2);
        }
        Mapping { second_half_only: true, ..mapping }
    }

    fn answer(&self, access: Access) -> Option<Source> {
        match access.address {
            _ if self.control.is_disabled() => None,
            CONTROL | EXTENDED_CONTROL => {
                Some(Source::Byte(self.control.bank_bits() | self.option(ALLOW_BANK | REU_COMPATIBLE)))
            }
            address => (self.clock_port && CLOCK_PORT_AREA.contains(&address)).then_some(Source::Nothing),
        }
    }

    fn write_io(&mut self, access: Access, value: u8) {
        match access.address {
            CONTROL => self.control.write(value),
            EXTENDED_CONTROL if !self.control.is_disabled() => {
                self.options.get_or_insert(value);
                self.clock_port = value & CLOCK_PORT != 0;
                self.control.set_bank_bits(value);
            }
            _ => {}
        }
    }

    fn can_freeze(&self) -> bool {
        self.option(NO_FREEZE) == 0
    }

    fn freeze(&mut self) {
        self.control = Control::FROZEN;
    }
}

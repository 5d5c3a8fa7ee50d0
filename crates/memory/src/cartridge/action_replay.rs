//! Action Replay 4.2 to 6: 32 KiB of ROM, 8 KiB of RAM and a freeze button.
//!
//! The Atomic Power, also sold as Nordic Power, is a copy with one more mode.

use serde::{Deserialize, Serialize};

use super::freezer::Control;
use super::logic::{Access, Banks, GAME_8K, Logic, Mapping, Select, Source};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ActionReplay<const ATOMIC_POWER: bool> {
    control: Control,
}

impl<const ATOMIC_POWER: bool> Logic for ActionReplay<ATOMIC_POWER> {
    const BANKS: Banks = Banks::Of8K(4);
    const RAM: usize = 0x2000;

    fn mapping(&self) -> Mapping {
        let usual = self.control.mapping(0);
        match self.control.selects_ram_without_lines() && !self.control.is_frozen() {
            true if ATOMIC_POWER => self.control.nordic_mapping(0),
            // The RAM answers at $8000 though nothing has told the C64's own to keep quiet.
            true => Mapping { lines: GAME_8K, roml: Source::Contended(0), ..usual },
            false => usual,
        }
    }

    /// The register ignores R/W, so a read loads it with whatever is on the bus.
    fn read(&mut self, access: Access, value: u8) {
        self.write_io(access, value);
    }

    fn write_io(&mut self, access: Access, value: u8) {
        if access.select == Select::Io1 {
            self.control.write(value);
        }
    }

    fn can_freeze(&self) -> bool {
        true
    }

    fn freeze(&mut self) {
        self.control = Control::FROZEN;
    }
}

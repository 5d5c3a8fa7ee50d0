//! Super Games: four banks of 16 KiB, and a register in I/O 2 that can lock itself until the next reset.

use serde::{Deserialize, Serialize};

use super::logic::{Access, Banks, GAME_16K, Logic, Mapping, OFF, Select};

const BANK: u8 = 0x03;
const DISABLE: u8 = 0x04;
const LOCK: u8 = 0x08;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SuperGames {
    register: u8,
}

impl Logic for SuperGames {
    const BANKS: Banks = Banks::Of16K(4);

    fn mapping(&self) -> Mapping {
        Mapping::bank_16k(if self.register & DISABLE != 0 { OFF } else { GAME_16K }, self.register & BANK)
    }

    fn write_io(&mut self, access: Access, value: u8) {
        if access.select == Select::Io2 && self.register & LOCK == 0 {
            self.register = value;
        }
    }
}

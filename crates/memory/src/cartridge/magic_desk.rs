//! Magic Desk, Domark and HES Australia: a write to I/O 1 selects the bank, or switches the ROM off.

use serde::{Deserialize, Serialize};

use super::logic::{Access, Banks, GAME_8K, Logic, Mapping, OFF, Select};

const DISABLE: u8 = 0x80;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct MagicDesk {
    register: u8,
}

impl Logic for MagicDesk {
    /// The originals have up to 16. Later boards use all seven bits.
    const BANKS: Banks = Banks::Of8K(128);

    fn mapping(&self) -> Mapping {
        Mapping::bank_8k(if self.register & DISABLE != 0 { OFF } else { GAME_8K }, self.register & !DISABLE)
    }

    fn write_io(&mut self, access: Access, value: u8) {
        if access.select == Select::Io1 {
            self.register = value;
        }
    }
}

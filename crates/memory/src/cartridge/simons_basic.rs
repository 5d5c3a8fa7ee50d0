//! Simons' BASIC: a read of I/O 1 uncovers Commodore's BASIC, and a write covers it with ROMH again.

use serde::{Deserialize, Serialize};

use super::logic::{Access, Banks, GAME_8K, GAME_16K, Logic, Mapping, Select};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SimonsBasic {
    romh_hidden: bool,
}

impl Logic for SimonsBasic {
    const BANKS: Banks = Banks::Of16K(1);

    fn mapping(&self) -> Mapping {
        Mapping::bank_16k(if self.romh_hidden { GAME_8K } else { GAME_16K }, 0)
    }

    fn read(&mut self, access: Access, _: u8) {
        self.romh_hidden |= access.select == Select::Io1;
    }

    fn write_io(&mut self, access: Access, _: u8) {
        self.romh_hidden &= access.select != Select::Io1;
    }
}

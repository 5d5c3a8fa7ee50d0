//! System 3 and the C64 Games System: any access to I/O 1 selects the bank by its address.

use serde::{Deserialize, Serialize};

use super::logic::{Access, Banks, GAME_8K, Logic, Mapping, Select};

const BANK: u8 = 0x3f;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct System3 {
    bank: u8,
}

impl Logic for System3 {
    const BANKS: Banks = Banks::Of8K(64);

    fn mapping(&self) -> Mapping {
        Mapping::bank_8k(GAME_8K, self.bank)
    }

    fn read(&mut self, access: Access, value: u8) {
        self.write_io(access, value);
    }

    fn write_io(&mut self, access: Access, _: u8) {
        if access.select == Select::Io1 {
            self.bank = access.address as u8 & BANK;
        }
    }
}

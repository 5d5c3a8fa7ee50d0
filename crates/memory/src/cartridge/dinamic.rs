//! Dinamic: a read of $DE00 to $DE0F selects the bank by its address.

use serde::{Deserialize, Serialize};

use super::logic::{Access, Banks, GAME_8K, Logic, Mapping};

const SELECTORS: std::ops::Range<u16> = 0xde00..0xde10;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dinamic {
    bank: u8,
}

impl Logic for Dinamic {
    const BANKS: Banks = Banks::Of8K(16);

    fn mapping(&self) -> Mapping {
        Mapping::bank_8k(GAME_8K, self.bank)
    }

    fn read(&mut self, access: Access, _: u8) {
        if SELECTORS.contains(&access.address) {
            self.bank = access.address as u8;
        }
    }
}

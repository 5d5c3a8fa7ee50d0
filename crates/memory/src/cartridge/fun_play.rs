//! Fun Play and Power Play: a write to I/O 1 selects the bank, with its bits out of order, or switches the ROM off.

use serde::{Deserialize, Serialize};

use super::logic::{Access, Banks, GAME_8K, Logic, Mapping, OFF, Select};

const BANK_BITS_0_TO_2: u8 = 0x38;
const BANK_BIT_3: u8 = 0x01;
const BANK: u8 = BANK_BITS_0_TO_2 | BANK_BIT_3;
/// What the menu writes in the other bits when it has copied a game.
const SWITCH_OFF: u8 = 0x86;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FunPlay {
    register: u8,
}

fn bank(register: u8) -> u8 {
    (register & BANK_BITS_0_TO_2) >> 3 | (register & BANK_BIT_3) << 3
}

impl Logic for FunPlay {
    const BANKS: Banks = Banks::Of8K(16);

    /// Files give the register's value, not the bank's number.
    fn bank_of_packet(field: u16) -> Option<u16> {
        (field & !u16::from(BANK) == 0).then(|| bank(field as u8).into())
    }

    fn mapping(&self) -> Mapping {
        Mapping::bank_8k(if self.register & !BANK == SWITCH_OFF { OFF } else { GAME_8K }, bank(self.register))
    }

    fn write_io(&mut self, access: Access, value: u8) {
        if access.select == Select::Io1 {
            self.register = value;
        }
    }
}

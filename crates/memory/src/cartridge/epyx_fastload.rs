//! Epyx FastLoad: a capacitor holds EXROM low for a while after each read of ROML or I/O 1.
//!
//! In 8 KiB mode EXROM changes nothing but reads of ROML, so the capacitor is looked at only then.

use serde::{Deserialize, Serialize};

use super::logic::{Access, Banks, GAME_8K, Logic, Mapping, Reset, Select, Source};

const CHARGE_CYCLES: u64 = 512;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct EpyxFastLoad {
    discharged_at: u64,
}

impl EpyxFastLoad {
    fn is_charged(&self, clock: u64) -> bool {
        clock.saturating_sub(self.discharged_at) >= CHARGE_CYCLES
    }
}

impl Logic for EpyxFastLoad {
    const BANKS: Banks = Banks::Of8K(1);

    fn reset(reset: Reset) -> Self {
        Self { discharged_at: reset.clock }
    }

    fn mapping(&self) -> Mapping {
        Mapping { io2: Source::Rom(0), watches_reads: true, ..Mapping::bank_8k(GAME_8K, 0) }
    }

    fn answer(&self, access: Access) -> Option<Source> {
        (access.select == Select::RomL && self.is_charged(access.clock)).then_some(Source::MainRam)
    }

    fn read(&mut self, access: Access, _: u8) {
        if access.select == Select::Io1 || access.select == Select::RomL && !self.is_charged(access.clock) {
            self.discharged_at = access.clock;
        }
    }
}

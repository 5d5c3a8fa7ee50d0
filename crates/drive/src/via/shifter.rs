//! The 6522's shift register. Its clock pin, CB1, is not connected in the 1541, so the two modes that take their
//! clock from there never shift.

use serde::{Deserialize, Serialize};

/// Eight bits, each a falling and a rising edge of the shift clock.
const EDGES: u8 = 16;

/// Bits 2 to 4 of the auxiliary control register.
#[derive(Clone, Copy)]
pub(super) struct Mode(u8);

impl Mode {
    const FREE_RUNNING: u8 = 0b100;

    #[inline]
    pub fn of(acr: u8) -> Self {
        Self(acr >> 2 & 0b111)
    }

    pub fn is_off(self) -> bool {
        self.0 == 0
    }

    pub fn shifts_out(self) -> bool {
        self.0 & 0b100 != 0
    }

    #[inline]
    pub fn paced_by_timer(self) -> bool {
        matches!(self.0, 0b001 | Self::FREE_RUNNING | 0b101)
    }

    #[inline]
    pub fn paced_by_clock(self) -> bool {
        matches!(self.0, 0b010 | 0b110)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Shifter {
    pub data: u8,
    /// The bit last shifted out to CB2 was a 0.
    pub output_low: bool,
    edges_left: u8,
}

impl Shifter {
    /// Any access to the register starts a byte, unless one is under way.
    pub fn trigger(&mut self, mode: Mode) {
        if self.edges_left == 0 && !mode.is_off() {
            self.edges_left = EDGES;
        }
    }

    pub fn stop(&mut self) {
        self.edges_left = 0;
    }

    #[inline]
    pub fn is_running(&self) -> bool {
        self.edges_left > 0
    }

    /// An edge of the shift clock: bits go out as it falls and come in as it rises. Says whether a byte is done.
    pub fn edge(&mut self, mode: Mode) -> bool {
        if !self.is_running() {
            return false;
        }
        let falling = self.edges_left.is_multiple_of(2);
        if falling && mode.shifts_out() {
            self.data = self.data.rotate_left(1);
            self.output_low = self.data & 1 == 0;
        } else if !falling && !mode.shifts_out() {
            // Nothing drives CB2, so ones come in.
            self.data = self.data << 1 | 1;
        }
        self.edges_left -= 1;
        if mode.0 == Mode::FREE_RUNNING {
            self.trigger(mode);
        }
        !self.is_running()
    }
}

//! The serial port's transmitter. Each underflow of timer A is half a bit, and flips the CNT pin.
//!
//! Nothing listens on the SP pin, so only the timing of a byte is kept, not its bits.

use serde::{Deserialize, Serialize};

use crate::Model;

const HALF_BITS_PER_BYTE: u8 = 16;
/// From the falling edge of CNT that starts the last bit to the interrupt flag.
const FLAG_DELAY: u8 = 3;
/// CNT's last four levels are remembered.
const HISTORY: u8 = 0b1111;

#[derive(Clone, Copy, PartialEq, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Serial {
    /// The CPU has written the data register in this cycle.
    written: bool,
    /// The data register holds a byte that waits for the shifter.
    waiting: bool,
    /// CNT is low while this is odd.
    half_bits_left: u8,
    /// Timer A's underflow has been seen. CNT flips when it ends, so a latch of 0, which underflows without a break,
    /// never sends anything.
    clocked: bool,
    /// The shifter moves on to a bit, other than the last, in this cycle.
    shifting: bool,
    /// Bit n: CNT was low n cycles ago.
    cnt_low: u8,
    /// Cycles until the interrupt flag is set, or 0.
    flag_in: u8,
    /// Output mode was left in the middle of a bit.
    cut_short: bool,
}

impl Serial {
    pub fn is_valid(&self) -> bool {
        self.half_bits_left <= HALF_BITS_PER_BYTE + 1 && !(self.clocked && self.half_bits_left == 0)
    }

    /// One cycle. Returns whether the port's interrupt source fires.
    #[inline]
    pub fn step(&mut self, underflow: bool) -> bool {
        if self.is_idle() {
            return false;
        }
        let fires = self.flag_in == 1;
        self.flag_in = self.flag_in.saturating_sub(1);

        self.shifting = self.clocked && self.half_bits_left.is_multiple_of(2) && self.half_bits_left > 2;
        if self.clocked && !underflow {
            self.half_bits_left -= 1;
            if self.half_bits_left == 1 {
                self.flag_in = FLAG_DELAY;
            }
        }
        self.cnt_low = (self.cnt_low << 1 | self.half_bits_left & 1) & HISTORY;

        // The shifter is free as soon as its last bit is on the pin.
        if self.waiting && self.half_bits_left <= 1 {
            self.waiting = false;
            self.half_bits_left += HALF_BITS_PER_BYTE;
        }
        self.waiting |= std::mem::take(&mut self.written);
        self.clocked = underflow && self.half_bits_left > 0;
        fires
    }

    /// The CNT pin, which a resistor pulls up.
    #[inline]
    pub fn cnt(&self) -> bool {
        self.cnt_low & 1 == 0
    }

    /// Whether CNT rose in the cycle just stepped.
    #[inline]
    pub fn cnt_rose(&self) -> bool {
        self.cnt_low & 0b11 == 0b10
    }

    /// The data register has been written in output mode.
    pub fn send(&mut self) {
        self.written = true;
    }

    /// Drops whatever is being sent.
    pub fn enter_input_mode(&mut self, model: Model) {
        // How soon a low CNT counts as the middle of a bit varies between batches of chips. Our 6526 is the one dated
        // week 44 of 1985; other 6526s have been measured to behave like the 8521.
        let mid_bit = match model {
            Model::Mos6526 => 0b1110,
            Model::Mos8521 => 0b1100,
        };
        *self = Self { cut_short: self.shifting || self.cnt_low & mid_bit != 0, ..Self::default() };
    }

    /// A byte that was cut short is now reported as sent.
    pub fn enter_output_mode(&mut self) {
        if std::mem::take(&mut self.cut_short) {
            self.flag_in = FLAG_DELAY;
        }
    }

    /// Whether nothing is under way, so that timer A has no effect.
    #[inline]
    pub fn is_idle(&self) -> bool {
        self.half_bits_left | self.cnt_low | self.flag_in == 0
            && !(self.written | self.waiting | self.shifting)
    }

    /// Whether a step with this input changes nothing.
    pub fn rests_on(&self, underflow: bool) -> bool {
        let mut next = *self;
        next.step(underflow);
        next == *self
    }
}

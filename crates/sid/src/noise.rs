//! The noise generator: a 23-bit LFSR, eight of whose cells drive the top waveform lines.

use serde::{Deserialize, Serialize};

const LENGTH: u32 = 23;
const ALL_CELLS: u32 = (1 << LENGTH) - 1;
/// Cell 17 is fed back along with the last cell, so 18 shifts can be worked out at once.
const FEEDBACK_DISTANCE: u32 = 18;
/// The cells on waveform lines 4 to 11.
const TAPS: [u32; 8] = [0, 2, 5, 9, 11, 14, 18, 20];
const FIRST_LINE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Noise(u32);

impl Noise {
    /// What the cells drift to while the test bit keeps them from being refreshed.
    pub const CHARGED: Noise = Noise(ALL_CELLS);
    /// Reset acts as the test bit does, and its end makes one shift.
    pub const AFTER_RESET: Noise = Noise(ALL_CELLS - 1);

    pub fn is_valid(self) -> bool {
        self.0 <= ALL_CELLS
    }

    /// All zeros: only the test bit can start it again.
    pub fn is_locked(self) -> bool {
        self.0 == 0
    }

    pub fn lines(self) -> u16 {
        (0..TAPS.len()).fold(0, |lines, tap| lines | (self.0 >> TAPS[tap] & 1) << (FIRST_LINE + tap)) as u16
    }

    /// Clears the cells whose waveform lines are low.
    pub fn pull_down(&mut self, lines: u16) {
        for (tap, cell) in TAPS.into_iter().enumerate() {
            self.0 &= !(u32::from(!lines >> (FIRST_LINE + tap) & 1) << cell);
        }
    }

    pub fn shift(&mut self, mut times: u32) {
        while times > 0 {
            let count = times.min(FEEDBACK_DISTANCE);
            let feedback = self.0 >> (LENGTH - count) ^ self.0 >> (FEEDBACK_DISTANCE - count);
            self.0 = (self.0 << count | feedback & ((1 << count) - 1)) & ALL_CELLS;
            times -= count;
        }
    }

    /// The shift made as the test bit falls. The test bit is ORed into the last cell's feedback.
    pub fn shift_after_test(&mut self) {
        self.0 |= 1 << (LENGTH - 1);
        self.shift(1);
    }
}

//! The pulses on the TOD pin, which come from the mains.
//!
//! A grid keeps good time in the long run, but from moment to moment it strays by some 0.02 Hz in 50. That matters: a
//! perfectly steady 50 Hz would beat against the PAL frame in a fixed pattern, into which a program that sets the clock
//! in step with the raster can lock, as it cannot on a real machine. So ours strays too, in a slow swing that is the
//! same in every run and that adds up to nothing.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// The length of one swing: a minute at 50 Hz. It is a choice, not a measurement. Some lengths, such as 2048, let the
/// beat lock again, which the test bench's `hzsync6` shows.
const SWING_PULSES: u16 = 3000;
/// At its widest, the period is off by one part in this many.
const SWING_ONE_IN: i64 = 2500;
/// Far wider than real machines need. The lower end bounds the work that catching up can take.
const CYCLES_PER_PULSE: Range<u32> = 100..1 << 30;

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub(crate) struct Mains {
    cycles_per_second: u32,
    hz: u32,
    /// The next pulse comes in this cycle, counting the next as 1.
    next_pulse: u32,
    /// The fraction of a cycle by which that pulse is early, in units of `1 / hz`.
    remainder: u32,
    /// Pulses since the present swing began.
    swing: u16,
}

impl Mains {
    pub fn new(cycles_per_second: u32, hz: u32) -> Self {
        let mut mains = Self { cycles_per_second, hz, next_pulse: 0, remainder: 0, swing: 0 };
        mains.schedule();
        mains
    }

    pub fn is_valid(&self) -> bool {
        self.remainder < self.hz
            && CYCLES_PER_PULSE.contains(&(self.cycles_per_second / self.hz))
            && self.next_pulse > 0
            && self.swing < SWING_PULSES
    }

    fn schedule(&mut self) {
        // A triangle wave between -quarter and quarter, which starts at 0 and rises.
        let quarter = i64::from(SWING_PULSES / 4);
        let wave = ((i64::from(self.swing) + 3 * quarter) % (4 * quarter) - 2 * quarter).abs() - quarter;
        self.swing = (self.swing + 1) % SWING_PULSES;

        let second = i64::from(self.cycles_per_second);
        let total = (second + second * wave / (quarter * SWING_ONE_IN)) as u64 + u64::from(self.remainder);
        self.next_pulse = (total / u64::from(self.hz)) as u32;
        self.remainder = (total % u64::from(self.hz)) as u32;
    }

    /// One cycle. Returns whether it has a pulse.
    #[inline]
    pub fn step(&mut self) -> bool {
        self.next_pulse -= 1;
        let pulse = self.next_pulse == 0;
        if pulse {
            self.schedule();
        }
        pulse
    }

    #[inline]
    pub fn next_pulse(&self) -> u64 {
        self.next_pulse.into()
    }

    /// Steps that end before the next pulse.
    #[inline]
    pub fn skip(&mut self, cycles: u64) {
        self.next_pulse -= cycles as u32;
    }
}

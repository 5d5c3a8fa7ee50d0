//! The 6522's two timers. Loaded with N, either shows N in the next cycle and times out N + 1 cycles later, as it
//! passes from 0 to $FFFF.

use serde::{Deserialize, Serialize};

/// Timer 1 reloads after every time-out, in one-shot mode too, so its period is N + 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Timer1 {
    pub counter: u16,
    pub latch: u16,
    /// The next cycle loads the counter instead of counting.
    loading: bool,
    /// The next time-out is reported. Only a start arms the timer: choosing free-running mode does not.
    armed: bool,
}

impl Timer1 {
    pub const POWER_ON: Self = Self { counter: u16::MAX, latch: u16::MAX, loading: false, armed: false };

    pub fn start(&mut self) {
        (self.counter, self.loading, self.armed) = (self.latch, true, true);
    }

    pub fn disarm(&mut self) {
        self.armed = false;
    }

    /// One cycle. Says whether there is a time-out to report.
    pub fn step(&mut self, free_running: bool) -> bool {
        if std::mem::take(&mut self.loading) {
            self.counter = self.latch;
            return false;
        }
        (self.counter, self.loading) = self.counter.overflowing_sub(1);
        let reported = self.loading && self.armed;
        self.armed &= free_running || !reported;
        reported
    }

    #[inline]
    fn cycles_to_zero(&self) -> u64 {
        if self.loading { u64::from(self.latch) + 1 } else { self.counter.into() }
    }

    #[inline]
    pub fn quiet_cycles(&self) -> u64 {
        if self.armed { self.cycles_to_zero() } else { u64::MAX }
    }

    /// At least one cycle, and at most [`Self::quiet_cycles`].
    #[inline]
    pub fn skip(&mut self, cycles: u64) {
        let to_zero = self.cycles_to_zero();
        (self.counter, self.loading) = if cycles <= to_zero {
            ((to_zero - cycles) as u16, false)
        } else {
            match (cycles - to_zero - 1) % (u64::from(self.latch) + 2) {
                0 => (u16::MAX, true),
                since_time_out => (self.latch - (since_time_out - 1) as u16, false),
            }
        };
    }
}

/// What a count of timer 2 brought about.
#[derive(Clone, Copy, Default)]
pub(super) struct Carries {
    pub low_byte: bool,
    pub time_out: bool,
}

/// Timer 2 runs on through $FFFF, and reports one time-out for each start. While it paces the shift register its
/// low byte reloads as timer 1 does, and its high byte counts those reloads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Timer2 {
    pub counter: u16,
    pub low_latch: u8,
    /// The next cycle loads the low byte instead of counting.
    loading: bool,
    armed: bool,
    /// It counts cycles, and not pulses on PB6. This follows the control register one cycle late.
    timed: bool,
}

impl Timer2 {
    pub const POWER_ON: Self =
        Self { counter: u16::MAX, low_latch: u8::MAX, loading: false, armed: false, timed: true };

    pub fn start(&mut self, high: u8) {
        (self.counter, self.loading, self.armed) = (u16::from_le_bytes([self.low_latch, high]), true, true);
    }

    pub fn disarm(&mut self) {
        self.armed = false;
    }

    pub fn step(&mut self, timed: bool, paces_shifter: bool) -> Carries {
        let counts = std::mem::replace(&mut self.timed, timed);
        if std::mem::take(&mut self.loading) {
            self.counter = self.counter & 0xff00 | u16::from(self.low_latch);
        } else if counts {
            return self.count(paces_shifter);
        }
        Carries::default()
    }

    pub fn count(&mut self, paces_shifter: bool) -> Carries {
        let carries =
            Carries { low_byte: self.counter & 0xff == 0, time_out: self.counter == 0 && self.armed };
        self.counter = self.counter.wrapping_sub(1);
        self.loading = carries.low_byte && paces_shifter;
        self.armed &= !carries.time_out;
        carries
    }

    #[inline]
    pub fn quiet_cycles(&self, timed: bool, paces_shifter: bool) -> u64 {
        match () {
            _ if self.loading || timed != self.timed => 0,
            _ if timed && paces_shifter => (self.counter & 0xff).into(),
            _ if timed && self.armed => self.counter.into(),
            _ => u64::MAX,
        }
    }

    /// At most [`Self::quiet_cycles`].
    #[inline]
    pub fn skip(&mut self, cycles: u64) {
        if self.timed {
            self.counter = self.counter.wrapping_sub(cycles as u16);
        }
    }
}

//! Evenly spaced pulses, in which the closed forms reckon. Cycle 1 is the next one to be stepped.

/// A cycle so far off that it never comes, yet safe to add to.
pub(crate) const NEVER: u64 = 1 << 62;

/// One pulse in cycle `first`, and another every `period` cycles after it.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) struct Train {
    pub first: u64,
    pub period: u64,
}

impl Train {
    pub const NONE: Self = Self { first: NEVER, period: 1 };
    pub const EVERY_CYCLE: Self = Self { first: 1, period: 1 };

    /// How many pulses come in cycles 1 to `cycle`, and whether `cycle` itself has one.
    #[inline]
    pub fn up_to(self, cycle: u64) -> (u64, bool) {
        match cycle.checked_sub(self.first) {
            None => (0, false),
            // The usual case, spared a division.
            Some(since) if self.period == 1 => (since + 1, true),
            Some(since) => (since / self.period + 1, since % self.period == 0),
        }
    }
}

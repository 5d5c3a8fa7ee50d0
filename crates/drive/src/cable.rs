//! The serial cable, and the two clocks at its ends.

use std::collections::VecDeque;
use std::ops::BitOr;

use serde::{Deserialize, Serialize};

const DRIVE_HZ: u128 = 1_000_000;
const FRACTION_BITS: u32 = 40;
const ONE: u64 = 1 << FRACTION_BITS;
/// What the ports, the inverters and the cable add to a signal's way there and back, in drive cycles. The two
/// clocks have no fixed phase, so a program can tell only the sum, and all of it is put on the way to the drive.
const ROUND_TRIP: u64 = ONE * 93 / 100;
/// More than can gather while the drive waits for room for its longest instruction.
const MOST_CHANGES: usize = 16;

/// Which of the serial bus's lines are pulled low. Each is high only while every device lets go of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lines {
    /// ATN, which only the computer pulls.
    pub attention: bool,
    /// CLK.
    pub clock: bool,
    /// DATA.
    pub data: bool,
}

impl BitOr for Lines {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self {
            attention: self.attention | other.attention,
            clock: self.clock | other.clock,
            data: self.data | other.data,
        }
    }
}

/// Converts the computer's cycles to the drive's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Clocks {
    /// Drive cycles in one of the computer's, in fixed point.
    ratio: u64,
    /// The cycles that the drive has run while the computer stood still.
    pub lead: u64,
}

impl Clocks {
    pub fn new(computer_hz: u32) -> Self {
        let ratio = (DRIVE_HZ << FRACTION_BITS) / u128::from(computer_hz.max(1));
        Self { ratio: ratio.clamp((ONE / 2).into(), (ONE * 2).into()) as u64, lead: 0 }
    }

    pub fn is_valid(&self) -> bool {
        (ONE / 2..=ONE * 2).contains(&self.ratio) && self.lead < 1 << 60
    }

    #[inline]
    fn convert(&self, cycle: u64, delay: u64) -> u64 {
        self.lead + ((u128::from(cycle) * u128::from(self.ratio) + u128::from(delay)) >> FRACTION_BITS) as u64
    }

    /// The drive's last cycle that is over when this one of the computer's is.
    #[inline]
    pub fn horizon(&self, cycle: u64) -> u64 {
        self.convert(cycle, 0)
    }

    /// The drive's first cycle that sees what the computer writes in this one.
    pub fn arrival(&self, cycle: u64) -> u64 {
        self.convert(cycle, ROUND_TRIP) + 1
    }
}

/// What the computer pulls, as it reaches the drive.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Cable {
    pub arrived: Lines,
    /// Changes that the drive has not yet reached, each with its cycle.
    under_way: VecDeque<(u64, Lines)>,
}

impl Cable {
    pub fn is_valid(&self, clock: u64, last_arrival: u64) -> bool {
        let cycles = || self.under_way.iter().map(|&(cycle, _)| cycle);
        self.under_way.len() <= MOST_CHANGES
            && cycles().is_sorted_by(|earlier, later| earlier < later)
            && cycles().all(|cycle| cycle > clock && cycle <= last_arrival)
    }

    /// What the computer is pulling at its own end.
    #[inline]
    pub fn sent(&self) -> Lines {
        self.under_way.back().map_or(self.arrived, |&(_, lines)| lines)
    }

    pub fn send(&mut self, arrival: u64, lines: Lines) {
        self.under_way.retain(|&(cycle, _)| cycle < arrival);
        self.under_way.push_back((arrival, lines));
    }

    #[inline]
    pub fn next_arrival(&self) -> u64 {
        self.under_way.front().map_or(u64::MAX, |&(cycle, _)| cycle)
    }

    /// Takes the change that arrives in this cycle, and says whether there is one.
    #[inline]
    pub fn receive(&mut self, clock: u64) -> bool {
        let due = self.next_arrival() <= clock;
        if due && let Some((_, lines)) = self.under_way.pop_front() {
            self.arrived = lines;
        }
        due
    }
}

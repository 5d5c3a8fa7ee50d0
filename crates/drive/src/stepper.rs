//! The stepper motor. Its four coils repeat along the head's way, one to each half track, and the head is drawn
//! to the nearest place of the coil that is on.

use serde::{Deserialize, Serialize};

use crate::disk::HALF_TRACKS;

const COILS: u8 = 4;
/// The head has mass: a coil that is on for less than this does not get it to the next half track. The DOS allows
/// 15 ms for a step, and the quickest loaders about a tenth of that.
const PULL_CYCLES: u16 = 640;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stepper {
    /// From 0, which is track 1 and the stop that the head bumps against.
    pub half_track: u8,
    coil: Option<u8>,
    /// Cycles until the head gets to the coil, or 0 when it is at rest.
    pull_left: u16,
    /// Whether a neighbouring coil has started the head moving inwards, or outwards. That decides which way it goes
    /// to the opposite coil, which pulls both ways alike.
    inwards: Option<bool>,
}

impl Stepper {
    pub fn at(half_track: u8) -> Self {
        Self { half_track, coil: None, pull_left: 0, inwards: None }
    }

    pub fn is_valid(&self) -> bool {
        usize::from(self.half_track) < HALF_TRACKS && self.coil.is_none_or(|coil| coil < COILS)
    }

    /// How many half tracks inwards the coil that is on has its next place.
    fn offset(&self) -> u8 {
        self.coil.map_or(0, |coil| coil.wrapping_sub(self.half_track) % COILS)
    }

    pub fn energise(&mut self, coil: Option<u8>) {
        if std::mem::replace(&mut self.coil, coil) != coil {
            self.inwards = match self.offset() {
                0 => None,
                2 => self.inwards,
                offset => Some(offset == 1),
            };
            self.pull_left = if self.inwards.is_some() { PULL_CYCLES } else { 0 };
        }
    }

    #[inline]
    pub fn cycles_to_arrival(&self) -> u64 {
        if self.pull_left == 0 { u64::MAX } else { self.pull_left.into() }
    }

    /// At most [`Self::cycles_to_arrival`]. Says whether the head has arrived.
    #[inline]
    pub fn advance(&mut self, cycles: u64) -> bool {
        if self.pull_left == 0 {
            return false;
        }
        self.pull_left -= cycles as u16;
        if self.pull_left == 0 {
            self.half_track = match self.inwards.take() {
                Some(true) => (self.half_track + self.offset()).min(HALF_TRACKS as u8 - 1),
                _ => self.half_track.saturating_sub((COILS - self.offset()) % COILS),
            };
        }
        self.pull_left == 0
    }
}

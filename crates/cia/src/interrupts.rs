//! The interrupt control register (ICR): five flags, their mask, and the flip-flop that drives the IRQ pin.
//!
//! The flip-flop is set by any flag whose mask bit is set, and only a read of the ICR resets it. That reset acts in the
//! cycle after the read, and wins over a set in the same cycle.

use serde::{Deserialize, Serialize};

use crate::Model;

pub(crate) const TIMER_A: u8 = 0x01;
pub(crate) const TIMER_B: u8 = 0x02;
pub(crate) const ALARM: u8 = 0x04;
pub(crate) const SERIAL: u8 = 0x08;
const SOURCES: u8 = 0x1f;
/// Bit 7 as read: the flip-flop.
const REQUEST: u8 = 0x80;
/// Bit 7 as written: the other bits are set in the mask, instead of cleared.
const SET: u8 = 0x80;

/// The ICR bits of the sources that fired.
#[inline]
pub(crate) fn flags<const N: usize>(sources: [(bool, u8); N]) -> u8 {
    sources.iter().fold(0, |flags, &(fired, flag)| if fired { flags | flag } else { flags })
}

#[derive(Clone, PartialEq, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Interrupts {
    flags: u8,
    mask: u8,
    request: bool,
    /// The 6526 sets the flip-flop in the next cycle.
    delayed_request: bool,
    /// What the CPU has read, and so cleared, in this cycle.
    acknowledged: Option<u8>,
    /// Bits that were cleared in the last cycle, but that a read in this one still sees.
    fading: u8,
}

impl Interrupts {
    /// One cycle, in which the sources in `raised` fire.
    #[inline]
    pub fn step(&mut self, model: Model, raised: u8) {
        let acknowledged = self.acknowledged.take();
        self.flags |= raised;
        let wanted = self.flags & self.mask != 0;
        match model {
            Model::Mos6526 => {
                self.request = acknowledged.is_none() && (self.request || self.delayed_request);
                self.delayed_request = wanted && !self.request;
                self.fading = acknowledged.unwrap_or(0) & REQUEST;
                if acknowledged.is_some() {
                    // The "timer B bug": the read is still clearing this flag, though the interrupt gets through.
                    self.flags &= !TIMER_B;
                }
            }
            Model::Mos8521 => {
                self.request = acknowledged.is_none() && (self.request || wanted);
                self.delayed_request = false;
                self.fading = acknowledged.unwrap_or(0);
            }
        }
    }

    #[inline]
    pub fn request(&self) -> bool {
        self.request
    }

    fn held(&self) -> u8 {
        self.flags | if self.request { REQUEST } else { 0 }
    }

    pub fn peek(&self) -> u8 {
        self.held() | self.fading
    }

    /// The side effect of a read.
    pub fn acknowledge(&mut self) {
        self.acknowledged = Some(self.held());
        self.flags = 0;
    }

    pub fn write(&mut self, value: u8) {
        if value & SET != 0 {
            self.mask |= value & SOURCES;
        } else {
            self.mask &= !value;
        }
    }

    /// Whether a step in which no source fires changes nothing.
    #[inline]
    pub fn is_settled(&self) -> bool {
        self.acknowledged.is_none()
            && self.fading == 0
            && !self.delayed_request
            && self.flags & self.armed() == 0
    }

    /// The sources that would change the IRQ pin by firing.
    #[inline]
    pub fn armed(&self) -> u8 {
        if self.request { 0 } else { self.mask }
    }

    /// Notes sources that fired, none of them armed, during skipped cycles.
    #[inline]
    pub fn skip(&mut self, raised: u8) {
        self.flags |= raised;
    }
}

//! The light pen input, which latches the beam's position once a frame.

use serde::{Deserialize, Serialize};

use crate::Vic;
use crate::registers::ILP;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct LightPen {
    pub x: u8,
    pub y: u8,
    /// LP is low.
    pub low: bool,
    /// LP has just fallen.
    pub edge: bool,
    /// This frame's one trigger is spent.
    spent: bool,
}

impl Vic {
    /// Sets the LP pin, which the C64 shares with a keyboard column and a fire button.
    pub fn set_light_pen(&mut self, low: bool) {
        self.light_pen.edge |= low && !self.light_pen.low;
        self.light_pen.low = low;
    }

    /// Whether the LP pin is low.
    #[inline]
    pub fn light_pen_low(&self) -> bool {
        self.light_pen.low
    }

    pub(crate) fn step_light_pen(&mut self) {
        let timing = self.model.timing();
        if (self.line, self.cycle) == (0, 2) {
            // A pin that is held low triggers again as soon as the new frame allows.
            self.light_pen.spent = false;
            if self.light_pen.low {
                self.trigger_light_pen(if timing.cycles == 65 { 0xd5 } else { 0xd1 });
            }
        }
        if std::mem::take(&mut self.light_pen.edge) {
            let next_cycle = self.cycle % timing.cycles + 1;
            let delay = if self.model.is_hmos() { 1 } else { 2 };
            self.trigger_light_pen((timing.x[usize::from(next_cycle)] / 2 + delay) as u8);
        }
    }

    fn trigger_light_pen(&mut self, x: u8) {
        // The latch is being reset throughout the last line.
        let resetting = self.line == self.model.timing().lines - 1 && self.cycle > 1;
        if !std::mem::replace(&mut self.light_pen.spent, true) && !resetting {
            (self.light_pen.x, self.light_pen.y) = (x, self.raster_at(self.line, self.cycle) as u8);
            self.interrupts |= ILP;
        }
    }
}

//! The two border flip-flops.
//!
//! Each reacts only when the beam equals a limit, so a program that moves the limit past the beam opens the border.

use serde::{Deserialize, Serialize};

use crate::registers::{CONTROL_1, CONTROL_2, CSEL, DEN, RSEL, Registers};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Border {
    /// Paints the border colour over everything.
    pub main: bool,
    /// Keeps `main` set at the left edge, and blanks the graphics.
    pub vertical: bool,
    /// What `vertical` becomes at the next left edge or line start.
    pub vertical_next: bool,
}

impl Default for Border {
    fn default() -> Self {
        Self { main: true, vertical: true, vertical_next: true }
    }
}

/// Where the side borders are compared and drawn.
#[derive(Clone, Copy)]
pub(crate) struct Edges {
    pub left_cycle: u8,
    pub right_cycle: u8,
    /// The pixel of such a cycle from which the change shows; 8 is the next cycle's first.
    pub pixel: usize,
}

impl Edges {
    #[inline]
    pub fn of(registers: &Registers) -> Self {
        if registers[CONTROL_2] & CSEL != 0 {
            Self { left_cycle: 17, right_cycle: 57, pixel: 8 }
        } else {
            Self { left_cycle: 18, right_cycle: 56, pixel: 7 }
        }
    }
}

#[inline]
pub(crate) fn top_and_bottom(registers: &Registers) -> (u16, u16) {
    if registers[CONTROL_1] & RSEL != 0 { (51, 251) } else { (55, 247) }
}

impl Border {
    /// The comparisons with the raster line, made in every cycle.
    #[inline]
    pub fn compare_line(&mut self, registers: &Registers, line: u16, cycle: u8) {
        let (top, bottom) = top_and_bottom(registers);
        if line == top && registers[CONTROL_1] & DEN != 0 {
            (self.vertical, self.vertical_next) = (false, false);
        }
        self.vertical_next |= line == bottom;
        if cycle == 1 {
            self.vertical = self.vertical_next;
        }
    }

    /// The comparisons with the beam's X position.
    #[inline]
    pub fn compare_column(&mut self, registers: &Registers, line: u16, cycle: u8) {
        let edges = Edges::of(registers);
        if cycle == edges.left_cycle {
            self.vertical_next |= line == top_and_bottom(registers).1;
            self.vertical = self.vertical_next;
            self.main &= self.vertical;
        }
        self.main |= cycle == edges.right_cycle;
    }
}

//! The graphics sequencer across a span, in closed form.

use crate::Bus;
use crate::graphics::{Cell, Sequencer, is_foreground};
use crate::matrix::Matrix;
use crate::model::{Span, cycle};
use crate::registers::{CONTROL_1, CONTROL_2, Registers, SCROLL};

/// The graphics of a span, worked out only for the cycles that someone asks about.
pub(crate) struct Graphics<'a, B> {
    pub span: Span,
    /// The cycles whose g-accesses reach the sequencer.
    pub fetching: Span,
    /// The sequencer as the span begins.
    pub sequencer: Sequencer,
    pub registers: &'a Registers,
    matrix: &'a Matrix,
    pub bus: &'a B,
}

impl<'a, B: Bus> Graphics<'a, B> {
    /// `blanked` is the vertical border flip-flop.
    #[inline(always)]
    pub fn new(
        span: Span,
        registers: &'a Registers,
        matrix: &'a Matrix,
        sequencer: Sequencer,
        blanked: bool,
        bus: &'a B,
    ) -> Self {
        let fetching = span.within(cycle::FIRST_G_ACCESS, if blanked { 0 } else { cycle::LAST_G_ACCESS });
        Self { span, fetching, sequencer, registers, matrix, bus }
    }

    /// The g-access of one of the span's cycles, under `control`'s mode.
    #[inline(always)]
    pub fn fetch(&self, cycle: u8, control: u8) -> Cell {
        let ahead = cycle - self.span.first.max(cycle::FIRST_G_ACCESS);
        self.matrix.cell(ahead, self.bus.fetch(self.matrix.g_address(self.registers, control, ahead)))
    }

    /// The cell that the shift register loads in a cycle: the one that was queued two cycles before.
    #[inline(always)]
    pub fn loaded_in(&self, cycle: u8) -> Cell {
        if cycle < self.span.first + 2 {
            return self.sequencer.queue[usize::from(cycle != self.span.first)];
        }
        let queued = cycle - 2;
        if self.fetching.has(queued) {
            self.fetch(queued, self.registers[CONTROL_1])
        } else if self.fetching.len() > 0 && queued > self.fetching.last {
            self.matrix.cell(self.fetching.len() - 1, 0)
        } else {
            self.sequencer.blank()
        }
    }

    /// A cycle's foreground pixels, the first in bit 7.
    #[inline]
    pub fn foreground(&self, cycle: u8) -> u8 {
        let (mode, scroll) = (self.registers.mode(), self.sequencer.scroll);
        let tail = if cycle == self.span.first {
            let mut sequencer = self.sequencer;
            (0..scroll).fold(0, |tail, position| {
                tail << 1 | u8::from(is_foreground(sequencer.shift(position, mode)))
            })
        } else {
            self.loaded_in(cycle - 1).foreground(mode)
        };
        (u16::from_be_bytes([tail, self.loaded_in(cycle).foreground(mode)]) >> scroll) as u8
    }

    /// The sequencer as the span ends.
    #[inline(always)]
    pub fn final_sequencer(&self) -> Sequencer {
        let last = self.span.last;
        let mut sequencer =
            Sequencer { queue: [self.loaded_in(last + 1), self.loaded_in(last + 2)], ..self.sequencer };
        sequencer.finish_cycle(self.loaded_in(last), self.registers.mode());
        if self.fetching.len() > 0 {
            sequencer.scroll = self.registers[CONTROL_2] & SCROLL;
        }
        sequencer
    }
}

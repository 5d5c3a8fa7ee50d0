//! Colours for a span, eight pixels at a time in one 64-bit word.

use crate::Bus;
use crate::graphics::Cell;
use crate::model::{Span, TABLE, cycle};
use crate::registers::{BMM, BORDER_COLOUR, CONTROL_1, ECM, MCM, MULTICOLOUR_BITMAP, Registers};
use crate::span_graphics::Graphics;

/// Each bit of a byte as a whole byte, bit 7 first in memory.
static SPREAD: [u64; 256] = {
    let mut table = [0; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (byte, position) = (entry / 8, entry % 8);
        if byte & 0x80 >> position != 0 {
            table[byte] |= 0xff << (8 * position);
        }
        entry += 1;
    }
    table
};

#[inline(always)]
fn splat(colour: u8) -> u64 {
    u64::from_ne_bytes([colour; 8])
}

/// The pixels of `set` where `bits` has a 1, and those of `clear` elsewhere.
#[inline(always)]
fn select(bits: u8, set: u64, clear: u64) -> u64 {
    clear ^ (clear ^ set) & SPREAD[usize::from(bits)]
}

#[inline(always)]
fn cell_pixels(cell: Cell, mode: u8, registers: &Registers) -> u64 {
    let inks = cell.inks(mode);
    let colour = |pixel: u8| splat(inks[usize::from(pixel)].colour(registers));
    if cell.is_multicolour(mode) {
        let low = cell.bits & 0x55 | (cell.bits & 0x55) << 1;
        select(cell.foreground(mode), select(low, colour(3), colour(2)), select(low, colour(1), colour(0)))
    } else {
        select(cell.bits, colour(if mode & MCM == 0 { 2 } else { 3 }), colour(0))
    }
}

/// A line's pixels before the border goes on, at cycle × 8 + position. A scrolled cell overhangs its cycle.
pub(crate) struct Canvas([u8; (TABLE + 1) * 8]);

impl Canvas {
    #[inline]
    pub fn new() -> Self {
        Self([0; (TABLE + 1) * 8])
    }

    #[inline(always)]
    pub fn paint_graphics(&mut self, graphics: &Graphics<impl Bus>) {
        // A copy of the loop for each common mode.
        match graphics.registers.mode() {
            0 => self.paint_cells(graphics, 0),
            MCM => self.paint_cells(graphics, MCM),
            BMM => self.paint_cells(graphics, BMM),
            MULTICOLOUR_BITMAP => self.paint_cells(graphics, MULTICOLOUR_BITMAP),
            mode => self.paint_cells(graphics, mode),
        }
    }

    #[inline(always)]
    fn paint_cells(&mut self, graphics: &Graphics<impl Bus>, mode: u8) {
        let Graphics { span, fetching, mut sequencer, registers, .. } = *graphics;
        let start = usize::from(span.first) * 8;
        for position in 0..sequencer.scroll {
            let pixel = sequencer.shift(position, mode);
            self.0[start + usize::from(position)] =
                sequencer.cell.inks(mode)[usize::from(pixel & 3)].colour(registers);
        }

        let scroll = sequencer.scroll;
        // The two cells already queued, blanks, the fetched cells, and blanks again.
        let queued = span.within(0, span.first + 1);
        self.paint(queued, scroll, |cycle| cell_pixels(graphics.loaded_in(cycle), mode, registers));
        let mut rest = span.within(span.first + 2, cycle::LAST_VISIBLE);
        if fetching.len() > 0 {
            let blank = cell_pixels(sequencer.blank(), mode, registers);
            self.paint(rest.within(0, fetching.first + 1), scroll, |_| blank);
            let control = registers[CONTROL_1] & !(ECM | BMM) | mode & (ECM | BMM);
            let fetched = rest.within(fetching.first + 2, fetching.last + 2);
            self.paint(
                fetched,
                scroll,
                #[inline(always)]
                |cycle| cell_pixels(graphics.fetch(cycle - 2, control), mode, registers),
            );
            rest.first = fetching.last + 3;
        }
        if rest.len() > 0 {
            let blank = cell_pixels(graphics.loaded_in(rest.first), mode, registers);
            self.paint(rest, scroll, |_| blank);
        }
    }

    /// Paints the cells that are loaded in some cycles.
    #[inline(always)]
    fn paint(&mut self, cycles: Span, scroll: u8, pixels: impl Fn(u8) -> u64) {
        let (cells, _) = self.0[usize::from(cycles.first) * 8 + usize::from(scroll)..].as_chunks_mut();
        for (cell, cycle) in cells.iter_mut().zip(cycles.first..cycles.last + 1) {
            *cell = pixels(cycle).to_le_bytes();
        }
    }

    /// Gives `colour` to the pixels of a cycle that have a 1 in `bits`.
    #[inline(always)]
    pub fn paint_over(&mut self, cycle: u8, bits: u8, colour: u8) {
        let pixels = &mut self.0.as_chunks_mut().0[usize::from(cycle)];
        *pixels = select(bits, splat(colour), u64::from_le_bytes(*pixels)).to_le_bytes();
    }

    /// Puts a span into its row of the picture: the canvas where it is `uncovered`, and the border elsewhere.
    #[inline(always)]
    pub fn show(
        canvas: Option<&Self>,
        span: Span,
        uncovered: [usize; 2],
        registers: &Registers,
        row: &mut [u8],
    ) {
        let visible = span.within(cycle::FIRST_VISIBLE, cycle::LAST_VISIBLE);
        if visible.len() == 0 {
            return;
        }
        let origin = usize::from(cycle::FIRST_VISIBLE) * 8;
        let (start, end) = (usize::from(visible.first) * 8, usize::from(visible.last + 1) * 8);
        let [from, to] = uncovered.map(|pixel| pixel.clamp(start, end));
        if (from, to) != (start, end) {
            row[start - origin..end - origin].fill(registers[BORDER_COLOUR]);
        }
        if let Some(canvas) = canvas {
            row[from - origin..to - origin].copy_from_slice(&canvas.0[from..to]);
        }
    }
}

//! The shortcut: a run of cycles within one line, in bulk.
//!
//! While the registers stand still the chip's units hardly talk to each other, so each can cross the whole span
//! alone. The few cycles in which they do talk are left to [`Vic::step`].

use crate::border::Edges;
use crate::matrix::IDLE_ADDRESS;
use crate::model::{Cycles, Span, TABLE, cycle};
use crate::paint::Canvas;
use crate::registers::{CONTROL_1, CONTROL_2, SCROLL};
use crate::span_graphics::Graphics;
use crate::span_sprites::SpriteLayer;
use crate::sprite_dma::matching_y;
use crate::{BA_CYCLES_TO_AEC, Bus, Vic, each_bit};

/// For how many cycles up to and including `cycle` a line's BA is low.
#[inline(always)]
fn low_run(ba: Cycles, cycle: u8) -> u8 {
    ((ba << 7 >> cycle) as u8).leading_ones() as u8
}

impl Vic {
    /// Runs many cycles. The result is that of as many calls of [`Self::step`].
    pub fn advance(&mut self, mut cycles: u64, bus: &impl Bus) {
        loop {
            cycles -= self.skip_blank_lines(cycles, bus);
            if cycles == 0 {
                return;
            }
            cycles -= u64::from(match self.begin_span(cycles.min(TABLE as u64) as u8) {
                Some(span) => {
                    self.run_span(span, bus);
                    span.len()
                }
                None => {
                    self.step(bus);
                    1
                }
            });
        }
    }

    /// The longest span of at most `cycles` that can be run in bulk, with its line begun.
    #[inline(always)]
    fn begin_span(&mut self, cycles: u8) -> Option<Span> {
        let timing = self.model.timing();
        if !self.is_settled() {
            return None;
        }
        // When BA fell late, fetches go wrong until AEC follows.
        if (1..BA_CYCLES_TO_AEC).contains(&self.ba_cycles)
            && self.ba_cycles < low_run(timing.ba(self.sprites.dma, self.matrix.bad_line), self.cycle)
        {
            return None;
        }
        let first = if self.cycle == timing.cycles { 1 } else { self.cycle + 1 };
        // A frame begins over two cycles.
        if first == 1 && self.line == timing.lines - 1 || first == 2 && self.line == 0 {
            return None;
        }
        if first == 1 {
            self.next_line();
            self.cycle = 1;
            self.compare_line();
        }

        let mut span = Span { first, last: timing.cycles.min(self.cycle.min(first - 1) + cycles) };
        let may_start_dma =
            span.last >= timing.start_dma && matching_y(&self.registers, self.line, 0xff) != 0;
        let mut stop_before = |cycle: u8| {
            if span.has(cycle) {
                span.last = cycle - 1;
            }
        };
        if self.border.vertical != self.border.vertical_next {
            stop_before(Edges::of(&self.registers).left_cycle);
        }
        if may_start_dma {
            stop_before(timing.start_dma);
            stop_before(timing.start_dma + 1);
        }
        // A new XSCROLL counts from the cycle after the next g-access.
        let scrolls = self.sequencer.scroll != self.registers[CONTROL_2] & SCROLL;
        if scrolls && !self.border.vertical && first <= cycle::LAST_G_ACCESS {
            stop_before(first.max(cycle::FIRST_G_ACCESS) + 1);
        }
        (span.len() > 0).then_some(span)
    }

    #[inline(always)]
    fn run_span(&mut self, span: Span, bus: &impl Bus) {
        let timing = self.model.timing();
        if span.has(cycle::LOAD_VC) {
            self.matrix.load_vc();
        }
        let g_accesses = span.within(cycle::FIRST_G_ACCESS, cycle::LAST_G_ACCESS);
        if self.matrix.bad_line {
            let c_accesses = span.within(cycle::FIRST_C_ACCESS, cycle::LAST_C_ACCESS);
            for cycle in c_accesses.first..c_accesses.last + 1 {
                self.matrix.c_access(&self.registers, bus, cycle + 1 - g_accesses.first);
            }
        }

        let idle_sprites = !self.sprites.busy();
        let loaded =
            timing.loaded_by[usize::from(span.last)] & !timing.loaded_by[usize::from(span.first - 1)];
        if loaded & idle_sprites != 0 {
            let idle_byte = bus.fetch(IDLE_ADDRESS);
            each_bit(loaded & idle_sprites)
                .for_each(|sprite| self.sprites.each[sprite].load_without_dma(idle_byte));
        }

        let uncovered = self.move_border(span);
        let row = self.row();
        if row.is_some() || idle_sprites != 0xff {
            self.draw_span(span, uncovered, row, bus);
        }
        let graphics =
            Graphics::new(span, &self.registers, &self.matrix, self.sequencer, self.border.vertical, bus);
        let fetched =
            g_accesses.has(span.last).then(|| graphics.fetch(span.last, self.registers[CONTROL_1]).bits);
        self.sequencer = graphics.final_sequencer();
        self.matrix.fetched = fetched.unwrap_or(0);
        self.matrix.count(g_accesses.len());
        if span.has(cycle::UPDATE_RC) {
            self.matrix.update_rc();
        }

        self.ba_cycles = if self.sprites.dma == 0 && !self.matrix.bad_line {
            0
        } else {
            let low = low_run(timing.ba(self.sprites.dma, self.matrix.bad_line), span.last);
            BA_CYCLES_TO_AEC.min(if low >= span.len() { self.ba_cycles + span.len() } else { low })
        };
        self.cycle = span.last;
    }

    /// Takes the main border flip-flop across a span. Gives the pixels that it leaves open, as cycle × 8 + position.
    #[inline(always)]
    fn move_border(&mut self, span: Span) -> [usize; 2] {
        let edges = Edges::of(&self.registers);
        let pixel = |cycle: u8| usize::from(cycle) * 8 + edges.pixel;
        let opens = span.has(edges.left_cycle) && !self.border.vertical;
        let closes = span.has(edges.right_cycle);
        let end = if closes { pixel(edges.right_cycle) } else { usize::from(span.last + 1) * 8 };
        let start = match (self.border.main, opens) {
            (false, _) => usize::from(span.first) * 8,
            (true, true) => pixel(edges.left_cycle),
            (true, false) => end,
        };
        self.border.main = closes || self.border.main && !opens;
        [start, end]
    }

    /// The work that only a picture or a sprite asks for.
    #[inline(never)]
    fn draw_span(&mut self, span: Span, uncovered: [usize; 2], row: Option<usize>, bus: &impl Bus) {
        let graphics =
            Graphics::new(span, &self.registers, &self.matrix, self.sequencer, self.border.vertical, bus);
        let mut canvas = None;
        if row.is_some() && uncovered[0] < uncovered[1] {
            canvas.insert(Canvas::new()).paint_graphics(&graphics);
        }
        if self.sprites.busy() != 0 {
            let before = self.collisions;
            SpriteLayer::new(self.model, &graphics, canvas.as_mut(), &mut self.collisions)
                .run(&mut self.sprites, self.line);
            self.interrupts |= self.collisions.interrupts_since(before);
        }
        if let Some(row) = row {
            Canvas::show(canvas.as_ref(), span, uncovered, &self.registers, &mut self.pixels[row..]);
        }
    }
}

//! The shortcut: a run of cycles within one line, in bulk.
//!
//! While the registers stand still the chip's units hardly talk to each other, so each can cross the whole span
//! alone. The few cycles in which they do talk are left to [`Vic::step`].

use crate::border::Edges;
use crate::graphics::{Cell, Sequencer, is_foreground};
use crate::matrix::{IDLE_ADDRESS, Matrix};
use crate::model::{Cycles, TABLE, cycle, cycles_from_to};
use crate::paint::Canvas;
use crate::registers::{CONTROL_1, CONTROL_2, Registers, SCROLL, SPRITE_PRIORITY};
use crate::sprite_dma::matching_y;
use crate::sprite_pixels::Coverage;
use crate::{BA_CYCLES_TO_AEC, Bus, Vic, each_bit};

/// Cycles `first` to `last` of a line.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub first: u8,
    pub last: u8,
}

impl Span {
    #[inline(always)]
    pub fn has(self, cycle: u8) -> bool {
        self.first <= cycle && cycle <= self.last
    }

    #[inline(always)]
    pub fn within(self, first: u8, last: u8) -> Self {
        Self { first: self.first.max(first), last: self.last.min(last) }
    }

    #[inline(always)]
    pub fn len(self) -> u8 {
        (self.last + 1).saturating_sub(self.first)
    }
}

/// The graphics of a span, worked out only for the cycles that someone asks about.
pub(crate) struct Graphics<'a, B> {
    pub span: Span,
    /// The cycles whose g-accesses reach the sequencer.
    pub fetching: Span,
    /// The sequencer as the span begins.
    pub sequencer: Sequencer,
    pub registers: &'a Registers,
    matrix: &'a Matrix,
    bus: &'a B,
}

impl<B: Bus> Graphics<'_, B> {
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
    fn foreground(&self, cycle: u8) -> u8 {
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
    fn final_sequencer(&self) -> Sequencer {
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

/// For how many cycles up to and including `cycle` a line's BA is low.
#[inline(always)]
fn low_run(ba: Cycles, cycle: u8) -> u8 {
    ((ba << 7 >> cycle) as u8).leading_ones() as u8
}

impl Vic {
    /// Runs many cycles. The result is that of as many calls of [`Self::step`].
    pub fn advance(&mut self, mut cycles: u64, bus: &impl Bus) {
        while cycles > 0 {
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
        if self.settling.is_some() || self.light_pen.edge {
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
        let mut stop_before = |cycle: u8| {
            if span.has(cycle) {
                span.last = cycle - 1;
            }
        };
        if self.border.vertical != self.border.vertical_next {
            stop_before(Edges::of(&self.registers).left_cycle);
        }
        if matching_y(&self.registers, self.line) != 0 {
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
            Self::graphics(span, &self.registers, &self.matrix, self.sequencer, self.border.vertical, bus);
        let fetched =
            g_accesses.has(span.last).then(|| graphics.fetch(span.last, self.registers[CONTROL_1]).bits);
        self.sequencer = graphics.final_sequencer();
        self.matrix.fetched = fetched.unwrap_or(0);
        self.matrix.count(g_accesses.len());
        if span.has(cycle::UPDATE_RC) {
            self.matrix.update_rc();
        }

        let low = low_run(timing.ba(self.sprites.dma, self.matrix.bad_line), span.last);
        self.ba_cycles =
            BA_CYCLES_TO_AEC.min(if low >= span.len() { self.ba_cycles + span.len() } else { low });
        self.cycle = span.last;
    }

    #[inline(always)]
    fn graphics<'a, B: Bus>(
        span: Span,
        registers: &'a Registers,
        matrix: &'a Matrix,
        sequencer: Sequencer,
        blanked: bool,
        bus: &'a B,
    ) -> Graphics<'a, B> {
        let fetching = span.within(cycle::FIRST_G_ACCESS, if blanked { 0 } else { cycle::LAST_G_ACCESS });
        Graphics { span, fetching, sequencer, registers, matrix, bus }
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
        let Self { model, registers, matrix, sprites, collisions, pixels, line, .. } = self;
        let graphics = Self::graphics(span, registers, matrix, self.sequencer, self.border.vertical, bus);
        let mut canvas = None;
        if row.is_some() && uncovered[0] < uncovered[1] {
            canvas.insert(Canvas::new()).paint_graphics(&graphics);
        }

        let (timing, before) = (model.timing(), *collisions);
        if sprites.busy() != 0 {
            let mut coverage = [Coverage::default(); TABLE];
            let in_span = cycles_from_to(span.first, span.last);
            for sprite in each_bit(sprites.busy()) {
                let bit = 1 << sprite;
                let x_match = timing.drawing[usize::from(registers.sprite_x(sprite) / 8)];
                let events = (timing.sprite_events[sprite] | x_match) & in_span;
                let mut cycle = span.first;
                loop {
                    if sprites.shifting & bit == 0 {
                        cycle = cycle.saturating_add((events >> cycle).trailing_zeros() as u8);
                    }
                    if cycle > span.last {
                        break;
                    }
                    let planes = sprites.draw(sprite, *model, cycle, registers, registers);
                    if planes.opaque() != 0 {
                        let behind = canvas.is_some() && registers.sprite_bit(SPRITE_PRIORITY, sprite);
                        let foreground =
                            if behind || collisions.data & bit == 0 { graphics.foreground(cycle) } else { 0 };
                        let coverage = &mut coverage[usize::from(cycle)];
                        if let Some(canvas) = &mut canvas {
                            let hidden = coverage.any() | if behind { foreground } else { 0 };
                            for (ink, pixels) in planes.inks(sprite) {
                                canvas.paint_over(cycle, pixels & !hidden, ink.colour(registers));
                            }
                        }
                        collisions.sprite |= coverage.add(sprite, planes.opaque());
                        collisions.data |= if planes.opaque() & foreground != 0 { bit } else { 0 };
                    }
                    sprites.control(bit, registers, timing, *line, cycle);
                    if timing.fetch[sprite][..2].contains(&cycle) {
                        sprites.fetch(timing.slot[usize::from(cycle)], registers, bus, true);
                    }
                    cycle += 1;
                }
            }
        }
        self.interrupts |= collisions.interrupts_since(before);

        if let Some(row) = row {
            Canvas::show(canvas.as_ref(), span, uncovered, registers, &mut pixels[row..]);
        }
    }
}

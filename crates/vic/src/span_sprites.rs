//! The sprites across a span: one after the other, visiting only the cycles in which each has something to do.

use crate::model::{Model, Span, TABLE, cycles_from_to};
use crate::paint::Canvas;
use crate::registers::SPRITE_PRIORITY;
use crate::span_graphics::Graphics;
use crate::sprite_dma::Sprites;
use crate::sprite_pixels::{Collisions, Coverage, Planes};
use crate::{Bus, each_bit};

/// Where the sprites' pixels go.
pub(crate) struct SpriteLayer<'a, B> {
    model: Model,
    graphics: &'a Graphics<'a, B>,
    canvas: Option<&'a mut Canvas>,
    collisions: &'a mut Collisions,
    coverage: [Coverage; TABLE],
}

impl<'a, B: Bus> SpriteLayer<'a, B> {
    #[inline(always)]
    pub fn new(
        model: Model,
        graphics: &'a Graphics<'a, B>,
        canvas: Option<&'a mut Canvas>,
        collisions: &'a mut Collisions,
    ) -> Self {
        Self { model, graphics, canvas, collisions, coverage: [Coverage::default(); TABLE] }
    }

    /// The counters change after the line's early fetches and before its late ones, and touch no pixel before then.
    #[inline(always)]
    pub fn run(&mut self, sprites: &mut Sprites, line: u16) {
        let (timing, span, busy) = (self.model.timing(), self.graphics.span, sprites.busy());
        self.run_part(sprites, busy, span.within(1, timing.start_display - 1));
        sprites.control(self.graphics.registers, timing, line, span);
        self.run_part(sprites, busy, span.within(timing.start_display, timing.cycles));
    }

    fn run_part(&mut self, sprites: &mut Sprites, busy: u8, part: Span) {
        if part.len() == 0 {
            return;
        }
        let (timing, registers) = (self.model.timing(), self.graphics.registers);
        let in_part = cycles_from_to(part.first, part.last);
        for sprite in each_bit(busy) {
            let bit = 1 << sprite;
            let x_match = timing.drawing[usize::from(registers.sprite_x(sprite) / 8)];
            let mut events = (timing.sprite_events[sprite] | x_match) & in_part;
            let mut cycle = part.first;
            loop {
                if sprites.shifting & bit == 0 {
                    cycle = events.trailing_zeros() as u8;
                }
                if cycle > part.last {
                    break;
                }
                let [pointer, data, loaded] = timing.fetch[sprite];
                let arming = cycle == timing.start_display + 1;
                let matched = x_match >> cycle & 1 != 0;
                let row = Span { first: cycle, last: cycle + Sprites::row_cycles(sprite, registers) + 1 };
                let undisturbed = !arming && row.last <= part.last && !row.has(data) && !row.has(loaded);
                if matched && undisturbed && sprites.armed & !sprites.shifting & bit != 0 {
                    let (mut row, mut at) = (sprites.draw_row(sprite, registers), cycle);
                    while let Some(planes) = row.next_cycle() {
                        self.show(sprite, at, planes);
                        at += 1;
                    }
                } else if matched || arming || sprites.shifting & bit != 0 {
                    let planes = sprites.draw(sprite, self.model, cycle, registers, registers);
                    self.show(sprite, cycle, planes);
                }
                if cycle == pointer || cycle == data {
                    sprites.fetch(timing.slot[usize::from(cycle)], registers, self.graphics.bus, true);
                }
                if events.trailing_zeros() == cycle.into() {
                    events &= events - 1;
                }
                cycle += 1;
            }
        }
    }

    /// Sprites come in order, so a pixel that is already covered belongs to one with higher priority.
    #[inline]
    fn show(&mut self, sprite: usize, cycle: u8, planes: Planes) {
        if planes.opaque() == 0 {
            return;
        }
        let (bit, registers) = (1 << sprite, self.graphics.registers);
        let behind = self.canvas.is_some() && registers.sprite_bit(SPRITE_PRIORITY, sprite);
        let foreground =
            if behind || self.collisions.data & bit == 0 { self.graphics.foreground(cycle) } else { 0 };
        let coverage = &mut self.coverage[usize::from(cycle)];
        if let Some(canvas) = &mut self.canvas {
            let hidden = coverage.any() | if behind { foreground } else { 0 };
            for (ink, pixels) in planes.inks(sprite) {
                canvas.paint_over(cycle, pixels & !hidden, ink.colour(registers));
            }
        }
        self.collisions.sprite |= coverage.add(sprite, planes.opaque());
        self.collisions.data |= if planes.opaque() & foreground != 0 { bit } else { 0 };
    }
}

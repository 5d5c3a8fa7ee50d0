//! The reference: one cycle of the whole chip.

use crate::border::Edges;
use crate::graphics::{Cell, Ink, is_foreground};
use crate::matrix::{IDLE_ADDRESS, is_bad_line};
use crate::model::{Slot, Span, cycle};
use crate::registers::{
    BMM, BORDER_COLOUR, CONTROL_1, CONTROL_2, DATA_COLLISION, IRST, Registers, SCROLL, SPRITE_COLLISION,
    SPRITE_PRIORITY, Settling,
};
use crate::sprite_dma::pointer_address;
use crate::sprite_pixels::Coverage;
use crate::{BA_CYCLES_TO_AEC, Bus, Vic, each_bit};

const LIGHT_GREY: u8 = 15;
/// The g-access in which a late bad line ends the idle state goes astray. These are the commonest addresses.
const LEAVING_IDLE_NMOS: u16 = 0x38ff;
const LEAVING_IDLE_HMOS: u16 = 0x3807;
const REFRESH_PAGE: u16 = 0x3f00;
const REFRESHES_PER_LINE: u16 = 5;

impl Vic {
    /// Runs one cycle, up to the CPU's access.
    pub fn step(&mut self, bus: &impl Bus) {
        let timing = self.model.timing();
        if self.cycle == timing.cycles {
            self.next_line();
        }
        self.cycle += 1;
        let (line, cycle) = (self.line, self.cycle);
        let settling = self.settling.take();
        let fading =
            std::mem::replace(&mut self.fading, settling.filter(|access| access.fades(self.model.is_hmos())));
        let old = self.registers.before(settling);

        let cell = self.g_access(bus, old[CONTROL_1]);
        let border_before = self.border.main;
        self.border.compare_column(&self.registers, line, cycle);
        self.draw(&old, [fading, settling], border_before);
        self.feed_sequencer(cell);

        self.compare_line();
        self.sprites.control(&self.registers, timing, line, Span { first: cycle, last: cycle });
        match cycle {
            cycle::LOAD_VC => self.matrix.load_vc(),
            cycle::UPDATE_RC => self.matrix.update_rc(),
            _ => {}
        }

        let ba_low = timing.ba(self.sprites.dma, self.matrix.bad_line) >> cycle & 1 != 0;
        self.ba_cycles = if ba_low { BA_CYCLES_TO_AEC.min(self.ba_cycles + 1) } else { 0 };
        let aec_low = self.aec_low();
        self.sprites.fetch(timing.slot[usize::from(cycle)], &self.registers, bus, aec_low);
        if self.matrix.bad_line && (cycle::FIRST_C_ACCESS..=cycle::LAST_C_ACCESS).contains(&cycle) {
            if aec_low {
                self.matrix.c_access(&self.registers, bus, 0);
            } else {
                self.matrix.c_access_without_bus(bus);
            }
        }
        self.step_light_pen();
    }

    /// Moves the beam to just before the next line's first cycle.
    #[inline]
    pub(crate) fn next_line(&mut self) {
        let timing = self.model.timing();
        self.matrix.leave_line(&self.registers, self.line);
        (self.line, self.cycle) = (self.line + 1, 0);
        if self.line == timing.lines {
            self.line = 0;
            self.matrix.begin_frame();
        }
        self.frame_finished |= self.video && self.line == timing.line_after_picture();
    }

    /// Everything that is compared with the raster line. It happens in every cycle, but can only turn out
    /// differently after the line or a register has changed.
    #[inline]
    pub(crate) fn compare_line(&mut self) {
        let matches = self.raster_at(self.line, self.cycle) == self.registers.raster_compare();
        if matches && !self.raster_matches {
            self.interrupts |= IRST;
        }
        self.raster_matches = matches;
        self.border.compare_line(&self.registers, self.line, self.cycle);
        self.matrix.compare_line(&self.registers, self.line);
    }

    fn g_access(&mut self, bus: &impl Bus, old_control: u8) -> Option<Cell> {
        self.matrix.fetched = 0;
        if !(cycle::FIRST_G_ACCESS..=cycle::LAST_G_ACCESS).contains(&self.cycle) {
            return None;
        }
        self.matrix.fetched = bus.fetch(self.g_address(bus, old_control));
        let cell = self.matrix.cell(0, self.matrix.fetched);
        self.matrix.count(1);
        Some(cell)
    }

    /// The address lines see a write to $D011 a cycle late on the HMOS chips. On the NMOS chips only BMM's fall is
    /// late, and a change of BMM can come between the two halves of an address.
    fn g_address(&self, bus: &impl Bus, old_control: u8) -> u16 {
        let (hmos, control) = (self.model.is_hmos(), self.registers[CONTROL_1]);
        let enabled = self.matrix.enabled_on(&self.registers, self.line);
        if !self.matrix.displaying && enabled && is_bad_line(&self.registers, self.line) {
            return if hmos { LEAVING_IDLE_HMOS } else { LEAVING_IDLE_NMOS };
        }
        let under = |control: u8| self.matrix.g_address(&self.registers, control, 0);
        let (old, new) = (under(old_control), under(control));
        if hmos {
            old
        } else if (control ^ old_control) & BMM != 0
            && bus.is_character_rom(new)
            && !bus.is_character_rom(old)
        {
            // The ROM gets its low byte from a latch, and its high byte from the chip's pins.
            new & 0xff00 | old & 0x00ff
        } else {
            under(control | old_control & BMM)
        }
    }

    fn feed_sequencer(&mut self, cell: Option<Cell>) {
        let cell = cell.filter(|_| !self.border.vertical);
        if cell.is_some() {
            self.sequencer.scroll = self.registers[CONTROL_2] & SCROLL;
        }
        self.sequencer.queue = [self.sequencer.queue[1], cell.unwrap_or(self.sequencer.blank())];
    }

    /// Eight pixels: graphics, then sprites, then the border over both.
    fn draw(&mut self, old: &Registers, [fading, settling]: [Option<Settling>; 2], border_before: bool) {
        let row = self.row().filter(|_| (cycle::FIRST_VISIBLE..=cycle::LAST_VISIBLE).contains(&self.cycle));
        let (mut inks, mut foreground) = ([Ink(0); 8], 0);
        let hmos = self.model.is_hmos();
        let modes = [old.before(fading).mode(), old.mode(), self.registers.mode()];
        if row.is_some() || self.sprites.busy() != 0 {
            self.sequencer.cycle(
                modes,
                hmos,
                #[inline(always)]
                |position, pixel, cell, mode| {
                    foreground = foreground << 1 | u8::from(is_foreground(pixel));
                    inks[position] = cell.inks(mode)[usize::from(pixel & 3)];
                },
            );
        } else {
            self.sequencer.cycle(modes, hmos, |_, _, _, _| {});
        }

        let before = self.collisions;
        self.draw_sprites(old, fading, foreground, &mut inks);
        match settling {
            Some(Settling::Read { register: SPRITE_COLLISION }) => self.collisions.sprite = 0,
            Some(Settling::Read { register: DATA_COLLISION }) => self.collisions.data = 0,
            _ => {}
        }
        self.interrupts |= self.collisions.interrupts_since(before);

        let Some(row) = row else { return };
        let edge = Edges::of(&self.registers).pixel;
        let pixels = &mut self.pixels[row + usize::from(self.cycle - cycle::FIRST_VISIBLE) * 8..][..8];
        for (position, ink) in inks.iter_mut().enumerate() {
            if if position < edge { border_before } else { self.border.main } {
                *ink = Ink(BORDER_COLOUR);
            }
            pixels[position] = ink.colour(&self.registers);
        }
        // A colour register that is being written gives one more pixel of its old colour, or the HMOS grey dot.
        if matches!(settling, Some(Settling::Write { register, .. }) if register >= BORDER_COLOUR && register == inks[0].0)
        {
            pixels[0] = if hmos { LIGHT_GREY } else { inks[0].colour(old) };
        }
    }

    /// Of the sprites on a pixel, the lowest-numbered wins, and only its priority is weighed against the graphics.
    fn draw_sprites(
        &mut self,
        old: &Registers,
        fading: Option<Settling>,
        foreground: u8,
        inks: &mut [Ink; 8],
    ) {
        let colliding = |register: u8| if fading == Some(Settling::Read { register }) { 0x0f } else { 0xff };
        let (mut coverage, mut covered) = (Coverage::default(), 0);
        for sprite in each_bit(self.sprites.busy()) {
            let planes = self.sprites.draw(sprite, self.model, self.cycle, old, &self.registers);
            if planes.opaque() == 0 {
                continue;
            }
            // A new priority counts from pixel 6.
            let behind = |registers: &Registers, pixels: u8| {
                if registers.sprite_bit(SPRITE_PRIORITY, sprite) { pixels } else { 0 }
            };
            let hidden = covered | foreground & (behind(old, 0xfc) | behind(&self.registers, 0x03));
            for (ink, pixels) in planes.inks(sprite) {
                each_bit(pixels & !hidden).for_each(|bit| inks[7 - bit] = ink);
            }
            covered |= planes.opaque();
            self.collisions.sprite |= coverage.add(sprite, planes.opaque() & colliding(SPRITE_COLLISION));
            self.collisions.data |=
                u8::from(planes.opaque() & foreground & colliding(DATA_COLLISION) != 0) << sprite;
        }
    }

    /// The byte that the chip read in the first half of this cycle. It lingers on the bus, and the CPU gets it
    /// when it reads where nothing answers.
    pub fn lingering_byte(&self, bus: &impl Bus) -> u8 {
        match (self.model.timing().slot[usize::from(self.cycle)], self.cycle) {
            (Slot::Pointer(sprite), _) => bus.fetch(pointer_address(&self.registers, sprite)),
            (Slot::Data(sprite), _) => self.sprites.each[usize::from(sprite)].shifter.data.to_be_bytes()[1],
            (_, cycle::FIRST_REFRESH..=cycle::LAST_REFRESH) => {
                // The refresh counter starts each frame at $FF and counts down.
                let refreshes = self.line * REFRESHES_PER_LINE + u16::from(self.cycle - cycle::FIRST_REFRESH);
                bus.fetch(REFRESH_PAGE | !refreshes & 0xff)
            }
            (_, cycle::FIRST_G_ACCESS..=cycle::LAST_G_ACCESS) => self.matrix.fetched,
            _ => bus.fetch(IDLE_ADDRESS),
        }
    }
}

//! When sprites start and end, and the p- and s-accesses that feed them.

use serde::{Deserialize, Serialize};

use crate::matrix::IDLE_ADDRESS;
use crate::model::{Slot, Span, Timing, cycle};
use crate::registers::{Registers, SPRITE_ENABLE, SPRITE_Y_EXPAND};
use crate::sprite_pixels::Shifter;
use crate::{Bus, Vic, each_bit};

/// The pointers are the last eight bytes of the screen's kilobyte.
const POINTERS: u16 = 0x3f8;
const MC_BITS: u8 = 0x3f;
const SPRITE_SIZE: u8 = 63;
/// What an s-access gets when nothing drives the chip's internal bus.
const FLOATING: u8 = 0xff;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Sprite {
    mc: u8,
    mc_base: u8,
    pointer: u8,
    /// The first s-access's byte, held while the old data still shifts.
    first_byte: u8,
    pub shifter: Shifter,
}

impl Default for Sprite {
    fn default() -> Self {
        Self { mc: 0, mc_base: 0, pointer: 0, first_byte: FLOATING, shifter: Shifter::default() }
    }
}

/// The eight sprites. Each byte here has a bit for each.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Sprites {
    pub dma: u8,
    /// The Y expansion flip-flop is clear: the row just fetched will be fetched again.
    repeat_row: u8,
    pub display: u8,
    /// `display` as the pixel pipeline sees it: an X match starts the shifter.
    pub armed: u8,
    pub shifting: u8,
    pub each: [Sprite; 8],
}

/// The enabled sprites, out of `among`, whose Y register equals the raster's low byte.
#[inline(always)]
pub(crate) fn matching_y(registers: &Registers, line: u16, among: u8) -> u8 {
    let among = among & registers[SPRITE_ENABLE];
    if among == 0 {
        return 0;
    }
    among
        & (0..8).fold(0, |found, sprite| found | u8::from(registers.sprite_y(sprite) == line as u8) << sprite)
}

#[inline]
pub(crate) fn pointer_address(registers: &Registers, sprite: u8) -> u16 {
    registers.matrix_base() | POINTERS | u16::from(sprite)
}

impl Sprite {
    #[inline]
    fn s_access(&mut self, bus: &impl Bus, has_bus: bool) -> u8 {
        let address = u16::from(self.pointer) << 6 | u16::from(self.mc);
        self.mc = (self.mc + 1) & MC_BITS;
        if has_bus { bus.fetch(address) } else { FLOATING }
    }

    #[inline]
    fn load(&mut self, second: u8, third: u8) {
        let first = std::mem::replace(&mut self.first_byte, FLOATING);
        self.shifter.data = u32::from_be_bytes([first, second, third, 0]);
    }

    /// Without DMA the shift register is loaded all the same, with an idle access's byte in the middle.
    #[inline]
    pub fn load_without_dma(&mut self, idle_byte: u8) {
        self.load(idle_byte, FLOATING);
    }

    /// The same, when no register access can have leaked in.
    #[inline]
    pub fn load_undisturbed(&mut self, idle_byte: u8) {
        self.first_byte = FLOATING;
        self.load_without_dma(idle_byte);
    }
}

impl Sprites {
    pub fn is_valid(&self) -> bool {
        self.each.iter().all(|sprite| sprite.mc | sprite.mc_base <= MC_BITS && sprite.shifter.is_valid())
    }

    /// The sprites that are being fetched or shown.
    #[inline]
    pub fn busy(&self) -> u8 {
        self.dma | self.display | self.armed | self.shifting
    }

    /// The counters and flip-flops, for a run of cycles that has no s-access in its midst.
    #[inline(always)]
    pub fn control(&mut self, registers: &Registers, timing: &Timing, line: u16, cycles: Span) {
        if cycles.has(cycle::UPDATE_MCBASE) {
            for number in each_bit(self.dma & !self.repeat_row) {
                let sprite = &mut self.each[number];
                sprite.mc_base = sprite.mc;
                if sprite.mc_base == SPRITE_SIZE {
                    self.dma &= !(1 << number);
                }
            }
        }
        if cycles.has(timing.start_dma) || cycles.has(timing.start_dma + 1) {
            for number in each_bit(matching_y(registers, line, !self.dma)) {
                self.dma |= 1 << number;
                self.repeat_row &= !(1 << number);
                self.each[number].mc_base = 0;
            }
        }
        if cycles.has(cycle::TOGGLE_Y_EXPANSION) {
            self.repeat_row ^= self.dma & registers[SPRITE_Y_EXPAND];
        }
        if cycles.has(timing.start_display) {
            for number in each_bit(self.dma) {
                self.each[number].mc = self.each[number].mc_base;
            }
            self.display = self.dma & (self.display | matching_y(registers, line, self.dma & !self.display));
        }
    }

    /// A clear bit in $D017 sets the flip-flop at once. In the cycle before MCBASE is updated, that mixes the
    /// old and the new count: the "sprite crunch".
    pub fn clear_y_expansion(&mut self, which: u8, cycle: u8) {
        if cycle == cycle::UPDATE_MCBASE - 1 {
            for number in each_bit(which & self.repeat_row) {
                let Sprite { mc, mc_base, .. } = &mut self.each[number];
                *mc = *mc & *mc_base & 0b10_1010 | (*mc | *mc_base) & 0b01_0101;
            }
        }
        self.repeat_row &= !which;
    }

    /// The accesses of a sprite's cycle. Those in the CPU's half need AEC low.
    #[inline(always)]
    pub fn fetch(&mut self, slot: Slot, registers: &Registers, bus: &impl Bus, aec_low: bool) {
        match slot {
            Slot::Pointer(number) if self.dma >> number & 1 != 0 => {
                let sprite = &mut self.each[usize::from(number)];
                sprite.pointer = bus.fetch(pointer_address(registers, number));
                sprite.first_byte = sprite.s_access(bus, aec_low);
            }
            Slot::Data(number) => {
                let sprite = &mut self.each[usize::from(number)];
                if self.dma >> number & 1 != 0 {
                    let (second, third) = (sprite.s_access(bus, true), sprite.s_access(bus, aec_low));
                    sprite.load(second, third);
                } else {
                    sprite.load_without_dma(bus.fetch(IDLE_ADDRESS));
                }
            }
            Slot::Pointer(_) | Slot::None => {}
        }
    }
}

impl Vic {
    /// Whether BA falls in this cycle only because sprite 0's DMA has just been switched on. That takes part of
    /// the cycle: the CPU still sees it in time, but an REU does not.
    pub fn ba_falls_late(&self) -> bool {
        (self.cycle, self.ba_cycles) == (self.model.timing().start_dma, 1)
            && self.sprites.each[0].mc_base == 0
            && matching_y(&self.registers, self.line, 1) != 0
    }

    /// A register access puts its byte on the internal bus, where an s-access that has no memory picks it up.
    #[inline]
    pub(crate) fn leak_into_sprite(&mut self, value: u8) {
        match self.model.timing().slot[usize::from(self.cycle)] {
            _ if self.aec_low() => {}
            Slot::Pointer(number) => self.sprites.each[usize::from(number)].first_byte = value,
            Slot::Data(number) => {
                let data = &mut self.sprites.each[usize::from(number)].shifter.data;
                *data = *data & 0xffff_0000 | u32::from(value) << 8;
            }
            Slot::None => {}
        }
    }
}

//! The sprites' shift registers, and collisions.

use serde::{Deserialize, Serialize};

use crate::graphics::Ink;
use crate::model::Model;
use crate::registers::{
    IMBC, IMMC, Registers, SPRITE_COLOUR, SPRITE_MULTICOLOUR, SPRITE_MULTICOLOUR_0, SPRITE_MULTICOLOUR_1,
    SPRITE_X_EXPAND,
};
use crate::sprite_dma::Sprites;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shifter {
    /// 24 bits, at the top.
    pub data: u32,
    /// The value being shown: 0 is transparent, and a hires pixel is 2.
    pixel: u8,
    /// The X expansion flip-flop: the next pixel repeats the last.
    repeat: bool,
    /// The next bit is the second of a multicolour pair.
    second_of_pair: bool,
}

impl Shifter {
    pub fn is_valid(&self) -> bool {
        self.pixel < 4 && self.data & 0xff == 0
    }

    #[inline(always)]
    fn shift(&mut self, multicolour: bool, expanded: bool) {
        if !self.repeat {
            if !multicolour {
                self.pixel = (self.data >> 30) as u8 & 2;
            } else {
                if !self.second_of_pair {
                    self.pixel = (self.data >> 30) as u8;
                }
                self.second_of_pair = !self.second_of_pair;
            }
            self.data <<= 1;
        }
        self.repeat = expanded && !self.repeat;
    }
}

/// One sprite's eight pixels in a cycle, as two planes with the first pixel in bit 7.
#[derive(Clone, Copy, Default)]
pub(crate) struct Planes {
    pub high: u8,
    pub low: u8,
}

impl Planes {
    #[inline(always)]
    pub fn opaque(self) -> u8 {
        self.high | self.low
    }

    /// Each of the sprite's three inks, with the pixels that have it.
    #[inline(always)]
    pub fn inks(self, sprite: usize) -> [(Ink, u8); 3] {
        [
            (Ink(SPRITE_MULTICOLOUR_0), self.low & !self.high),
            (Ink(SPRITE_COLOUR + sprite as u8), self.high & !self.low),
            (Ink(SPRITE_MULTICOLOUR_1), self.high & self.low),
        ]
    }
}

/// A whole row of a sprite, as two planes with the first pixel in the top bit.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    high: u64,
    low: u64,
}

impl Row {
    /// Takes the next cycle's pixels off the front.
    #[inline(always)]
    pub fn next_cycle(&mut self) -> Option<Planes> {
        let planes = (self.high | self.low != 0)
            .then_some(Planes { high: (self.high >> 56) as u8, low: (self.low >> 56) as u8 });
        *self = Self { high: self.high << 8, low: self.low << 8 };
        planes
    }
}

/// Makes each bit two.
#[inline(always)]
fn doubled(bits: u32) -> u64 {
    let steps = [
        (16, 0x0000_ffff_0000_ffff),
        (8, 0x00ff_00ff_00ff_00ff),
        (4, 0x0f0f_0f0f_0f0f_0f0f),
        (2, 0x3333_3333_3333_3333),
        (1, 0x5555_5555_5555_5555),
    ];
    steps.iter().fold(u64::from(bits), |bits, &(shift, mask)| (bits | bits << shift) & mask) * 3
}

impl Sprites {
    /// For how many cycles after its X match a shifter can run, if nothing disturbs it.
    #[inline(always)]
    pub fn row_cycles(number: usize, registers: &Registers) -> u8 {
        if registers.sprite_bit(SPRITE_X_EXPAND, number) { 6 } else { 3 }
    }

    /// What [`Self::draw`] gives from an X match on, all at once, if nothing disturbs the shifter until it is empty.
    #[inline(always)]
    pub fn draw_row(&mut self, number: usize, registers: &Registers) -> Row {
        let data = std::mem::take(&mut self.each[number].shifter).data;
        let planes = if registers.sprite_bit(SPRITE_MULTICOLOUR, number) {
            [(data >> 1 & 0x5555_5555) * 3, (data & 0x5555_5555) * 3]
        } else {
            [data, 0]
        };
        let expanded = registers.sprite_bit(SPRITE_X_EXPAND, number);
        let place = |plane: u32| {
            (if expanded { doubled(plane) } else { u64::from(plane) << 32 })
                >> (registers.sprite_x(number) % 8)
        };
        Row { high: place(planes[0]), low: place(planes[1]) }
    }

    /// A sprite's pixels in one cycle, while the registers go from `old` to `new`.
    ///
    /// A new X counts from the next cycle, X expansion from pixel 6, and multicolour from pixel 6 (HMOS) or 7.
    /// The shifter stands still, repeating its last pixel, while its data arrives, and is then switched off.
    #[inline(always)]
    pub fn draw(
        &mut self,
        number: usize,
        model: Model,
        cycle: u8,
        old: &Registers,
        new: &Registers,
    ) -> Planes {
        let (timing, bit) = (model.timing(), 1 << number);
        let start = old.sprite_x(number).wrapping_sub(timing.x[usize::from(cycle)]);
        let mut armed = self.armed & bit != 0;
        if cycle == timing.start_display + 1 {
            self.armed = self.armed & !bit | self.display & bit;
        }
        let mut shifting = self.shifting & bit != 0;
        let mut planes = Planes::default();
        if !shifting && start >= 8 {
            return planes;
        }

        let [_, loading, loaded] = timing.fetch[number].map(|fetch_cycle| fetch_cycle == cycle);
        let mut halted = loaded;
        let mut expanded = old.sprite_bit(SPRITE_X_EXPAND, number);
        let mut multicolour = old.sprite_bit(SPRITE_MULTICOLOUR, number);
        let toggled = multicolour != new.sprite_bit(SPRITE_MULTICOLOUR, number);
        let mut shifter = self.each[number].shifter;
        for position in 0..8 {
            match position {
                2 => shifting &= !loaded,
                3 => halted |= loading,
                4 => armed = self.armed & bit != 0,
                6 => {
                    expanded = new.sprite_bit(SPRITE_X_EXPAND, number);
                    if toggled && model.is_hmos() {
                        multicolour = !multicolour;
                        shifter.second_of_pair ^= shifter.repeat;
                    }
                }
                7 => {
                    halted &= !loaded;
                    if toggled && !model.is_hmos() {
                        multicolour = !multicolour;
                        shifter.second_of_pair = true;
                    }
                }
                _ => {}
            }
            if position == start && armed && !shifting && !halted {
                (shifting, shifter.repeat, shifter.second_of_pair) = (true, false, false);
            }
            if shifting {
                if !halted {
                    shifter.shift(multicolour, expanded);
                }
                planes.high |= (shifter.pixel >> 1) << (7 - position);
                planes.low |= (shifter.pixel & 1) << (7 - position);
                if shifter.data == 0 && shifter.pixel == 0 {
                    (shifting, shifter) = (false, Shifter::default());
                }
            }
        }
        self.each[number].shifter = shifter;
        self.shifting = self.shifting & !bit | u8::from(shifting) << number;
        planes
    }
}

/// The opaque pixels of each sprite in one cycle, a byte each.
#[derive(Clone, Copy, Default)]
pub(crate) struct Coverage(u64);

impl Coverage {
    /// The pixels that any sprite covers.
    #[inline(always)]
    pub fn any(self) -> u8 {
        let half = self.0 | self.0 >> 32;
        let quarter = half | half >> 16;
        (quarter | quarter >> 8) as u8
    }

    /// Adds a sprite's pixels, and gives the sprites that this makes collide.
    #[inline(always)]
    pub fn add(&mut self, sprite: usize, opaque: u8) -> u8 {
        let overlap = self.0 & u64::from_ne_bytes([opaque; 8]);
        self.0 |= u64::from(opaque) << (8 * sprite);
        if overlap == 0 {
            return 0;
        }
        (0..8).fold(1 << sprite, |hit, other| hit | u8::from((overlap >> (8 * other)) as u8 != 0) << other)
    }
}

/// $D01E and $D01F.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Collisions {
    pub sprite: u8,
    pub data: u8,
}

impl Collisions {
    /// Only the first collision in an empty register interrupts.
    #[inline]
    pub fn interrupts_since(self, before: Self) -> u8 {
        let first = |before: u8, now: u8, latch: u8| if before == 0 && now != 0 { latch } else { 0 };
        first(before.sprite, self.sprite, IMMC) | first(before.data, self.data, IMBC)
    }
}

//! The graphics data sequencer: fetched bytes in, pixels out.

use serde::{Deserialize, Serialize};

use crate::registers::{BACKGROUND_COLOUR, BMM, ECM, MCM, MULTICOLOUR_BITMAP, Registers};

const BLACK: u8 = 0;
/// In multicolour text mode, this bit of a character's colour makes it multicolour.
const MULTICOLOUR_FLAG: u8 = 0x08;

/// A g-access's byte, with the screen code and colour that go with it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Cell {
    pub bits: u8,
    pub code: u8,
    pub colour: u8,
}

/// Where a pixel's colour comes from: a colour's number, or else the number of a colour register.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Ink(pub u8);

impl Ink {
    #[inline(always)]
    pub fn colour(self, registers: &Registers) -> u8 {
        if self.0 < 16 { self.0 } else { registers[self.0] }
    }
}

/// Pixel values 2 and 3 are foreground: they collide with sprites and can hide them.
#[inline(always)]
pub(crate) fn is_foreground(pixel: u8) -> bool {
    pixel & 2 != 0
}

impl Cell {
    /// Whether MCM would make this cell's bits count in pairs.
    #[inline(always)]
    fn can_pair(self, mode: u8) -> bool {
        mode & BMM != 0 || self.colour & MULTICOLOUR_FLAG != 0
    }

    #[inline(always)]
    pub fn is_multicolour(self, mode: u8) -> bool {
        mode & MCM != 0 && self.can_pair(mode)
    }

    /// The pixel value of a set bit that counts alone. It picks the colour if MCM changes under it.
    #[inline(always)]
    pub fn hires_pixel(self, mode: u8) -> u8 {
        if self.can_pair(mode) { 2 } else { 3 }
    }

    /// The inks of pixel values 0 to 3.
    #[inline(always)]
    pub fn inks(self, mode: u8) -> [Ink; 4] {
        let (background, high, low) = (BACKGROUND_COLOUR, self.code >> 4, self.code & 0x0f);
        let extended = background + (self.code >> 6);
        let [zero, one, two, three] = match mode {
            0 => [background, background, self.colour, self.colour],
            MCM => [background, background + 1, background + 2, self.colour & 7],
            BMM => [low, low, high, high],
            MULTICOLOUR_BITMAP => [background, high, low, self.colour],
            ECM => [extended, extended, self.colour, self.colour],
            _ => [BLACK; 4],
        };
        [Ink(zero), Ink(one), Ink(two), Ink(three)]
    }

    /// Which of the eight pixels are foreground, the first in bit 7.
    #[inline(always)]
    pub fn foreground(self, mode: u8) -> u8 {
        let high_bits = self.bits & 0xaa;
        if self.is_multicolour(mode) { high_bits | high_bits >> 1 } else { self.bits }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Sequencer {
    /// A fetch reaches the shift register two cycles later. The older one is first.
    pub queue: [Cell; 2],
    /// The pixel of each cycle at which the shift register is loaded. It follows XSCROLL only while there are
    /// graphics to show.
    pub scroll: u8,
    /// The cell being shifted out.
    pub cell: Cell,
    /// The next pixel is the second of a multicolour pair, and repeats `pixel`.
    pub second_of_pair: bool,
    pub pixel: u8,
}

impl Sequencer {
    pub fn is_valid(&self) -> bool {
        self.scroll < 8
            && self.pixel < 4
            && self.cell.colour | self.queue[0].colour | self.queue[1].colour < 16
    }

    /// Shifts out pixel `position` of a cycle and gives its value.
    #[inline(always)]
    pub fn shift(&mut self, position: u8, mode: u8) -> u8 {
        if position == self.scroll {
            (self.cell, self.second_of_pair) = (self.queue[0], false);
        }
        if !self.cell.is_multicolour(mode) {
            self.pixel = (self.cell.bits >> 7) * self.cell.hires_pixel(mode);
        } else if !self.second_of_pair {
            self.pixel = self.cell.bits >> 6;
        }
        self.cell.bits <<= 1;
        self.second_of_pair = !self.second_of_pair;
        self.pixel
    }

    /// What goes into the queue when there are no graphics: no bits, in the last cell's colours.
    #[inline(always)]
    pub fn blank(&self) -> Cell {
        Cell { bits: 0, ..self.queue[1] }
    }

    /// The state after a cycle that loaded `cell`, in closed form.
    #[inline(always)]
    pub fn finish_cycle(&mut self, cell: Cell, mode: u8) {
        let last = 7 - self.scroll;
        self.pixel = if cell.is_multicolour(mode) {
            cell.bits << (last & 6) >> 6
        } else {
            (cell.bits << last >> 7) * cell.hires_pixel(mode)
        };
        self.cell = Cell { bits: cell.bits << last << 1, ..cell };
        self.second_of_pair = last & 1 == 0;
    }

    /// A cycle's eight pixels, while the mode goes from `old` to `new`; a cycle earlier it was `older`. `emit` gets
    /// each one's position and value, and the cell and the mode that colour it.
    ///
    /// MCM reaches the colour selection at pixel 4, and the pairing of bits at pixel 7. On the NMOS chips ECM and
    /// BMM rise at pixel 4 and fall at pixel 6. On the HMOS chips they change with the next cycle, and the black of
    /// an invalid mode lasts a pixel longer than the mode.
    #[inline(always)]
    pub fn cycle(
        &mut self,
        [older, old, new]: [u8; 3],
        hmos: bool,
        mut emit: impl FnMut(usize, u8, Cell, u8),
    ) {
        if older == old && old == new {
            for position in 0..8 {
                let pixel = self.shift(position, new);
                emit(position.into(), pixel, self.cell, new);
            }
            return;
        }
        let lingering = |from: u8, to: u8| if from & ECM != 0 && from != ECM { from } else { to };
        let (mut mode, mut pairing) = (lingering(older, old), old & MCM);
        for position in 0..8 {
            match position {
                1 => mode = old,
                4 if hmos => mode = lingering(old, old & !MCM | new & MCM),
                4 => mode = old & !MCM | new,
                5 if hmos => mode = old & !MCM | new & MCM,
                6 if !hmos => mode = new,
                7 => {
                    self.second_of_pair |= new & !old & MCM != 0;
                    pairing = new & MCM;
                }
                _ => {}
            }
            let pixel = self.shift(position, mode & !MCM | pairing);
            emit(position.into(), pixel, self.cell, mode);
        }
    }
}

//! The MOS VIC-II video chip, PAL and NTSC.
//!
//! [`Vic::step`] is the reference: one cycle, eight pixels, written to be read (`step.rs`). The host steps the
//! chip first and makes the CPU's access of that cycle second. Cycles count from 1 in each raster line, and
//! counters have the names that Christian Bauer's article on the chip gives them: VC, RC, VMLI, MC.
//!
//! The rest lets a host leave the chip behind, and gives the very same state and picture:
//!
//! - [`Vic::advance`] runs undisturbed stretches of a line in bulk (`span.rs`), and skips blank lines (`blank.rs`).
//! - [`Vic::quiet_cycles`] says how long BA and IRQ will stay as they are (`predict.rs`). The host must catch up
//!   for any cycle in which BA is low. That covers all matrix and sprite fetches.
//! - [`Vic::graphics_window`] says which stores must wait for a catch-up.
//! - [`Vic::read_ahead`] and [`Vic::write_ahead`] serve the register accesses that need no catch-up.
//!
//! An inner crate of Breadbin, which any release may change. Other programs use `breadbin-harness`.

mod blank;
mod border;
mod frame;
mod graphics;
mod light_pen;
mod matrix;
mod model;
mod paint;
mod predict;
mod registers;
mod span;
mod span_graphics;
mod span_sprites;
mod sprite_dma;
mod sprite_pixels;
mod step;
#[cfg(test)]
mod tests;

pub use frame::{Frame, PALETTE};
pub use matrix::IDLE_ADDRESSES;
pub use model::Model;
use serde::{Deserialize, Serialize};

/// What the chip can read. Addresses have 14 bits: the bank is the host's business.
pub trait Bus {
    /// A byte of RAM or ROM.
    fn fetch(&self, address: u16) -> u8;

    /// Whether the character ROM answers at an address.
    fn is_character_rom(&self, address: u16) -> bool;

    /// A byte of the video matrix. It is read in the second half of a cycle, when a cartridge may map memory otherwise.
    fn fetch_matrix(&self, address: u16) -> u8 {
        self.fetch(address)
    }

    /// A nibble of colour RAM. `offset` is below 1024.
    fn colour(&self, offset: u16) -> u8;

    /// What the CPU has on the data bus. The chip sees it in place of colour RAM until AEC falls.
    fn cpu_data(&self) -> u8;
}

/// BA falls three cycles before the chip takes the CPU's half of a cycle, since the CPU may have three writes left.
const BA_CYCLES_TO_AEC: u8 = 4;

/// The video chip.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Vic {
    model: Model,
    registers: registers::Registers,
    /// The line that the beam is on.
    line: u16,
    /// The cycle of that line that ran last.
    cycle: u8,
    /// The raster compare's output: the interrupt comes from its rising edge.
    raster_matches: bool,
    /// $D019's four latches.
    interrupts: u8,
    /// For how many cycles BA has been low, up to `BA_CYCLES_TO_AEC`.
    ba_cycles: u8,
    /// The CPU's last access takes effect in stages during the next cycle.
    settling: Option<registers::Settling>,
    /// The access before that, if it still has an effect on the next cycle's first pixels.
    fading: Option<registers::Settling>,
    matrix: matrix::Matrix,
    sequencer: graphics::Sequencer,
    border: border::Border,
    sprites: sprite_dma::Sprites,
    collisions: sprite_pixels::Collisions,
    light_pen: light_pen::LightPen,
    #[serde(with = "serde_bytes")]
    pixels: Vec<u8>,
    #[serde(skip)]
    video: bool,
    #[serde(skip)]
    frame_finished: bool,
}

impl Vic {
    /// A chip at power-on, about to begin a frame, with video off.
    pub fn new(model: Model) -> Self {
        let timing = model.timing();
        Self {
            model,
            registers: Default::default(),
            line: timing.lines - 1,
            cycle: timing.cycles,
            raster_matches: false,
            interrupts: 0,
            ba_cycles: 0,
            settling: None,
            fading: None,
            matrix: Default::default(),
            sequencer: Default::default(),
            border: Default::default(),
            sprites: Default::default(),
            collisions: Default::default(),
            light_pen: Default::default(),
            pixels: vec![0; frame::WIDTH * usize::from(timing.visible_lines)],
            video: false,
            frame_finished: false,
        }
    }

    /// Which chip this is.
    pub fn model(&self) -> Model {
        self.model
    }

    /// Whether IRQ is asserted.
    #[inline]
    pub fn irq(&self) -> bool {
        self.interrupts & self.registers[registers::INTERRUPT_ENABLE] != 0
    }

    /// Whether BA is low in this cycle, which holds up the CPU's reads.
    #[inline]
    pub fn ba_low(&self) -> bool {
        self.ba_cycles > 0
    }

    /// Whether the chip has taken the CPU's half of this cycle.
    #[inline]
    pub fn aec_low(&self) -> bool {
        self.ba_cycles >= BA_CYCLES_TO_AEC
    }

    /// Whether the next cycle owes nothing to a recent access or to the light pen.
    #[inline]
    fn is_settled(&self) -> bool {
        self.settling.is_none() && self.fading.is_none() && !self.light_pen.edge
    }

    /// The raster line and the cycle within it.
    pub fn position(&self) -> (u16, u8) {
        (self.line, self.cycle)
    }

    /// Whether this state, perhaps decoded from a file, is one that the chip can run from.
    pub fn is_valid(&self) -> bool {
        let timing = self.model.timing();
        self.line < timing.lines
            && (1..=timing.cycles).contains(&self.cycle)
            && self.ba_cycles <= BA_CYCLES_TO_AEC
            && self.registers.is_valid()
            && self.settling.into_iter().chain(self.fading).all(registers::Settling::is_valid)
            && self.matrix.is_valid()
            && self.sequencer.is_valid()
            && self.sprites.is_valid()
            && self.pixels.len() == frame::WIDTH * usize::from(timing.visible_lines)
            && self.pixels.iter().fold(0, |all, pixel| all | pixel) < 16
    }
}

/// The numbers of the bits that are set, lowest first.
#[inline(always)]
fn each_bit(mut bits: u8) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let number = (bits != 0).then(|| bits.trailing_zeros() as usize & 7);
        bits &= bits.wrapping_sub(1);
        number
    })
}

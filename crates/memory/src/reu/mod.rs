//! The RAM Expansion Unit: DRAM behind the 8726 DMA controller, whose registers are in I/O 2.
//!
//! A write to the command register, or after it one to $FF00, starts a transfer. While [`Reu::is_transferring`] the
//! CPU is off the bus, and the host calls [`Reu::step`] in every cycle (`transfer.rs`).

mod dram;
mod transfer;

use dram::Dram;
pub use dram::ReuSize;
use serde::{Deserialize, Serialize};
use transfer::Phase;
pub use transfer::{Ba, Dma};

/// The registers repeat through I/O 2.
const REGISTER_LINES: u16 = 0x1f;
const STATUS: u16 = 0;
const COMMAND: u16 = 1;
const C64_LOW: u16 = 2;
const C64_HIGH: u16 = 3;
const REU_LOW: u16 = 4;
const REU_HIGH: u16 = 5;
const BANK: u16 = 6;
const LENGTH_LOW: u16 = 7;
const LENGTH_HIGH: u16 = 8;
const INTERRUPT_MASK: u16 = 9;
const ADDRESS_CONTROL: u16 = 10;

// The status register. The interrupt mask has its three top bits in the same places.
const INTERRUPT: u8 = 0x80;
const END_OF_BLOCK: u8 = 0x40;
const VERIFY_ERROR: u8 = 0x20;
const EVENTS: u8 = INTERRUPT | END_OF_BLOCK | VERIFY_ERROR;
/// A jumper says that the DRAMs have 256 kilobits each, not 64.
const LARGE_CHIPS: u8 = 0x10;

// The command register.
const EXECUTE: u8 = 0x80;
const AUTOLOAD: u8 = 0x20;
const IGNORE_FF00: u8 = 0x10;

// The address control register.
const FIX_C64: u8 = 0x80;
const FIX_REU: u8 = 0x40;

/// The controller counts three bits of the bank. Larger units keep the rest in a latch that cannot be read.
const COUNTED_BANK: u8 = 0x07;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Counters {
    c64: u16,
    reu: u16,
    bank: u8,
    /// 0 stands for 65536.
    length: u16,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Controller {
    events: u8,
    command: u8,
    counters: Counters,
    /// What was last written to the counters. Autoload takes them back from here.
    written: Counters,
    interrupt_mask: u8,
    address_control: u8,
    phase: Phase,
    /// The C64's byte, between the two halves of a swap.
    swapped: u8,
    /// BA was low in the last cycle.
    ba_was_low: bool,
}

impl Default for Controller {
    fn default() -> Self {
        let counters = Counters { c64: 0, reu: 0, bank: 0, length: u16::MAX };
        Self {
            events: 0,
            command: IGNORE_FF00,
            counters,
            written: counters,
            interrupt_mask: 0,
            address_control: 0,
            phase: Phase::Idle,
            swapped: 0,
            ba_was_low: false,
        }
    }
}

impl Controller {
    fn update_interrupt(&mut self) {
        if self.interrupt_mask & INTERRUPT != 0 && self.events & self.interrupt_mask & !INTERRUPT != 0 {
            self.events |= INTERRUPT;
        }
    }
}

/// A 1700, 1764 or 1750, or one of their larger successors.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reu {
    controller: Controller,
    dram: Dram,
}

impl Reu {
    /// A unit at power-on.
    pub fn new(size: ReuSize) -> Self {
        Self { controller: Controller::default(), dram: Dram::new(size) }
    }

    /// Whether this state, perhaps decoded from a file, can be run from.
    pub fn is_valid(&self) -> bool {
        self.dram.is_valid()
    }

    /// RESET reaches the controller. The DRAM keeps its contents.
    pub fn reset(&mut self) {
        self.controller = Controller::default();
    }

    /// All of its memory.
    pub fn ram(&self) -> &[u8] {
        self.dram.bytes()
    }

    /// Whether IRQ is asserted.
    pub fn irq(&self) -> bool {
        self.controller.events & INTERRUPT != 0
    }

    /// Whether DMA is asserted.
    #[inline]
    pub fn is_transferring(&self) -> bool {
        self.controller.phase != Phase::Idle
    }

    /// A register, without side effects. Bits that do not exist read as 1.
    pub fn peek(&self, address: u16) -> u8 {
        let Controller { events, command, counters, interrupt_mask, address_control, .. } = self.controller;
        match address & REGISTER_LINES {
            STATUS => events | if self.dram.has_large_chips() { LARGE_CHIPS } else { 0 },
            COMMAND => command,
            C64_LOW => counters.c64.to_le_bytes()[0],
            C64_HIGH => counters.c64.to_le_bytes()[1],
            REU_LOW => counters.reu.to_le_bytes()[0],
            REU_HIGH => counters.reu.to_le_bytes()[1],
            BANK => counters.bank | !COUNTED_BANK,
            LENGTH_LOW => counters.length.to_le_bytes()[0],
            LENGTH_HIGH => counters.length.to_le_bytes()[1],
            INTERRUPT_MASK => interrupt_mask | !EVENTS,
            ADDRESS_CONTROL => address_control | !(FIX_C64 | FIX_REU),
            _ => 0xff,
        }
    }

    /// Reads a register. Reading the status clears it.
    pub fn read(&mut self, address: u16) -> u8 {
        let value = self.peek(address);
        if address & REGISTER_LINES == STATUS {
            self.controller.events = 0;
        }
        value
    }

    /// Writes a register, in a cycle with this level of BA.
    pub fn write(&mut self, address: u16, value: u8, ba: Ba) {
        let controller = &mut self.controller;
        let Controller { counters, written, .. } = controller;
        // Writing either half of a counter reloads all 16 bits.
        let load = |counter: &mut u16, written: &mut u16, half: u16| {
            let mut bytes = written.to_le_bytes();
            bytes[usize::from(half)] = value;
            *written = u16::from_le_bytes(bytes);
            *counter = *written;
        };
        match address & REGISTER_LINES {
            COMMAND => {
                controller.command = value;
                if value & (EXECUTE | IGNORE_FF00) == EXECUTE | IGNORE_FF00 {
                    controller.start(ba);
                }
            }
            register @ (C64_LOW | C64_HIGH) => load(&mut counters.c64, &mut written.c64, register - C64_LOW),
            register @ (REU_LOW | REU_HIGH) => load(&mut counters.reu, &mut written.reu, register - REU_LOW),
            BANK => (counters.bank, written.bank) = (value, value),
            register @ (LENGTH_LOW | LENGTH_HIGH) => {
                load(&mut counters.length, &mut written.length, register - LENGTH_LOW);
            }
            INTERRUPT_MASK => {
                controller.interrupt_mask = value & EVENTS;
                controller.update_interrupt();
            }
            ADDRESS_CONTROL => controller.address_control = value,
            _ => {}
        }
    }

    /// The CPU writes to $FF00, in a cycle with this level of BA.
    pub fn trigger(&mut self, ba: Ba) {
        if self.controller.command & (EXECUTE | IGNORE_FF00) == EXECUTE {
            self.controller.start(ba);
        }
    }
}

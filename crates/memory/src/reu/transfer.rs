//! A transfer, cycle by cycle. A byte takes one cycle, or two in a swap, and the VIC comes first.

use serde::{Deserialize, Serialize};

use super::{
    AUTOLOAD, COUNTED_BANK, Controller, END_OF_BLOCK, EXECUTE, FIX_C64, FIX_REU, IGNORE_FF00, Reu,
    VERIFY_ERROR,
};

/// The command register's low bits.
const TRANSFER_TYPE: u8 = 0x03;
const STASH: u8 = 0;
const FETCH: u8 = 1;
const SWAP: u8 = 2;

/// The 1700's bank counter wraps after this bank.
const LAST_SMALL_BANK: u8 = 1;

/// The VIC's claim on a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ba {
    /// The bus is free.
    High,
    /// BA falls in this cycle, but after the controller has looked at it.
    FallsLate,
    /// BA is low, but the VIC does not use the bus yet.
    Low,
    /// The VIC has the bus.
    Taken,
}

impl Ba {
    fn is_seen_low(self) -> bool {
        matches!(self, Self::Low | Self::Taken)
    }
}

/// The REU's access to the C64 in one cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dma {
    /// It waits.
    None,
    /// It reads this address. The host passes the byte to [`Reu::take`].
    Read(u16),
    /// It writes this byte there.
    Write(u16, u8),
}

/// What the next cycle is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Phase {
    Idle,
    /// Waiting for BA to be high, before the first byte.
    Start,
    /// A byte, or the first half of its swap.
    Byte,
    /// The second half of a swap.
    SwapWrite,
    /// The byte after one that did not verify.
    AfterMismatch,
}

impl Controller {
    pub(super) fn start(&mut self, ba: Ba) {
        (self.phase, self.ba_was_low) = (Phase::Start, ba.is_seen_low());
    }

    fn is_at_last_byte(&self) -> bool {
        self.counters.length == 1
    }

    fn finish(&mut self, events: u8) {
        self.phase = Phase::Idle;
        self.events |= events;
        self.update_interrupt();
        if self.command & AUTOLOAD != 0 {
            self.counters = self.written;
        }
        self.command = self.command & !EXECUTE | IGNORE_FF00;
    }
}

impl Reu {
    /// Begins a cycle of a transfer.
    #[inline]
    pub fn step(&mut self, ba: Ba) -> Dma {
        let controller = &mut self.controller;
        let low = ba.is_seen_low();
        let just_fell = !std::mem::replace(&mut controller.ba_was_low, low) && ba == Ba::Low;
        let (c64, is_last) = (controller.counters.c64, controller.is_at_last_byte());
        if controller.phase == Phase::Start && !low {
            controller.phase = Phase::Byte;
        }
        match (controller.phase, controller.command & TRANSFER_TYPE) {
            // A write is under way before BA can stop it, unless it is the last. The first is not counted.
            (Phase::Start, FETCH) if just_fell => Dma::Write(c64, self.read_dram()),
            (Phase::Byte, FETCH) if !low || just_fell && !is_last => {
                let value = self.read_dram();
                self.next_byte();
                Dma::Write(c64, value)
            }
            // A swap's two halves alternate whatever BA does. Each read counts until the VIC takes the bus.
            (Phase::Byte, SWAP) => {
                controller.phase = Phase::SwapWrite;
                if ba == Ba::Taken { Dma::None } else { Dma::Read(c64) }
            }
            (Phase::SwapWrite, _) => {
                controller.phase = Phase::Byte;
                if low && !(is_last && ba == Ba::Low) {
                    return Dma::None;
                }
                let value = self.read_dram();
                self.write_dram(self.controller.swapped);
                self.next_byte();
                Dma::Write(c64, value)
            }
            (Phase::Byte | Phase::AfterMismatch, _) if !low => Dma::Read(c64),
            _ => Dma::None,
        }
    }

    /// Ends a cycle that [`Self::step`] made a read.
    #[inline]
    pub fn take(&mut self, value: u8) {
        match self.controller.command & TRANSFER_TYPE {
            STASH => {
                self.write_dram(value);
                self.next_byte();
            }
            SWAP => self.controller.swapped = value,
            _ => self.verify(value),
        }
    }

    /// The controller stops a cycle after a mismatch. It has compared one more byte by then, but not counted it.
    fn verify(&mut self, value: u8) {
        let matches = value == self.read_dram();
        if self.controller.phase == Phase::AfterMismatch {
            let is_last = self.controller.is_at_last_byte();
            return self.controller.finish(if matches && is_last { END_OF_BLOCK } else { 0 });
        }
        if !matches {
            self.controller.events |= VERIFY_ERROR;
            self.controller.phase = Phase::AfterMismatch;
        }
        self.next_byte();
    }

    #[inline]
    fn read_dram(&mut self) -> u8 {
        self.dram.read(self.controller.counters.bank, self.controller.counters.reu)
    }

    #[inline]
    fn write_dram(&mut self, value: u8) {
        self.dram.write(self.controller.counters.bank, self.controller.counters.reu, value);
    }

    /// Counts a byte as done. The length stops at 1.
    #[inline]
    fn next_byte(&mut self) {
        let Controller { counters, address_control, command, .. } = &mut self.controller;
        if *address_control & FIX_C64 == 0 {
            counters.c64 = counters.c64.wrapping_add(1);
        }
        if *address_control & FIX_REU == 0 {
            counters.reu = counters.reu.wrapping_add(1);
            if counters.reu == 0 {
                let wraps = !self.dram.has_large_chips() && counters.bank & COUNTED_BANK == LAST_SMALL_BANK;
                let next = if wraps { 0 } else { counters.bank.wrapping_add(1) };
                counters.bank = counters.bank & !COUNTED_BANK | next & COUNTED_BANK;
            }
        }
        if counters.length != 1 {
            counters.length = counters.length.wrapping_sub(1);
            return;
        }
        if *command & TRANSFER_TYPE == FETCH {
            // The DRAM is always a byte ahead, which shows in its latch.
            self.read_dram();
        }
        self.controller.finish(END_OF_BLOCK);
    }
}

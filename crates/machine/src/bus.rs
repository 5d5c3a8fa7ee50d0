//! The CPU's bus. The usual access counts one cycle down and indexes an array; all else is out of line.

use breadbin_cpu::Bus;
use breadbin_memory::PORT_END;

use crate::board::{BLOCK_SHIFT, Board};
use crate::schedule::CpuAccess;

/// Lives for one run, so that the compiler can keep the countdown in a register.
pub(crate) struct CpuBus<'a> {
    pub board: &'a mut Board,
    /// Cycles left until the schedule's `quiet_until`. This is the clock: the board's is stale between slow accesses.
    left: i64,
}

impl<'a> CpuBus<'a> {
    #[inline(always)]
    pub fn new(board: &'a mut Board) -> Self {
        Self { left: board.cycles_left(), board }
    }

    #[inline(always)]
    pub fn clock(&self) -> u64 {
        self.board.clock_when(self.left)
    }

    #[inline(always)]
    fn slow_read(&mut self, address: u16) -> u8 {
        let value;
        (value, self.left) = self.board.read_cycle(address, self.left);
        value
    }
}

impl Bus for CpuBus<'_> {
    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.left -= 1;
        match self.board.memory.read_plain(address) {
            Some(value) if self.left >= 0 && address >= PORT_END => value,
            _ => self.slow_read(address),
        }
    }

    #[inline(always)]
    fn read_low(&mut self, address: u16) -> u8 {
        self.left -= 1;
        if self.left >= 0 && address >= PORT_END {
            self.board.memory.ram()[usize::from(address)]
        } else {
            self.slow_read(address)
        }
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        self.left -= 1;
        if self.left >= 0
            && address >= PORT_END
            && self.board.watched_blocks >> (address >> BLOCK_SHIFT) & 1 == 0
        {
            self.board.memory.write_ram(address, value);
        } else {
            self.left = self.board.write_cycle(address, value, self.left);
        }
    }

    #[inline(always)]
    fn interrupt(&self, irq_masked: bool, cycles_ago: u32) -> bool {
        let lines = &self.board.interrupts;
        lines.may_interrupt(irq_masked)
            && lines.asked_in(self.clock().saturating_sub(cycles_ago.into()), irq_masked)
    }

    #[inline(always)]
    fn take_nmi(&mut self) -> bool {
        let clock = self.clock();
        self.board.interrupts.take_nmi(clock)
    }

    #[inline(always)]
    fn held_cycles(&self) -> u32 {
        let (cycle, held) = self.board.schedule.last_stall;
        if cycle == self.clock() { held } else { 0 }
    }
}

impl Board {
    #[inline(always)]
    fn cycles_left(&self) -> i64 {
        self.schedule.quiet_until.wrapping_sub(self.clock) as i64
    }

    #[inline(always)]
    fn clock_when(&self, left: i64) -> u64 {
        self.schedule.quiet_until.wrapping_sub(left as u64)
    }

    #[cold]
    #[inline(never)]
    fn read_cycle(&mut self, address: u16, left: i64) -> (u8, i64) {
        self.clock = self.clock_when(left);
        if left < 0 {
            self.run_due_chips(CpuAccess::Read(address));
            self.wait_for_ba(address);
        }
        (self.read(address), self.cycles_left())
    }

    /// BA does not stop a write: the CPU never makes more than three in a row, and AEC waits that long.
    #[cold]
    #[inline(never)]
    fn write_cycle(&mut self, address: u16, value: u8, left: i64) -> i64 {
        self.clock = self.clock_when(left);
        if left < 0 {
            self.run_due_chips(CpuAccess::Write(value));
        }
        if self.expansion.dma {
            self.dma_cycle()
        } else {
            self.write(address, value)
        }
        self.cycles_left()
    }
}

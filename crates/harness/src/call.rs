//! Calling one routine.

use breadbin_kernal::Computer;
use breadbin_machine::flag;

use crate::front_end::Event;
use crate::{C64, Result};

/// The registers that a routine takes and gives back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Registers {
    /// The accumulator.
    pub a: u8,
    /// The X index.
    pub x: u8,
    /// The Y index.
    pub y: u8,
    /// The flags, `NV-BDIZC`. By default only I is set, so that no IRQ adds to the count of cycles.
    pub status: u8,
}

impl Default for Registers {
    fn default() -> Self {
        Self { a: 0, x: 0, y: 0, status: flag::I }
    }
}

/// What a routine gave back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Returned {
    /// The registers after its `RTS`.
    pub registers: Registers,
    /// The cycles from its first instruction to the end of its `RTS`. Those that the VIC-II took are among
    /// them; to have none, blank the screen and wait for a frame.
    pub cycles: u64,
}

impl C64 {
    /// Runs the routine at `address` until it returns. Whatever the processor was doing then goes on, with
    /// its own registers. After an error, the machine is left in the routine.
    ///
    /// ```
    /// use breadbin_harness::{C64, Registers};
    ///
    /// let mut c64 = C64::builder().boot()?;
    /// c64.poke(0xd011, 0); // No bad lines.
    /// c64.run_frame();
    /// c64.run_frame();
    /// c64.write_ram(0xc000, &[0x0a, 0xe8, 0x60]); // ASL, INX, RTS
    /// let returned = c64.call(0xc000, Registers { a: 21, ..Registers::default() })?;
    /// assert_eq!((returned.registers.a, returned.registers.x, returned.cycles), (42, 1, 2 + 2 + 6));
    /// # Ok::<(), breadbin_harness::Error>(())
    /// ```
    pub fn call(&mut self, address: u16, Registers { a, x, y, status }: Registers) -> Result<Returned> {
        let expected = format!("the routine at ${address:04X} to return");
        // Coming back to a breakpoint that has been served would serve it twice.
        for _ in 0..16 {
            let cpu = self.state.machine.cpu();
            if cpu.interrupt_pending() || self.breakpoints.contains(&cpu.pc) {
                self.run_cycles(1);
            }
        }
        let machine = &mut self.state.machine;
        let interrupted = machine.registers();
        if !machine.cpu().is_jammed() {
            machine.set_registers(breadbin_kernal::Registers { a, x, y, status, ..interrupted });
            machine.enter_subroutine(address);
        }
        let suspended = self.state.console.suspend();
        let (start, deadline) = (self.cycles(), self.deadline(self.timeout));
        self.is_in_call = true;
        let mut events = std::iter::repeat_with(|| self.step(deadline));
        let end = events.find(|event| matches!(event, Event::Returned | Event::Time | Event::Jammed));
        self.is_in_call = false;
        if end != Some(Event::Returned) {
            return Err(self.gave_up(&expected, self.timeout));
        }
        let breadbin_kernal::Registers { a, x, y, status, .. } = self.state.machine.registers();
        self.state.machine.set_registers(interrupted);
        self.state.console.resume(suspended);
        Ok(Returned { registers: Registers { a, x, y, status }, cycles: self.cycles() - start })
    }
}

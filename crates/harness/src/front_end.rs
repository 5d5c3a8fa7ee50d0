//! What `breadbin run` needs beyond the library: to follow a run as it happens, and to answer for the user.
//!
//! For Breadbin's own commands: not part of the library's promise.

use std::fmt;

use breadbin_kernal::console::{Console, Feeder, LONGEST_TYPED_LINE};
pub use breadbin_kernal::console::{Glyph, Output, Reader};
use breadbin_machine::{Cpu, Machine, disassemble};
use breadbin_media::petscii::{Charset, RETURN};

pub use crate::error::printable;
use crate::typing::Hunger;
use crate::{C64, Error, Result};

/// Why [`C64::step`] has returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The clock has reached the limit.
    Time,
    /// The beam has finished a frame. Only with video on.
    Frame,
    /// This instruction has run. Only with [`Requests::trace`].
    Instruction(Traced),
    /// The screen editor waits, and nothing is queued for it. Told once for each wait.
    Waiting(Reader),
    /// A program looks for a key, and there is none: see [`C64::give_key`]. Only with [`Requests::keys`].
    NoKey,
    /// The program wrote this to $D7FF. Only with [`C64::set_debug_cart`].
    DebugCart(u8),
    /// The processor has just jammed.
    Jammed,
    /// The subroutine of [`C64::call`] has returned.
    Returned,
}

/// What the harness follows, at some cost in speed.
#[derive(Clone, Copy, Debug)]
pub struct Requests {
    /// The text that is shown, which [`C64::wait_for`] needs. On at first.
    pub text: bool,
    /// [`Event::NoKey`].
    pub keys: bool,
    /// [`Event::Instruction`].
    pub trace: bool,
}

impl Default for Requests {
    fn default() -> Self {
        Self { text: true, keys: false, trace: false }
    }
}

/// An instruction, with the registers and the clock before it. It displays as a line of `--trace`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Traced {
    cpu: Cpu,
    bytes: [u8; 3],
    clock: u64,
}

impl Traced {
    /// The instruction that is about to run, unless an interrupt or a jam is.
    pub(crate) fn next(machine: &Machine) -> Option<Self> {
        let cpu = *machine.cpu();
        let bytes = [0, 1, 2].map(|offset| machine.peek(cpu.pc.wrapping_add(offset)));
        cpu.instruction_is_next().then_some(Self { cpu, bytes, clock: machine.clock() })
    }
}

impl fmt::Display for Traced {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Cpu { a, x, y, sp, pc, .. } = self.cpu;
        let instruction = disassemble(pc, self.bytes);
        write!(f, "{pc:04X} ")?;
        for (index, byte) in self.bytes.iter().enumerate() {
            if index < instruction.size() { write!(f, " {byte:02X}") } else { f.write_str("   ") }?;
        }
        let (text, status, clock) = (instruction.to_string(), self.cpu.status(), self.clock);
        write!(f, "  {text:12} A:{a:02X} X:{x:02X} Y:{y:02X} P:{status:02X} SP:{sp:02X} CYC:{clock}")
    }
}

/// `line` with the RETURN that enters it, if it fits the screen editor from `column` on.
pub(crate) fn entered(line: &[u8], column: usize) -> Result<Vec<u8>> {
    let is_quoted = line.iter().filter(|&&code| code == b'"').count() % 2 == 1;
    // The last column sends the cursor on to the next line, and in quote mode it cannot be brought back.
    let room = (LONGEST_TYPED_LINE - usize::from(is_quoted)).saturating_sub(column);
    if line.len() > room {
        let length = line.len();
        let cause =
            format!("the line has {length} characters, and the C64's screen editor takes only {room}");
        return Err(Error::input(cause + " here; split it, or put a long BASIC line in a .bas file"));
    }
    Ok([line, &[RETURN]].concat())
}

#[doc(hidden)]
impl C64 {
    /// What the harness follows.
    pub fn requests(&mut self) -> &mut Requests {
        &mut self.requests
    }

    /// The cycle at which the last run was asked to end, which the clock may have passed to finish an
    /// instruction. Counting from here, a run of N cycles and one of M end where one of N + M does.
    pub fn moment(&self) -> u64 {
        self.cycles().saturating_sub(self.state.overshoot)
    }

    /// Whether an autostart has yet to type `LOAD` and `RUN`.
    pub fn is_autostarting(&self) -> bool {
        self.state.autostart.is_starting()
    }

    /// Whether a write to $D7FF is an event.
    pub fn set_debug_cart(&mut self, on: bool) {
        self.state.machine.set_debug_cart(on);
    }

    /// The address of the opcode on which the processor has jammed, if it has.
    pub fn jammed_at(&self) -> Option<u16> {
        let cpu = self.state.machine.cpu();
        cpu.is_jammed().then_some(cpu.pc)
    }

    /// Whether the screen has the character set with small letters.
    pub fn shows_lower_case(&self) -> bool {
        Console::charset(&self.state.machine) == Charset::Lower
    }

    /// Takes the transcript with its control codes and prompts.
    pub fn take_output(&mut self) -> impl Iterator<Item = Output> {
        self.collect_output();
        self.transcript.drain(..)
    }

    /// Adds to the transcript what is held back because it may be the start of BASIC's prompt.
    pub fn release_output(&mut self) {
        self.state.console.release_output();
    }

    /// Text as PETSCII, by this machine's rule for letters.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>> {
        breadbin_media::escape::encode(text, self.letters).map_err(Error::input)
    }

    /// Queues a line of PETSCII for BASIC's prompt. A program that has asked for keys in vain for five seconds
    /// gets it instead.
    pub fn queue_command(&mut self, line: &[u8]) -> Result<()> {
        self.state.feeder.queue_command(&entered(line, 0)?);
        Ok(())
    }

    /// Answers [`Event::Waiting`] with a line of PETSCII.
    pub fn give_line(&mut self, line: &[u8], reader: Reader) -> Result<()> {
        let state = &mut self.state;
        let line = entered(line, Feeder::column(&state.machine))?;
        state.feeder.begin_line(&line, reader, &mut state.machine);
        self.told_waiting = false;
        Ok(())
    }

    /// Answers a program's [`Event::Waiting`] with the next line queued for the prompt, if there is one.
    pub fn give_command(&mut self) -> bool {
        let state = &mut self.state;
        let Some(line) = state.feeder.take_command() else { return false };
        state.feeder.begin_line(&line, Reader::Program, &mut state.machine);
        self.told_waiting = false;
        true
    }

    /// Answers [`Event::NoKey`].
    pub fn give_key(&mut self, code: u8) {
        Feeder::put_key(code, &mut self.state.machine);
        self.state.hunger = Hunger::default();
    }
}

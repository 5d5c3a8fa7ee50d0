//! A machine whose KERNAL routines can be called from Rust.

use breadbin_cpu::flag;
use breadbin_machine::{Key, Machine, Model, Roms, Stop};

pub const SCNKEY: u16 = 0xff9f;
pub const CHRIN: u16 = 0xffcf;
pub const CHROUT: u16 = 0xffd2;
pub const GETIN: u16 = 0xffe4;
pub const PLOT: u16 = 0xfff0;
pub const NDX: u16 = 0xc6;
pub const KEYD: u16 = 0x0277;

/// Where the stand-in for BASIC waits, after a cold start and after a warm one.
pub const COLD: u16 = 0xa004;
pub const WARM: u16 = 0xa007;
/// Where calls return to.
const CALLER: u16 = 0xa00a;
const STAND_IN: &str = "* = $a000 : !word $a004, $a007 : jmp * : jmp * : jmp *";
/// The loop in which the editor waits for a key.
const WAITING: u16 = 0xe5cd;
const PATIENCE: u64 = 5_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Registers {
    pub a: u8,
    pub x: u8,
    pub y: u8,
    pub carry: bool,
}

pub fn axy(a: u8, x: u8, y: u8) -> Registers {
    Registers { a, x, y, carry: false }
}

#[derive(Clone)]
pub struct Bench {
    pub machine: Machine,
}

impl Bench {
    pub fn new(roms: &str) -> Self {
        Self::of_model(roms, Model::default())
    }

    pub fn of_model(roms: &str, model: Model) -> Self {
        let found = crate::support::roms(roms);
        let [_, kernal, chargen] = found.c64().map(|rom| rom.bytes());
        let basic = breadbin_asm::assemble(STAND_IN).unwrap().bytes(0xa000..=0xbfff).try_into().unwrap();
        let roms =
            Roms { basic: &basic, kernal: kernal.try_into().unwrap(), chargen: chargen.try_into().unwrap() };
        let mut bench = Bench { machine: Machine::new(model, roms) };
        bench.run_to(&[COLD]);
        bench
    }

    /// Runs to the first of these addresses that is reached.
    #[track_caller]
    pub fn run_to(&mut self, addresses: &[u16]) -> u16 {
        addresses.iter().for_each(|&address| self.machine.set_breakpoint(address, true));
        let stop = self.machine.run(self.machine.clock() + PATIENCE);
        addresses.iter().for_each(|&address| self.machine.set_breakpoint(address, false));
        assert!(matches!(stop, Stop::Breakpoint), "{stop:?} at ${:04x}", self.machine.cpu().pc);
        self.machine.cpu().pc
    }

    /// Makes the processor's next step the first of a subroutine.
    pub fn enter(&mut self, address: u16, registers: Registers) {
        self.machine.write_ram(0x01fe, &(CALLER - 1).to_le_bytes());
        let cpu = self.machine.cpu_mut();
        *cpu = breadbin_cpu::Cpu::at(address);
        (cpu.a, cpu.x, cpu.y, cpu.sp) = (registers.a, registers.x, registers.y, 0xfd);
        cpu.set_status(if registers.carry { flag::C } else { 0 });
    }

    #[track_caller]
    pub fn call(&mut self, address: u16, registers: Registers) -> Registers {
        self.enter(address, registers);
        self.run_to(&[CALLER]);
        self.registers()
    }

    fn registers(&self) -> Registers {
        let cpu = self.machine.cpu();
        Registers { carry: cpu.status() & flag::C != 0, ..axy(cpu.a, cpu.x, cpu.y) }
    }

    pub fn print(&mut self, text: impl AsRef<[u8]>) {
        for &code in text.as_ref() {
            assert_eq!(self.call(CHROUT, axy(code, 1, 2)), axy(code, 1, 2));
        }
    }

    /// Starts CHRIN, which waits for a line to be typed.
    pub fn start_input(&mut self) {
        self.enter(CHRIN, axy(0, 1, 2));
        self.run_to(&[WAITING]);
    }

    /// Types one character into a waiting CHRIN. Returns the line, if that ended it.
    pub fn type_code(&mut self, code: u8) -> Option<Vec<u8>> {
        self.machine.write_ram(KEYD, &[code]);
        self.machine.write_ram(NDX, &[1]);
        while self.run_to(&[WAITING, CALLER]) == WAITING {
            if self.peek(NDX) == 0 {
                return None;
            }
        }
        Some(self.rest_of_line(self.registers()))
    }

    /// Calls CHRIN up to the next RETURN.
    pub fn rest_of_line(&mut self, mut read: Registers) -> Vec<u8> {
        let mut line = Vec::new();
        loop {
            assert_eq!(read, axy(read.a, 1, 2));
            if self.peek(0xd0) == 0 {
                assert_eq!(read.a, b'\r');
                return line;
            }
            line.push(read.a);
            read = self.call(CHRIN, axy(0, 1, 2));
        }
    }

    /// Types `text` and RETURN into CHRIN.
    pub fn input(&mut self, text: &[u8]) -> Vec<u8> {
        self.start_input();
        text.iter().for_each(|&code| assert_eq!(self.type_code(code), None));
        self.type_code(b'\r').unwrap()
    }

    /// Holds exactly these keys down.
    pub fn hold(&mut self, keys: &[Key]) {
        self.machine.release_keys();
        keys.iter().for_each(|&key| self.machine.set_key(key, true));
    }

    /// Lets the jiffy interrupt run this many times.
    pub fn jiffies(&mut self, count: u32) {
        for _ in 0..count {
            self.run_to(&[0xea81]);
            self.run_to(&[COLD, CALLER]);
        }
    }

    /// Empties the key queue with GETIN.
    pub fn keys(&mut self) -> Vec<u8> {
        (0..self.peek(NDX)).map(|_| self.call(GETIN, Registers::default()).a).collect()
    }

    pub fn peek(&self, address: u16) -> u8 {
        self.machine.peek(address)
    }

    pub fn bytes(&self, address: u16, count: u16) -> Vec<u8> {
        (address..address + count).map(|address| self.peek(address)).collect()
    }

    /// A row of letters, digits and punctuation, with `~` for any other screen code.
    pub fn row(&self, row: u16) -> String {
        let show = |code| match code {
            0x00..0x20 => char::from(code + 0x40),
            0x20..0x40 => char::from(code),
            _ => '~',
        };
        self.bytes(0x0400 + 40 * row, 40).into_iter().map(show).collect::<String>().trim_end().into()
    }

    /// The row, and the column in the logical line.
    pub fn cursor(&mut self) -> (u8, u8) {
        let place = self.call(PLOT, Registers { carry: true, ..Registers::default() });
        (place.x, place.y)
    }
}

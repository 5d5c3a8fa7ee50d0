//! The chip through its pins and registers. Times are counted from the last write, which is cycle 0.

mod interrupts;
mod keyboard;
mod serial;
mod skipping;
mod timers;
mod tod;

use breadbin_cia::{Cia, Model};

const PRA: u8 = 0x0;
const PRB: u8 = 0x1;
const DDRA: u8 = 0x2;
const DDRB: u8 = 0x3;
const TA_LO: u8 = 0x4;
const TA_HI: u8 = 0x5;
const TB_LO: u8 = 0x6;
const TB_HI: u8 = 0x7;
const TOD_10THS: u8 = 0x8;
const TOD_SEC: u8 = 0x9;
const TOD_MIN: u8 = 0xa;
const TOD_HR: u8 = 0xb;
const SDR: u8 = 0xc;
const ICR: u8 = 0xd;
const CRA: u8 = 0xe;
const CRB: u8 = 0xf;

const START: u8 = 0x01;
const PB_ON: u8 = 0x02;
const TOGGLE: u8 = 0x04;
const ONE_SHOT: u8 = 0x08;
const LOAD: u8 = 0x10;
const COUNT_CNT: u8 = 0x20;
const CASCADE: u8 = 0x40;
const SERIAL_OUT: u8 = 0x40;

const MODELS: [Model; 2] = [Model::Mos6526, Model::Mos8521];
const PAL: u32 = 985_248;

/// A CPU's side of the bus, with nothing on the ports. Every access takes one cycle.
trait Bus {
    fn load(&mut self, register: u8) -> u8;
    fn store(&mut self, writes: &[(u8, u8)]);
    /// A register, without side effects, in each of the next `N` cycles.
    fn watch<const N: usize>(&mut self, register: u8) -> [u8; N];
}

impl Bus for Cia {
    fn load(&mut self, register: u8) -> u8 {
        self.step();
        self.read(register, self.ports())
    }

    fn store(&mut self, writes: &[(u8, u8)]) {
        for &(register, value) in writes {
            self.step();
            self.write(register, value);
        }
    }

    fn watch<const N: usize>(&mut self, register: u8) -> [u8; N] {
        std::array::from_fn(|_| {
            self.step();
            self.peek(register, self.ports())
        })
    }
}

/// A PAL chip whose timers are stopped, with `a` and `b` in their latches and counters.
fn with_latches(model: Model, a: u16, b: u16) -> Cia {
    let mut cia = Cia::new(model, PAL, 50);
    let ([a_low, a_high], [b_low, b_high]) = (a.to_le_bytes(), b.to_le_bytes());
    cia.store(&[(TA_LO, a_low), (TA_HI, a_high), (TB_LO, b_low), (TB_HI, b_high)]);
    cia.advance(4);
    cia
}

//! The 6522 Versatile Interface Adapter: two ports with handshake lines, two timers and a shift register.
//!
//! In a cycle the chip is first stepped and then accessed. Of its control lines only CA1 is an input in the 1541.

mod shifter;
#[cfg(test)]
mod tests;
mod timers;

use serde::{Deserialize, Serialize};
use shifter::{Mode, Shifter};
use timers::{Carries, Timer1, Timer2};

pub(crate) const ORB: u8 = 0x0;
pub(crate) const ORA: u8 = 0x1;
const DDRB: u8 = 0x2;
const DDRA: u8 = 0x3;
const T1C_L: u8 = 0x4;
const T1C_H: u8 = 0x5;
const T1L_L: u8 = 0x6;
const T1L_H: u8 = 0x7;
const T2C_L: u8 = 0x8;
const T2C_H: u8 = 0x9;
const SR: u8 = 0xa;
const ACR: u8 = 0xb;
const PCR: u8 = 0xc;
const IFR: u8 = 0xd;
const IER: u8 = 0xe;
pub(crate) const ORA_NO_HANDSHAKE: u8 = 0xf;

// The interrupt flags. Those of CA2, CB1 and CB2 need an edge from outside, which the 1541 cannot give.
const CA1_FLAG: u8 = 0x02;
const SR_FLAG: u8 = 0x04;
const T2_FLAG: u8 = 0x20;
const T1_FLAG: u8 = 0x40;
/// Reads as "any" in IFR; written to IER, it chooses between setting and clearing.
const TOP_BIT: u8 = 0x80;

// The auxiliary control register.
const LATCH_A: u8 = 0x01;
const T2_COUNTS_PB6: u8 = 0x20;
const T1_FREE_RUNNING: u8 = 0x40;
const T1_DRIVES_PB7: u8 = 0x80;

// The peripheral control register: CA1's edge, and three bits each for CA2 and CB2.
const CA1_RISING: u8 = 0x01;
const CA2_SHIFT: u8 = 1;
const CB2_SHIFT: u8 = 5;
const HANDSHAKE: u8 = 0b100;
const PULSE: u8 = 0b101;
const HELD_LOW: u8 = 0b110;

const PB6: u8 = 0x40;
const PB7: u8 = 0x80;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Port {
    output: u8,
    direction: u8,
    /// An access has pulled the port's second control line low, in handshake or pulse mode.
    strobed: bool,
}

impl Port {
    /// Inputs float high.
    #[inline]
    fn driven(self) -> u8 {
        self.output | !self.direction
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Via {
    a: Port,
    b: Port,
    /// Port A's pins at the last active edge of CA1.
    latched_a: u8,
    ca1: bool,
    timer1: Timer1,
    timer2: Timer2,
    /// Timer 1's output. It is held high while it is not switched to PB7.
    pb7: bool,
    shifter: Shifter,
    acr: u8,
    pcr: u8,
    ifr: u8,
    ier: u8,
    /// The flags that the timers are setting in this cycle. They cannot be cleared yet.
    rising: u8,
}

impl Default for Via {
    fn default() -> Self {
        Self {
            a: Port::default(),
            b: Port::default(),
            latched_a: 0,
            ca1: false,
            timer1: Timer1::POWER_ON,
            timer2: Timer2::POWER_ON,
            pb7: true,
            shifter: Shifter::default(),
            acr: 0,
            pcr: 0,
            ifr: 0,
            ier: 0,
            rising: 0,
        }
    }
}

impl Via {
    /// RES clears all but the counters, their latches and the shift register.
    pub fn reset(&mut self) {
        let Self { ca1, timer1, timer2, shifter, .. } = *self;
        *self = Self { ca1, timer1, timer2, shifter, ..Self::default() };
        self.timer1.disarm();
        self.timer2.disarm();
        self.shifter.stop();
    }

    /// Whether a register changes with time alone, or an access to it starts something that does.
    #[inline]
    pub fn is_timed(register: u8) -> bool {
        matches!(register, T1C_L | T1C_H | T2C_L | T2C_H | SR)
    }

    #[inline]
    pub fn irq(&self) -> bool {
        self.ifr & self.ier != 0
    }

    /// What the chip puts on port A.
    #[inline]
    pub fn port_a(&self) -> u8 {
        self.a.driven()
    }

    /// What the chip puts on PB0 to PB6.
    #[inline]
    pub fn port_b(&self) -> u8 {
        self.b.driven()
    }

    #[inline]
    fn control_mode(&self, shift: u8) -> u8 {
        self.pcr >> shift & 0b111
    }

    #[inline]
    pub fn ca2(&self) -> bool {
        self.control_mode(CA2_SHIFT) != HELD_LOW && !self.a.strobed
    }

    #[inline]
    pub fn cb2(&self) -> bool {
        if Mode::of(self.acr).shifts_out() {
            return !self.shifter.output_low;
        }
        self.control_mode(CB2_SHIFT) != HELD_LOW && !self.b.strobed
    }

    /// Sets the level on CA1. `pins` are what the outside puts on port A.
    pub fn set_ca1(&mut self, level: bool, pins: u8) {
        if std::mem::replace(&mut self.ca1, level) != level && level == (self.pcr & CA1_RISING != 0) {
            self.ifr |= CA1_FLAG;
            self.latched_a = pins & self.port_a();
            self.a.strobed = false;
        }
    }

    /// One cycle: the reference.
    pub fn step(&mut self) {
        self.rising = 0;
        self.a.strobed &= self.control_mode(CA2_SHIFT) != PULSE;
        self.b.strobed &= self.control_mode(CB2_SHIFT) != PULSE;
        if self.timer1.step(self.acr & T1_FREE_RUNNING != 0) {
            self.raise(T1_FLAG);
            self.pb7 ^= self.acr & T1_DRIVES_PB7 != 0;
        }
        let mode = Mode::of(self.acr);
        let carries = self.timer2.step(self.acr & T2_COUNTS_PB6 == 0, mode.paced_by_timer());
        self.take_carries(carries);
        if mode.paced_by_clock() && self.shifter.edge(mode) {
            self.raise(SR_FLAG);
        }
    }

    fn take_carries(&mut self, carries: Carries) {
        let mode = Mode::of(self.acr);
        if carries.time_out {
            self.raise(T2_FLAG);
        }
        if carries.low_byte && mode.paced_by_timer() && self.shifter.edge(mode) {
            self.raise(SR_FLAG);
        }
    }

    fn raise(&mut self, flag: u8) {
        self.ifr |= flag;
        self.rising |= flag;
    }

    #[inline]
    fn clear(&mut self, flags: u8) {
        self.ifr &= !flags | self.rising;
    }

    /// For this many further cycles, nothing but the counters will change.
    #[inline]
    pub fn quiet_cycles(&self) -> u64 {
        let mode = Mode::of(self.acr);
        let pulsing = self.a.strobed && self.control_mode(CA2_SHIFT) == PULSE
            || self.b.strobed && self.control_mode(CB2_SHIFT) == PULSE;
        if self.rising != 0 || pulsing || self.shifter.is_running() && mode.paced_by_clock() {
            return 0;
        }
        let timer2 = self.timer2.quiet_cycles(self.acr & T2_COUNTS_PB6 == 0, mode.paced_by_timer());
        self.timer1.quiet_cycles().min(timer2)
    }

    /// The same as that many steps.
    pub fn advance(&mut self, mut cycles: u64) {
        while cycles > 0 {
            let quiet = self.quiet_cycles().min(cycles);
            if quiet == 0 {
                self.step();
            } else {
                self.skip(quiet);
            }
            cycles -= quiet.max(1);
        }
    }

    #[inline]
    fn skip(&mut self, cycles: u64) {
        self.timer1.skip(cycles);
        self.timer2.skip(cycles);
    }

    /// Port B as the processor reads it, which has no side effect. Outputs read back from the register, whatever
    /// the level on their pins.
    #[inline]
    pub fn read_b(&self, pins: u8) -> u8 {
        let value = self.b.output & self.b.direction | pins & !self.b.direction;
        if self.acr & T1_DRIVES_PB7 == 0 { value } else { value & !PB7 | if self.pb7 { PB7 } else { 0 } }
    }

    /// `pins` are what the outside puts on port A and on port B.
    pub fn read(&mut self, register: u8, (pins_a, pins_b): (u8, u8)) -> u8 {
        self.touch(register);
        match register {
            ORB => self.read_b(pins_b),
            DDRB => self.b.direction,
            DDRA => self.a.direction,
            T1C_L => {
                self.clear(T1_FLAG);
                self.timer1.counter as u8
            }
            T1C_H => (self.timer1.counter >> 8) as u8,
            T1L_L => self.timer1.latch as u8,
            T1L_H => (self.timer1.latch >> 8) as u8,
            T2C_L => {
                self.clear(T2_FLAG);
                self.timer2.counter as u8
            }
            T2C_H => (self.timer2.counter >> 8) as u8,
            SR => self.shifter.data,
            ACR => self.acr,
            PCR => self.pcr,
            IFR => self.ifr | if self.irq() { TOP_BIT } else { 0 },
            IER => self.ier | TOP_BIT,
            _ if self.acr & LATCH_A != 0 => self.latched_a,
            _ => pins_a & self.port_a(),
        }
    }

    pub fn write(&mut self, register: u8, value: u8) {
        self.touch(register);
        match register {
            ORB => {
                let strobed = matches!(self.control_mode(CB2_SHIFT), HANDSHAKE | PULSE);
                self.set_b(Port { output: value, strobed, ..self.b });
            }
            DDRB => self.set_b(Port { direction: value, ..self.b }),
            DDRA => self.a.direction = value,
            T1C_L | T1L_L => self.timer1.latch = self.timer1.latch & 0xff00 | u16::from(value),
            T1C_H | T1L_H => {
                self.timer1.latch = u16::from_le_bytes([self.timer1.latch as u8, value]);
                self.clear(T1_FLAG);
                if register == T1C_H {
                    self.timer1.start();
                    self.pb7 = self.acr & T1_DRIVES_PB7 == 0;
                }
            }
            T2C_L => self.timer2.low_latch = value,
            T2C_H => {
                self.timer2.start(value);
                self.clear(T2_FLAG);
            }
            SR => self.shifter.data = value,
            ACR => {
                self.acr = value;
                self.pb7 |= value & T1_DRIVES_PB7 == 0;
                if Mode::of(value).is_off() {
                    self.shifter.stop();
                    self.clear(SR_FLAG);
                }
            }
            PCR => {
                self.pcr = value;
                self.a.strobed &= self.control_mode(CA2_SHIFT) == HANDSHAKE;
                self.b.strobed &= self.control_mode(CB2_SHIFT) == HANDSHAKE;
            }
            IFR => self.clear(value),
            IER if value & TOP_BIT != 0 => self.ier |= value & !TOP_BIT,
            IER => self.ier &= !value,
            _ => self.a.output = value,
        }
    }

    /// What a read and a write both set off.
    #[inline]
    fn touch(&mut self, register: u8) {
        if register == ORA {
            self.clear(CA1_FLAG);
            self.a.strobed = matches!(self.control_mode(CA2_SHIFT), HANDSHAKE | PULSE);
        } else if register == SR {
            self.clear(SR_FLAG);
            self.shifter.trigger(Mode::of(self.acr));
        }
    }

    /// Timer 2 watches the pin, so it counts the chip's own pulses on PB6.
    fn set_b(&mut self, port: Port) {
        let fell = self.b.direction & self.b.output & !port.driven() & PB6 != 0;
        self.b = port;
        if fell && self.acr & T2_COUNTS_PB6 != 0 {
            let carries = self.timer2.count(Mode::of(self.acr).paced_by_timer());
            self.take_carries(carries);
        }
    }
}

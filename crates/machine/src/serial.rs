//! What hangs on CIA 2's port A: the serial bus, and the VIC's two top address lines.

use breadbin_cia::Ports;

use crate::board::Board;
use crate::schedule::CpuAccess;

const VIC_BANK: u8 = 0x03;
// The outputs go through inverters: a 1 pulls its line low.
const CLOCK_OUT: u8 = 0x10;
const DATA_OUT: u8 = 0x20;
const CLOCK_IN: u8 = 0x40;
const DATA_IN: u8 = 0x80;

impl Board {
    pub fn cia2_pins(&self) -> Ports {
        let driven = self.cia[1].ports();
        let line = |output: u8, input: u8| if driven.a & output != 0 { 0 } else { input };
        let inputs = line(CLOCK_OUT, CLOCK_IN) | line(DATA_OUT, DATA_IN);
        Ports { a: driven.a & !(CLOCK_IN | DATA_IN) | inputs, b: driven.b }
    }

    pub fn cia2_ports_changed(&mut self) {
        let base = u16::from(!self.cia[1].ports().a & VIC_BANK) << 14;
        if base != self.memory.vic_base() {
            self.catch_up_vic(CpuAccess::None);
            self.memory.set_vic_base(base);
            self.watch_stores();
        }
    }
}

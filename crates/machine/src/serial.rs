//! What hangs on CIA 2's port A: the serial bus with its drive, and the VIC's two top address lines.

use breadbin_cia::Ports;
use breadbin_drive::{Drive, Lines, ROM_SIZE};

use crate::Machine;
use crate::board::Board;
use crate::schedule::CpuAccess;

const VIC_BANK: u8 = 0x03;
// The outputs go through inverters: a 1 pulls its line low.
const ATN_OUT: u8 = 0x08;
const CLOCK_OUT: u8 = 0x10;
const DATA_OUT: u8 = 0x20;
const CLOCK_IN: u8 = 0x40;
const DATA_IN: u8 = 0x80;

/// A drive tests its memory for a second after a reset, and is deaf meanwhile. It gets that time while the computer
/// stands still, as if it had been switched on first, so that a KERNAL that starts quickly finds it ready.
const DRIVE_HEAD_START: u32 = 1_500_000;

#[inline]
fn pulled_by(port: u8) -> Lines {
    Lines { attention: port & ATN_OUT != 0, clock: port & CLOCK_OUT != 0, data: port & DATA_OUT != 0 }
}

/// A device on the serial bus that the host plays, in place of a 1541.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HostDevice {
    pulls: Lines,
    /// What the computer pulled when the host last looked.
    seen: Lines,
}

impl Board {
    /// The drive must have been [sensed](Self::sense_drive) in this cycle.
    #[inline]
    pub fn cia2_pins(&self) -> Ports {
        let driven = self.cia[1].ports();
        let lines = self.drive.as_ref().map_or(pulled_by(driven.a), |drive| drive.lines());
        let high =
            |lines: Lines| if lines.clock { 0 } else { CLOCK_IN } | if lines.data { 0 } else { DATA_IN };
        let inputs =
            self.settings.serial_device.map_or(high(lines), |device| high(lines) & high(device.pulls));
        Ports { a: driven.a & !(CLOCK_IN | DATA_IN) | inputs, b: driven.b }
    }

    pub fn cia2_ports_changed(&mut self) {
        let port = self.cia[1].ports().a;
        if let Some(drive) = &mut self.drive {
            drive.pull(self.clock, pulled_by(port));
        }
        if self.settings.serial_device.is_some_and(|device| device.seen != pulled_by(port)) {
            self.stops.note_serial_change();
        }
        let base = u16::from(!port & VIC_BANK) << 14;
        if base != self.memory.vic_base() {
            self.catch_up_vic(CpuAccess::None);
            self.memory.set_vic_base(base);
            self.watch_stores();
        }
    }

    /// Before the CPU reads the serial bus.
    #[inline]
    pub fn sense_drive(&mut self) {
        if let Some(drive) = &mut self.drive {
            drive.sense(self.clock);
        }
    }

    #[inline]
    pub fn catch_up_drive(&mut self) {
        if let Some(drive) = &mut self.drive {
            drive.catch_up(self.clock);
        }
    }

    pub fn wake_drive(&mut self) {
        if let Some(drive) = &mut self.drive {
            drive.wake(self.settings.lockstep);
        }
    }

    /// The serial cable carries RESET too.
    pub fn reset_drive(&mut self) {
        if let Some(drive) = &mut self.drive {
            drive.reset();
            drive.run_alone(DRIVE_HEAD_START);
        }
    }
}

impl Machine {
    /// Connects an empty 1541 with this DOS as device 8.
    pub fn attach_drive(&mut self, rom: &[u8; ROM_SIZE]) {
        let board = &mut self.board;
        board.drive = Some(Box::new(Drive::new(rom, board.model.vic.cycles_per_second(), board.clock)));
        board.wake_drive();
        board.reset_drive();
        board.cia2_ports_changed();
    }

    /// The lines of the serial bus that the computer pulls low.
    pub fn serial_lines(&self) -> Lines {
        pulled_by(self.board.cia[1].ports().a)
    }

    /// Puts a device of the host's on the serial bus that pulls these lines, or takes it off. While it is there, a
    /// run stops whenever the computer changes a line.
    pub fn set_serial_device(&mut self, pulls: Option<Lines>) {
        self.board.settings.serial_device =
            pulls.map(|pulls| HostDevice { pulls, seen: self.serial_lines() });
    }

    /// The 1541, if one is connected.
    pub fn drive(&self) -> Option<&Drive> {
        self.board.drive.as_deref()
    }

    /// The 1541, to change its disk.
    pub fn drive_mut(&mut self) -> Option<&mut Drive> {
        self.board.drive.as_deref_mut()
    }
}

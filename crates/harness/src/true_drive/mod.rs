//! The host's side of the emulated 1541: its ROM, and the file behind its disk.
//!
//! The disk itself is part of the machine, and so of every snapshot. The file is not.

mod image;

use std::path::Path;

use breadbin_kernal::Host;
use breadbin_machine::{Disk, Drive, Lines};
use breadbin_media::Kind;
use image::Image;

use crate::peripherals::WRITING_TO_COPY;
use crate::{C64, Error, Result, Rom, Roms};

/// Writes are stored when the motor stops, or when there have been none for this many cycles.
const WRITES_ARE_OVER: u64 = 3_000_000;
/// A drive that is left to itself and does not start its motor in this many microseconds has nothing to do...
const TIME_TO_START: u32 = 200_000;
/// ...nor has one that neither writes nor moves its head in this many. Formatting takes 30 such spans.
const TIME_TO_GO_ON: u32 = 3_000_000;
/// Its own code may write for ever, so it gets only so many spans.
const MOST_SPANS: usize = 200;
/// If what it writes can reach no file, it only has to show whether it writes at all.
const SPANS_FOR_A_COPY: usize = 2;

/// What can be seen and heard of the 1541.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DriveStatus {
    /// The disk is turning. The DOS leaves it so for some seconds after its work.
    pub motor: bool,
    /// The activity light is on. The DOS blinks it after an error.
    pub led: bool,
    /// Where the head is: from 1 to 42.5, in halves.
    pub track: f32,
}

impl DriveStatus {
    /// Whether the drive is at work on its disk, as far as its motor and light tell.
    pub fn is_busy(&self) -> bool {
        self.motor && self.led
    }
}

#[derive(Debug, Default)]
pub(crate) struct TrueDrive {
    /// The DOS, if the user has asked for the drive. A snapshot may bring a drive of its own.
    rom: Option<Rom>,
    image: Option<Image>,
    /// The disk in the drive is a snapshot's, which differs from the file.
    has_copy: bool,
    /// The disk's count of writes when it was last looked at, and the cycle by which new ones are to be stored.
    cells_written: u64,
    store_by: Option<u64>,
}

/// The disk as it will be once the drive has done what it has been told. The computer is back at its prompt before
/// a saved file is closed, and long before a disk is formatted. This runs a copy, so the machine is as it was.
fn finished_disk(drive: &Drive, spans: usize) -> Option<Disk> {
    let progress = |drive: &Drive| (drive.half_track(), drive.disk().map(Disk::cells_written));
    let mut drive = drive.clone();
    if drive.disk().is_some_and(|disk| !disk.is_write_protected()) {
        drive.wake(false);
        drive.run_alone(TIME_TO_START);
        let mut before = None;
        for _ in 0..spans {
            if !drive.motor_is_on() || before.replace(progress(&drive)) == Some(progress(&drive)) {
                break;
            }
            drive.run_alone(TIME_TO_GO_ON);
        }
    }
    drive.disk().cloned()
}

impl C64 {
    /// The emulated 1541's motor, light and head, or `None` if the machine has no such drive.
    pub fn drive_status(&self) -> Option<DriveStatus> {
        self.state.machine.drive().map(|drive| DriveStatus {
            motor: drive.motor_is_on(),
            led: drive.led_is_on(),
            track: 1.0 + f32::from(drive.half_track()) / 2.0,
        })
    }

    pub(crate) fn has_true_drive(&self) -> bool {
        self.state.machine.drive().is_some()
    }

    pub(crate) fn connect_true_drive(&mut self, roms: &Roms, disk: Option<&Path>) -> Result<()> {
        let missing = "the true drive needs the 1541's ROM, which is not built in and is not among the ROMs in use; \
            run roms-fetch.sh, or name a folder that has it (dos1541, 16384 bytes) with --roms";
        self.true_drive.rom = Some(roms.drive().ok_or_else(|| Error::input(missing))?.clone());
        self.attach_true_drive();
        disk.map_or(Ok(()), |disk| self.insert_true_disk(disk))
    }

    /// Connects the drive that the user has asked for, unless the machine has one.
    fn attach_true_drive(&mut self) {
        if let Some(rom) = self.true_drive.rom.as_ref().filter(|_| !self.has_true_drive()) {
            self.state.machine.attach_drive(rom.array());
        }
    }

    pub(crate) fn insert_true_disk(&mut self, path: &Path) -> Result<()> {
        // The file may be the one that is in the drive.
        self.flush_true_disk();
        let image = Image::open(path, self.peripherals.read_only)?;
        self.mount(Some(image), self.computer_is_idle());
        Ok(())
    }

    /// Arranges for the first program of a disk to be loaded through the drive, and run.
    pub(crate) fn start_true_disk(&mut self, path: &Path, kind: Kind, file: &[u8]) -> Result<()> {
        let mut image = Image::new(path, kind, file, self.peripherals.read_only)?;
        self.flush_true_disk();
        if image.is_outdated() {
            image = Image::open(path, self.peripherals.read_only)?;
        }
        self.start(None);
        self.mount(Some(image), true);
        Ok(())
    }

    pub(crate) fn eject_true_disk(&mut self) {
        self.flush_true_disk();
        self.mount(None, false);
    }

    /// Whether no program is running that could be watching the drive.
    fn computer_is_idle(&self) -> bool {
        self.state.console.is_booting() || self.state.console.is_reading(&self.state.machine)
    }

    /// Changes disks. `at_once`, the computer stands still meanwhile, so that its next command finds the new one.
    fn mount(&mut self, image: Option<Image>, at_once: bool) {
        let (now, pulled) = (self.cycles(), self.state.machine.serial_lines());
        if let Some(drive) = self.state.machine.drive_mut() {
            drive.swap_disk(image.as_ref().map(|image| image.disk.clone()));
            if at_once {
                // Straight after a reset the computer pulls every line, which must not last a second for the drive.
                drive.pull(now, if pulled.attention { Lines::default() } else { pulled });
                drive.run_alone(Drive::SWAP_CYCLES);
                drive.pull(now, pulled);
            }
        }
        (self.true_drive.image, self.true_drive.has_copy) = (image, false);
        self.forget_writes();
    }

    fn cells_written(&self) -> u64 {
        self.state.machine.drive().and_then(Drive::disk).map_or(0, Disk::cells_written)
    }

    fn forget_writes(&mut self) {
        (self.true_drive.cells_written, self.true_drive.store_by) = (self.cells_written(), None);
    }

    /// To be called whenever the machine has run.
    pub(crate) fn tend_true_drive(&mut self) {
        let Some(drive) = self.state.machine.drive() else { return };
        let (now, written) = (self.cycles(), self.cells_written());
        if std::mem::replace(&mut self.true_drive.cells_written, written) != written {
            self.true_drive.store_by = Some(now + WRITES_ARE_OVER);
        }
        if self.true_drive.store_by.take_if(|by| now >= *by || !drive.motor_is_on()).is_some() {
            self.store_true_disk(drive.disk().cloned(), true);
        }
        self.replace_copy_if_idle();
    }

    /// Stores all that the drive has written, or is about to.
    pub(crate) fn flush_true_disk(&mut self) {
        let Some(drive) = self.state.machine.drive() else { return };
        let is_copy = self.true_drive.image.is_none() || self.true_drive.has_copy;
        let disk = finished_disk(drive, if is_copy { SPANS_FOR_A_COPY } else { MOST_SPANS });
        let pending = self.true_drive.store_by.take().is_some();
        let written = disk.as_ref().is_some_and(|disk| disk.cells_written() != self.true_drive.cells_written);
        self.store_true_disk(disk, pending || written);
    }

    fn store_true_disk(&mut self, disk: Option<Disk>, is_written: bool) {
        let Some(disk) = disk.filter(|_| is_written) else { return };
        let stored = match &mut self.true_drive.image {
            None => Ok(Some(WRITING_TO_COPY.into())),
            Some(image) if self.true_drive.has_copy => Err(Error::file(
                &image.path,
                "the drive still had the snapshot's copy of this disk, so what it wrote is not stored; write again",
            )),
            Some(image) => image.store(&disk),
        };
        self.peripherals.has_lost_changes |= stored.is_err();
        if let Some(notice) = stored.unwrap_or_else(|error| Some(error.to_string())) {
            self.peripherals.notice(notice);
        }
    }

    /// Settles what is in the drive once a snapshot's state is in place. A
    /// disk of the user's stays as its file is now. If the snapshot's differs, the drive keeps that copy only until
    /// it has finished what it was doing.
    pub(crate) fn restore_true_disk(&mut self) {
        // A snapshot's copy for the shims is served by them, unless there is a disk of the user's for the 1541.
        if self.peripherals.disk.is_none() || self.true_drive.image.is_some() {
            self.attach_true_drive();
        }
        if !self.has_true_drive() {
            if let Some(Image { path, .. }) = self.true_drive.image.take()
                && let Err(error) = self.insert_disk(path)
            {
                self.peripherals.notice(error.to_string());
            }
            return;
        }
        let shim_disk = self.peripherals.disk.take();
        let mut image = self.true_drive.image.take();
        let outdated = image.as_ref().filter(|image| image.is_outdated()).map(|image| image.path.clone());
        if let Some(path) = outdated.as_deref().or(shim_disk.as_ref().and_then(|disk| disk.image_path())) {
            let opened = Image::open(path, self.peripherals.read_only);
            image = opened.map_err(|error| self.peripherals.notice(error.to_string())).ok();
        }
        let Some(drive) = self.state.machine.drive_mut() else { return };
        self.true_drive.has_copy = image.as_ref().is_some_and(|image| {
            let same = |disk: Option<&Disk>| disk.is_some_and(|disk| image.holds(disk));
            !same(drive.disk()) && !same(finished_disk(drive, MOST_SPANS).as_ref())
        });
        if let Some(image) = image.as_ref().filter(|_| !self.true_drive.has_copy) {
            drive.set_write_protected(image.disk.is_write_protected());
        }
        self.true_drive.image = image;
        self.forget_writes();
        self.replace_copy_if_idle();
    }

    /// The DOS must notice the change, or it would write with the block map of the old disk.
    fn replace_copy_if_idle(&mut self) {
        let Some(drive) = self.state.machine.drive().filter(|_| self.true_drive.has_copy) else { return };
        let is_talked_to = drive.lines().attention || drive.lines().data;
        if !drive.led_is_on() && (self.computer_is_idle() || !drive.motor_is_on() && !is_talked_to) {
            self.flush_true_disk();
            let image = self.true_drive.image.take();
            self.mount(image, true);
        }
    }
}

//! The host's side of drive 8 and the printer.

use std::collections::BTreeSet;
use std::path::Path;

use breadbin_kernal::{Devices, Host, Medium, Pulls};
use breadbin_machine::Lines;
use breadbin_media::{Kind, Prg};

use crate::disk::{Disk, Stored};
use crate::error::printable;
use crate::printer::Paper;
use crate::{C64, Error, Result};

/// A program in a loop must not bury the user in notices: each is given once, and no more than these.
const MOST_NOTICES: usize = 100;
pub(crate) const WRITING_TO_COPY: &str =
    "drive 8: the disk is a snapshot's copy, so changes reach no file; give --disk to keep them";

#[derive(Debug, Default)]
pub(crate) struct Peripherals {
    pub disk: Option<Disk>,
    /// Whether every medium is write-protected.
    pub read_only: bool,
    paper: Option<Paper>,
    pub messages: Vec<String>,
    told: BTreeSet<String>,
    /// Whether a change to the image could not be stored.
    pub has_lost_changes: bool,
}

impl Peripherals {
    pub fn new(disk: Option<&Path>, read_only: bool, printer: Option<&Path>) -> Result<Self> {
        let disk = disk.map(Disk::open).transpose()?;
        let paper = printer.map(Paper::open).transpose()?;
        Ok(Self { disk, read_only, paper, ..Self::default() })
    }

    /// The medium as a snapshot holds it.
    pub fn stored_disk(&self) -> Option<Stored> {
        self.disk
            .as_ref()
            .map(|disk| Stored { content: disk.to_stored(), read_only: self.is_write_protected() })
    }

    /// Whether the shims have a device to serve.
    pub fn is_attached(&self) -> bool {
        self.disk.is_some() || self.paper.is_some()
    }
}

impl Host for Peripherals {
    fn medium(&mut self) -> Option<Medium<'_>> {
        self.disk.as_mut().map(Disk::medium)
    }

    fn is_write_protected(&self) -> bool {
        self.read_only || self.disk.as_ref().is_some_and(Disk::is_write_protected)
    }

    fn refresh(&mut self) {
        self.disk.iter_mut().for_each(Disk::refresh);
    }

    fn will_write(&mut self) {
        if self.disk.as_ref().is_some_and(|disk| disk.is_copy) {
            self.notice(WRITING_TO_COPY.into());
        }
    }

    fn commit(&mut self) -> Result<(), String> {
        let committed = self.disk.iter_mut().try_for_each(Disk::commit);
        self.has_lost_changes |= committed.is_err();
        committed.map_err(|error| error.to_string())
    }

    fn has_printer(&self) -> bool {
        self.paper.is_some()
    }

    fn print(&mut self, text: &str, flush: bool) {
        if let Some(Err(error)) = self.paper.as_mut().map(|paper| paper.print(text, flush)) {
            self.notice(error.to_string());
        }
    }

    fn notice(&mut self, text: String) {
        if self.told.len() < MOST_NOTICES && self.told.insert(text.clone()) {
            self.messages.push(printable(&text));
        }
    }
}

impl C64 {
    /// Puts a D64 or T64 image or a folder in drive 8, in place of what was there. Files that were open stay
    /// open, as when a disk is swapped. What programs write is stored each time they close a file.
    ///
    /// The [true drive](crate::Builder::true_drive) takes a D64 or G64 image, and stores it when its motor stops. A
    /// running program sees the change take 1.2 seconds; at BASIC's prompt it takes no time.
    ///
    /// ```
    /// let folder = tempfile::tempdir().unwrap();
    /// let mut c64 = breadbin_harness::C64::builder().boot()?;
    /// c64.insert_disk(folder.path())?;
    /// c64.type_text("10 END\nSAVE \"TINY\",8\n")?;
    /// c64.wait_for_prompt()?;
    /// assert!(folder.path().join("tiny.prg").exists());
    /// # Ok::<(), breadbin_harness::Error>(())
    /// ```
    pub fn insert_disk(&mut self, path: impl AsRef<Path>) -> Result<()> {
        if self.has_true_drive() {
            return self.insert_true_disk(path.as_ref());
        }
        self.state.devices.flush(&mut self.peripherals);
        self.peripherals.disk = Some(Disk::open(path.as_ref())?);
        Ok(())
    }

    /// Stores what has been written to open relative files and sectors, resets drive 8 and takes it off the bus.
    /// Dropping the machine does the same, but cannot tell you that a change was not stored.
    pub fn eject_disk(&mut self) -> Result<()> {
        self.reset_devices();
        self.eject_true_disk();
        self.peripherals.disk = None;
        if std::mem::take(&mut self.peripherals.has_lost_changes) {
            return Err(Error::input("drive 8: not all that was written could be stored in the image file"));
        }
        Ok(())
    }

    /// Ends a run: ejects the disk, and stores the flash and the printer's text. An error means that something
    /// which a program wrote has not reached its file. Dropping the machine stores the same, but cannot tell you.
    pub fn finish(&mut self) -> Result<()> {
        let (ejected, stored) = (self.eject_disk(), self.store_flash());
        let printed = self.peripherals.paper.iter_mut().try_for_each(Paper::finish);
        ejected.and(stored).and(printed)
    }

    /// Lets the virtual drive follow the serial lines, and gives the cycle at which it must do so again.
    pub(crate) fn follow_serial_lines(&mut self) -> Option<u64> {
        let state = &mut self.state;
        let pulls = self.peripherals.medium().is_some().then(|| {
            let Lines { attention, clock, data } = state.machine.serial_lines();
            let computer = Pulls { attention, clock, data };
            state.devices.follow_wire(computer, state.machine.clock(), &mut self.peripherals)
        });
        state.machine.set_serial_device(pulls.map(|Pulls { attention, clock, data }| Lines {
            attention,
            clock,
            data,
        }));
        pulls.and(state.devices.wire_deadline())
    }

    /// To be called when the ROMs may have changed.
    pub(crate) fn find_device_entries(&mut self) {
        self.device_entries = Devices::entry_points(&self.vectors, &self.state.machine);
    }

    pub(crate) fn reset_devices(&mut self) {
        self.state.devices.reset(&mut self.peripherals);
        self.peripherals.told.clear();
    }

    /// Starts the first program of an image. A disk takes the drive; a tape does so only if the drive is empty.
    pub(crate) fn start_image(&mut self, path: &Path, kind: Kind, bytes: &[u8]) -> Result<()> {
        if self.has_true_drive() && kind != Kind::T64 {
            return self.start_true_disk(path, kind, bytes);
        }
        self.state.devices.flush(&mut self.peripherals);
        let mut disk = Disk::of_file(path, kind, bytes)?;
        let first =
            breadbin_kernal::first_program(disk.medium()).map_err(|cause| Error::file(path, cause))?;
        let program = (kind == Kind::T64)
            .then(|| Prg::parse(&first))
            .transpose()
            .map_err(|error| Error::file(path, error))?;
        self.reset_devices();
        if program.is_none() || self.peripherals.disk.is_none() && !self.has_true_drive() {
            self.peripherals.disk = Some(disk);
        }
        self.start(program.as_ref());
        Ok(())
    }

    /// Takes over a snapshot's devices, once its machine is in place. A medium of the user's stays as it is
    /// now; only a drive without one gets the snapshot's copy.
    pub(crate) fn restore_devices(&mut self, devices: Devices, copy: Option<Disk>) {
        std::mem::replace(&mut self.state.devices, devices).flush(&mut self.peripherals);
        self.find_device_entries();
        self.peripherals.refresh();
        match self.peripherals.disk.as_ref().filter(|disk| !disk.is_copy) {
            None => self.peripherals.disk = copy,
            Some(own) if copy.is_some_and(|copy| copy.to_stored() == own.to_stored()) => {}
            Some(_) => self.state.devices.follow_medium(&mut self.peripherals),
        }
        self.restore_true_disk();
    }
}

impl Drop for C64 {
    fn drop(&mut self) {
        self.store_flash_or_tell();
        self.flush_true_disk();
        self.reset_devices();
    }
}

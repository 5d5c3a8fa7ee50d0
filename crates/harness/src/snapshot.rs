//! Saving and restoring everything.

use std::path::Path;

use breadbin_machine::snapshot;
use breadbin_media::Kind;

use crate::c64::State;
use crate::disk::{Disk, Stored};
use crate::shown::Shown;
use crate::{C64, Error, Result, files};

fn impossible(cause: impl ToString) -> Error {
    Error::input(snapshot::Error::Impossible(cause.to_string()))
}

#[cfg(test)]
mod format;
#[cfg(test)]
mod schema;

/// What a snapshot holds. `snapshot-format/1.txt` spells it out.
type Contents = (State, Option<Stored>);

impl C64 {
    /// The whole state as a snapshot file's bytes: the machine with its model and ROMs, the keys held, drive 8
    /// with its open files and a copy of its medium, and the text that waits to be typed.
    ///
    /// ```
    /// let mut c64 = breadbin_harness::C64::builder().boot()?;
    /// c64.poke(0xc000, 1);
    /// let before = c64.snapshot();
    /// c64.poke(0xc000, 2);
    /// c64.restore(&before)?;
    /// assert_eq!(c64.peek(0xc000), 1);
    /// # Ok::<(), breadbin_harness::Error>(())
    /// ```
    pub fn snapshot(&self) -> Vec<u8> {
        snapshot::encode(&(&self.state, self.peripherals.stored_disk()))
    }

    /// Becomes the machine of a snapshot, with that machine's model and ROMs. If the snapshot is refused, nothing
    /// changes. For [`wait_for`](Self::wait_for), the restored screen is newly shown. A disk of yours
    /// in drive 8 stays as it is now; only a drive without one gets the snapshot's copy, whose changes reach no file.
    pub fn restore(&mut self, snapshot: &[u8]) -> Result<()> {
        let (decoded, disk): Contents = snapshot::decode(snapshot).map_err(Error::input)?;
        let State { machine, console, autostart, feeder, typist, hunger, devices, overshoot } = decoded;
        if !console.is_valid() || !devices.is_valid() {
            return Err(impossible("the state of its console or its drive is impossible"));
        }
        let disk = disk.map(Disk::from_stored).transpose().map_err(impossible)?;
        self.flush_true_disk();
        self.store_flash_or_tell();
        self.state.machine.restore(machine.0).map_err(impossible)?;
        self.restore_flash();
        self.collect_output();
        let state = &mut self.state;
        (state.console, state.autostart, state.feeder) = (console, autostart, feeder);
        (state.typist, state.hunger, state.overshoot) = (typist, hunger, overshoot);
        state.machine.set_sample_rate(self.sample_rate);
        self.vectors = state.machine.default_vectors();
        self.restore_devices(devices, disk);
        self.events.clear();
        self.told_waiting = false;
        self.shown = Shown::default();
        Ok(())
    }

    /// Writes a [`snapshot`](Self::snapshot). The file is replaced whole or not at all.
    pub fn save_snapshot(&self, path: impl AsRef<Path>) -> Result<()> {
        files::write(path.as_ref(), &self.snapshot())
    }

    /// [Restores](Self::restore) the snapshot in a file.
    pub fn load_snapshot(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        self.restore(&files::read(path, Kind::Snapshot.size_limit())?)
            .map_err(|error| Error::file(path, error))
    }
}

//! Choosing a machine.

use std::path::PathBuf;

use breadbin_machine::{Machine, Model, ReuSize};
use breadbin_media::escape::Letters;

use crate::peripherals::Peripherals;
use crate::{C64, Result, Roms};

/// A machine yet to be switched on: by default a PAL C64 with the built-in ROMs and no drive.
///
/// ```
/// use breadbin_harness::{C64, Model, VicModel};
///
/// let mut c64 = C64::builder().model(Model { vic: VicModel::Mos6567, ..Model::default() }).boot()?;
/// c64.run_frame();
/// assert_eq!(c64.frame().height, 247);
/// # Ok::<(), breadbin_harness::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    roms: Roms,
    model: Model,
    lockstep: bool,
    letters: Letters,
    cartridge: Option<PathBuf>,
    reu: Option<ReuSize>,
    disk: Option<PathBuf>,
    read_only: bool,
    true_drive: bool,
    printer: Option<PathBuf>,
}

impl Builder {
    /// The ROMs to run.
    pub fn roms(self, roms: Roms) -> Self {
        Self { roms, ..self }
    }

    /// The chips' revisions, and with the VIC-II's, PAL or NTSC.
    pub fn model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// Steps every chip in every cycle: the slow reference, with identical results.
    pub fn lockstep(self, lockstep: bool) -> Self {
        Self { lockstep, ..self }
    }

    /// Takes upper-case letters in listings and typed text as shifted ones, as petcat does. Without this,
    /// letters of either case are unshifted.
    pub fn petcat(self, petcat: bool) -> Self {
        Self { letters: if petcat { Letters::Petcat } else { Letters::Unshifted }, ..self }
    }

    /// Puts a disk image, a T64 image or a folder in drive 8; see [`C64::insert_disk`].
    pub fn disk(self, path: impl Into<PathBuf>) -> Self {
        Self { disk: Some(path.into()), ..self }
    }

    /// Write-protects whatever is put in drive 8, and keeps a cartridge's flash out of its file.
    pub fn read_only(self, read_only: bool) -> Self {
        Self { read_only, ..self }
    }

    /// Makes drive 8 an emulated 1541, which takes D64 and G64 images and runs the code that programs send it. Its
    /// ROM must be among the [`Roms`].
    pub fn true_drive(self, true_drive: bool) -> Self {
        Self { true_drive, ..self }
    }

    /// Attaches a printer as device 4, which adds text to the end of this file.
    pub fn printer(self, path: impl Into<PathBuf>) -> Self {
        Self { printer: Some(path.into()), ..self }
    }

    /// Plugs in the cartridge of a `.crt` file; see [`C64::insert_cartridge`].
    pub fn cartridge(self, path: impl Into<PathBuf>) -> Self {
        Self { cartridge: Some(path.into()), ..self }
    }

    /// Plugs in a RAM Expansion Unit.
    pub fn reu(self, size: ReuSize) -> Self {
        Self { reu: Some(size), ..self }
    }

    /// The machine at the moment of power-on, before its first cycle.
    pub fn power_on(self) -> Result<C64> {
        let shim_disk = self.disk.as_deref().filter(|_| !self.true_drive);
        let peripherals = Peripherals::new(shim_disk, self.read_only, self.printer.as_deref())?;
        let mut machine = Machine::new(self.model, self.roms.images());
        machine.set_lockstep(self.lockstep);
        machine.set_reu(self.reu);
        let mut c64 = C64::with_machine(machine, self.letters, peripherals);
        if let Some(path) = &self.cartridge {
            c64.insert_cartridge(path)?;
        }
        if self.true_drive {
            c64.connect_true_drive(&self.roms, self.disk.as_deref())?;
        }
        Ok(c64)
    }

    /// The machine once BASIC waits at its first prompt.
    pub fn boot(self) -> Result<C64> {
        let mut c64 = self.power_on()?;
        c64.wait_for_prompt()?;
        Ok(c64)
    }
}

//! Choosing a machine.

use breadbin_machine::{Machine, Model};
use breadbin_media::escape::Letters;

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

    /// The machine at the moment of power-on, before its first cycle.
    pub fn power_on(self) -> Result<C64> {
        let mut machine = Machine::new(self.model, self.roms.images());
        machine.set_lockstep(self.lockstep);
        Ok(C64::with_machine(machine, self.letters))
    }

    /// The machine once BASIC waits at its first prompt.
    pub fn boot(self) -> Result<C64> {
        let mut c64 = self.power_on()?;
        c64.wait_for_prompt()?;
        Ok(c64)
    }
}

//! The expansion port: cartridge files, and the way of a cartridge's flash back into its file.

use std::path::{Path, PathBuf};

use breadbin_firmware::EASYAPI;
use breadbin_kernal::Host;
use breadbin_machine::{Cartridge, CartridgeError, Chip, ExpansionLines, Header};
use breadbin_media::{Crt, CrtChip, Kind};

use crate::{C64, Error, Result, files};

/// Flash is stored when it has been left alone for this many cycles, so that the file gets whole saved games.
const QUIET_CYCLES: u64 = 500_000;

const EASYFLASH: u16 = 32;
/// Where bank 0's ROMH holds the flash driver: a signature of 4 bytes, a name of 16, and the code.
const EASYAPI_OFFSET: usize = 0x1800;

/// The tool that flashes a real EasyFlash puts in the driver for its chips, so files need not have one. Gives the
/// chip's new contents, if it asks for a driver and has none for the Am29F040.
fn with_easyapi(chip: &CrtChip) -> Option<Vec<u8>> {
    let start = match (chip.bank, chip.address) {
        (0, 0x8000) => 0x2000 + EASYAPI_OFFSET,
        (0, 0xa000 | 0xe000) => EASYAPI_OFFSET,
        _ => return None,
    };
    let place = start..start + EASYAPI.len();
    let name = &chip.data.get(place.clone())?.strip_prefix(&EASYAPI[..4])?[..16];
    let fits = name.windows(6).any(|part| matches!(part, [b'2', b'9', _, b'0', b'4', b'0']));
    (!fits).then(|| [&chip.data[..place.start], EASYAPI, &chip.data[place.end..]].concat())
}

fn cartridge_in(file: &[u8]) -> Result<Cartridge, String> {
    let crt = Crt::parse(file).map_err(|error| error.to_string())?;
    let (hardware, lines) = (crt.hardware(), ExpansionLines { game: crt.game(), exrom: crt.exrom() });
    let patched =
        Vec::from_iter(crt.chips().iter().map(|chip| with_easyapi(chip).filter(|_| hardware == EASYFLASH)));
    let chips = crt.chips().iter().zip(&patched).map(|(&CrtChip { bank, address, data }, patched)| Chip {
        bank,
        address,
        data: patched.as_deref().unwrap_or(data),
    });
    Cartridge::new(Header { hardware, revision: crt.revision(), lines }, chips).map_err(|error| {
        let name = Crt::hardware_name(hardware).unwrap_or("unknown");
        if error != CartridgeError::UnknownType {
            return format!("this {name} cartridge is inconsistent: {error}; get an intact copy");
        }
        let names = Vec::from_iter(Cartridge::TYPES.iter().filter_map(|&known| Crt::hardware_name(known)));
        format!(
            "cartridge type {hardware} ({name}) is not supported; the types that are: {}",
            names.join(", ")
        )
    })
}

/// The file that a cartridge with flash came from.
#[derive(Debug)]
struct FlashFile {
    path: PathBuf,
    /// What the file held when it was last read or written.
    bytes: Vec<u8>,
    /// The machine's flash continues from the file's, and not from some snapshot's.
    is_followed: bool,
}

impl FlashFile {
    fn holds(&self, cartridge: Option<&Cartridge>) -> bool {
        let own = cartridge_in(&self.bytes).ok();
        let flash = [own.as_ref(), cartridge].map(|cartridge| cartridge.and_then(Cartridge::flash));
        matches!(flash, [Some(own), Some(other)] if own == other)
    }

    fn replace(&mut self, flash: &[Chip]) -> Result<()> {
        if files::read(&self.path, Kind::Crt.size_limit())? != self.bytes {
            return Err(Error::file(
                &self.path,
                "another program has changed this file; start again from it",
            ));
        }
        let crt = Crt::parse(&self.bytes).map_err(|error| Error::file(&self.path, error))?;
        let bytes =
            crt.with_flash(flash.iter().map(|&Chip { bank, address, data }| CrtChip { bank, address, data }));
        files::write(&self.path, &bytes)?;
        self.bytes = bytes;
        Ok(())
    }
}

/// Follows a cartridge's count of flash commands.
#[derive(Debug, Default)]
pub(crate) struct FlashWatch {
    file: Option<FlashFile>,
    /// The count when the flash was last stored.
    stored: u64,
    /// The count at the last look, and the cycle at which it was first seen.
    seen: (u64, u64),
}

impl C64 {
    /// Plugs in the cartridge of a `.crt` file, in place of any other, and resets the machine. What programs write
    /// to an EasyFlash goes back into the file, unless the machine is [read-only](crate::Builder::read_only).
    pub fn insert_cartridge(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        self.start_cartridge(path, files::read(path, Kind::Crt.size_limit())?)
    }

    /// The same, for a file that has been read.
    pub(crate) fn start_cartridge(&mut self, path: &Path, bytes: Vec<u8>) -> Result<()> {
        let cartridge = cartridge_in(&bytes).map_err(|cause| Error::file(path, cause))?;
        self.store_flash_or_tell();
        // A pipe cannot be written back, and the working folder may change.
        let path =
            std::path::absolute(path).ok().filter(|path| path.is_file() && cartridge.flash().is_some());
        let file = path.map(|path| FlashFile { path, bytes, is_followed: true });
        self.flash = FlashWatch { file, ..FlashWatch::default() };
        self.state.machine.set_cartridge(Some(cartridge));
        self.reset();
        Ok(())
    }

    /// Presses the cartridge's freeze button. Says whether there is one, and the cartridge heeds it.
    pub fn freeze(&mut self) -> bool {
        self.state.machine.freeze()
    }

    /// All of the REU's memory, if there is one.
    pub fn reu_ram(&self) -> Option<&[u8]> {
        self.state.machine.reu_ram()
    }

    fn flash_commands(&self) -> u64 {
        self.state.machine.cartridge().map_or(0, Cartridge::flash_commands)
    }

    /// Writes an EasyFlash's changes into its file now. That also happens soon after each change, and when the
    /// machine is dropped, which cannot tell you of a failure.
    pub fn store_flash(&mut self) -> Result<()> {
        let (commands, cartridge) = (self.flash_commands(), self.state.machine.cartridge());
        if commands == self.flash.stored || self.peripherals.read_only {
            return Ok(());
        }
        match self.flash.file.as_mut().filter(|file| file.is_followed) {
            Some(file) if file.holds(cartridge) => {}
            Some(file) => file.replace(&cartridge.and_then(Cartridge::flash).unwrap_or_default())?,
            None => self.peripherals.notice(
                "the cartridge's flash is a copy, so changes reach no file; start from the .crt file to keep them".into(),
            ),
        }
        self.flash.stored = commands;
        Ok(())
    }

    pub(crate) fn store_flash_or_tell(&mut self) {
        if let Err(error) = self.store_flash() {
            self.peripherals.notice(format!("the cartridge's flash is not stored: {error}"));
        }
    }

    /// To be called as the machine runs.
    pub(crate) fn watch_flash(&mut self) {
        let (commands, now) = (self.flash_commands(), self.cycles());
        if commands != self.flash.seen.0 {
            self.flash.seen = (commands, now);
        } else if now.saturating_sub(self.flash.seen.1) >= QUIET_CYCLES {
            self.flash.seen.1 = u64::MAX;
            self.store_flash_or_tell();
        }
    }

    /// To be called once a snapshot's machine is in place. Flash that differs from the file's never reaches it.
    pub(crate) fn restore_flash(&mut self) {
        self.flash.stored = self.flash_commands();
        self.flash.seen = (self.flash.stored, u64::MAX);
        if let Some(file) = &mut self.flash.file {
            file.is_followed = file.holds(self.state.machine.cartridge());
        }
    }
}

//! Getting programs into the machine.
//!
//! The module's functions are for Breadbin's own commands: not part of the library's promise.

use std::path::Path;

use breadbin_kernal::Medium;
use breadbin_kernal::console::{Autostart, Feeder, Reader};
use breadbin_media::escape::Letters;
use breadbin_media::{G64, Kind, Prg, basic, text};

use crate::disk::Disk;
use crate::{C64, Error, Result, files};

/// The program in a file's bytes, if the file is of a kind that is one program.
pub fn program_in(kind: Kind, bytes: &[u8], letters: Letters) -> Option<breadbin_media::Result<Prg>> {
    Some(match kind {
        Kind::Basic => text::decode(bytes).and_then(|listing| basic::tokenize(&listing, letters)),
        Kind::Prg => Prg::parse(bytes),
        Kind::P00 => Prg::parse_p00(bytes),
        _ => return None,
    })
}

/// The directory of a disk or tape image as text, and what kept it from being whole.
pub fn directory_in(
    path: &Path,
    kind: Kind,
    bytes: &[u8],
    letters: Letters,
) -> Result<(String, Option<String>)> {
    if kind == Kind::G64 {
        let mut sectors = G64::parse(bytes).map_err(|error| Error::file(path, error))?.to_d64();
        return Ok(breadbin_kernal::directory_text(Medium::Disk(&mut sectors), letters));
    }
    Ok(breadbin_kernal::directory_text(Disk::of_file(path, kind, bytes)?.medium(), letters))
}

impl C64 {
    /// Arranges for a file to start as the machine runs on. A program is loaded and run as by `LOAD"*",8,1` and
    /// `RUN`, after a reset unless BASIC is starting or at its prompt. So is the first program of a disk or
    /// tape image, which goes into drive 8. A cartridge is plugged in. A snapshot is restored.
    pub fn autostart(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let (kind, bytes) = files::read_known(path)?;
        if let Some(program) = program_in(kind, &bytes, self.letters) {
            self.start(Some(&program.map_err(|error| Error::file(path, error))?));
            return Ok(());
        }
        match kind {
            Kind::D64 | Kind::T64 | Kind::G64 => self.start_image(path, kind, &bytes),
            Kind::Crt => self.start_cartridge(path, bytes),
            Kind::Snapshot => self.restore(&bytes).map_err(|error| Error::file(path, error)),
            _ => Err(Error::file(path, format!("a {kind} cannot be started"))),
        }
    }

    /// Like [`autostart`](Self::autostart), for a BASIC listing.
    pub fn autostart_basic(&mut self, listing: &str) -> Result<()> {
        let program = text::decode(listing.as_bytes()).and_then(|text| basic::tokenize(&text, self.letters));
        self.start(Some(&program.map_err(Error::input)?));
        Ok(())
    }

    /// Like [`autostart`](Self::autostart), for the bytes of a PRG file.
    pub fn autostart_prg(&mut self, file: &[u8]) -> Result<()> {
        self.start(Some(&Prg::parse(file).map_err(Error::input)?));
        Ok(())
    }

    /// Arranges for `program`, or the first program of drive 8, to be loaded and run.
    pub(crate) fn start(&mut self, program: Option<&Prg>) {
        let state = &self.state;
        let is_at_start_of_line = state.console.waiting(&state.machine) == Some(Reader::Prompt)
            && Feeder::column(&state.machine) == 0;
        let is_fresh = state.console.is_booting() && self.jammed_at().is_none();
        if !is_fresh && (!is_at_start_of_line || state.feeder.is_in_line()) {
            self.reset();
        }
        self.state.autostart = Autostart::new(program);
        self.shown.forget();
    }

    /// Copies a PRG or P00 file into RAM at once, and returns its address. Nothing runs, and BASIC's pointers stay
    /// as they are: this is for code to [`call`](Self::call).
    pub fn load(&mut self, path: impl AsRef<Path>) -> Result<u16> {
        let path = path.as_ref();
        let (kind, bytes) = files::read_known(path)?;
        let program = program_in(kind, &bytes, self.letters)
            .ok_or_else(|| Error::file(path, format!("a {kind} is not one program; autostart it instead")))?
            .map_err(|error| Error::file(path, error))?;
        self.write_ram(program.address(), program.data());
        Ok(program.address())
    }

    /// Writes to RAM, whatever is banked in above it. After $FFFF comes $0000.
    pub fn write_ram(&mut self, address: u16, bytes: &[u8]) {
        self.state.machine.write_ram(address, bytes);
    }
}

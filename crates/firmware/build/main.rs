//! Assembles the ROMs and draws the font, into files that the library embeds.

mod font;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs, io};

fn main() -> ExitCode {
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo did not set OUT_DIR")?);
    let roms = breadbin_asm::assemble_files("firmware.s", read)?;
    if let Some(stray) = (0..0xa000).chain(0xc000..0xe000).find(|&address| roms.byte(address).is_some()) {
        return Err(format!("firmware.s puts a byte at ${stray:04x}, outside the ROMs").into());
    }
    fs::write(out.join("basic"), roms.bytes(0xa000..=0xbfff))?;
    fs::write(out.join("kernal"), roms.bytes(0xe000..=0xffff))?;
    fs::write(out.join("chargen"), font::character_rom()?)?;
    Ok(())
}

/// Reads a source file, and has cargo watch it.
fn read(name: &str) -> io::Result<String> {
    println!("cargo::rerun-if-changed={name}");
    fs::read_to_string(name)
}

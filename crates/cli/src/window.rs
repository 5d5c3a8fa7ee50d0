//! `breadbin [FILE]`: the window.

use std::path::PathBuf;

use breadbin_harness::{Error, Result};
use clap::value_parser;

use crate::options::MachineOptions;
use crate::report::Exit;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Keyboard {
    /// A key types what its cap says
    Symbolic,
    /// A key is the C64's key in the same place
    Positional,
}

#[derive(clap::Args)]
pub struct Args {
    /// What to autostart in the window
    file: Option<PathBuf>,
    /// How the keys are mapped
    #[arg(long, value_name = "MAPPING", default_value = "symbolic")]
    keyboard: Keyboard,
    /// Use the arrow keys and Ctrl as a joystick in this port
    #[arg(long, value_name = "PORT", value_parser = value_parser!(u8).range(1..=2))]
    joystick: Option<u8>,
    /// The window's size, in host pixels for each line of the picture
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = value_parser!(u8).range(1..=8))]
    scale: u8,
    /// Do not open the sound device
    #[arg(long)]
    no_sound: bool,
    #[command(flatten)]
    machine: MachineOptions,
}

#[cfg(feature = "window")]
pub fn open(args: Args) -> Result<Exit> {
    use breadbin_desktop::{Mapping, Options};
    use breadbin_harness::ControlPort;

    let mut c64 = args.machine.builder()?.power_on()?;
    if let Some(file) = &args.file {
        c64.autostart(file)?;
    }
    let options = Options {
        file: args.file,
        mapping: match args.keyboard {
            Keyboard::Symbolic => Mapping::Symbolic,
            Keyboard::Positional => Mapping::Positional,
        },
        joystick: args.joystick.map(|port| if port == 1 { ControlPort::One } else { ControlPort::Two }),
        scale: args.scale,
        sound: !args.no_sound,
    };
    breadbin_desktop::open(&mut c64, &options).map_err(Error::input)?;
    Ok(Exit::DONE)
}

#[cfg(not(feature = "window"))]
pub fn open(_: Args) -> Result<Exit> {
    Err(Error::input("this build has no window; use `breadbin run`, or build with the default features"))
}

/// Shows a machine that is already set up.
pub fn show(_: breadbin_harness::C64, _title: &str) -> Result<Exit> {
    Err(Error::input("this build has no window; leave out --window"))
}

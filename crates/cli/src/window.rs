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
    /// The program's further disks, for Alt+D
    #[arg(value_name = "DISK")]
    more_disks: Vec<PathBuf>,
    /// Serve a disk image by the quick KERNAL shims, even if the 1541's ROM is there
    #[arg(long, conflicts_with = "true_drive")]
    no_true_drive: bool,
    /// Do not warp while the true drive loads
    #[arg(long)]
    no_warp: bool,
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
    use breadbin_harness::{ControlPort, files};
    use breadbin_media::Kind;

    use crate::report;
    use crate::run::interrupt::Interrupt;

    // A pipe can be read only once, so it is not looked into here.
    let is_disk = |path: &&PathBuf| {
        path.is_file() && files::read_known(path).is_ok_and(|(kind, _)| matches!(kind, Kind::D64 | Kind::G64))
    };
    if let Some(path) = args.more_disks.iter().find(|path| !is_disk(path)) {
        files::read_known(path)?;
        return Err(Error::file(
            path,
            "only the first file is started; the others must be D64 or G64 images",
        ));
    }
    let first_disk = args.file.iter().chain(&args.machine.disk).find(is_disk);
    let disks: Vec<_> = first_disk.into_iter().chain(&args.more_disks).cloned().collect();

    let mut builder = args.machine.builder()?;
    // Folders and tape images are for the shims only.
    let has_only_disks = args.machine.disk.iter().all(|path| is_disk(&path));
    if !disks.is_empty()
        && has_only_disks
        && !args.no_true_drive
        && args.machine.roms.find()?.drive().is_some()
    {
        builder = builder.true_drive(true);
    }
    let mut c64 = builder.power_on()?;
    if let (None, Some(disk)) = (first_disk, disks.first()) {
        c64.insert_disk(disk)?;
    }
    if let Some(file) = &args.file {
        c64.autostart(file)?;
    }
    let options = Options {
        file: args.file,
        disks,
        warp_loads: !args.no_warp,
        mapping: match args.keyboard {
            Keyboard::Symbolic => Mapping::Symbolic,
            Keyboard::Positional => Mapping::Positional,
        },
        joystick: args.joystick.map(|port| if port == 1 { ControlPort::One } else { ControlPort::Two }),
        scale: args.scale,
        sound: !args.no_sound,
    };
    let interrupt = Interrupt::catch();
    let shown = breadbin_desktop::open(&mut c64, &options, || interrupt.has_come()).map_err(Error::input);
    let ejected = c64.eject_disk();
    c64.take_messages().into_iter().for_each(report::remark);
    shown.and(ejected)?;
    Ok(if interrupt.has_come() { Exit::INTERRUPTED } else { Exit::DONE })
}

#[cfg(not(feature = "window"))]
pub fn open(_: Args) -> Result<Exit> {
    Err(Error::input("this build has no window; use `breadbin run`, or build with the default features"))
}

/// Shows a machine that is already set up.
pub fn show(_: breadbin_harness::C64, _title: &str) -> Result<Exit> {
    Err(Error::input("this build has no window; leave out --window"))
}

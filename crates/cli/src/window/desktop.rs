//! Sets the machine up for the window, and tidies up after it.

use std::path::PathBuf;

use breadbin_desktop::{Mapping, Options};
use breadbin_harness::{C64, ControlPort, Error, Result, files};
use breadbin_media::Kind;

use super::{Args, Keyboard};
use crate::interrupt::Interrupt;
use crate::report::{self, Exit};

pub fn open(args: Args) -> Result<Exit> {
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

    args.file.iter().chain(&args.more_disks).try_for_each(|input| args.machine.keep_apart_from(input))?;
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
    play(c64, &options)
}

/// Shows a machine that another command has set up.
pub fn show(c64: C64, title: &str) -> Result<Exit> {
    play(c64, &Options { file: Some(title.into()), ..Options::default() })
}

fn play(mut c64: C64, options: &Options) -> Result<Exit> {
    let interrupt = Interrupt::catch();
    let shown = breadbin_desktop::open(&mut c64, options, || interrupt.has_come()).map_err(Error::input);
    shown.and(report::finish(&mut c64))?;
    Ok(if interrupt.has_come() { Exit::INTERRUPTED } else { Exit::DONE })
}

//! `breadbin [FILE]`: the window.

use std::path::PathBuf;

use breadbin_harness::{Error, Result};

use crate::options::MachineOptions;
use crate::report::Exit;

#[derive(clap::Args)]
pub struct Args {
    /// What to autostart in the window
    file: Option<PathBuf>,
    #[command(flatten)]
    machine: MachineOptions,
}

pub fn open(_: Args) -> Result<Exit> {
    Err(Error::input("this build has no window; use `breadbin run`"))
}

/// Shows a machine that is already set up.
pub fn show(_: breadbin_harness::C64, _title: &str) -> Result<Exit> {
    Err(Error::input("this build has no window; leave out --window"))
}

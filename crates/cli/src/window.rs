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

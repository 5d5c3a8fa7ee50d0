//! End-to-end tests: the `breadbin` command and the harness library, as their users see them.

mod basic;
mod basic_text;
mod disks;
mod forth;
mod kernal;
mod roms_fetch;
mod sound;
mod support;
mod window;
mod true_drive;

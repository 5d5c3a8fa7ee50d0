//! End-to-end tests: the `breadbin` command and the harness library, as their users see them.

mod basic;
mod basic_text;
mod disks;
mod forth;
mod basic;
mod basic_cases;
mod basic_text;
mod commands;
mod disks;
mod kernal;
mod library;
mod outputs;
mod roms_fetch;
mod sound;
mod support;
mod window;
mod true_drive;
mod run;
mod scripts;
mod snapshots;
mod support;
mod typing;

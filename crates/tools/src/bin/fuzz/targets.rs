//! What is done with an input. A target fails by panicking, which it also does when a round trip goes wrong.

use std::path::PathBuf;

use anyhow::Result;
use breadbin_harness::program::{directory_in, program_in};
use breadbin_harness::script::Script;
use breadbin_harness::{C64, Registers};
use breadbin_machine::snapshot;
use breadbin_media::escape::Letters;
use breadbin_media::{D64, G64, Kind, basic, text};
use tempfile::TempDir;

use crate::samples::TRAFFIC;

const SECOND: u16 = 0xff93;
const TKSA: u16 = 0xff96;
const ACPTR: u16 = 0xffa5;
const CIOUT: u16 = 0xffa8;
const UNTLK: u16 = 0xffab;
const UNLSN: u16 = 0xffae;
const LISTEN: u16 = 0xffb1;
const TALK: u16 = 0xffb4;
pub const DRIVE: u8 = 8;
const CODE: u16 = 0x1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    Basic,
    Script,
    Prg,
    P00,
    /// A damaged disk, listed and put to use.
    D64,
    G64,
    T64,
    Crt,
    /// Damaged names and commands, sent to a sound disk and to a folder.
    Dos,
    /// Damaged state under a checksum that matches, restored and run.
    Snapshot,
    /// Random bytes as machine code.
    Program,
}

/// A machine, and a scratch folder for the files that it is given.
pub struct Rig {
    pub c64: C64,
    /// Snapshots at BASIC's prompt. They hold copies of their media, so that using them writes no file.
    with_nothing: Vec<u8>,
    pub with_disk: Vec<u8>,
    pub with_folder: Vec<u8>,
    pub sound_disk: Vec<u8>,
    scratch: TempDir,
}

impl Rig {
    pub fn new() -> Result<Self> {
        let (c64, scratch) = (C64::builder().boot()?, TempDir::new()?);
        let with_nothing = c64.snapshot();
        let mut rig =
            Self { c64, with_nothing, with_disk: vec![], with_folder: vec![], sound_disk: vec![], scratch };
        rig.c64.insert_disk(rig.scratch.path())?;
        rig.converse(TRAFFIC);
        rig.with_folder = rig.c64.snapshot();
        let image = rig.file("sound.d64", &D64::blank().to_bytes());
        rig.c64.insert_disk(&image)?;
        rig.converse(b"oN:FUZZ,01\n");
        rig.converse(TRAFFIC);
        rig.with_disk = rig.c64.snapshot();
        rig.sound_disk = std::fs::read(image)?;
        rig.c64.eject_disk()?;
        Ok(rig)
    }

    /// Whether the input was accepted.
    pub fn try_input(&mut self, target: Target, input: &[u8]) -> bool {
        match target {
            Target::Basic => program_round_trip(Kind::Basic, input),
            Target::Prg => program_round_trip(Kind::Prg, input),
            Target::P00 => program_round_trip(Kind::P00, input),
            Target::Script => text::decode(input).is_ok_and(|text| Script::parse(&text).is_ok()),
            Target::G64 => g64_round_trip(input),
            Target::D64 => self.use_image("input.d64", Kind::D64, input),
            Target::T64 => self.use_image("input.t64", Kind::T64, input),
            Target::Crt => {
                self.start_from(&self.with_nothing.clone());
                let is_accepted = self.c64.autostart(self.file("input.crt", input)).is_ok();
                self.c64.run_cycles(if is_accepted { 20_000 } else { 0 });
                is_accepted
            }
            Target::Dos => {
                for medium in [self.with_disk.clone(), self.with_folder.clone()] {
                    self.start_from(&medium);
                    self.converse(input);
                }
                true
            }
            Target::Snapshot => {
                let is_accepted = self.c64.restore(&snapshot::seal(input)).is_ok();
                if is_accepted {
                    self.run_and_look(40_000);
                }
                is_accepted
            }
            Target::Program => {
                self.start_from(&self.with_disk.clone());
                self.c64.write_ram(CODE, input);
                // A routine that jams or never returns is as welcome as any.
                self.c64.set_timeout(std::time::Duration::from_millis(40));
                self.c64.call(CODE, Registers::default()).ok();
                self.run_and_look(20_000);
                true
            }
        }
    }

    pub fn start_from(&mut self, snapshot: &[u8]) {
        self.c64.restore(snapshot).expect("our own snapshot is accepted");
        self.c64.take_messages();
    }

    /// Talks to the drive. A line is a secondary address and the bytes to send; then its channel is read from.
    pub fn converse(&mut self, traffic: &[u8]) {
        let mut call = |routine, a| {
            self.c64.call(routine, Registers { a, ..Registers::default() }).expect("the bus answers")
        };
        for (&secondary, bytes) in traffic.split(|&byte| byte == b'\n').filter_map(<[u8]>::split_first) {
            let sent = bytes.iter().map(|&byte| (CIOUT, byte));
            let read =
                [(UNLSN, 0), (TALK, DRIVE), (TKSA, secondary & 0x6f), (ACPTR, 0), (ACPTR, 0), (UNTLK, 0)];
            for (routine, a) in [(LISTEN, DRIVE), (SECOND, secondary)].into_iter().chain(sent).chain(read) {
                call(routine, a);
            }
        }
    }

    fn use_image(&mut self, name: &str, kind: Kind, input: &[u8]) -> bool {
        let path = self.file(name, input);
        let Ok((_, fault)) = directory_in(&path, kind, input, Letters::Unshifted) else { return false };
        self.start_from(&self.with_nothing.clone());
        self.c64.insert_disk(&path).expect("an image that lists can be inserted");
        let copy = self.c64.snapshot();
        self.c64.eject_disk().expect("nothing was written");
        self.start_from(&copy);
        self.converse(TRAFFIC);
        fault.is_none() && !self.c64.take_messages().iter().any(|message| message.contains("damaged"))
    }

    /// Runs with picture and sound. What comes of it must make a snapshot that is accepted.
    fn run_and_look(&mut self, cycles: u64) {
        self.c64.set_sample_rate(Some(22_050));
        self.c64.run_cycles(cycles);
        self.c64.take_samples(&mut Vec::new());
        self.c64.take_transcript();
        self.c64.screen_text();
        self.start_from(&self.c64.snapshot());
    }

    fn file(&self, name: &str, content: &[u8]) -> PathBuf {
        let path = self.scratch.path().join(name);
        std::fs::write(&path, content).expect("the scratch folder can be written");
        path
    }
}

/// A listing that claims to be lossless is checked by `list` itself, and one of a `.bas` file must be so.
fn program_round_trip(kind: Kind, input: &[u8]) -> bool {
    [Letters::Unshifted, Letters::Petcat]
        .map(|letters| {
            let Some(Ok(program)) = program_in(kind, input, letters) else { return false };
            let listing = basic::list(&program, letters);
            assert!(
                kind != Kind::Basic || listing.as_ref().is_ok_and(|listing| listing.lossless),
                "{listing:?}"
            );
            listing.is_ok()
        })
        .contains(&true)
}

fn g64_round_trip(input: &[u8]) -> bool {
    let Ok(surface) = G64::parse(input) else { return false };
    let tracks: Vec<&[u8]> = surface.tracks().collect();
    let again = G64::parse(&surface.to_bytes()).expect("our own G64 is accepted");
    assert!(again.tracks().eq(tracks.iter().copied()));
    drop(D64::blank().update(&vec![&[][..]; tracks.len()], &tracks));
    true
}

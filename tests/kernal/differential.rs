//! Seeded random use of the editor and the keyboard, on the built-in KERNAL and on Commodore's.

use breadbin_machine::Key;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::bench::*;

const SEEDS: u64 = 50;
const ACTIONS: usize = 2000;
const IO: u16 = 0xd000;

/// The state that must agree: a name, an address, a length and the bits that count.
type Area = (&'static str, u16, u16, u8);

const EDITOR: &[Area] = &[
    ("row", 0xd6, 1, 0xff),
    ("line address, column, quote mode, line length", 0xd1, 5, 0xff),
    ("inserts, line links", 0xd8, 26, 0xff),
    ("reverse mode", 0xc7, 1, 0xff),
    ("screen", 0x0400, 1024, 0xff),
    ("colour RAM", 0xd800, 1000, 0x0f),
    ("colour", 0x0286, 1, 0xff),
    ("case lock", 0x0291, 1, 0xff),
    ("character set", 0xd018, 1, 0xff),
];

const KEYBOARD: &[Area] = &[
    ("last key, queue length", 0xc5, 2, 0xff),
    ("key", 0xcb, 1, 0xff),
    ("queue", KEYD, 10, 0xff),
    ("repeat counters, modifiers", 0x028b, 4, 0xff),
    ("character set", 0xd018, 1, 0xff),
    ("selected column", 0xdc00, 1, 0xff),
];

#[derive(Clone, Copy, Debug)]
enum Action {
    Type(u8),
    Print(u8),
    Plot(u8, u8),
    ReadScreen,
    /// `POKE 214,ROW: PRINT`, the usual way to a row from BASIC.
    PokeRow(u8),
    /// `POKE 211,COLUMN`, within the cursor's row.
    PokeColumn(u8),
    /// `SYS 59626`, and then to the bottom row.
    Scroll,
}

/// Comes in bursts, so that lines fill up and the cursor reaches the edges.
fn editor_actions(random: &mut SmallRng) -> Vec<Action> {
    const EDITING: &[u8] = b"\r\r\r\x8d\x11\x11\x91\x1d\x9d\x14\x14\x94\x94 \"\x12\x92\x13";
    let mut actions = Vec::new();
    while actions.len() < ACTIONS {
        let source = if random.random_bool(0.6) { Action::Type } else { Action::Print };
        for _ in 0..random.random_range(1..12) {
            let action = match random.random_range(0..40) {
                0 => Action::Plot(random.random_range(0..25), random.random_range(0..40)),
                1 => Action::ReadScreen,
                2 => Action::PokeRow(random.random_range(0..25)),
                3 => Action::PokeColumn(random.random_range(0..40)),
                4 if random.random_bool(0.2) => Action::Scroll,
                4..12 => source(random.random()),
                12..20 => source(random.random_range(b'A'..=b'Z')),
                _ => source(*EDITING.choose(random).unwrap()),
            };
            let count = if random.random_bool(0.25) { random.random_range(1..45) } else { 1 };
            // SHIFT+RUN/STOP types whole lines of its own.
            if !matches!(action, Action::Type(0x83)) {
                actions.extend(std::iter::repeat_n(action, count));
            }
        }
    }
    actions
}

/// A KERNAL that is either between calls or waiting in CHRIN.
struct Editor {
    c64: Bench,
    waiting: bool,
}

impl Editor {
    fn new(mut c64: Bench) -> Self {
        // Without the jiffy interrupt the cursor never shows, so timing makes no difference.
        c64.machine.poke(0xdc0d, 0x7f);
        Editor { c64, waiting: false }
    }

    /// Returns the lines that were read.
    fn perform(&mut self, action: Action) -> Vec<Vec<u8>> {
        let mut lines = Vec::new();
        if self.waiting && !matches!(action, Action::Type(_)) {
            lines = self.perform(Action::Type(b'\r'));
        }
        let c64 = &mut self.c64;
        match action {
            Action::Type(code) => {
                if !self.waiting {
                    c64.start_input();
                }
                lines.extend(c64.type_code(code));
                self.waiting = lines.is_empty();
                if !self.waiting {
                    lines.push(c64.bytes(0xd3, 1));
                    c64.print("\r");
                }
            }
            Action::Print(code) => c64.print([code]),
            Action::Plot(row, column) => drop(c64.call(PLOT, axy(0, row, column))),
            Action::PokeRow(row) => {
                c64.machine.poke(0xd6, row);
                c64.print("\r");
            }
            Action::PokeColumn(column) => c64.machine.poke(0xd3, c64.peek(0xd3) / 40 * 40 + column),
            Action::Scroll => {
                c64.call(0xe8ea, Registers::default());
                c64.call(PLOT, axy(0, 24, 0));
            }
            Action::ReadScreen => {
                c64.machine.poke(0x99, 3);
                let first = c64.call(CHRIN, axy(0, 1, 2));
                lines.push(c64.rest_of_line(first));
                c64.machine.poke(0x99, 0);
            }
        }
        lines
    }
}

fn both_kernals() -> [Bench; 2] {
    [Bench::new("builtin"), Bench::new(&crate::support::commodore_roms())]
}

fn difference(ours: &Bench, theirs: &Bench, areas: &[Area]) -> Option<String> {
    areas.iter().find_map(|&(name, start, length, mask)| {
        // Most of the time goes here, and RAM is quicker to compare in bulk.
        let range = usize::from(start)..usize::from(start + length);
        if start < IO && ours.machine.ram()[range.clone()] == theirs.machine.ram()[range] {
            return None;
        }
        let address = (start..start + length).find(|&at| (ours.peek(at) ^ theirs.peek(at)) & mask != 0)?;
        let [ours, theirs] = [ours, theirs].map(|c64| c64.peek(address) & mask);
        Some(format!("{name}: ${address:04x} is ${ours:02x}, not ${theirs:02x}"))
    })
}

#[test]
#[ignore = "needs Commodore's ROMs in $BREADBIN_ROMS"]
fn the_editor_agrees_with_commodores() {
    let booted = both_kernals();
    for seed in 0..SEEDS {
        let [mut ours, mut theirs] = booted.clone().map(Editor::new);
        for (step, action) in editor_actions(&mut SmallRng::seed_from_u64(seed)).into_iter().enumerate() {
            let before = theirs.c64.bytes(0xc7, 44);
            let place = || format!("seed {seed}, step {step}, {action:x?}, with {before:02x?} at $c7");
            assert_eq!(ours.perform(action), theirs.perform(action), "{}", place());
            assert_eq!(difference(&ours.c64, &theirs.c64, EDITOR), None, "{}", place());
        }
    }
}

#[test]
#[ignore = "needs Commodore's ROMs in $BREADBIN_ROMS"]
fn the_keyboard_agrees_with_commodores() {
    const MODIFIERS: [Key; 4] = [Key::LeftShift, Key::RightShift, Key::Commodore, Key::Control];
    let mut random = SmallRng::seed_from_u64(0);
    let mut both = both_kernals().map(|c64| Editor::new(c64).c64);
    for step in 0..5000 {
        let mut keys: Vec<_> = MODIFIERS.into_iter().filter(|_| random.random_bool(0.2)).collect();
        let count = *[0, 1, 1, 1, 2].choose(&mut random).unwrap();
        keys.extend(Key::ALL.choose_multiple(&mut random, count));
        let repeat_flag = *[0, 0, 0x40, 0x80].choose(&mut random).unwrap();
        for _ in 0..*[1, 2, 30].choose(&mut random).unwrap() {
            let take_keys = random.random_bool(0.1);
            for c64 in &mut both {
                c64.hold(&keys);
                c64.machine.poke(0x028a, repeat_flag);
                c64.call(SCNKEY, Registers::default());
            }
            assert_eq!(difference(&both[0], &both[1], KEYBOARD), None, "step {step}, {keys:?}");
            if take_keys {
                assert_eq!(both[0].keys(), both[1].keys());
            }
        }
    }
}

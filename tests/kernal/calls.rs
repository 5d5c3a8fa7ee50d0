//! What each part of the KERNAL does. Every test also runs on Commodore's, which proves what it expects.

use breadbin_machine::{Key, Model, VicModel};

use super::bench::*;
use crate::support::on_both_rom_sets;

const SETMSG: u16 = 0xff90;
const SETLFS: u16 = 0xffba;
const SETNAM: u16 = 0xffbd;
const OPEN: u16 = 0xffc0;
const CLOSE: u16 = 0xffc3;
const CHKIN: u16 = 0xffc6;
const CHKOUT: u16 = 0xffc9;
const LOAD: u16 = 0xffd5;
const SAVE: u16 = 0xffd8;

const NONE: Registers = Registers { a: 0, x: 0, y: 0, carry: false };
const CARRY: Registers = Registers { carry: true, ..NONE };

on_both_rom_sets!(
    reset_leaves_the_documented_state,
    the_jiffy_is_a_sixtieth_of_a_second_on_every_model,
    pal_is_found_from_the_very_end_of_a_frame,
    the_clock_wraps_after_a_day,
    a_cartridge_is_started,
    vectors_can_be_copied_and_restored,
    handlers_start_at_the_known_cycle,
    brk_and_stop_restore_start_warm,
    long_lines_link_and_scroll_as_one,
    quotes_and_gaps_show_control_codes,
    input_skips_its_prompt_and_can_be_edited,
    the_screen_can_move_and_be_read,
    unofficial_screen_routines,
    the_cursor_blinks,
    keys_are_decoded,
    keys_repeat,
    stop_is_seen_without_shift,
    files_give_their_errors,
);

fn reset_leaves_the_documented_state(roms: &str) {
    let mut c64 = Bench::new(roms);
    assert_eq!(c64.bytes(0x0000, 2), [0x2f, 0x37]);
    assert_eq!(c64.bytes(0x0281, 10), [0x00, 0x08, 0x00, 0xa0, 0, 14, 0, 0x04, 10, 0]);
    assert_eq!(c64.bytes(0x00b2, 2), [0x3c, 0x03]);
    assert_eq!(c64.bytes(0x028f, 2), [0x48, 0xeb]);
    assert_eq!(c64.bytes(0x0314, 6), [0x31, 0xea, 0x66, 0xfe, 0x47, 0xfe]);
    let chips = [0xd016, 0xd018, 0xd020, 0xd021, 0xd02e, 0xdc00, 0xdc02, 0xdc0e, 0xdd00, 0xdd02];
    assert_eq!(chips.map(|at| c64.peek(at)), [0xc8, 0x15, 0xfe, 0xf6, 0xfc, 0x7f, 0xff, 0x01, 0x97, 0x3f]);
    assert_eq!(c64.bytes(0x0400, 1000), [b' '; 1000]);
    assert_eq!(c64.call(0xffed, NONE), axy(0, 40, 25));
    assert_eq!(c64.call(0xfff3, NONE), axy(0, 0x00, 0xdc));
    assert_eq!(c64.call(0xff99, CARRY).y, 0xa0);
    assert_eq!(c64.call(0xff9c, CARRY).y, 0x08);
}

fn the_jiffy_is_a_sixtieth_of_a_second_on_every_model(roms: &str) {
    for (vic, pal) in [(VicModel::Mos6569, 1), (VicModel::Mos6567, 0), (VicModel::Mos6567R56A, 0)] {
        let mut c64 = Bench::of_model(roms, Model { vic, ..Model::default() });
        assert_eq!(c64.peek(0x02a6), pal);
        c64.jiffies(2);
        let start = c64.machine.clock();
        c64.jiffies(60);
        assert!((c64.machine.clock() - start).abs_diff(vic.cycles_per_second().into()) < 200);
    }
}

fn pal_is_found_from_the_very_end_of_a_frame(roms: &str) {
    let mut c64 = Bench::new(roms);
    while c64.peek(0xd011) & 0x80 == 0 || c64.peek(0xd012) != 0x36 {
        c64.machine.run(c64.machine.clock() + 30);
    }
    while c64.peek(0xd012) != 0 {
        let mut trial = c64.clone();
        trial.call(0xff5e, NONE);
        assert_eq!(trial.peek(0x02a6), 1);
        c64.machine.run(c64.machine.clock() + 1);
    }
}

fn the_clock_wraps_after_a_day(roms: &str) {
    let mut c64 = Bench::new(roms);
    c64.jiffies(1);
    c64.call(0xffdb, axy(0xff, 0x19, 0x4f));
    for expected in [[0x00, 0x1a, 0x4f], [0, 0, 0], [1, 0, 0]] {
        c64.jiffies(1);
        let Registers { a, x, y, .. } = c64.call(0xffde, NONE);
        assert_eq!([a, x, y], expected);
    }
}

fn a_cartridge_is_started(roms: &str) {
    let mut c64 = Bench::new(roms);
    c64.machine.write_ram(0x8000, b"\x00\x90\x00\x91\xc3\xc2\xcd80");
    c64.machine.set_restore(true);
    c64.run_to(&[0x9100]);
    c64.machine.reset();
    c64.run_to(&[0x9000]);
}

fn vectors_can_be_copied_and_restored(roms: &str) {
    let mut c64 = Bench::new(roms);
    let defaults = c64.bytes(0xfd30, 32);
    c64.call(0xff8d, Registers { y: 0xc0, ..CARRY });
    assert_eq!(c64.bytes(0xc000, 32), defaults);
    c64.machine.poke(0xc01f, 0x12);
    c64.call(0xff8d, axy(0, 0x00, 0xc0));
    assert_eq!(c64.peek(0x0333), 0x12);
    c64.call(0xff8a, NONE);
    assert_eq!(c64.bytes(0x0314, 32), defaults);
}

fn handlers_start_at_the_known_cycle(roms: &str) {
    let mut c64 = Bench::new(roms);
    c64.machine.poke(0xd011, 0); // no bad lines
    c64.jiffies(3);
    c64.machine.set_restore(true);
    for (entry, handler, cycles) in [(0xfe43, 0xfe47, 7), (0xff48, 0xea31, 29)] {
        c64.run_to(&[entry]);
        let start = c64.machine.clock();
        c64.run_to(&[handler]);
        assert_eq!(c64.machine.clock() - start, cycles);
    }
}

fn brk_and_stop_restore_start_warm(roms: &str) {
    let mut c64 = Bench::new(roms);
    c64.print("TEXT");
    c64.machine.set_restore(true);
    c64.jiffies(3);
    c64.machine.set_restore(false);
    c64.jiffies(3);
    assert_eq!(c64.row(0), "TEXT");
    c64.hold(&[Key::RunStop]);
    c64.machine.set_restore(true);
    c64.run_to(&[WARM]);
    assert_eq!(c64.row(0), "");

    c64.machine.write_ram(0xc000, &[0]);
    c64.enter(0xc000, NONE);
    c64.run_to(&[WARM]);
}

fn long_lines_link_and_scroll_as_one(roms: &str) {
    let mut c64 = Bench::new(roms);
    c64.print("A".repeat(45));
    assert_eq!(c64.cursor(), (1, 45));
    assert_eq!(c64.bytes(0xd9, 3), [0x84, 0x04, 0x84]);
    c64.print(format!("\rB{}", "\r".repeat(22)));
    assert_eq!((c64.row(2), c64.cursor()), ("B".into(), (24, 0)));
    c64.print("\r");
    assert_eq!((c64.row(0), c64.cursor()), ("B".into(), (23, 0)));
}

fn quotes_and_gaps_show_control_codes(roms: &str) {
    let mut c64 = Bench::new(roms);
    c64.print(b"\"\x93\x1c\"\x1c\x12A\x92\x9d\x94\x11");
    assert_eq!(c64.bytes(0x0400, 6), [0x22, 0xd3, 0x9c, 0x22, 0x91, 0x81]);
    assert_eq!((c64.peek(0xd800) & 15, c64.peek(0xd805) & 15), (14, 2));
    c64.print(b"\x0e");
    assert_eq!(c64.peek(0xd018), 0x17);
}

fn input_skips_its_prompt_and_can_be_edited(roms: &str) {
    let mut c64 = Bench::new(roms);
    c64.print("\rBELOW\x13NAME? ");
    assert_eq!(c64.input(b"ADX\x14A\x9d\x9d\x94N\x1d\x1d \"\x93\xde  "), b"ANDA \"\x93\xff");
    c64.print("\r\x13");
    assert_eq!(c64.input(&[b'X'; 41]), [b'X'; 41]);
    assert_eq!(c64.row(2), "BELOW");
}

fn the_screen_can_move_and_be_read(roms: &str) {
    let mut c64 = Bench::new(roms);
    c64.machine.poke(0x0288, 0xc4);
    c64.print(b"\x93\x11HI\x9d\x9d");
    assert_eq!(c64.bytes(0xc428, 3), [8, 9, b' ']);
    c64.call(SETLFS, axy(1, 3, 0));
    c64.call(OPEN, NONE);
    c64.call(CHKIN, axy(0, 1, 0));
    assert_eq!([(); 2].map(|()| c64.call(CHRIN, NONE).a), *b"HI");
}

fn unofficial_screen_routines(roms: &str) {
    let mut c64 = Bench::new(roms);
    c64.print("GONE");
    c64.call(0xe536, axy(7, 0, 0));
    assert_eq!((c64.row(0), c64.peek(0x0286), c64.cursor()), (String::new(), 7, (0, 0)));
    for (row, letter) in [(5, b'A'), (6, b'B')] {
        c64.call(0xe50c, axy(0, row, 2));
        c64.call(0xe716, axy(letter, 0, 0));
    }
    c64.call(0xe9ff, axy(0, 6, 0));
    c64.call(0xe8ea, NONE);
    assert_eq!([4, 5, 6].map(|row| c64.row(row)), ["  A", "", ""]);
    c64.machine.write_ram(0xd3, &[3]);
    c64.machine.write_ram(0xd6, &[10]);
    c64.call(0xe56c, NONE);
    c64.call(0xea13, axy(3, 5, 0));
    assert_eq!((c64.row(10), c64.peek(0xd800 + 403) & 15), ("   C".into(), 5));
    c64.call(0xe566, NONE);
    assert_eq!(c64.cursor(), (0, 0));
}

fn the_cursor_blinks(roms: &str) {
    let mut c64 = Bench::new(roms);
    c64.print(b"\x1cA\x05\x9d");
    c64.jiffies(1);
    c64.machine.write_ram(0xcc, &[0, 20]);
    for (jiffies, code, color) in [(19, 0x01, 2), (1, 0x81, 1), (19, 0x81, 1), (1, 0x01, 2)] {
        c64.jiffies(jiffies);
        assert_eq!((c64.peek(0x0400), c64.peek(0xd800) & 15), (code, color));
    }
}

fn keys_are_decoded(roms: &str) {
    let mut c64 = Bench::new(roms);
    use Key::*;
    for keys in [&[A][..], &[A, RightShift], &[A, Commodore], &[Digit2, Control], &[LeftShift, Commodore]] {
        c64.hold(keys);
        c64.jiffies(3);
        c64.hold(&[]);
        c64.jiffies(1);
    }
    assert_eq!(c64.keys(), [0x41, 0xc1, 0xb0, 0x05]);
    assert_eq!((c64.peek(0xd018), c64.call(GETIN, NONE).a), (0x17, 0));
}

fn keys_repeat(roms: &str) {
    let mut c64 = Bench::new(roms);
    for (key, flag, count) in [(Key::A, 0, 1), (Key::Space, 0, 7), (Key::B, 0x80, 7), (Key::Delete, 0x40, 1)]
    {
        c64.machine.write_ram(0x028a, &[flag, 4]);
        c64.hold(&[key]);
        let typed = (0..40).flat_map(|_| {
            c64.jiffies(1);
            c64.keys()
        });
        assert_eq!(typed.count(), count, "{key:?}");
    }
}

fn stop_is_seen_without_shift(roms: &str) {
    let mut c64 = Bench::new(roms);
    c64.hold(&[Key::RunStop, Key::LeftShift]);
    c64.jiffies(2);
    assert_eq!((c64.call(0xffe1, NONE).a, c64.keys()), (0xff, vec![0x83]));
    c64.hold(&[]);
    c64.jiffies(1);
    c64.hold(&[Key::RunStop]);
    c64.jiffies(2);
    assert!(c64.call(0xffe1, NONE).carry);
    assert_eq!((c64.machine.cpu().status() & breadbin_cpu::flag::Z != 0, c64.peek(NDX)), (true, 0));
}

fn files_give_their_errors(roms: &str) {
    let mut c64 = Bench::new(roms);
    let error = |result: Registers| result.carry.then_some(result.a);
    let mut open = |file, device| {
        c64.call(SETLFS, axy(file, device, 0xff));
        error(c64.call(OPEN, NONE))
    };
    assert_eq!([open(0, 3), open(1, 0), open(1, 3), open(2, 9)], [Some(6), None, Some(2), None]);
    assert!((3..=10).all(|file| open(file, 3).is_none()));
    assert_eq!(open(11, 3), Some(1));
    for (routine, file, expected) in [(CHKOUT, 1, 7), (CHKIN, 11, 3), (CHKOUT, 2, 5)] {
        assert_eq!(error(c64.call(routine, axy(0, file, 0))), Some(expected));
    }
    assert_eq!(error(c64.call(CLOSE, axy(1, 0, 0))), None);
    assert_eq!((c64.peek(0x98), c64.peek(0x0259)), (9, 10));

    for (device, name_length, expected) in [(3, 1, 9), (8, 0, 8), (8, 1, 5)] {
        c64.call(SETLFS, axy(1, device, 0));
        c64.call(SETNAM, axy(name_length, 0x00, 0xc0));
        assert_eq!([LOAD, SAVE].map(|routine| error(c64.call(routine, NONE))), [Some(expected); 2]);
    }
    c64.machine.write_ram(0xc000, b"F");
    c64.call(SETMSG, axy(0xc0, 0, 0));
    c64.call(LOAD, NONE);
    assert_eq!([c64.row(1), c64.row(2)], ["SEARCHING FOR F", "I/O ERROR #5"]);
}

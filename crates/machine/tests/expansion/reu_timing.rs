//! How the REU shares the bus with the VIC.

use breadbin_machine::{Stop, VicModel};

use crate::reu::{ADDRESS_CONTROL, COMMAND, FETCH, FIX_C64, STASH, SWAP, VERIFY};
use crate::{RAM, Rig};

const TIMER: u16 = 0xdc04;
const BAD_LINE: u16 = 0x33;
/// BA is low from this cycle of a bad line...
const BA_FALLS: u8 = 12;
/// ...for this many.
const BA_CYCLES: u64 = 43;

/// Runs a transfer whose first cycle is the given one of a raster line, and gives the cycles that it takes.
fn transfer_at(rig: &mut Rig, line: u16, cycle: u8, command: u8) -> u64 {
    // A frame is no multiple of these five cycles, so every cycle gets its turn.
    rig.enter("- nop; jmp -");
    while rig.0.beam() != (line, cycle - 1) {
        rig.0.run(rig.0.clock() + 1);
    }
    let start = rig.0.clock();
    rig.0.poke(COMMAND, command);
    rig.0.run(start);
    rig.0.clock() - start
}

fn with_screen(vic: VicModel) -> Rig {
    let mut rig = Rig::new(vic, None, Some(512));
    rig.write(0xd011, 0x1b).write(0xdc0e, 0x11).write(ADDRESS_CONTROL, FIX_C64);
    rig
}

/// The cycles between the REU's reads of a running timer.
fn intervals(rig: &Rig, length: usize) -> Vec<u8> {
    rig.0.reu_ram().unwrap()[..length].windows(2).map(|pair| pair[0].wrapping_sub(pair[1])).collect()
}

#[test]
fn a_byte_takes_one_cycle_and_a_swapped_byte_two() {
    let mut rig = Rig::with_reu(512);
    let mut cycles =
        |command, length| rig.aim(0x1000, 0, length).run(&format!("lda #{command}; sta {COMMAND}")) - 6;
    assert_eq!([STASH, FETCH, VERIFY, SWAP].map(|command| cycles(command, 300)), [300, 300, 300, 600]);
    assert_eq!(cycles(STASH, 0), 65536);
}

#[test]
fn reads_stop_as_soon_as_ba_falls() {
    let mut rig = with_screen(VicModel::Mos6569);
    assert_eq!(transfer_at(rig.aim(TIMER, 0, 5), BAD_LINE, BA_FALLS - 3, STASH), 5 + BA_CYCLES);
    assert_eq!(intervals(&rig, 5), [1, 1, 44, 1]);
}

#[test]
fn one_more_write_goes_through_unless_it_is_the_last() {
    let cycles = |length| {
        transfer_at(with_screen(VicModel::Mos6569).aim(0x1000, 0, length), BAD_LINE, BA_FALLS - 3, FETCH)
    };
    assert_eq!([3, 4, 5, 6].map(cycles), [3, 4 + BA_CYCLES, 4 + BA_CYCLES, 5 + BA_CYCLES]);
}

#[test]
fn a_swap_keeps_alternating_while_ba_is_low() {
    let swap = |vic, first_cycle| {
        let mut rig = with_screen(vic);
        transfer_at(rig.aim(TIMER, 0, 4), BAD_LINE, first_cycle, SWAP);
        rig
    };
    assert_eq!(intervals(&swap(VicModel::Mos6569, BA_FALLS - 4), 4), [2, 4, 42]);
    assert_eq!(intervals(&swap(VicModel::Mos6569, BA_FALLS - 3), 4), [46, 2, 2]);
    assert_eq!(intervals(&swap(VicModel::Mos6569, BA_FALLS - 6), 4), [2, 2, 2], "the last is not held");
    assert_eq!(swap(VicModel::Mos8565, BA_FALLS - 4).0.reu_ram().unwrap()[2], RAM, "the C64C hides I/O");
}

#[test]
fn a_transfer_does_not_begin_while_ba_is_low() {
    for (command, cycles) in [(STASH, 2), (FETCH, 2), (SWAP, 4)] {
        let mut rig = with_screen(VicModel::Mos6569);
        assert_eq!(transfer_at(rig.aim(0x1000, 0, 2), BAD_LINE, BA_FALLS, command), cycles + BA_CYCLES);
    }
}

#[test]
fn sprite_0_is_noticed_a_cycle_late_in_its_first_line() {
    let mut rig = with_screen(VicModel::Mos6569);
    rig.write(0xd001, 100).write(0xd015, 1);
    transfer_at(rig.aim(TIMER, 0, 70), 100, 53, STASH);
    let stalls = (0..).zip(intervals(&rig, 70)).filter(|&(_, cycles)| cycles > 1);
    assert_eq!(Vec::from_iter(stalls), [(2, 5), (60, 6)]);
}

#[test]
fn a_long_transfer_misses_no_frame() {
    let mut rig = Rig::with_reu(512);
    rig.0.set_video(true);
    rig.aim(0, 0, 0).0.poke(COMMAND, STASH);
    let start = rig.0.clock();
    let stops = [(); 4].map(|()| (rig.0.run(start), rig.0.clock()));
    assert_eq!(stops.map(|(stop, _)| stop), [Stop::Frame, Stop::Frame, Stop::Frame, Stop::Time]);
    assert_eq!([stops[1].1 - stops[0].1, stops[3].1 - start], [312 * 63, 65536]);
}

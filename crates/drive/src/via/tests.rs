use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::*;

const OPEN: (u8, u8) = (0xff, 0xff);

/// A chip after these writes, one a cycle.
fn after(writes: &[(u8, u8)]) -> Via {
    let mut via = Via::default();
    for &(register, value) in writes {
        via.step();
        via.write(register, value);
    }
    via
}

/// What a read would give in each of the next cycles.
fn watch<const N: usize>(mut via: Via, register: u8) -> [u8; N] {
    std::array::from_fn(|_| {
        via.step();
        { via }.read(register, (0xff, 0x00))
    })
}

#[test]
fn timer_1_reloads_in_both_modes_but_reports_once_in_one_shot_mode() {
    for (acr, second_report) in [(0, 0), (T1_FREE_RUNNING, T1_FLAG)] {
        let mut via = after(&[(ACR, acr), (T1C_L, 2), (T1C_H, 0)]);
        assert_eq!(watch(via, T1C_L), [2, 1, 0, 0xff, 2, 1, 0, 0xff, 2]);
        assert_eq!(watch(via, IFR), [0, 0, 0, T1_FLAG]);
        via.advance(5);
        via.read(T1C_L, OPEN);
        assert_eq!(watch(via, IFR), [0, 0, second_report]);
    }
}

#[test]
fn a_flag_cannot_be_cleared_in_the_cycle_that_sets_it() {
    let mut via = after(&[(IER, TOP_BIT | T1_FLAG), (T1C_L, 2), (T1C_H, 0)]);
    via.advance(4);
    via.write(IFR, T1_FLAG);
    via.step();
    assert!(via.irq());
    assert_eq!(via.read(IFR, OPEN), TOP_BIT | T1_FLAG);
    via.write(T1L_H, 0);
    assert!(!via.irq());
}

#[test]
fn timer_1_toggles_pb7_whatever_its_direction() {
    let mode = (ACR, T1_FREE_RUNNING | T1_DRIVES_PB7);
    assert_eq!(watch(after(&[mode, (T1C_L, 0), (T1C_H, 0)]), ORB), [0, PB7, PB7, 0, 0, PB7]);
    assert_eq!(watch(after(&[(T1C_L, 1), (T1C_H, 0), mode]), ORB), [PB7, 0, 0, 0, PB7]);
}

#[test]
fn timer_2_runs_on_through_zero_and_changes_its_source_a_cycle_late() {
    let via = after(&[(T2C_L, 1), (T2C_H, 0)]);
    assert_eq!(watch(via, T2C_L), [1, 0, 0xff, 0xfe]);
    assert_eq!(watch(via, IFR), [0, 0, T2_FLAG]);
    assert_eq!(watch(after(&[(T2C_L, 9), (T2C_H, 0), (ACR, T2_COUNTS_PB6)]), T2C_L), [8, 8]);
    let pulse = [(ORB, PB6), (ORB, 0)];
    let counting = [(ACR, T2_COUNTS_PB6), (DDRB, PB6), (T2C_L, 9), (T2C_H, 0)];
    assert_eq!(watch(after(&[&counting[..], &pulse, &pulse].concat()), T2C_L), [7, 7]);
}

#[test]
fn the_shift_register_sends_the_top_bit_first_at_either_pace() {
    for (acr, cycles_per_bit) in [(0b110 << 2, 2), (0b101 << 2, 10)] {
        let mut via = after(&[(T2C_L, 3), (ACR, acr), (T2C_H, 0), (SR, 0xa6)]);
        let sent = (0..8).fold(0, |sent, _| {
            assert_eq!(via.ifr & SR_FLAG, 0);
            via.advance(cycles_per_bit);
            sent << 1 | u8::from(via.cb2())
        });
        assert_eq!((sent, via.ifr & SR_FLAG), (0xa6, SR_FLAG));
    }
}

#[test]
fn ca1_latches_port_a_and_ends_a_handshake() {
    let mut via = after(&[(ACR, LATCH_A), (PCR, CA1_RISING | HANDSHAKE << CA2_SHIFT), (ORA, 0)]);
    assert!(!via.ca2());
    via.set_ca1(true, 0x5a);
    via.set_ca1(false, 0x11);
    assert!(via.ca2());
    assert_eq!(
        [ORA_NO_HANDSHAKE, IFR, ORA, IFR].map(|register| via.read(register, OPEN)),
        [0x5a, CA1_FLAG, 0x5a, 0]
    );
}

#[test]
fn skipping_equals_stepping_and_quiet_cycles_are_quiet() {
    let (mut rng, mut via) = (SmallRng::seed_from_u64(6522), Via::default());
    let outputs = |via: &Via| (via.ifr, via.irq(), via.ca2(), via.cb2(), via.read_b(0));
    for _ in 0..20_000 {
        let register = rng.random_range(0..16);
        let is_high_byte = matches!(register, T1C_H | T1L_H | T2C_H);
        via.write(register, if is_high_byte { rng.random_range(0..2) } else { rng.random() });
        let (start, cycles) = (via, rng.random_range(1..600) >> rng.random_range(0..8));
        for cycle in 0..cycles {
            via.step();
            assert!(cycle >= start.quiet_cycles() || outputs(&via) == outputs(&start), "{start:?}");
        }
        let mut skipped = start;
        skipped.advance(cycles);
        assert_eq!(skipped, via, "{cycles} cycles from {start:?}");
    }
}

use Model::{Mos6526, Mos8521};

use crate::*;

/// A one-shot timer, enabled, that underflows in cycle 7.
fn started(model: Model, control: u8) -> Cia {
    let mut cia = with_latches(model, 5, 5);
    cia.store(&[(ICR, 0x83), (control, ONE_SHOT | START)]);
    cia
}

/// Reads the ICR in the cycles given. Returns the values, and which of cycles 1 to 12 have IRQ asserted.
fn race(model: Model, control: u8, reads: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let mut cia = started(model, control);
    let (mut values, mut asserted) = (vec![], vec![]);
    for cycle in 1..=12 {
        if reads.contains(&cycle) {
            values.push(cia.load(ICR));
        } else {
            cia.step();
        }
        asserted.extend(cia.irq().then_some(cycle));
    }
    (values, asserted)
}

#[test]
fn the_8521_interrupts_a_cycle_sooner() {
    assert_eq!(race(Mos6526, CRA, &[11]), (vec![0x81], vec![8, 9, 10, 11]));
    assert_eq!(race(Mos8521, CRA, &[11]), (vec![0x81], vec![7, 8, 9, 10, 11]));
}

#[test]
fn a_read_in_the_cycle_of_the_underflow_cancels_only_the_6526s_interrupt() {
    assert_eq!(race(Mos6526, CRA, &[7, 12]), (vec![0x01, 0], vec![]));
    assert_eq!(race(Mos8521, CRA, &[7, 12]), (vec![0x81, 0], vec![7]));
}

#[test]
fn a_read_just_before_the_underflow_delays_the_8521() {
    for model in MODELS {
        assert_eq!(race(model, CRA, &[6, 10]), (vec![0, 0x81], vec![8, 9, 10]));
    }
}

#[test]
fn a_read_just_before_the_underflow_loses_the_6526s_timer_b_flag() {
    assert_eq!(race(Mos6526, CRB, &[6, 10]), (vec![0, 0x80], vec![8, 9, 10]));
    assert_eq!(race(Mos8521, CRB, &[6, 10]), (vec![0, 0x82], vec![8, 9, 10]));
}

#[test]
fn a_second_read_in_the_next_cycle_still_sees_some_bits() {
    assert_eq!(race(Mos6526, CRA, &[9, 10, 11]).0, [0x81, 0x80, 0]);
    assert_eq!(race(Mos8521, CRA, &[9, 10, 11]).0, [0x81, 0x81, 0]);
}

#[test]
fn unmasking_a_set_flag_interrupts_and_masking_does_not_take_it_back() {
    for (model, expected) in [(Mos6526, [0x01, 0x81]), (Mos8521, [0x81, 0x81])] {
        let mut cia = started(model, CRA);
        cia.store(&[(ICR, 0x7f)]);
        cia.advance(20);
        assert!(!cia.irq());
        cia.store(&[(ICR, 0x81)]);
        assert_eq!(cia.watch(ICR), expected);
        cia.store(&[(ICR, 0x01)]);
        cia.advance(20);
        assert!(cia.irq());
    }
}

#[test]
fn bit_7_shows_an_interrupt_that_the_read_before_is_holding_off() {
    assert_eq!(race(Mos6526, CRA, &[7, 8]), (vec![0x01, 0x80], vec![]));
    assert_eq!(race(Mos8521, CRA, &[6, 7]), (vec![0, 0x81], vec![]));
}

#[test]
fn only_a_read_modify_write_masks_the_6526_in_the_cycle_of_the_underflow() {
    for (before, interrupts) in [(ICR, false), (PRA, true)] {
        let mut cia = started(Mos6526, CRA);
        cia.advance(5);
        cia.store(&[(before, 0), (ICR, 0x01)]);
        cia.advance(5);
        assert_eq!(cia.irq(), interrupts);
    }
}

use crate::*;

fn chip(a: u16, b: u16) -> Cia {
    with_latches(Model::Mos6526, a, b)
}

#[test]
fn control_writes_take_effect_after_their_pipeline_delays() {
    // The old control value, the new one, and the counter in cycles 1 to 4. It was 50 in cycle 0; the latch is 90.
    for (old, new, expected) in [
        (0, START, [50, 50, 49, 48]),
        (0, LOAD, [50, 90, 90, 90]),
        (0, LOAD | START, [50, 90, 90, 89]),
        (START, LOAD | START, [49, 90, 90, 89]),
        (START, LOAD, [49, 90, 90, 90]),
        (START, 0, [49, 48, 48, 48]),
        (START, START | COUNT_CNT, [49, 48, 48, 48]),
    ] {
        for (control, low) in [(CRA, TA_LO), (CRB, TB_LO)] {
            let first = 50 + u16::from(old);
            let mut cia = chip(first, first);
            cia.store(&[(control, old), (low, 90), (low, 90), (control, new)]);
            assert_eq!(cia.watch(low), expected, "{old:02x} then {new:02x}");
            assert_eq!(cia.load(control), new & !LOAD);
        }
    }
}

#[test]
fn counting_cycles_shows_the_latch_twice_and_never_zero() {
    let mut cia = chip(3, 0);
    cia.store(&[(CRA, START)]);
    assert_eq!(cia.watch(TA_LO), [3, 3, 2, 1, 3, 3, 2, 1, 3, 3]);
}

#[test]
fn a_cascade_with_both_outputs_on_port_b() {
    let mut cia = chip(2, 2);
    cia.store(&[(ICR, 0x82), (CRB, CASCADE | TOGGLE | PB_ON | START), (CRA, PB_ON | START)]);
    cia.advance(2);
    assert_eq!(cia.clone().watch(TA_LO), [1, 2, 2, 1, 2, 2, 1, 2, 2, 1, 2, 2]);
    assert_eq!(cia.clone().watch(TB_LO), [2, 2, 2, 1, 1, 1, 0, 0, 2, 2, 2, 2]);
    assert_eq!(cia.clone().watch(PRB).map(|pins| pins >> 6), [2, 3, 2, 2, 3, 2, 2, 3, 0, 0, 1, 0]);
    assert_eq!(cia.watch(ICR), [0, 1, 1, 1, 1, 1, 1, 1, 3, 0x83, 0x83, 0x83]);
}

#[test]
fn only_the_high_byte_loads_and_only_a_stopped_timer() {
    for (control, register, expected) in [(0, TA_HI, 0x77), (0, TA_LO, 0x12), (START, TA_HI, 0x12)] {
        let mut cia = chip(0x1280, 0);
        cia.store(&[(CRA, control), (register, 0x77)]);
        assert_eq!(cia.watch(TA_HI), [0x12, expected]);
    }
}

#[test]
fn a_latch_written_in_the_cycle_of_an_underflow_is_the_one_loaded() {
    // The underflow is in cycle 7.
    for (cycle, expected) in [(6, 40), (7, 40), (8, 5)] {
        let mut cia = chip(5, 0);
        cia.store(&[(CRA, START)]);
        cia.advance(cycle - 1);
        cia.store(&[(TA_LO, 40)]);
        cia.advance(9 - cycle);
        assert_eq!(cia.load(TA_LO), expected - 2, "written in cycle {cycle}");
    }
}

#[test]
fn one_shot_is_set_in_one_cycle_and_cleared_in_two() {
    // The underflow is in cycle 7.
    for (old, cycle, stops) in [(0, 6, true), (0, 7, false), (ONE_SHOT, 5, false), (ONE_SHOT, 6, true)] {
        let mut cia = chip(5, 0);
        cia.store(&[(CRA, old | START)]);
        cia.advance(cycle - 1);
        cia.store(&[(CRA, old ^ ONE_SHOT | START)]);
        cia.advance(3);
        assert_eq!(cia.load(CRA) & START == 0, stops, "{old:02x} changed in cycle {cycle}");
        assert_eq!(cia.load(TA_LO) == 5, stops);
    }
}

#[test]
fn starting_sets_the_toggle_and_other_control_writes_do_not() {
    let mut cia = chip(3, 0);
    cia.store(&[(CRA, PB_ON | TOGGLE)]);
    assert_eq!(cia.load(PRB), 0xbf);
    cia.store(&[(CRA, PB_ON | TOGGLE | START)]);
    assert_eq!(cia.watch(PRB), [0xff, 0xff, 0xff, 0xff, 0xbf]);
    cia.store(&[(CRA, PB_ON | TOGGLE | START)]);
    assert_eq!(cia.watch(PRB), [0xbf, 0xbf, 0xff]);
}

#[test]
fn cnt_rests_high() {
    for (source, expected) in [(COUNT_CNT, 100), (CASCADE | COUNT_CNT, 90)] {
        let mut cia = chip(9, 100);
        cia.store(&[(CRB, source | START), (CRA, START)]);
        cia.advance(105);
        assert_eq!(cia.load(TB_LO), expected);
    }
}

#[test]
fn reset_stops_everything_and_registers_repeat_every_16_bytes() {
    let mut cia = chip(2, 2);
    cia.store(&[(0x30 | DDRA, 0xff), (ICR, 0x81), (CRA, START)]);
    cia.advance(10);
    assert_eq!((cia.irq(), cia.load(0xf0 | PRA)), (true, 0));
    cia.reset();
    let registers: Vec<u8> = (0..16).map(|register| cia.load(register)).collect();
    assert_eq!(registers, [0xff, 0xff, 0, 0, 0xff, 0xff, 0xff, 0xff, 0, 0, 0, 1, 0, 0, 0, 0]);
    assert!(!cia.irq());
}

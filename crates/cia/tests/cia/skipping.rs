//! `advance` and `quiet_cycles` against `step`.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::*;

/// Values that make things happen often: short periods, started timers, times near the alarm.
fn random_write(random: &mut SmallRng) -> (u8, u8) {
    let register = random.random_range(TA_LO..=CRB);
    let any: u8 = random.random();
    let value = match register {
        _ if random.random_ratio(1, 16) => any,
        TA_LO | TB_LO => any % [2, 5, 40][random.random_range(0..3)],
        TA_HI | TB_HI | TOD_SEC | TOD_MIN | TOD_HR => 0,
        TOD_10THS => any % 3,
        CRA | CRB if random.random() => any & !(ONE_SHOT | COUNT_CNT) | START,
        _ => any,
    };
    (register, value)
}

#[test]
fn skipping_equals_stepping() {
    let mut changes = 0;
    for seed in 0..200 {
        let mut random = SmallRng::seed_from_u64(seed);
        // A slow clock brings the time of day's events within reach.
        let mut stepped = Cia::new(MODELS[seed as usize % 2], 6007, 50);
        let mut skipped = stepped.clone();
        for access in 0..400 {
            let longest = [1, 4, 40, 700][random.random_range(0..4)];
            let cycles = random.random_range(1..=longest);
            let (quiet, irq) = (skipped.quiet_cycles(), skipped.irq());
            for cycle in 1..=cycles {
                stepped.step();
                assert!(cycle > quiet || stepped.irq() == irq, "seed {seed}, access {access}: {skipped:?}");
            }
            changes += u32::from(stepped.irq() != irq);
            assert!(skipped.timers_drive_ports() || skipped.ports() == stepped.ports());
            skipped.advance(cycles);
            assert_eq!(skipped, stepped, "seed {seed}, access {access}");

            if random.random_ratio(1, 4) {
                stepped.read(ICR, stepped.ports());
            } else {
                let (register, value) = random_write(&mut random);
                stepped.write(register, value);
            }
            assert!(stepped.is_valid());
            skipped = stepped.clone();
        }
    }
    assert!(changes > 5000, "only {changes} changes of IRQ were tried");
}

#[test]
fn a_damaged_state_that_is_valid_runs_and_stays_valid() {
    let (mut random, config) = (SmallRng::seed_from_u64(1), bincode::config::legacy());
    let mut cia = with_latches(Model::Mos6526, 3, 3);
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..20_000 {
        let mut bytes = bincode::serde::encode_to_vec(&cia, config).unwrap();
        let at = random.random_range(0..bytes.len());
        bytes[at] = [0, 1, 0xff, random.random()][random.random_range(0..4)];
        let Ok((damaged, _)) = bincode::serde::decode_from_slice::<Cia, _>(&bytes, config) else { continue };
        if !damaged.is_valid() {
            refused += 1;
            continue;
        }
        accepted += 1;
        cia = damaged;
        cia.advance(cia.quiet_cycles().min(300) + random.random_range(0..3));
        cia.load(random.random());
        cia.store(&[random_write(&mut random)]);
        assert!(cia.is_valid(), "{cia:?}");
    }
    assert!(accepted > 5000 && refused > 500, "{accepted} accepted, {refused} refused");
}

#[test]
fn the_kernals_timer_is_quiet_until_its_underflow() {
    let mut cia = with_latches(Model::Mos8521, 0x4025, 0);
    cia.store(&[(ICR, 0x81), (CRA, START)]);
    assert_eq!(cia.quiet_cycles(), 0x4026);
    cia.advance(0x4027);
    assert!(cia.irq());
    assert_eq!(cia.quiet_cycles(), u64::MAX, "only a read releases IRQ");
}

#[test]
fn masked_timers_do_not_disturb_the_quiet() {
    let mut cia = with_latches(Model::Mos6526, 1, 49_999);
    cia.store(&[(TOD_10THS, 0), (CRB, CASCADE | START), (CRA, START)]);
    assert_eq!(cia.quiet_cycles(), u64::MAX);
    cia.store(&[(ICR, 0x82)]);
    assert_eq!(cia.quiet_cycles(), 100_000);
}

/// More cycles than fit in 32 bits, and than anyone would wait to have stepped.
#[test]
fn busy_timers_are_skipped_in_closed_form() {
    const CYCLES: u64 = 5_000_000_000;
    let mut cia = with_latches(Model::Mos6526, 0, 9);
    cia.store(&[(CRB, CASCADE | START), (CRA, SERIAL_OUT | START), (SDR, 0)]);
    cia.advance(100);
    let before = cia.clone().watch::<10>(TB_LO);
    cia.advance(CYCLES);
    assert_eq!(cia.watch(TB_LO), before);
}

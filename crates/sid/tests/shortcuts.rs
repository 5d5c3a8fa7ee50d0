//! However time is cut into `advance` and `step`, and whoever listens, the chip does the same.

use breadbin_sid::{Model, Sid};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

const PAL: u32 = 985_248;
const MODELS: [Model; 2] = [Model::Mos6581, Model::Mos8580];

/// A write that favours the values at which things happen: quick envelopes, extreme widths, one waveform.
fn random_write(random: &mut SmallRng) -> (u8, u8) {
    let register = random.random_range(0..32);
    let value: u8 = random.random();
    let value = match (register, register % 7) {
        _ if random.random_bool(0.25) => value,
        (..21, 4) => [0x00, 0x10, 0x20, 0x40, 0x80, 0x30, 0x50, 0x60].choose(random).unwrap() | value & 0x07,
        (..21, 5 | 6) => value & 0x11 | if register % 7 == 6 { value & 0xF0 } else { 0 },
        _ => *[0x00, 0xFF, value, value].choose(random).unwrap(),
    };
    (register, value)
}

fn samples(sid: &mut Sid) -> Vec<i16> {
    let mut samples = Vec::new();
    sid.take_samples(&mut samples);
    samples
}

/// Runs both chips, one in steps and one in a jump, and compares them.
fn run_both(stepped: &mut Sid, jumped: &mut Sid, cycles: u64, context: &str) {
    (0..cycles).for_each(|_| stepped.step());
    jumped.advance(cycles);
    assert_eq!(stepped, jumped, "{context}");
    assert_eq!(samples(stepped), samples(jumped), "{context}");
    assert!(jumped.is_valid(), "{context}");
}

#[test]
fn jumps_equal_steps_muted_or_not() {
    for seed in 0..10 {
        let mut random = SmallRng::seed_from_u64(seed);
        let mut muted = Sid::new(MODELS[seed as usize % 2], PAL);
        let mut stepped = muted.clone();
        stepped.set_sample_rate([22_050, 44_100, 48_000, 192_000].choose(&mut random).copied());
        let mut jumped = stepped.clone();
        for round in 0..500 {
            for _ in 0..random.random_range(0..4) {
                let (register, value) = random_write(&mut random);
                [&mut stepped, &mut jumped, &mut muted]
                    .into_iter()
                    .for_each(|sid| sid.write(register, value));
            }
            let longest = *[4, 4, 12, 40, 300, 300, 6000].choose(&mut random).unwrap();
            let cycles = random.random_range(0..longest);
            let context = format!("seed {seed}, round {round}");
            run_both(&mut stepped, &mut jumped, cycles, &context);
            muted.advance(cycles);
            let mut unheard = Sid::clone(&stepped);
            unheard.set_sample_rate(None);
            assert_eq!(unheard, muted, "{context}");
        }
    }
}

#[test]
fn jumps_equal_steps_through_slow_leaks_and_into_silence() {
    for model in MODELS {
        let mut stepped = Sid::new(model, PAL);
        stepped.set_sample_rate(Some(44_100));
        let mut jumped = stepped.clone();
        let phases: [(&[(u8, u8)], u64); 4] = [
            (
                &[(24, 0x1F), (23, 0xF1), (1, 9), (6, 0xF0), (4, 0x21), (15, 200), (20, 0xF0), (18, 0x81)],
                9_001,
            ),
            // One voice floats, and the test bit charges the other's noise generator.
            (&[(4, 0x01), (18, 0x89)], 200_003),
            (&[(4, 0x20), (18, 0x80)], 600_005),
            (&[(22, 0x40)], 50_001),
        ];
        for (writes, cycles) in phases {
            for &(register, value) in writes {
                stepped.write(register, value);
                jumped.write(register, value);
            }
            run_both(&mut stepped, &mut jumped, cycles, "leaks");
        }
        jumped.advance(10_000);
        assert!(samples(&mut jumped).iter().all(|&sample| sample == 0), "{model:?} never falls silent");
    }
}

fn encode(sid: &Sid) -> Vec<u8> {
    bincode::serde::encode_to_vec(sid, bincode::config::standard()).unwrap()
}

fn decode(bytes: &[u8]) -> Option<Sid> {
    let decoded =
        bincode::serde::decode_from_slice(bytes, bincode::config::standard().with_limit::<100_000>());
    decoded.ok().map(|(sid, _)| sid)
}

fn hammer(sid: &mut Sid, random: &mut SmallRng, writes: u32) {
    for _ in 0..writes {
        let (register, value) = random_write(random);
        sid.write(register, value);
        sid.advance(random.random_range(0..100));
        sid.read(random.random());
    }
}

#[test]
fn sound_continues_exactly_from_a_snapshot() {
    let mut sid = Sid::new(Model::Mos6581, PAL);
    sid.set_sample_rate(Some(44_100));
    hammer(&mut sid, &mut SmallRng::seed_from_u64(1), 500);
    samples(&mut sid);
    let mut restored = decode(&encode(&sid)).unwrap();
    restored.set_sample_rate(Some(44_100));
    let [expected, actual] = [&mut sid, &mut restored].map(|sid| {
        hammer(sid, &mut SmallRng::seed_from_u64(2), 500);
        samples(sid)
    });
    assert!(expected.iter().any(|&sample| sample.abs() > 100));
    assert_eq!(actual, expected);
}

#[test]
fn a_damaged_snapshot_is_refused_or_runs() {
    let mut random = SmallRng::seed_from_u64(3);
    let mut sid = Sid::new(Model::Mos6581, PAL);
    let mut refused = 0;
    for round in 0..3000 {
        // Building the tables for sound takes longer than all the rest.
        sid.set_sample_rate((round >= 2880).then_some(48_000));
        hammer(&mut sid, &mut random, 3);
        let mut bytes = encode(&sid);
        let place = random.random_range(0..bytes.len());
        bytes[place] = random.random::<u8>() >> random.random_range(0..8);
        match decode(&bytes) {
            Some(mut damaged) if damaged.is_valid() => {
                hammer(&mut damaged, &mut random, 20);
                assert!(damaged.is_valid(), "round {round}");
            }
            _ => refused += 1,
        }
    }
    assert!((1..3000).contains(&refused));
}

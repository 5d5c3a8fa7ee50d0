//! What a listener hears.

use std::f64::consts::{PI, TAU};

use breadbin_sid::{Model, Sid};

const MODELS: [Model; 2] = [Model::Mos6581, Model::Mos8580];
const PAL: u32 = 985_248;
const RATE: u32 = 44_100;

const TRIANGLE: u8 = 0x11;
const SAWTOOTH: u8 = 0x21;
const PULSE: u8 = 0x41;
const CUTOFF_HIGH: u8 = 22;
const RESONANCE_ROUTING: u8 = 23;
const MODE_VOLUME: u8 = 24;

fn hertz(frequency: u16) -> f64 {
    f64::from(frequency) * f64::from(PAL) / f64::from(1 << 24)
}

fn record(sid: &mut Sid, cycles: u32) -> Vec<i16> {
    let mut samples = Vec::new();
    sid.advance(cycles.into());
    sid.take_samples(&mut samples);
    samples
}

/// A fifth of a second of a steady note on voice 3.
fn note(model: Model, rate: u32, frequency: u16, control: u8, writes: &[(u8, u8)]) -> Vec<i16> {
    let mut sid = Sid::new(model, PAL);
    sid.set_sample_rate(Some(rate));
    let [low, high] = frequency.to_le_bytes();
    let voice = [(MODE_VOLUME, 15), (14, low), (15, high), (17, 8), (20, 0xF0), (18, control)];
    for &(register, value) in voice.iter().chain(writes) {
        sid.write(register, value);
    }
    record(&mut sid, PAL / 5);
    record(&mut sid, PAL / 5)
}

/// The level of one frequency, in decibels of full scale.
fn level(samples: &[i16], rate: u32, hertz: f64) -> f64 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (index, &sample) in samples.iter().enumerate() {
        let window = (PI * index as f64 / samples.len() as f64).sin().powi(4);
        let (sin, cos) = (TAU * hertz * index as f64 / f64::from(rate)).sin_cos();
        real += f64::from(sample) * window * cos;
        imaginary += f64::from(sample) * window * sin;
    }
    20.0 * (real.hypot(imaginary) * 16.0 / 3.0 / samples.len() as f64 / 32_768.0).log10()
}

#[test]
fn a_note_has_its_pitch_at_any_rate() {
    for model in MODELS {
        for rate in [8_000, 44_100, 48_000, 192_000] {
            let samples = note(model, rate, 7493, TRIANGLE, &[]);
            assert!(samples.len().abs_diff(rate as usize / 5) <= 2);
            let [below, at, above] = [439.0, 440.0, 441.0].map(|hertz| level(&samples, rate, hertz));
            assert!(at > below && at > above && at > -22.0, "{model:?} at {rate}: {below} {at} {above}");
        }
    }
}

#[test]
fn harmonics_above_the_band_do_not_fold_into_it() {
    const FREQUENCY: u16 = 60_000;
    for control in [SAWTOOTH, PULSE] {
        let samples = note(Model::Mos8580, RATE, FREQUENCY, control, &[]);
        let fundamental = level(&samples, RATE, hertz(FREQUENCY));
        for harmonic in 7..80 {
            // Folds at the listener's rate and at the filter's.
            for rate in [f64::from(RATE), f64::from(PAL) / 8.0] {
                let folded = f64::from(harmonic) * hertz(FREQUENCY) % rate;
                let folded = folded.min(rate - folded);
                let off_harmonic =
                    (folded / hertz(FREQUENCY) - (folded / hertz(FREQUENCY)).round()).abs() > 0.01;
                if folded < 20_000.0 && off_harmonic {
                    let alias = level(&samples, RATE, folded) - fundamental;
                    assert!(alias < -60.0, "harmonic {harmonic} at {folded} Hz: {alias} dB");
                }
            }
        }
    }
}

#[test]
fn the_filter_passes_the_chosen_band() {
    // Each of these puts the cutoff near 1 kHz.
    for (model, cutoff) in [(Model::Mos6581, 75), (Model::Mos8580, 20)] {
        let gains = |mode: u8, resonance: u8| {
            [2128, 17_028, 65_000].map(|frequency| {
                let writes = [
                    (CUTOFF_HIGH, cutoff),
                    (RESONANCE_ROUTING, resonance << 4 | 4),
                    (MODE_VOLUME, mode | 15),
                ];
                let [filtered, direct] = [&writes[..], &[]].map(|writes| {
                    level(&note(model, RATE, frequency, TRIANGLE, writes), RATE, hertz(frequency))
                });
                filtered - direct
            })
        };
        let [low_pass, band_pass, high_pass] = [0x10, 0x20, 0x40].map(|mode| gains(mode, 0));
        assert!(low_pass[0].abs() < 1.0 && low_pass[2] < -20.0, "{model:?}: {low_pass:?}");
        assert!(
            band_pass[0] < -15.0 && band_pass[1] > -4.0 && band_pass[2] < -10.0,
            "{model:?}: {band_pass:?}"
        );
        assert!(high_pass[0] < -30.0 && high_pass[2].abs() < 2.0, "{model:?}: {high_pass:?}");
        assert!(gains(0x10, 15)[1] > low_pass[1] + 6.0, "{model:?} does not resonate");
    }
}

#[test]
fn voice_3_off_spares_the_filtered_path() {
    let loudness = |routing| {
        let writes = [(CUTOFF_HIGH, 0xFF), (RESONANCE_ROUTING, routing), (MODE_VOLUME, 0x9F)];
        note(Model::Mos8580, RATE, 7493, TRIANGLE, &writes).into_iter().max().unwrap()
    };
    assert_eq!(loudness(0), 0);
    assert!(loudness(4) > 3000);
}

#[test]
fn the_volume_register_plays_samples_loudly_only_on_the_6581() {
    let [old, new] = MODELS.map(|model| {
        let mut sid = Sid::new(model, PAL);
        sid.set_sample_rate(Some(RATE));
        let half_wave = |index| {
            sid.write(MODE_VOLUME, if index % 2 == 0 { 15 } else { 0 });
            record(&mut sid, 493)
        };
        level(&(0..400).flat_map(half_wave).collect::<Vec<_>>(), RATE, f64::from(PAL) / 986.0)
    });
    assert!(old > -20.0 && new < old - 15.0, "{old} and {new} dB");
}

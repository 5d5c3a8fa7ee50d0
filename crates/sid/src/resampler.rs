//! From the filter's rate to the listener's, through a polyphase windowed-sinc low-pass.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::filter::{BLOCK, clip};
use crate::vector::{LANES, dot_product};

pub(crate) const RATES: RangeInclusive<u32> = 4_000..=384_000;

/// Higher rates get this one's low-pass: nobody hears more.
const WIDEST_RATE: u32 = 48_000;
/// The low-pass is flat up to 0.40 of the rate, and 70 dB down from 0.54 of it.
const CUTOFF: f64 = 0.47;
const KERNEL_SAMPLES: u32 = 31;
const KAISER_BETA: f64 = 6.8;
/// Output times are rounded to this fraction of a block.
const PHASES: usize = 256;
const COEFFICIENT_BITS: u32 = 15;

fn taps(cycles_per_second: u32, rate: u32) -> usize {
    ((KERNEL_SAMPLES * cycles_per_second / BLOCK as u32 / rate.min(WIDEST_RATE)) as usize)
        .next_multiple_of(LANES)
}

/// The low-pass's taps for each phase.
#[derive(Clone)]
pub(crate) struct Kernel {
    cycles_per_second: u32,
    taps: usize,
    coefficients: Vec<i16>,
}

impl Kernel {
    pub fn new(cycles_per_second: u32, rate: u32) -> Kernel {
        let taps = taps(cycles_per_second, rate);
        let bandwidth =
            2.0 * CUTOFF * f64::from(rate.min(WIDEST_RATE)) * BLOCK as f64 / f64::from(cycles_per_second);
        let half = taps as f64 / 2.0;
        let mut coefficients = vec![0; PHASES * taps];
        // The second half of the phases mirrors the first.
        let (early, late) = coefficients.split_at_mut(PHASES / 2 * taps);
        for (phase, row) in early.chunks_exact_mut(taps).enumerate() {
            let response = |tap: usize| {
                let time = tap as f64 + 1.0 - half - (phase as f64 + 0.5) / PHASES as f64;
                let window = bessel(KAISER_BETA * libm::sqrt(1.0 - (time / half) * (time / half)));
                window * libm::sin(PI * bandwidth * time) / time
            };
            let exact: Vec<f64> = (0..taps).map(response).collect();
            let scale = f64::from(1 << COEFFICIENT_BITS) / exact.iter().sum::<f64>();
            for (coefficient, value) in row.iter_mut().zip(exact) {
                *coefficient = libm::round(value * scale) as i16;
            }
        }
        late.copy_from_slice(early);
        late.reverse();
        Kernel { cycles_per_second, taps, coefficients }
    }
}

/// The modified Bessel function I0, by its series.
fn bessel(x: f64) -> f64 {
    let (mut sum, mut term) = (1.0, 1.0);
    for k in 1..14 {
        term *= x * x / f64::from(4 * k * k);
        sum += term;
    }
    sum
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Resampler {
    rate: u32,
    /// The filter's output: between calls, the last values, one fewer than the kernel has taps.
    pub input: Vec<i16>,
    /// How far the next sample's window starts after `input`'s start, in units of a cycle divided by the rate.
    position: u32,
}

impl Resampler {
    pub fn new(cycles_per_second: u32, rate: u32) -> Resampler {
        Resampler { rate, input: vec![0; taps(cycles_per_second, rate) - 1], position: 0 }
    }

    pub fn is_valid(&self, cycles_per_second: u32) -> bool {
        RATES.contains(&self.rate)
            && self.input.len() + 1 == taps(cycles_per_second, self.rate)
            && self.position < cycles_per_second
    }

    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// Makes all the samples that `input` allows.
    pub fn drain(&mut self, kernel: &Kernel, samples: &mut Vec<i16>) {
        let blocks = self.input.len() + 1 - kernel.taps;
        let block_length = u64::from(self.rate) * BLOCK as u64;
        let end = blocks as u64 * block_length;
        let mut position = u64::from(self.position);
        while position < end {
            let time = (position * PHASES as u64 / block_length) as usize;
            let window = &self.input[time / PHASES..][..kernel.taps];
            let row = &kernel.coefficients[time % PHASES * kernel.taps..][..kernel.taps];
            let sum = i64::from(dot_product(window.as_chunks().0, row.as_chunks().0));
            samples.push(clip((sum + (1 << (COEFFICIENT_BITS - 1))) >> COEFFICIENT_BITS));
            position += u64::from(kernel.cycles_per_second);
        }
        self.position = (position - end) as u32;
        self.input.drain(..blocks);
    }

    /// What `drain` does with `blocks` more zeros, when `input` holds nothing else.
    pub fn drain_silence(&mut self, kernel: &Kernel, blocks: usize, samples: &mut Vec<i16>) {
        let end = blocks as u64 * u64::from(self.rate) * BLOCK as u64;
        let spacing = u64::from(kernel.cycles_per_second);
        let count = end.saturating_sub(self.position.into()).div_ceil(spacing);
        samples.resize(samples.len() + count as usize, 0);
        self.position = (u64::from(self.position) + count * spacing - end) as u32;
    }
}

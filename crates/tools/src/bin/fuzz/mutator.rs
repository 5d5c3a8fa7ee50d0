//! Damages samples at random.
//!
//! Most of a disk or a snapshot is bulk data, where no change matters. A change that gets the input refused has hit
//! its structure, so later changes favour the bytes near such places.

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

/// The edges of ranges, the directory's track, and the markers of bincode's longer integers.
const TELLING_BYTES: [u8; 14] = [0, 1, 2, 17, 18, 0x3f, 0x40, 0x7f, 0x80, 0xfa, 0xfb, 0xfc, 0xfd, 0xff];
const NEARBY: usize = 48;

pub struct Mutator {
    random: SmallRng,
    /// Each sample, and its places that have mattered.
    samples: Vec<(Vec<u8>, Vec<usize>)>,
    /// The sample of the last input, and the place if only one byte was changed.
    last: (usize, Option<usize>),
}

impl Mutator {
    pub fn new(samples: Vec<Vec<u8>>, seed: u64) -> Self {
        let samples = samples.into_iter().map(|sample| (sample, vec![0])).collect();
        Self { random: SmallRng::seed_from_u64(seed), samples, last: (0, None) }
    }

    pub fn next_input(&mut self) -> Vec<u8> {
        let sample = self.random.random_range(0..self.samples.len());
        let mut input = self.samples[sample].0.clone();
        let changes = *[1, 1, 1, 2, 3, 8].choose(&mut self.random).unwrap_or(&1);
        for _ in 0..changes {
            let at = self.place(sample).min(input.len().saturating_sub(1));
            let is_one_byte = !input.is_empty() && self.change(&mut input, at);
            self.last = (sample, (is_one_byte && changes == 1).then_some(at));
        }
        input
    }

    /// The last input was refused.
    pub fn note_refusal(&mut self) {
        let places = &mut self.samples[self.last.0].1;
        places.extend(self.last.1.filter(|at| !places.contains(at)));
    }

    fn place(&mut self, sample: usize) -> usize {
        let (bytes, places) = &self.samples[sample];
        match places.choose(&mut self.random).filter(|_| self.random.random_bool(0.6)) {
            Some(place) => (place + self.random.random_range(0..2 * NEARBY)).saturating_sub(NEARBY),
            // Long runs of one byte are padding.
            None => {
                let mut tries = std::iter::repeat_with(|| self.random.random_range(1..bytes.len())).take(100);
                tries.find(|&at| bytes[at] != bytes[at - 1]).unwrap_or(0)
            }
        }
    }

    /// Whether the change was to the one byte.
    fn change(&mut self, input: &mut Vec<u8>, at: usize) -> bool {
        let random = &mut self.random;
        let span = at..input.len().min(at + random.random_range(1..=12));
        let kind = random.random_range(0..16);
        match kind {
            0..4 => input[at] = *TELLING_BYTES.choose(random).unwrap_or(&0),
            4..7 => input[at] = random.random(),
            7..9 => input[at] ^= 1 << random.random_range(0..8),
            9 => input[at] = input[at].wrapping_add(random.random_range(0..8)).wrapping_sub(4),
            10 => input[span].fill(0xff),
            // One of bincode's largest integers, in the place of a small one.
            11 => {
                let size = random.random_range(0..3);
                input.splice(at..=at, [vec![0xfb + size], vec![0xff; 2 << size]].concat());
            }
            12 => drop(input.drain(span)),
            13 | 14 => {
                let (piece, to) = (input[span].to_vec(), random.random_range(0..=input.len()));
                input.splice(to..to, piece);
            }
            _ => input.truncate(at),
        }
        kind < 10
    }
}

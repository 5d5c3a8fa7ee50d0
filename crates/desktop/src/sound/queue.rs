//! The samples between the machine, which makes a frame's worth at once, and the device, which takes a period's.
//!
//! The device's clock and the host's differ a little. Nothing is resampled or dropped for that: the queue asks for
//! slightly longer or shorter frames, and so keeps a steady reserve.

use std::collections::VecDeque;

/// What should be left when the next frame arrives, besides one of the device's periods.
const RESERVE_SECONDS: f64 = 0.012;
/// How much the frames' length changes for a reserve that is wrong by its whole size, and at most.
const GAIN: f64 = 0.02;
const LARGEST_STRETCH: f64 = 0.005;
/// A step in the signal fades by this factor with each sample, so that a gap makes no click.
const FADE: f32 = 0.98;

#[derive(Debug)]
pub(super) struct Queue {
    rate: u32,
    samples: VecDeque<i16>,
    /// How much the device asks for at once.
    period: usize,
    /// Whether samples have been flowing without a gap.
    flowing: bool,
    /// Samples of silence to play first, which build the reserve after a gap.
    lead_in: usize,
    last: f32,
    step: f32,
}

impl Queue {
    pub fn new(rate: u32) -> Self {
        Self { rate, samples: VecDeque::new(), period: 0, flowing: false, lead_in: 0, last: 0.0, step: 0.0 }
    }

    pub fn rate(&self) -> u32 {
        self.rate
    }

    pub fn is_empty(&self) -> bool {
        self.samples.is_empty()
    }

    /// Adds a frame's samples, and gives the factor for that frame's length.
    pub fn push(&mut self, samples: &[i16]) -> f64 {
        if samples.is_empty() {
            return 1.0;
        }
        let reserve = (RESERVE_SECONDS * f64::from(self.rate)) as usize + self.period;
        if self.samples.is_empty() && !self.flowing {
            self.lead_in = reserve;
        } else if self.samples.len() + self.lead_in > reserve + samples.len() {
            // The device has stalled, or the machine is catching up. Old sound would only be late.
            self.samples.drain(..self.samples.len().saturating_sub(reserve));
            self.lead_in = 0;
            self.flowing = false;
        }
        let error = (self.samples.len() + self.lead_in) as f64 / reserve as f64 - 1.0;
        self.samples.extend(samples);
        1.0 + (GAIN * error).clamp(-LARGEST_STRETCH, LARGEST_STRETCH)
    }

    /// The device's next period, between -1 and 1.
    pub fn pull(&mut self, period: usize) -> impl Iterator<Item = f32> {
        // Some devices ask for their whole buffer once, and for less from then on.
        self.period = period.max(self.period - self.period.div_ceil(16));
        (0..period).map(|_| {
            let sample = if self.lead_in == 0 { self.samples.pop_front() } else { None };
            self.lead_in = self.lead_in.saturating_sub(1);
            let level = f32::from(sample.unwrap_or(0)) / 32_768.0;
            if std::mem::replace(&mut self.flowing, sample.is_some()) != sample.is_some() {
                self.step = self.last - level;
            }
            self.step = if self.step.abs() < 1e-5 { 0.0 } else { self.step * FADE };
            self.last = (level + self.step).clamp(-1.0, 32_767.0 / 32_768.0);
            self.last
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: u32 = 48_000;
    const FRAME: usize = 958;
    const PERIOD: usize = 240;
    const LEVEL: i16 = 16_384;

    #[test]
    fn a_minute_with_a_wrong_clock_and_late_frames_has_no_gap_and_little_delay() {
        for device_speed in [0.998, 1.0, 1.002] {
            let mut queue = Queue::new(RATE);
            // In samples of the host's time.
            let (mut frame_due, mut period_due) = (0.0, 0.0);
            for frame in 0..3000 {
                let lateness = f64::from(frame * 7 % 11) * 20.0;
                while period_due < frame_due + lateness {
                    assert!(
                        queue.pull(PERIOD).filter(|&level| level == 0.5).count() == PERIOD || frame < 3,
                        "a gap in frame {frame}"
                    );
                    period_due += PERIOD as f64 / device_speed;
                }

                let before = queue.samples.len();
                frame_due += FRAME as f64 * queue.push(&[LEVEL; FRAME]);
                assert_eq!(queue.samples.len(), before + FRAME, "samples dropped in frame {frame}");
                // The device holds two periods more.
                assert!(queue.samples.len() + 2 * PERIOD < RATE as usize * 60 / 1000);
            }
        }
    }

    #[test]
    fn gaps_fade_out_and_in() {
        let mut queue = Queue::new(RATE);
        let mut heard = vec![0.0];
        for _ in 0..2 {
            queue.push(&[LEVEL; FRAME]);
            (0..12).for_each(|_| heard.extend(queue.pull(PERIOD)));
        }
        assert_eq!(heard.iter().copied().fold(0.0, f32::max), 0.5);
        assert_eq!(heard.last(), Some(&0.0));
        assert!(heard.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.011));
    }

    #[test]
    fn a_stalled_device_does_not_let_sound_pile_up() {
        let mut queue = Queue::new(RATE);
        (0..1000).for_each(|_| _ = queue.push(&[LEVEL; FRAME]));
        assert!(queue.samples.len() < 3 * FRAME);
    }
}

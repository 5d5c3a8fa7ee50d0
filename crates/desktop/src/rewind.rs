//! The last minute, as snapshots.

use std::collections::VecDeque;
use std::time::Duration;

const SPAN: Duration = Duration::from_secs(60);
const INTERVAL: Duration = Duration::from_millis(100);
const BUDGET: usize = 64 << 20;
/// Snapshots may take one part in this many of the time. It matters with a large RAM expansion.
const TIME_SHARE: u32 = 10;

/// Times are time played, which stands still in a pause and goes back in a rewind.
#[derive(Default)]
pub(crate) struct History {
    snapshots: VecDeque<(Duration, Box<[u8]>)>,
    bytes: usize,
    now: Duration,
    due: Duration,
}

impl History {
    /// Lets time pass, and tells whether a snapshot is due.
    pub fn pass(&mut self, time: Duration) -> bool {
        self.now += time;
        self.now >= self.due
    }

    /// Keeps a snapshot that took `cost` to make. Large ones are taken less often, so that the minute still fits.
    pub fn record(&mut self, snapshot: Vec<u8>, cost: Duration) {
        let share_of_memory = SPAN.mul_f64(snapshot.len() as f64 / BUDGET as f64);
        self.due = self.now + INTERVAL.max(share_of_memory).max(cost * TIME_SHARE);
        self.bytes += snapshot.len();
        self.snapshots.push_back((self.now, snapshot.into()));
        while let Some((time, oldest)) = self.snapshots.front()
            && (self.bytes > BUDGET || *time + SPAN < self.now)
        {
            self.bytes -= oldest.len();
            self.snapshots.pop_front();
        }
    }

    /// Turns time back, and gives the snapshot to show if one was passed. The oldest is never used up.
    pub fn back(&mut self, time: Duration) -> Option<Box<[u8]>> {
        self.now = self.now.saturating_sub(time).max(self.snapshots.front()?.0);
        self.due = self.now + INTERVAL;
        let mut passed = None;
        while let Some((time, newest)) = self.snapshots.back()
            && *time >= self.now
        {
            if self.snapshots.len() == 1 {
                return Some(newest.clone());
            }
            self.bytes -= newest.len();
            passed = self.snapshots.pop_back();
        }
        passed.map(|(_, snapshot)| snapshot)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRAME: Duration = Duration::from_millis(20);

    #[test]
    fn the_last_minute_fits_the_budget_whatever_the_snapshots_weigh() {
        for size in [4, 3 << 20] {
            let mut history = History::default();
            for frame in 0..5000u32 {
                if history.pass(FRAME) {
                    let mut snapshot = vec![0; size];
                    snapshot[..4].copy_from_slice(&frame.to_le_bytes());
                    history.record(snapshot, Duration::ZERO);
                }
                assert!(
                    history.snapshots.iter().map(|(_, snapshot)| snapshot.len()).sum::<usize>() <= BUDGET
                );
            }
            let frame = |snapshot: Box<[u8]>| u32::from_le_bytes(snapshot[..4].try_into().unwrap());
            let frames: Vec<_> = (0..3010).filter_map(|_| history.back(FRAME).map(frame)).collect();
            assert!(frames.is_sorted_by(|later, earlier| later >= earlier));
            let oldest = *frames.last().unwrap();
            assert!((1990..2150).contains(&oldest), "{oldest}");
            assert_eq!(history.back(FRAME).map(frame), Some(oldest));
        }
    }
}

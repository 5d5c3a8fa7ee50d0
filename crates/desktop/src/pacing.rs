//! Holds the loop to the machine's frame rate.

use std::time::{Duration, Instant};

/// After a longer stall the lost time is written off, not raced through.
const LONGEST_DEBT: Duration = Duration::from_millis(100);

pub(crate) struct Pacer {
    due: Instant,
}

impl Pacer {
    pub fn new(now: Instant) -> Self {
        Self { due: now }
    }

    /// Ends a turn of this length, and tells how long to sleep. Oversleeping is made up for in the next turn.
    pub fn finish(&mut self, length: Duration, now: Instant) -> Duration {
        self.due += length;
        if now > self.due + LONGEST_DEBT {
            self.due = now;
        }
        self.due.saturating_duration_since(now)
    }

    /// Whether the turn under way has already had all of its time.
    pub fn is_late(&self, length: Duration, now: Instant) -> bool {
        now >= self.due + length
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRAME: Duration = Duration::from_micros(19_950);

    #[test]
    fn oversleeping_does_not_add_up_but_a_stall_is_written_off() {
        let start = Instant::now();
        let (mut pacer, mut now) = (Pacer::new(start), start);
        let oversleep = Duration::from_millis(3);
        for _ in 0..1000 {
            now += pacer.finish(FRAME, now) + oversleep;
        }
        assert_eq!(now - start, 1000 * FRAME + oversleep);
        now += Duration::from_secs(5);
        assert_eq!([pacer.finish(FRAME, now), pacer.finish(FRAME, now)], [Duration::ZERO, FRAME]);
    }
}

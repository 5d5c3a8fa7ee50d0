//! Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{process, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::report::Exit;

/// How long an interrupted run has to write its files.
const GRACE: Duration = Duration::from_secs(5);

/// Whether the user has asked the run to end.
#[derive(Clone)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// How often whoever waits should look at the flag.
    pub const POLL: Duration = Duration::from_millis(50);

    /// From now on Ctrl-C and `kill` only raise the flag.
    pub fn catch() -> Self {
        let raised = Arc::new(AtomicBool::new(false));
        // Should this fail, a signal simply ends the process.
        for signal in [SIGINT, SIGTERM] {
            flag::register(signal, Arc::clone(&raised)).ok();
        }
        // A run that is blocked on a full pipe never sees the flag. A second signal cannot be the way out, as
        // timeout(1) sends each one twice.
        let interrupt = Self(raised);
        let watched = interrupt.clone();
        let watchdog = move || {
            while !watched.has_come() {
                thread::sleep(Self::POLL);
            }
            thread::sleep(GRACE);
            process::exit(Exit::INTERRUPTED.0.into());
        };
        thread::Builder::new().spawn(watchdog).ok();
        interrupt
    }

    pub fn has_come(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

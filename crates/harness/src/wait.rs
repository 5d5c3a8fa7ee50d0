//! Running until something is so.

use std::time::Duration;

use breadbin_kernal::console::Reader;

use crate::error::printable;
use crate::run::SHORT_TICK;
use crate::shown::Search;
use crate::{C64, Error, Result};

impl C64 {
    /// How much emulated time a wait or a [`call`](Self::call) may take. It is 10 seconds at first.
    pub fn set_timeout(&mut self, timeout: Duration) {
        self.timeout = timeout;
    }

    /// Runs until `text` has been shown since the text of the last such wait, whether printed or stored in screen
    /// memory, and even if it was wrapped or has scrolled off. Letters match in either case.
    ///
    /// ```
    /// let mut c64 = breadbin_harness::C64::builder().boot()?;
    /// c64.autostart_basic(r#"10 PRINT "ONCE""#)?;
    /// c64.wait_for("ONCE")?;
    /// // It is still on the screen, but it is old.
    /// assert!(c64.wait_for("ONCE").is_err());
    /// # Ok::<(), breadbin_harness::Error>(())
    /// ```
    pub fn wait_for(&mut self, text: &str) -> Result<()> {
        let mut search = Search::new(text);
        self.wait(&format!("\"{}\"", printable(text)), self.timeout, |c64| c64.shown.take(&mut search))
    }

    /// Runs until BASIC waits at its prompt with nothing left to type.
    pub fn wait_for_prompt(&mut self) -> Result<()> {
        self.wait("BASIC's prompt", self.timeout, |c64| c64.is_at_prompt())
    }

    /// Runs until `condition` holds. It is asked at once, and then about 250 times an emulated second.
    ///
    /// ```
    /// let mut c64 = breadbin_harness::C64::builder().boot()?;
    /// c64.autostart_basic("10 POKE 53280,2: GOTO 10")?;
    /// c64.wait_until("a red border", |c64| c64.peek(0xd020) & 15 == 2)?;
    /// # Ok::<(), breadbin_harness::Error>(())
    /// ```
    pub fn wait_until(&mut self, expected: &str, mut condition: impl FnMut(&Self) -> bool) -> Result<()> {
        self.wait(expected, self.timeout, |c64| condition(c64))
    }

    pub(crate) fn is_at_prompt(&self) -> bool {
        let state = &self.state;
        state.console.waiting(&state.machine) == Some(Reader::Prompt)
            && state.typist.is_idle()
            && !state.feeder.has_text_for(Reader::Prompt)
            && !state.autostart.wants_prompt()
    }

    pub(crate) fn wait(
        &mut self,
        expected: &str,
        timeout: Duration,
        mut condition: impl FnMut(&mut Self) -> bool,
    ) -> Result<()> {
        let deadline = self.deadline(timeout);
        while !condition(self) {
            if self.cycles() >= deadline {
                return Err(self.gave_up(expected, timeout));
            }
            if self.jammed_at().is_some() {
                self.shown.look(&self.state.machine);
                return if condition(self) { Ok(()) } else { Err(self.gave_up(expected, timeout)) };
            }
            self.run_cycles(SHORT_TICK.min(deadline - self.cycles()));
        }
        Ok(())
    }

    /// The clock after `span`.
    pub(crate) fn deadline(&self, span: Duration) -> u64 {
        let cycles = span.as_nanos() * u128::from(self.model().vic.cycles_per_second()) / 1_000_000_000;
        self.cycles().saturating_add(cycles.try_into().unwrap_or(u64::MAX))
    }

    /// The error for a wait that has ended without what was `expected`.
    pub(crate) fn gave_up(&self, expected: &str, timeout: Duration) -> Error {
        let (expected, screen) = (expected.to_owned(), self.screen_text());
        match self.jammed_at() {
            Some(address) => Error::Jammed { expected, address, screen },
            None => Error::Timeout { expected, timeout, screen },
        }
    }
}

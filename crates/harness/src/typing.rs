//! The ways to type.

use std::time::Duration;

use breadbin_machine::Key;
use breadbin_media::petscii::RETURN;
use serde::{Deserialize, Serialize};

use crate::front_end::{Event, entered};
use crate::keys::Chord;
use crate::{C64, Error, Result};

/// How long a busy program may leave one key waiting, unless the timeout is longer still.
const PATIENCE: Duration = Duration::from_secs(600);

/// For how long a program has been looking for a key in vain.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Hunger {
    /// When it first looked and when it last did.
    looked: Option<(u64, u64)>,
}

impl Hunger {
    /// A longer pause than this between looks means that it had other work.
    const PAUSE: u64 = 1_000_000;
    /// After this long it is not going to reach the prompt without a key.
    const LIMIT: u64 = 5_000_000;

    /// Counts a look. Returns whether the program is starving.
    fn look(&mut self, now: u64) -> bool {
        let unbroken = self.looked.filter(|&(_, last)| now.saturating_sub(last) <= Self::PAUSE);
        let first = unbroken.map_or(now, |(first, _)| first);
        self.looked = Some((first, now));
        now.saturating_sub(first) > Self::LIMIT
    }
}

impl C64 {
    /// Types text on the key matrix, and runs until the last key has been seen. `\n` is RETURN, and escapes
    /// such as `{clr}` and `{f1}` work as in a listing.
    ///
    /// Each key stays down until the KERNAL's scan or the program's own has seen it, and waits for room in the
    /// keyboard buffer, so none is lost. It is an error if no key is taken for ten minutes.
    pub fn type_text(&mut self, text: &str) -> Result<()> {
        let no_key = |code| Error::input(format!("no key types the code ${code:02X}; leave it out"));
        let chords = self.encode(text)?.into_iter().map(|code| Chord::of(code).ok_or_else(|| no_key(code)));
        self.state.typist.queue(chords.collect::<Result<Vec<_>>>()?, true);
        self.finish_typing()
    }

    /// Presses a key until a scan has seen it, and lets it go. Unlike [`type_text`](Self::type_text) it does not
    /// wait for room in the keyboard buffer, which a program that reads `PEEK(197)` never empties.
    pub fn press(&mut self, key: Key) -> Result<()> {
        self.press_chord(Chord { modifier: None, key })
    }

    pub(crate) fn press_chord(&mut self, chord: Chord) -> Result<()> {
        self.state.typist.queue([chord], false);
        self.finish_typing()
    }

    fn finish_typing(&mut self) -> Result<()> {
        while !self.state.typist.is_idle() {
            let left = self.state.typist.keys_left();
            let expected = "the program to take a key from the keyboard";
            let taken =
                self.wait(expected, self.timeout.max(PATIENCE), |c64| c64.state.typist.keys_left() < left);
            taken.inspect_err(|_| self.state.typist.give_up(&mut self.state.machine))?;
        }
        Ok(())
    }

    /// Queues text for the keyboard buffer, where it goes as fast as it is read once the machine runs. This is
    /// many times quicker than [`type_text`](Self::type_text), but a program's own scan of the matrix sees none
    /// of it. A line that is too long for the screen editor gets a [message](Self::take_messages).
    ///
    /// ```
    /// let mut c64 = breadbin_harness::C64::builder().boot()?;
    /// c64.paste("10 PRINT 6*7\nRUN\n")?;
    /// c64.wait_for("42")?;
    /// # Ok::<(), breadbin_harness::Error>(())
    /// ```
    pub fn paste(&mut self, text: &str) -> Result<()> {
        let text = breadbin_media::text::decode(text.as_bytes()).map_err(Error::input)?;
        let codes = self.encode(&text)?;
        // A program that reads single keys takes lines of any length, so this is no error.
        let mut lines = (1..).zip(codes.split(|&code| code == RETURN));
        if let Some((number, cause)) =
            lines.find_map(|(number, line)| Some((number, entered(line, 0).err()?)))
        {
            self.peripherals.messages.push(format!("pasted line {number}: {cause}"));
        }
        self.state.feeder.paste(&codes);
        Ok(())
    }

    /// A program has found the keyboard buffer empty.
    pub(crate) fn buffer_is_awaited(&mut self) {
        self.program_wants_key();
        if self.requests.keys && self.state.typist.is_idle() && !self.state.feeder.is_pasting() {
            self.events.push_back(Event::NoKey);
        }
    }

    /// A program has looked for a key. If it is starving, the next line for the prompt must be meant for it.
    pub(crate) fn program_wants_key(&mut self) {
        let state = &mut self.state;
        let may_give = state.feeder.has_commands() && state.typist.is_idle();
        if may_give && state.hunger.look(state.machine.clock()) {
            let line = state.feeder.take_command().into_iter().flatten();
            state.typist.queue(line.filter_map(Chord::of), true);
            state.hunger = Hunger::default();
        }
    }
}

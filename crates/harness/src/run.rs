//! The one loop that runs the machine and serves the shims.
//!
//! The shims act at breakpoints, and at ticks. Ticks fall on multiples of a period counted from power-on,
//! never on the end of a caller's slice, so how a run is cut up, or broken by a snapshot, changes nothing.

use breadbin_kernal::console::{Feeder, Notice, Output, Reader};
use breadbin_machine::Stop;

use crate::C64;
use crate::front_end::{Event, Traced};
use crate::hardware::HOST_RETURN;

/// The period while text is being typed: about what the editor needs for a full keyboard buffer.
pub(crate) const SHORT_TICK: u64 = 4096;
/// The period for looking at the screen: just under a frame.
const LONG_TICK: u64 = 16_384;
/// The period for seeing whether a program spins on the keyboard buffer.
const SLOW_TICK: u64 = 131_072;
const LONGEST_TRANSCRIPT: usize = 1 << 20;

/// The next multiple of `period` after `clock`.
pub(crate) fn next_multiple(clock: u64, period: u64) -> u64 {
    (clock / period + 1).saturating_mul(period)
}

impl C64 {
    /// Runs for this many cycles, and on to the end of the instruction.
    pub fn run_cycles(&mut self, cycles: u64) {
        let until = self.cycles().saturating_add(cycles);
        while self.step(until) != Event::Time {}
    }

    /// Runs until the beam has finished a frame or, with video off, for as long as a frame takes.
    pub fn run_frame(&mut self) {
        let frame = u64::from(self.model().vic.cycles_per_frame());
        let until = self.cycles().saturating_add(if self.video { 2 * frame } else { frame });
        while !matches!(self.step(until), Event::Time | Event::Frame) {}
    }

    /// Runs until something happens, or the clock has reached `until`.
    #[doc(hidden)]
    pub fn step(&mut self, until: u64) -> Event {
        loop {
            if let Some(event) = self.events.pop_front() {
                return event;
            }
            if self.run_to_next_stop(until) == Stop::Time && self.cycles() >= until && self.events.is_empty()
            {
                self.collect_output();
                self.state.overshoot = self.cycles() - until;
                return Event::Time;
            }
        }
    }

    fn run_to_next_stop(&mut self, until: u64) -> Stop {
        self.set_stops();
        let serial = self.follow_serial_lines();
        let now = self.cycles();
        let was_starting = self.state.autostart.is_starting();
        let keys = self.state.typist.next_tick(now);
        let short = self.needs_short_ticks().then(|| next_multiple(now, SHORT_TICK));
        let long = self.requests.text.then(|| next_multiple(now, LONG_TICK));
        let slow = self.wants_key_requests().then(|| next_multiple(now, SLOW_TICK));
        let next_instruction = self.requests.trace.then_some(now + 1);
        let traced = next_instruction.and_then(|_| Traced::next(&self.state.machine));
        let end =
            [serial, keys, short, long, slow, next_instruction].into_iter().flatten().fold(until, u64::min);

        let stop = self.state.machine.run(end);

        let then = self.cycles();
        let is_due = |tick: Option<u64>| tick.is_some_and(|tick| then >= tick);
        self.state.overshoot = 0;
        self.events.extend(traced.filter(|_| then > now).map(Event::Instruction));
        self.serve(stop);
        self.watch_flash();
        self.tend_true_drive();
        if is_due(keys) {
            let state = &mut self.state;
            let is_editing = state.console.is_reading(&state.machine);
            state.typist.tick(&mut state.machine, is_editing, state.autostart.is_starting());
        }
        if is_due(short) && !self.is_in_call {
            self.serve_forth_script();
            self.short_tick();
        }
        if is_due(long) {
            self.shown.tick(&self.state.machine, &self.state.console);
        }
        if is_due(slow) && Feeder::is_awaited(&self.state.machine) {
            self.buffer_is_awaited();
        }
        if was_starting {
            self.shown.forget();
        }
        stop
    }

    /// Makes the machine's breakpoints the ones that the shims want now.
    fn set_stops(&mut self) {
        let with_getin = self.wants_key_requests();
        let device_entries = if self.peripherals.is_attached() { &self.device_entries[..] } else { &[] };
        let state = &mut self.state;
        let wanted = || {
            (state.console.breakpoints(&self.vectors, with_getin))
                .chain(state.autostart.breakpoint(&self.vectors))
                .chain(device_entries.iter().copied())
                .chain(self.shown.breakpoint())
                .chain(self.is_in_call.then_some(HOST_RETURN))
        };
        if !wanted().eq(self.breakpoints.iter().copied()) {
            let old = std::mem::replace(&mut self.breakpoints, wanted().collect());
            for (addresses, on) in [(&old, false), (&self.breakpoints, true)] {
                addresses.iter().for_each(|&address| state.machine.set_breakpoint(address, on));
            }
        }
        state.machine.set_keyboard_watch(!state.typist.is_idle() || state.feeder.has_commands());
    }

    fn serve(&mut self, stop: Stop) {
        match stop {
            Stop::Time | Stop::SerialChange => {}
            Stop::Breakpoint => self.trap(),
            Stop::KeyboardRead => {
                if self.state.typist.notice_read(&self.state.machine) {
                    self.program_wants_key();
                }
            }
            Stop::Frame => self.events.push_back(Event::Frame),
            Stop::DebugCart(value) => self.events.push_back(Event::DebugCart(value)),
            Stop::Jammed => self.events.push_back(Event::Jammed),
        }
    }

    fn trap(&mut self) {
        let state = &mut self.state;
        self.shown.trap(&state.machine);
        if self.is_in_call && state.machine.cpu().pc == HOST_RETURN {
            return self.events.push_back(Event::Returned);
        }
        if state.autostart.trap(&self.vectors, &mut state.machine)
            || (self.peripherals.is_attached()
                && state.devices.trap(&self.vectors, &mut state.machine, &mut self.peripherals))
        {
            return;
        }
        if let Some(notice) = state.console.trap(&self.vectors, &state.machine, state.machine.clock()) {
            state.autostart.notice(notice);
            if self.requests.text {
                self.shown.notice(notice, &state.machine);
            }
            match notice {
                Notice::Reading => self.told_waiting = false,
                Notice::NoKey => self.buffer_is_awaited(),
                Notice::Error => self.basic_errors += 1,
                Notice::Printing(_) | Notice::Read { .. } => {}
            }
        }
        self.collect_output();
    }

    pub(crate) fn collect_output(&mut self) {
        let state = &mut self.state;
        for output in state.console.take_output(state.machine.clock()) {
            match output {
                Output::Glyph(glyph) if glyph.to_char().is_some() => state.autostart.notice_text(),
                Output::Prompt if state.autostart.wants_prompt() => continue,
                _ => {}
            }
            if self.transcript.len() == LONGEST_TRANSCRIPT {
                self.transcript.pop_front();
            }
            self.transcript.push_back(output);
        }
    }

    fn needs_short_ticks(&self) -> bool {
        let state = &self.state;
        let has_text = state.feeder.has_text_for(Reader::Prompt) || state.autostart.wants_prompt();
        self.forth_script.is_some()
            || state.feeder.is_pasting()
            || state.feeder.is_in_line()
            || state.autostart.is_starting()
            || ((has_text || !self.told_waiting) && state.console.is_reading(&state.machine))
    }

    /// Feeds whoever waits for text, or tells the caller that there is none.
    fn short_tick(&mut self) {
        let state = &mut self.state;
        let machine = &mut state.machine;
        let Some(reader) = state.console.waiting(machine) else {
            state.autostart.poll(machine);
            if !(state.console.is_reading(machine)
                || state.console.is_booting()
                || state.autostart.is_starting())
            {
                state.feeder.feed_program(machine);
            }
            return;
        };
        if reader == Reader::Prompt && state.autostart.wants_prompt() && !state.feeder.is_in_line() {
            state.autostart.at_prompt(&mut state.feeder, machine);
        } else if !state.typist.is_idle() && !state.feeder.is_in_line() {
            // Keys that are on their way through the matrix come first.
        } else if state.feeder.has_text_for(reader) {
            state.feeder.feed_editor(reader, machine);
        } else if !std::mem::replace(&mut self.told_waiting, true) {
            self.events.push_back(Event::Waiting(reader));
        }
    }

    /// Whether it matters that a program finds no key.
    fn wants_key_requests(&self) -> bool {
        self.requests.keys || self.state.feeder.has_commands()
    }
}

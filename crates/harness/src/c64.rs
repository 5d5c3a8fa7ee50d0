//! The machine that users hold: what it is made of, and the calls that take no emulated time.

use std::collections::VecDeque;
use std::path::Path;
use std::time::Duration;

use breadbin_kernal::console::{Autostart, Console, Feeder, Output};
use breadbin_kernal::{Devices, Vectors};
use breadbin_machine::{ControlPort, Frame, Joystick, Key, Machine, Model};
use breadbin_media::escape::Letters;
use serde::{Deserialize, Serialize};

use crate::expansion::FlashWatch;
use crate::front_end::{Event, Requests};
use crate::hardware::{COLUMNS, Hardware};
use crate::peripherals::Peripherals;
use crate::picture::Picture;
use crate::shown::Shown;
use crate::true_drive::TrueDrive;
use crate::typing::Hunger;
use crate::typist::Typist;
use crate::{Builder, Result, files};

/// Everything that a snapshot holds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct State {
    pub machine: Hardware,
    pub console: Console,
    pub autostart: Autostart,
    pub feeder: Feeder,
    pub typist: Typist,
    pub hunger: Hunger,
    pub devices: Devices,
    /// By how many cycles the last instruction outlasted the run that was asked for.
    pub overshoot: u64,
}

/// A Commodore 64 that runs when it is told to. See the [crate]'s example.
pub struct C64 {
    pub(crate) state: State,
    pub(crate) vectors: Vectors,
    pub(crate) letters: Letters,
    pub(crate) timeout: Duration,
    pub(crate) video: bool,
    pub(crate) sample_rate: Option<u32>,
    pub(crate) requests: Requests,
    /// What the machine's breakpoints are set to.
    pub(crate) breakpoints: Vec<u16>,
    /// Events that have happened and are yet to be told.
    pub(crate) events: VecDeque<Event>,
    /// Whether the editor's present wait has been told.
    pub(crate) told_waiting: bool,
    pub(crate) is_in_call: bool,
    pub(crate) transcript: VecDeque<Output>,
    pub(crate) shown: Shown,
    pub(crate) basic_errors: u64,
    pub(crate) flash: FlashWatch,
    pub(crate) peripherals: Peripherals,
    pub(crate) true_drive: TrueDrive,
    /// Where the shims of the drive and the printer stop the machine.
    pub(crate) device_entries: Vec<u16>,
    /// What Forth has yet to be given.
    pub(crate) forth_script: Option<crate::forth::Script>,
}

impl C64 {
    /// Chooses a machine; see [`Builder`].
    pub fn builder() -> Builder {
        Builder::default()
    }

    pub(crate) fn with_machine(machine: Machine, letters: Letters, peripherals: Peripherals) -> Self {
        let machine = Hardware(machine);
        let mut c64 = Self {
            vectors: machine.default_vectors(),
            state: State {
                machine,
                console: Console::default(),
                autostart: Autostart::default(),
                feeder: Feeder::default(),
                typist: Typist::default(),
                hunger: Hunger::default(),
                devices: Devices::default(),
                overshoot: 0,
            },
            letters,
            timeout: Duration::from_secs(10),
            video: false,
            sample_rate: None,
            requests: Requests::default(),
            breakpoints: Vec::new(),
            events: VecDeque::new(),
            told_waiting: false,
            is_in_call: false,
            transcript: VecDeque::new(),
            shown: Shown::default(),
            basic_errors: 0,
            flash: FlashWatch::default(),
            peripherals,
            true_drive: TrueDrive::default(),
            device_entries: Vec::new(),
            forth_script: None,
        };
        c64.find_device_entries();
        c64.set_video(true);
        c64.reset_shims();
        c64
    }

    /// Pulses the reset line. Memory keeps its contents; text that waits to be typed is dropped.
    pub fn reset(&mut self) {
        self.state.machine.reset();
        self.reset_shims();
    }

    fn reset_shims(&mut self) {
        self.reset_devices();
        self.forth_script = None;
        let state = &mut self.state;
        state.console.reset(state.machine.roms().basic, &state.machine);
        state.typist.give_up(&mut state.machine);
        (state.autostart, state.feeder, state.hunger) = Default::default();
    }

    /// The chips' revisions.
    pub fn model(&self) -> Model {
        self.state.machine.model()
    }

    /// The cycles since power-on.
    pub fn cycles(&self) -> u64 {
        self.state.machine.clock()
    }

    /// What the processor would read at `address`, without the read's side effects.
    pub fn peek(&self, address: u16) -> u8 {
        self.state.machine.peek(address)
    }

    /// Writes as the processor would.
    pub fn poke(&mut self, address: u16, value: u8) {
        self.state.machine.poke(address, value);
    }

    /// All of the RAM, whatever is banked in above it.
    pub fn ram(&self) -> &[u8; 65536] {
        self.state.machine.ram()
    }

    /// The text screen as 25 lines, each without its trailing spaces. Reverse video does not show.
    pub fn screen_text(&self) -> String {
        let line = |row: &[char]| String::from_iter(row).trim_end().to_owned() + "\n";
        self.state.machine.screen().chars().chunks(COLUMNS).map(line).collect()
    }

    /// Takes what has been printed on the screen through `CHROUT` since the last call: at most its last
    /// million characters, without the banner, the prompts and the echo of typed text.
    ///
    /// ```
    /// let mut c64 = breadbin_harness::C64::builder().boot()?;
    /// c64.type_text("PRINT 5 OR 3\n")?;
    /// c64.wait_for_prompt()?;
    /// assert_eq!(c64.take_transcript(), " 7 \n");
    /// # Ok::<(), breadbin_harness::Error>(())
    /// ```
    pub fn take_transcript(&mut self) -> String {
        let text = |output| if let Output::Glyph(glyph) = output { glyph.to_char() } else { None };
        self.take_output().filter_map(text).collect()
    }

    /// How many errors BASIC has reported.
    pub fn basic_errors(&self) -> u64 {
        self.basic_errors
    }

    /// Takes the harness's own remarks for the user, such as a drive's warnings.
    pub fn take_messages(&mut self) -> Vec<String> {
        std::mem::take(&mut self.peripherals.messages)
    }

    /// Whether pixels are drawn, as they are at first. Without them the machine behaves the same, and runs
    /// faster.
    pub fn set_video(&mut self, on: bool) {
        self.video = on;
        self.state.machine.set_video(on);
    }

    /// The picture, as indices into [`PALETTE`](crate::PALETTE). The beam paints over it as over a tube's, so
    /// it is one whole frame after [`run_frame`](Self::run_frame).
    pub fn frame(&self) -> Frame<'_> {
        self.state.machine.frame()
    }

    /// Writes the picture as a PNG file.
    pub fn save_screenshot(&self, path: impl AsRef<Path>) -> Result<()> {
        files::write(path.as_ref(), &Picture::of(&self.frame()).to_png())
    }

    /// Makes sound at this many samples a second, or none, as at first. Samples pile up until they are taken.
    pub fn set_sample_rate(&mut self, rate: Option<u32>) {
        self.sample_rate = rate;
        self.state.machine.set_sample_rate(rate);
    }

    /// Moves the sound made so far, in mono, to the end of `samples`.
    pub fn take_samples(&mut self, samples: &mut Vec<i16>) {
        self.state.machine.take_samples(samples);
    }

    /// Holds a key down or lets it go.
    pub fn set_key(&mut self, key: Key, down: bool) {
        self.state.machine.set_key(key, down);
    }

    /// Holds RESTORE down or lets it go.
    pub fn set_restore(&mut self, down: bool) {
        self.state.machine.set_restore(down);
    }

    /// Lets every key go.
    pub fn release_keys(&mut self) {
        self.state.machine.release_keys();
    }

    /// Moves a joystick, which stays there.
    pub fn set_joystick(&mut self, port: ControlPort, joystick: Joystick) {
        self.state.machine.set_joystick(port, joystick);
    }
}

impl std::fmt::Debug for C64 {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("C64")
            .field("model", &self.model())
            .field("cycles", &self.cycles())
            .finish_non_exhaustive()
    }
}

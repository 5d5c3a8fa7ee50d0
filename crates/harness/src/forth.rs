//! The host's side of the Forth system's mailbox, which `forth/forth.s` in the firmware describes.
//!
//! For Breadbin's own commands: not part of the library's promise.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

pub use breadbin_firmware::forth::PROGRAM;
use breadbin_firmware::forth::{self as symbols, HOST_BUFFER, HOST_LENGTH, HOST_LINE_SIZE, HOST_REQUEST};

use crate::front_end::Glyph;
use crate::{C64, Error, Result};

/// Forth's answer to "is there more?".
const NO_MORE: u16 = u16::MAX;

/// One line of text in Forth's character set, which is ASCII. The error names the cause and the remedy.
pub fn encode(line: &str) -> std::result::Result<Vec<u8>, String> {
    let ascii = |character: char| match character {
        '\u{201c}' | '\u{201d}' => b'"',
        '\u{2018}' | '\u{2019}' => b'\'',
        _ if character.is_whitespace() && character != '\t' => b' ',
        _ if character.is_ascii() => character as u8,
        _ => b'?',
    };
    let codes: Vec<u8> = line.trim_end().chars().map(ascii).collect();
    if codes.len() > HOST_LINE_SIZE.into() {
        return Err(format!("over Forth's limit of {HOST_LINE_SIZE} characters in a line; split it"));
    }
    Ok(codes)
}

/// What Forth meant by something that it printed: the reverse of its `>PETSCII`.
pub fn decode(glyph: Glyph) -> Option<char> {
    match glyph.code {
        code @ b'A'..=b'Z' => Some(code.to_ascii_lowercase().into()),
        code @ b' '..=b'_' => Some(code.into()),
        code @ 0xc1..=0xda => Some((code - 0x80).into()),
        code @ 0xc0..=0xde => Some((code - 0x60).into()),
        _ => glyph.to_char(),
    }
}

#[derive(Debug)]
struct Line {
    source: Arc<[u8]>,
    number: u16,
    text: Vec<u8>,
}

/// The text that Forth interprets before it shows its prompt.
#[derive(Debug, Default)]
pub struct Script(VecDeque<Line>);

impl Script {
    /// Adds a text. Forth's error messages call it by the end of `name`.
    pub fn add(&mut self, name: &Path, text: &str) -> Result<()> {
        let spelling = name.to_string_lossy();
        let printable =
            spelling.chars().map(|c| if c.is_ascii() && !c.is_control() { c as u8 } else { b'?' });
        let source: Arc<[u8]> =
            printable.skip(spelling.chars().count().saturating_sub(symbols::HOST_NAME_SIZE.into())).collect();
        for (number, line) in (1..).zip(text.lines()) {
            let refuse = |cause: String| Error::file(name, format!("line {number}: {cause}"));
            let text = encode(line).map_err(refuse)?;
            let number = u16::try_from(number)
                .map_err(|_| refuse("over the limit of 65535 lines; split the file".into()))?;
            self.0.push_back(Line { source: source.clone(), number, text });
        }
        Ok(())
    }
}

/// Who is at Forth's prompt once the script is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prompt {
    /// Nobody: Forth ends. The host answers `ACCEPT` and `KEY`.
    None,
    /// The host, with a pipe: no banner and no `ok`.
    Pipe,
    /// The host, with a person.
    Terminal,
    /// A person at the C64's own keyboard.
    Keyboard,
}

/// What Forth waits for, to be given with [`C64::answer_forth`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    /// A line to interpret.
    Command,
    /// A line for `ACCEPT`.
    Line,
    /// One character for `KEY`.
    Key,
    /// Nothing more: it has ended.
    End,
}

#[doc(hidden)]
impl C64 {
    /// Arranges for Forth to be loaded and run.
    pub fn start_forth(&mut self, script: Script, prompt: Prompt) -> Result<()> {
        let mode = match prompt {
            Prompt::None => symbols::HOST_CONSOLE | symbols::HOST_QUIET | symbols::HOST_BATCH,
            Prompt::Pipe => symbols::HOST_CONSOLE | symbols::HOST_QUIET,
            Prompt::Terminal => symbols::HOST_CONSOLE,
            Prompt::Keyboard => 0,
        };
        let mut program = PROGRAM.to_vec();
        let offset = symbols::HOST_MODE - u16::from_le_bytes([program[0], program[1]]) + 2;
        program[usize::from(offset)] = (mode | symbols::HOST_SCRIPT) as u8;
        self.autostart_prg(&program)?;
        self.forth_script = Some(script);
        Ok(())
    }

    fn forth_cell(&self, address: u16) -> u16 {
        u16::from_le_bytes([self.peek(address), self.peek(address + 1)])
    }

    /// Gives Forth the script's next line, if it waits for one.
    pub(crate) fn serve_forth_script(&mut self) {
        if self.forth_cell(HOST_REQUEST) != symbols::HOST_WANTS_SCRIPT {
            return;
        }
        let Some(script) = &mut self.forth_script else { return };
        let line = script.0.pop_front();
        if let Some(Line { source, number, .. }) = &line {
            let record = self.forth_cell(HOST_BUFFER).wrapping_sub(symbols::HOST_SOURCE_TEXT);
            self.write_ram(record.wrapping_add(symbols::HOST_SOURCE_LINE), &number.to_le_bytes());
            self.write_ram(
                record.wrapping_add(symbols::HOST_SOURCE_NAME),
                &[&[source.len() as u8], &source[..]].concat(),
            );
        } else {
            self.forth_script = None;
        }
        self.answer_forth(line.as_ref().map(|line| &line.text[..]));
    }

    /// What Forth is waiting for, apart from its script.
    pub fn forth_request(&self) -> Option<Request> {
        match self.forth_cell(HOST_REQUEST) {
            symbols::HOST_WANTS_COMMAND => Some(Request::Command),
            symbols::HOST_WANTS_LINE => Some(Request::Line),
            symbols::HOST_WANTS_KEY => Some(Request::Key),
            symbols::HOST_WANTS_TO_END => Some(Request::End),
            _ => None,
        }
    }

    /// Gives Forth as much of a text as it has room for, or tells it that there is no more.
    pub fn answer_forth(&mut self, text: Option<&[u8]>) {
        let text = text.map(|text| &text[..text.len().min(self.forth_cell(HOST_LENGTH).into())]);
        self.write_ram(self.forth_cell(HOST_BUFFER), text.unwrap_or_default());
        self.write_ram(HOST_LENGTH, &text.map_or(NO_MORE, |text| text.len() as u16).to_le_bytes());
        self.write_ram(HOST_REQUEST, &[0, 0]);
    }

    /// Whether Forth has reported an error since it started.
    pub fn forth_has_failed(&self) -> bool {
        self.forth_cell(symbols::HOST_FAILED) != 0
    }
}

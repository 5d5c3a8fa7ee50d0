//! `breadbin forth`: the Forth system, between files, standard input and standard output.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};

use breadbin_harness::forth::{self, Prompt, Request, Script};
use breadbin_harness::front_end::{Event, Output};
use breadbin_harness::{C64, Error, Result, files};
use breadbin_media::text;

use crate::options::MachineOptions;
use crate::report::{self, Exit};

/// The cycles between two looks at what Forth wants.
const SLICE: u64 = 1 << 14;
/// More bytes than any line that Forth takes.
const LONGEST_LINE: u64 = 1 << 16;

const EXAMPLES: &str = "\
Examples:
  breadbin forth -e ': SQUARE DUP * ; 12 SQUARE .'
  breadbin forth library.fs program.fs -e MAIN
  breadbin forth                       (a prompt; BYE or Ctrl-D ends it)
  breadbin forth --export forth.prg    (for a real C64)";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Forth source to interpret. Unless --disk is given, INCLUDE looks beside the first
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Text to interpret after the files. With neither, Forth prompts
    #[arg(short = 'e', long = "evaluate", value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<String>,
    /// Open a window, and stay at Forth's prompt
    #[arg(long, conflicts_with = "max_cycles")]
    window: bool,
    /// Write Forth as a C64 program, and run nothing
    #[arg(long, value_name = "F.prg", conflicts_with_all = ["files", "texts", "window"])]
    export: Option<PathBuf>,
    /// Stop N cycles after power-on
    #[arg(long, value_name = "N")]
    max_cycles: Option<u64>,
    #[command(flatten)]
    machine: MachineOptions,
}

pub fn forth(args: &Args) -> Result<Exit> {
    if let Some(path) = &args.export {
        return files::write(path, forth::PROGRAM).map(|()| Exit::DONE);
    }
    let mut script = Script::default();
    for path in &args.files {
        script.add(path, &files::read_text(path)?)?;
    }
    for given in &args.texts {
        script.add("-e".as_ref(), &text::decode(given.as_bytes()).map_err(Error::input)?)?;
    }
    let prompt = match () {
        () if args.window => Prompt::Keyboard,
        () if !args.files.is_empty() || !args.texts.is_empty() => Prompt::None,
        () if io::stdin().is_terminal() => Prompt::Terminal,
        () => Prompt::Pipe,
    };
    let mut c64 = power_on(args)?;
    c64.start_forth(script, prompt)?;
    if args.window {
        return crate::window::show(c64, "Forth");
    }
    c64.set_video(false);
    c64.requests().text = false;
    let exit = converse(&mut c64, args.max_cycles.unwrap_or(u64::MAX));
    c64.eject_disk().and(exit)
}

/// The machine, by default with the sources' folder in drive 8, write-protected.
fn power_on(args: &Args) -> Result<C64> {
    let builder = args.machine.builder()?;
    if args.machine.names_drive() {
        return builder.power_on();
    }
    let folder = args.files.first().filter(|path| path.is_file()).and_then(|path| path.parent());
    let folder = folder.filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut c64 = builder.read_only(true).power_on()?;
    // Nobody asked for this folder, so only INCLUDE need suffer if it cannot be shared.
    if let Err(error) = c64.insert_disk(folder) {
        report::remark(format!("INCLUDE will find no files: {error}"));
    }
    Ok(c64)
}

fn stop(exit: Exit, why: impl std::fmt::Display) -> Result<Exit> {
    report::remark(why);
    Ok(exit)
}

fn converse(c64: &mut C64, limit: u64) -> Result<Exit> {
    let mut input = Input::default();
    loop {
        let event = c64.step(limit.min(c64.cycles().saturating_add(SLICE)));
        let request = c64.forth_request();
        if request.is_some() || event != Event::Time || c64.cycles() >= limit {
            c64.release_output();
        }
        let decode = |output| if let Output::Glyph(glyph) = output { forth::decode(glyph) } else { None };
        let printed: String = c64.take_output().filter_map(decode).collect();
        if !printed.is_empty() && !report::write_out(&printed)? {
            return Ok(Exit::DONE);
        }
        c64.take_messages().into_iter().for_each(report::remark);

        match (event, request) {
            (Event::Jammed, _) => {
                return stop(Exit::STUCK, format!("the CPU jammed at ${:04X}", c64.jammed_at().unwrap_or(0)));
            }
            (Event::Waiting(_), _) => return stop(Exit::STUCK, "Forth has crashed, and BASIC is back"),
            (_, Some(Request::End)) => {
                return Ok(if c64.forth_has_failed() { Exit::FAILED } else { Exit::DONE });
            }
            _ if c64.cycles() >= limit => {
                return stop(Exit::OUT_OF_CYCLES, format!("--max-cycles reached, at cycle {}", c64.cycles()));
            }
            (_, Some(request)) => {
                let had_ended = input.has_ended;
                let answer = input.take(request)?;
                // ACCEPT gets one empty line at the end, as in other Forths.
                if answer.is_none() && (request == Request::Key || request == Request::Line && had_ended) {
                    return stop(Exit::STUCK, "Forth waits for input, and standard input has ended");
                }
                c64.answer_forth(answer.as_deref());
            }
            (_, None) => {}
        }
    }
}

/// Standard input in Forth's character set.
#[derive(Default)]
struct Input {
    /// Whole lines, each with its line feed.
    codes: VecDeque<u8>,
    lines_read: u64,
    has_ended: bool,
}

impl Input {
    /// A key, or a line without its end.
    fn take(&mut self, request: Request) -> Result<Option<Vec<u8>>> {
        if self.codes.is_empty() && !self.has_ended {
            self.read().map_err(|cause| Error::file("standard input".as_ref(), cause))?;
        }
        Ok(match request {
            Request::Key => self.codes.pop_front().map(|code| vec![if code == b'\n' { b'\r' } else { code }]),
            _ => (self.codes.iter().position(|&code| code == b'\n'))
                .map(|end| self.codes.drain(..=end).take(end).collect()),
        })
    }

    fn read(&mut self) -> std::result::Result<(), String> {
        let (mut stdin, mut bytes) = (io::stdin().lock(), Vec::new());
        let mut read = (&mut stdin).take(LONGEST_LINE).read_until(b'\n', &mut bytes);
        // UTF-16 cannot be cut into lines byte by byte.
        if self.lines_read == 0 && (bytes.contains(&0) || bytes.starts_with(&[0xff, 0xfe])) {
            read = stdin.take(text::SIZE_LIMIT as u64).read_to_end(&mut bytes);
        }
        read.map_err(|error| error.to_string())?;
        self.has_ended = bytes.is_empty();
        for line in text::decode(&bytes).map_err(|error| error.to_string())?.lines() {
            self.lines_read += 1;
            self.codes
                .extend(forth::encode(line).map_err(|cause| format!("line {}: {cause}", self.lines_read))?);
            self.codes.push_back(b'\n');
        }
        Ok(())
    }
}

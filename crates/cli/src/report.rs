//! How a command answers: standard output, remarks on standard error, and its exit code.

use std::fmt::Display;
use std::io::{self, Write};

use breadbin_harness::{Error, Result};

/// An exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exit(pub u8);

impl Exit {
    pub const DONE: Self = Self(0);
    /// BASIC or Forth reported an error, or a test failed.
    pub const FAILED: Self = Self(1);
    /// Bad usage, or a file that cannot be used.
    pub const UNUSABLE: Self = Self(2);
    /// The CPU jammed, or `INPUT` waits and standard input has ended.
    pub const STUCK: Self = Self(3);
    /// As timeout(1) has it.
    pub const OUT_OF_CYCLES: Self = Self(124);
    /// As a shell reports Ctrl-C.
    pub const INTERRUPTED: Self = Self(130);
}

/// One of the tool's own messages.
pub fn remark(message: impl Display) {
    // With standard error closed there is nobody left to tell.
    writeln!(io::stderr(), "breadbin: {message}").ok();
}

/// Writes to standard output at once. Returns whether anybody still reads it.
pub fn write_out(text: &str) -> Result<bool> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Error::file("standard output".as_ref(), error)),
    }
}

/// Writes a command's whole answer.
pub fn print(text: &str) -> Result<Exit> {
    write_out(text).map(|_| Exit::DONE)
}

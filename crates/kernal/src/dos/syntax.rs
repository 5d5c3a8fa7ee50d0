//! File names as the DOS reads them.

use breadbin_media::petscii::RETURN;

use super::{Result, Status};
use crate::volume::FileType;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Read,
    Write,
    Append,
    /// Reads even a file that was never closed.
    Modify,
}

/// `[@][drive:]name[,type][,mode]`
#[derive(Debug, PartialEq, Eq)]
pub(super) struct FileSpec<'a> {
    pub name: &'a [u8],
    pub replace: bool,
    /// A relative file's record length is 0 if none was given.
    pub file_type: Option<FileType>,
    pub mode: Mode,
}

impl<'a> FileSpec<'a> {
    pub fn parse(text: &'a [u8]) -> Result<Self> {
        let mut parts = without_return(text).split(|byte| b",=".contains(byte));
        let first = parts.next().unwrap_or_default();
        let mut spec = Self {
            name: without_drive(first)?,
            replace: first.starts_with(b"@"),
            file_type: None,
            mode: Mode::Read,
        };
        let mut at = first.len() + 1;
        // Only a part's first letter counts, so ",SEQ,READ" is ",S,R".
        for part in parts {
            at += part.len() + 1;
            match part.first() {
                Some(b'R') => spec.mode = Mode::Read,
                Some(b'W') => spec.mode = Mode::Write,
                Some(b'A') => spec.mode = Mode::Append,
                Some(b'M') => spec.mode = Mode::Modify,
                Some(b'S') => spec.file_type = Some(FileType::Seq),
                Some(b'P') => spec.file_type = Some(FileType::Prg),
                Some(b'U') => spec.file_type = Some(FileType::Usr),
                Some(b'L') => {
                    // The length is the byte after the next comma, even if it is a comma or a RETURN.
                    spec.file_type = Some(FileType::Rel(text.get(at).copied().unwrap_or(0)));
                    break;
                }
                _ => {}
            }
        }
        Ok(spec)
    }
}

/// PRINT# ends a command with RETURN, and adds a line feed for file numbers from 128.
pub(super) fn without_return(text: &[u8]) -> &[u8] {
    text.strip_suffix(&[RETURN, b'\n']).or(text.strip_suffix(&[RETURN])).unwrap_or(text)
}

pub(super) fn split_once(text: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    text.iter().position(|&byte| byte == separator).map(|at| (&text[..at], &text[at + 1..]))
}

/// Refuses a command word or prefix that ends in drive number 1: a 1541 has only drive 0.
pub(super) fn check_drive(prefix: &[u8]) -> Result<()> {
    if prefix.ends_with(b"1") { Err(Status::DRIVE_NOT_READY.into()) } else { Ok(()) }
}

/// What follows the colon, if there is one.
pub(super) fn without_drive(text: &[u8]) -> Result<&[u8]> {
    split_once(text, b':').map_or(Ok(text), |(prefix, name)| check_drive(prefix).map(|()| name))
}

/// Names with commas between them, each perhaps with a drive number.
pub(super) fn names(text: &[u8]) -> Result<Vec<&[u8]>> {
    text.split(|&byte| byte == b',').map(without_drive).collect()
}

pub(super) fn has_wildcard(name: &[u8]) -> bool {
    name.iter().any(|byte| b"*?".contains(byte))
}

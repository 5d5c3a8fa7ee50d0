//! Files that are read or written from start to end.
//!
//! A reader takes the whole file when it opens, and a writer changes the medium only when it closes. So the
//! medium is never half written, and an open file does not depend on it.

use serde::{Deserialize, Serialize};

use super::{Result, Sent, Status};
use crate::volume::{FileType, Volume};

/// Bytes on their way to the computer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Reader {
    #[serde(with = "serde_bytes")]
    data: Vec<u8>,
    position: u32,
    /// The error that the drive meets after the last byte, in place of the end of the file.
    error: Option<Status>,
}

impl Reader {
    pub fn new(data: Vec<u8>, error: Option<Status>) -> Self {
        Self { data, position: 0, error }
    }

    /// The next byte, or else perhaps an error.
    pub fn send(&mut self) -> (Option<Sent>, Option<Status>) {
        let at = self.position as usize;
        let Some(&byte) = self.data.get(at) else { return (None, self.error) };
        self.position += 1;
        (Some(Sent { byte, last: at + 1 == self.data.len() && self.error.is_none() }), None)
    }
}

/// What closing does if a file has the name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum IfExists {
    Refuse,
    Replace,
    Append,
}

/// Bytes on their way to a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Writer {
    #[serde(with = "serde_bytes")]
    pub name: Vec<u8>,
    file_type: FileType,
    if_exists: IfExists,
    #[serde(with = "serde_bytes")]
    data: Vec<u8>,
    /// How many bytes the medium had room for when the file was opened.
    room: u32,
    overflowed: bool,
}

impl Writer {
    pub fn new(name: &[u8], file_type: FileType, if_exists: IfExists, room: usize) -> Self {
        Self {
            name: name.to_vec(),
            file_type,
            if_exists,
            data: Vec::new(),
            room: room as u32,
            overflowed: false,
        }
    }

    pub fn is_valid(&self) -> bool {
        self.room as usize <= crate::LARGEST_FILE
    }

    pub fn receive(&mut self, byte: u8) -> Result<()> {
        self.overflowed |= self.data.len() >= self.room as usize;
        if self.overflowed {
            return Err(Status::DISK_FULL.into());
        }
        self.data.push(byte);
        Ok(())
    }

    /// Looks the name up afresh, because the medium may have changed since the file was opened.
    pub fn close(&self, volume: &mut dyn Volume) -> Result<()> {
        if self.overflowed {
            return Err(Status::DISK_FULL.into());
        }
        match (volume.find(&self.name)?, self.if_exists) {
            (None, _) => volume.create(&self.name, self.file_type, &self.data),
            (Some(_), IfExists::Refuse) => Err(Status::FILE_EXISTS.into()),
            (Some(old), _) if !old.opens_as(self.file_type) => Err(Status::FILE_TYPE_MISMATCH.into()),
            (Some(old), IfExists::Replace) => volume.replace(&old, &self.data),
            (Some(old), IfExists::Append) => {
                volume.replace(&old, &[&volume.read(&old)?.whole()?[..], &self.data].concat())
            }
        }
    }
}

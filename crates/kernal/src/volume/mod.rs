//! Disks, tapes and folders, each as a directory of named files.

mod bam;
mod disk;
mod folder;
mod host_name;
mod sectors;
mod tape;

use breadbin_media::petscii::SHIFT_SPACE;
use serde::{Deserialize, Serialize};

pub(crate) use bam::Bam;
pub(crate) use disk::Disk;
pub(crate) use sectors::{read_sector, write_sector};

use crate::Medium;
use crate::dos::{Fault, Result};

/// A block is a two-byte link and this much of a file.
pub(crate) const BLOCK_DATA: usize = 254;
pub(crate) const NAME_LENGTH: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum FileType {
    Del,
    Seq,
    Prg,
    Usr,
    /// With the length of a record.
    Rel(u8),
}

impl FileType {
    /// As a directory shows it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Del => "DEL",
            Self::Seq => "SEQ",
            Self::Prg => "PRG",
            Self::Usr => "USR",
            Self::Rel(_) => "REL",
        }
    }

    pub fn is_relative(self) -> bool {
        matches!(self, Self::Rel(_))
    }
}

/// A line of the directory.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// Ends at the first shift-space, though a directory shows what follows that too.
    pub name: [u8; NAME_LENGTH],
    pub file_type: FileType,
    /// The medium does not record the type, so the file opens as any sequential one.
    pub untyped: bool,
    pub blocks: u16,
    pub locked: bool,
    /// A file that was never closed shows a `*`.
    pub closed: bool,
    /// By this the volume finds the file again.
    pub index: usize,
}

impl Entry {
    fn new(name: &[u8], file_type: FileType, size: u64, index: usize) -> Self {
        let blocks = size.div_ceil(BLOCK_DATA as u64).clamp(1, u16::MAX.into()) as u16;
        Self { name: padded(name), file_type, untyped: false, blocks, locked: false, closed: true, index }
    }

    pub fn opens_as(&self, wanted: FileType) -> bool {
        self.file_type.label() == wanted.label() || self.untyped && !wanted.is_relative()
    }
}

pub(crate) struct Directory {
    pub name: [u8; NAME_LENGTH],
    /// The disk's ID, a space, and the DOS type.
    pub id: [u8; 5],
    pub entries: Vec<Entry>,
    pub blocks_free: u16,
    /// Why there may be more entries than these.
    pub fault: Option<Fault>,
}

impl Directory {
    /// The directory of a medium that has no disk header.
    fn plain(name: &[u8], id: [u8; 2], entries: Vec<Entry>, blocks_free: u16) -> Self {
        Self { name: padded(name), id: [id[0], id[1], b' ', b'2', b'A'], entries, blocks_free, fault: None }
    }
}

/// As much of a file as can be read, and why not more.
pub(crate) struct Contents {
    pub data: Vec<u8>,
    pub fault: Option<Fault>,
}

impl Contents {
    pub fn whole(self) -> Result<Vec<u8>> {
        self.fault.map_or(Ok(self.data), Err)
    }
}

/// A medium for the length of one operation. A change either succeeds or leaves the medium as it was.
pub(crate) trait Volume {
    fn directory(&self) -> Result<Directory>;

    fn read(&self, entry: &Entry) -> Result<Contents>;

    /// Adds a file whose name is not taken.
    fn create(&mut self, name: &[u8], file_type: FileType, data: &[u8]) -> Result<()>;

    /// Gives a file other contents.
    fn replace(&mut self, entry: &Entry, data: &[u8]) -> Result<()>;

    fn remove(&mut self, entry: &Entry) -> Result<()>;

    fn rename(&mut self, entry: &Entry, name: &[u8]) -> Result<()>;

    /// How many bytes a new file could hold, or one that takes the place of `old`.
    fn room(&self, file_type: FileType, old: Option<&Entry>) -> Result<usize>;

    fn is_named(&self, entry: &Entry, pattern: &[u8]) -> bool {
        matches(&pattern[..pattern.len().min(NAME_LENGTH)], &entry.name)
    }

    /// The first file that `pattern` names.
    fn find(&self, pattern: &[u8]) -> Result<Option<Entry>> {
        let Directory { entries, fault, .. } = self.directory()?;
        let found = entries.into_iter().find(|entry| self.is_named(entry, pattern));
        fault.filter(|_| found.is_none()).map_or(Ok(found), Err)
    }
}

impl<'a> Medium<'a> {
    pub(crate) fn volume(self) -> Result<Box<dyn Volume + 'a>> {
        Ok(match self {
            Medium::Disk(image) => Box::new(Disk(image)),
            Medium::Tape(tape) => Box::new(tape),
            Medium::Folder(folder) => Box::new(folder::Shared::scan(folder)?),
        })
    }
}

/// `?` stands for any one character and `*` for the rest of the name, whatever follows it in the pattern.
fn matches(pattern: &[u8], name: &[u8]) -> bool {
    let mut name = name.iter().take_while(|&&byte| byte != SHIFT_SPACE);
    for &wanted in pattern.iter().take_while(|&&byte| byte != SHIFT_SPACE) {
        if wanted == b'*' {
            return true;
        }
        if !name.next().is_some_and(|&byte| wanted == b'?' || wanted == byte) {
            return false;
        }
    }
    name.next().is_none()
}

/// A name as a directory stores it.
fn padded(name: &[u8]) -> [u8; NAME_LENGTH] {
    std::array::from_fn(|at| name.get(at).copied().unwrap_or(SHIFT_SPACE))
}

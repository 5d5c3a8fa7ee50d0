//! A host folder as a disk.

use std::io;

use super::host_name::{self, folded};
use super::{Contents, Directory, Entry, FileType, NAME_LENGTH, Volume, matches};
use crate::dos::{Fault, Result, Status};
use crate::{Folder, HostFile, LARGEST_FILE};

/// A folder and what was in it a moment ago.
pub(super) struct Shared<'a> {
    folder: &'a mut dyn Folder,
    files: Vec<File>,
}

struct File {
    /// The C64's name, before it is cut to a directory's 16 characters.
    name: Vec<u8>,
    file_type: Option<FileType>,
    host: HostFile,
}

impl<'a> Shared<'a> {
    pub fn scan(folder: &'a mut dyn Folder) -> Result<Self> {
        let listed = folder
            .files()
            .map_err(|error| Status::DRIVE_NOT_READY.because(format!("cannot list the folder: {error}")))?;
        let mut files: Vec<File> = listed
            .into_iter()
            .filter(|host| !host.name.starts_with('.'))
            .map(|host| {
                let (stem, file_type) = host_name::split(&host.name).unzip();
                File { name: host_name::from_host(stem.unwrap_or(&host.name)), file_type, host }
            })
            .collect();
        files.sort_by_cached_key(|file| {
            (
                file.name.clone(),
                file.file_type != Some(FileType::Prg),
                file.file_type.is_none(),
                file.host.name.clone(),
            )
        });
        // One name must mean one file. Of game.prg, game.seq and game, the first is GAME, the second keeps its
        // extension, and the third is out of reach.
        let mut taken = None;
        files.retain_mut(|file| {
            if taken.as_ref() != Some(&file.name) {
                taken = Some(file.name.clone());
                return true;
            }
            file.name = host_name::from_host(&file.host.name);
            file.file_type.is_some()
        });
        Ok(Self { folder, files })
    }

    fn host(&self, entry: &Entry) -> &HostFile {
        &self.files[entry.index].host
    }

    fn write(&mut self, name: &str, data: &[u8], replace: bool) -> Result<()> {
        if data.len() > LARGEST_FILE {
            return Err(Status::DISK_FULL.into());
        }
        self.folder.write(name, data, replace).map_err(|error| write_fault(name, &error))
    }

    /// The host's name for a file that may be changed.
    fn unlocked(&self, entry: &Entry) -> Result<String> {
        if entry.locked { Err(Status::WRITE_PROTECT_ON.into()) } else { Ok(self.host(entry).name.clone()) }
    }
}

fn write_fault(name: &str, error: &io::Error) -> Fault {
    let status = match error.kind() {
        io::ErrorKind::AlreadyExists => Status::FILE_EXISTS,
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => Status::DISK_FULL,
        io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => Status::WRITE_PROTECT_ON,
        _ => Status::WRITE_ERROR,
    };
    status.because(format!("cannot change {name:?}: {error}"))
}

impl Volume for Shared<'_> {
    fn directory(&self) -> Result<Directory> {
        let entries = self.files.iter().enumerate().map(|(index, file)| Entry {
            untyped: file.file_type.is_none(),
            locked: file.host.read_only,
            ..Entry::new(&file.name, file.file_type.unwrap_or(FileType::Seq), file.host.size, index)
        });
        // The folder's own name and the host's free space would make runs differ.
        Ok(Directory::plain(b"HOST FOLDER", *b"FS", entries.collect(), u16::MAX))
    }

    fn read(&self, entry: &Entry) -> Result<Contents> {
        let HostFile { name, size, .. } = self.host(entry);
        if *size > LARGEST_FILE as u64 {
            return Err(
                Status::FILE_TOO_LARGE.because(format!("{name:?} is over the limit of {LARGEST_FILE} bytes"))
            );
        }
        let data = self
            .folder
            .read(name)
            .map_err(|error| Status::READ_ERROR.because(format!("cannot read {name:?}: {error}")))?;
        Ok(Contents { data, fault: None })
    }

    fn create(&mut self, name: &[u8], file_type: FileType, data: &[u8]) -> Result<()> {
        self.write(&host_name::to_host(name, file_type), data, false)
    }

    fn replace(&mut self, entry: &Entry, data: &[u8]) -> Result<()> {
        self.write(&self.unlocked(entry)?, data, true)
    }

    fn remove(&mut self, entry: &Entry) -> Result<()> {
        let name = self.unlocked(entry)?;
        self.folder.remove(&name).map_err(|error| write_fault(&name, &error))
    }

    /// Copies first, because the host's own rename would replace whatever has the new name.
    fn rename(&mut self, entry: &Entry, name: &[u8]) -> Result<()> {
        self.unlocked(entry)?;
        self.create(name, entry.file_type, &self.read(entry)?.data)?;
        self.remove(entry)
    }

    fn room(&self, _: FileType, old: Option<&Entry>) -> Result<usize> {
        old.map(|entry| self.unlocked(entry)).transpose()?;
        Ok(LARGEST_FILE)
    }

    /// A file also answers to its whole name, with or without the extension.
    fn is_named(&self, entry: &Entry, pattern: &[u8]) -> bool {
        let pattern: Vec<u8> = pattern.iter().copied().map(folded).collect();
        let file = &self.files[entry.index];
        let name = if pattern.len() > NAME_LENGTH { &file.name[..] } else { &entry.name };
        matches(&pattern, name) || pattern == host_name::from_host(&file.host.name)
    }
}

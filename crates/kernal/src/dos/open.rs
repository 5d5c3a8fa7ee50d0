//! What a name opens.

use breadbin_media::petscii::{RETURN, SHIFT_SPACE};

use super::direct::Buffer;
use super::relative::Relative;
use super::sequential::{IfExists, Reader, Writer};
use super::syntax::{FileSpec, Mode, has_wildcard, without_return};
use super::{Channel, Drive, LOAD_CHANNEL, Result, SAVE_CHANNEL, Status, listing, readable, writable};
use crate::volume::{Contents, Disk, Entry, FileType, Volume};
use crate::{Host, Medium};

impl Drive {
    pub(super) fn open(&mut self, channel: u8, name: &[u8], host: &mut dyn Host) -> Result<Channel> {
        let contents = match without_return(name) {
            [b'#', ..] => return Ok(Channel::Direct(Buffer::default())),
            [b'$', request @ ..] => match host.medium() {
                Some(Medium::Disk(image)) if channel != LOAD_CHANNEL => Disk(image).raw_directory(),
                _ => listing::program(&*readable(host)?, request)?,
            },
            [b'*', ..] if channel == LOAD_CHANNEL => usual_program(&*readable(host)?, &self.last_program)?,
            _ => return self.open_file(channel, FileSpec::parse(name)?, host),
        };
        Ok(reader(contents, host))
    }

    fn open_file(&mut self, channel: u8, mut spec: FileSpec, host: &mut dyn Host) -> Result<Channel> {
        if channel <= SAVE_CHANNEL {
            spec.file_type = spec.file_type.or(Some(FileType::Prg));
            spec.mode = if channel == LOAD_CHANNEL { Mode::Read } else { Mode::Write };
        }
        if self.writers().any(|writer| writer.name == spec.name) {
            return Err(
                if spec.mode == Mode::Write { Status::FILE_EXISTS } else { Status::WRITE_FILE_OPEN }.into()
            );
        }
        if spec.mode == Mode::Write && !spec.replace {
            new_name(spec.name)?;
        }
        let entry = readable(host)?.find(spec.name)?;
        let opened = match (entry, spec.file_type, spec.mode) {
            (None, Some(FileType::Rel(length @ 1..)), _) => {
                writable(host)?.create(
                    new_name(spec.name)?,
                    FileType::Rel(length),
                    &Relative::empty(length)?,
                )?;
                let entry = readable(host)?.find(spec.name)?.ok_or(Status::FILE_NOT_FOUND)?;
                open_relative(&spec, &entry, host)
            }
            (None, file_type, Mode::Write) => {
                open_writer(new_name(spec.name)?, file_type.unwrap_or(FileType::Seq), None, host)
            }
            (None, ..) => Err(Status::FILE_NOT_FOUND.into()),
            (Some(_), _, Mode::Write) if !spec.replace => Err(Status::FILE_EXISTS.into()),
            (Some(entry), Some(wanted), _) if !entry.opens_as(wanted) => {
                Err(Status::FILE_TYPE_MISMATCH.into())
            }
            (Some(entry), ..) if entry.file_type.is_relative() => open_relative(&spec, &entry, host),
            (Some(entry), _, Mode::Write) => {
                open_writer(spec.name, entry.file_type, Some((&entry, IfExists::Replace)), host)
            }
            (Some(entry), _, Mode::Read | Mode::Append) if !entry.closed => {
                Err(Status::WRITE_FILE_OPEN.into())
            }
            (Some(entry), _, Mode::Append) => {
                open_writer(spec.name, entry.file_type, Some((&entry, IfExists::Append)), host)
            }
            (Some(entry), _, Mode::Read | Mode::Modify) => {
                let contents = readable(host)?.read(&entry)?;
                Ok(reader(contents, host))
            }
        }?;
        if channel <= SAVE_CHANNEL {
            self.last_program = spec.name.to_vec();
        }
        Ok(opened)
    }
}

/// The file that `LOAD"*",8` gets from a drive that was just switched on, or why it gets none.
pub fn first_program(medium: Medium) -> Result<Vec<u8>, String> {
    medium.volume().and_then(|volume| usual_program(&*volume, &[])?.whole()).map_err(|fault| {
        match fault.status {
            Status::FILE_NOT_FOUND => {
                "it holds no program to start; to use it for data, give it to --disk".into()
            }
            _ => fault.to_string(),
        }
    })
}

/// `*` loads the program that was `last` loaded or saved, or else the first.
fn usual_program(volume: &dyn Volume, last: &[u8]) -> Result<Contents> {
    let directory = volume.directory()?;
    let programs = || directory.entries.iter().filter(|entry| entry.closed && entry.opens_as(FileType::Prg));
    let last = programs().find(|entry| !last.is_empty() && volume.is_named(entry, last));
    match last.or_else(|| programs().min_by_key(|entry| entry.untyped)) {
        Some(entry) => volume.read(entry),
        None => Err(directory.fault.unwrap_or(Status::FILE_NOT_FOUND.into())),
    }
}

/// A name that a new file may have.
pub(super) fn new_name(name: &[u8]) -> Result<&[u8]> {
    if name.first().is_none_or(|&first| first == SHIFT_SPACE) {
        Err(Status::NO_FILE_GIVEN.into())
    } else if has_wildcard(name) {
        Err(Status::WILDCARD_IN_NAME.into())
    } else {
        Ok(name)
    }
}

fn reader(Contents { mut data, fault }: Contents, host: &mut dyn Host) -> Channel {
    // The bus cannot say "empty", and a 1541 keeps a RETURN in such a file.
    if data.is_empty() {
        data.push(RETURN);
    }
    let error = fault.map(|fault| super::explain(fault, host)).filter(|status| status.is_error());
    Channel::Reading(Reader::new(data, error))
}

fn open_writer(
    name: &[u8],
    file_type: FileType,
    old: Option<(&Entry, IfExists)>,
    host: &mut dyn Host,
) -> Result<Channel> {
    if file_type.is_relative() {
        return Err(Status::FILE_NOT_FOUND.into());
    }
    let volume = writable(host)?;
    let (entry, if_exists) = old.unzip();
    let mut room = volume.room(file_type, entry)?;
    if let Some((entry, IfExists::Append)) = old {
        room = room.saturating_sub(volume.read(entry)?.whole()?.len());
    } else if room == 0 {
        return Err(Status::DISK_FULL.into());
    }
    Ok(Channel::Writing(Writer::new(name, file_type, if_exists.unwrap_or(IfExists::Refuse), room)))
}

fn open_relative(spec: &FileSpec, entry: &Entry, host: &mut dyn Host) -> Result<Channel> {
    if matches!(spec.file_type, Some(wanted @ FileType::Rel(1..)) if wanted != entry.file_type) {
        return Err(Status::RECORD_NOT_PRESENT.into());
    }
    let is_protected = host.is_write_protected();
    let volume = readable(host)?;
    let room = if is_protected { 0 } else { volume.room(entry.file_type, Some(entry)).unwrap_or(0) };
    Ok(Channel::Relative(Relative::open(&*volume, spec.name, entry, room)?))
}

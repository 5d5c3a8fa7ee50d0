//! The command channel.

use super::open::new_name;
use super::syntax::{check_drive, has_wildcard, names, split_once, without_drive, without_return};
use super::{Channel, Drive, Result, Status, disk, prepare_to_write, writable};
use crate::volume::{Disk, Entry, Volume};
use crate::{Host, LARGEST_FILE};

/// The drive's command buffer, which counts a closing RETURN no more than the DOS does.
const LONGEST_COMMAND: usize = 41;

impl Drive {
    /// Runs a command. Only its first letter counts, so `SCRATCH0:A` is `S:A`.
    pub(super) fn run(&mut self, sent: &[u8], host: &mut dyn Host) -> Result<Status> {
        let command = without_return(sent);
        if command.len() > LONGEST_COMMAND {
            return Err(Status::LONG_LINE.into());
        }
        match command {
            [] => {}
            // Its arguments are bytes, and the last may be 13.
            [b'P', ..] => self.position(sent)?,
            [b'I', ..] => check_drive(command)?,
            [b'V', ..] => {
                check_drive(command)?;
                prepare_to_write(host)?;
                disk(host).map_or(Ok(()), |image| Disk(image).validate())?;
            }
            [b'N', ..] => format(arguments(command)?, host)?,
            [b'S', ..] => return scratch(arguments(command)?, &mut *writable(host)?),
            [b'R', ..] => rename(arguments(command)?, &mut *writable(host)?)?,
            [b'C', ..] => copy(arguments(command)?, &mut *writable(host)?)?,
            [b'B', ..] => self.block_command(command, host)?,
            [b'U', b'I' | b'9', b'+' | b'-'] => {}
            // U1 and UA are the same command, and so on.
            [b'U', number, rest @ ..] => match number & 0x0f {
                0 => {}
                1 => self.read_block(rest, false, host)?,
                2 => self.write_block(rest, false, host)?,
                3..=8 => needs_true_drive("runs code in the drive (U3 to U8)", host),
                _ => {
                    self.reset(host);
                    return Ok(Status::DOS_VERSION);
                }
            },
            [b'M', b'-', b'W', ..] => needs_true_drive("writes to the drive's memory (M-W)", host),
            [b'M', b'-', b'E', ..] => needs_true_drive("runs code in the drive (M-E)", host),
            [b'&', ..] => needs_true_drive("runs code in the drive (&)", host),
            _ => return Err(Status::UNKNOWN_COMMAND.into()),
        }
        Ok(Status::OK)
    }

    /// `P` channel, record (low byte first), offset.
    fn position(&mut self, command: &[u8]) -> Result<()> {
        let [channel, low, high, offset] =
            std::array::from_fn(|at| command.get(at + 1).copied().unwrap_or(0));
        match self.channels.get_mut(usize::from(channel & 0x0f)) {
            Some(Channel::Relative(file)) => file.position(u16::from_le_bytes([low, high]), offset),
            None | Some(Channel::Closed | Channel::Writing(_)) => Err(Status::NO_CHANNEL.into()),
            Some(_) => Err(Status::FILE_TYPE_MISMATCH.into()),
        }
    }
}

/// `M-R` address, count. There is no memory to read, so the answer is zeros.
pub(super) fn memory_read(command: &[u8], host: &mut dyn Host) -> Option<Vec<u8>> {
    let arguments = without_return(command).strip_prefix(b"M-R")?;
    needs_true_drive("reads the drive's memory (M-R)", host);
    let count = arguments.get(2).map_or(1, |&count| if count == 0 { 256 } else { count.into() });
    Some(vec![0; count])
}

pub(super) fn needs_true_drive(what: &str, host: &mut dyn Host) {
    super::tell(&format!("the program {what}, which needs --true-drive"), host);
}

/// What follows the colon.
fn arguments(command: &[u8]) -> Result<&[u8]> {
    if command.contains(&b':') { without_drive(command) } else { Err(Status::NO_FILE_GIVEN.into()) }
}

/// `name[,id]`
fn format(arguments: &[u8], host: &mut dyn Host) -> Result<()> {
    prepare_to_write(host)?;
    let (name, id) = split_once(arguments, b',').unzip();
    let id = id.map(|id| std::array::from_fn(|at| id.get(at).copied().unwrap_or(b' ')));
    let image =
        disk(host).map_err(|_| Status::WRITE_PROTECT_ON.because("only a disk image can be formatted"))?;
    Disk(image).format(name.unwrap_or(arguments), id)
}

/// `pattern,...`
fn scratch(arguments: &[u8], volume: &mut dyn Volume) -> Result<Status> {
    let patterns = names(arguments)?;
    let mut entries = volume.directory()?.entries;
    entries.retain(|entry| !entry.locked && patterns.iter().any(|pattern| volume.is_named(entry, pattern)));
    entries.iter().try_for_each(|entry| volume.remove(entry))?;
    Ok(Status::scratched(entries.len()))
}

/// `new=old`
fn rename(arguments: &[u8], volume: &mut dyn Volume) -> Result<()> {
    match assignment(arguments, volume)? {
        (name, old) if old.len() == 1 => volume.rename(&old[0], name),
        _ => Err(Status::SYNTAX_ERROR.into()),
    }
}

/// `new=old,...` joins the old files.
fn copy(arguments: &[u8], volume: &mut dyn Volume) -> Result<()> {
    let (name, old) = assignment(arguments, volume)?;
    let mut data = Vec::new();
    for entry in &old {
        if (entry.file_type.is_relative() || old[0].file_type.is_relative())
            && entry.file_type != old[0].file_type
        {
            return Err(Status::FILE_TYPE_MISMATCH.into());
        }
        data.extend(volume.read(entry)?.whole()?);
        if data.len() > LARGEST_FILE {
            return Err(Status::DISK_FULL.into());
        }
    }
    volume.create(name, old[0].file_type, &data)
}

/// The free name before the `=`, and the files after it, of which there is at least one.
fn assignment<'a>(arguments: &'a [u8], volume: &dyn Volume) -> Result<(&'a [u8], Vec<Entry>)> {
    let (name, old) =
        split_once(arguments, b'=').filter(|_| !has_wildcard(arguments)).ok_or(Status::SYNTAX_ERROR)?;
    let find = |name| volume.find(name)?.ok_or(Status::FILE_NOT_FOUND.into());
    let old = names(old)?.into_iter().map(find).collect::<Result<_>>()?;
    match volume.find(new_name(name)?)? {
        Some(_) => Err(Status::FILE_EXISTS.into()),
        None => Ok((name, old)),
    }
}

//! The virtual drive: a 1541's DOS as the serial bus sees it, with no processor behind it.
//!
//! The computer addresses one of sixteen channels. It opens a channel by sending a name, and then sends or
//! takes bytes. Channel 15 takes commands and gives the status.

mod command;
mod direct;
mod listing;
mod open;
mod relative;
mod sequential;
mod status;
mod syntax;

use breadbin_media::D64;
use breadbin_media::escape::{self, Letters};
use breadbin_media::petscii::RETURN;
use serde::{Deserialize, Serialize};

use direct::Buffer;
pub use listing::directory_text;
pub use open::first_program;
use relative::Relative;
use sequential::{Reader, Writer};
pub(crate) use status::{Fault, Result, Status};

use crate::volume::Volume;
use crate::{Host, Medium};

pub(crate) const LOAD_CHANNEL: u8 = 0;
pub(crate) const SAVE_CHANNEL: u8 = 1;
const COMMAND_CHANNEL: u8 = 15;
/// The KERNAL's longest name, and one more byte to tell that a command was longer.
const LONGEST_INPUT: usize = 256;

/// A byte from the drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sent {
    pub byte: u8,
    /// The drive signals EOI with it.
    pub last: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Channel {
    #[default]
    Closed,
    Reading(Reader),
    Writing(Writer),
    Relative(Relative),
    Direct(Buffer),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Drive {
    channels: [Channel; COMMAND_CHANNEL as usize],
    /// The name or command that is coming in.
    #[serde(with = "serde_bytes")]
    input: Vec<u8>,
    status: Status,
    /// What channel 15 is sending, once it has started.
    reply: Option<Reader>,
    #[serde(with = "serde_bytes")]
    last_program: Vec<u8>,
}

impl Default for Drive {
    fn default() -> Self {
        let channels = Default::default();
        Self {
            channels,
            input: Vec::new(),
            status: Status::DOS_VERSION,
            reply: None,
            last_program: Vec::new(),
        }
    }
}

impl Drive {
    pub fn is_valid(&self) -> bool {
        self.channels.iter().all(|channel| match channel {
            Channel::Writing(writer) => writer.is_valid(),
            Channel::Relative(file) => file.is_valid(),
            Channel::Closed | Channel::Reading(_) | Channel::Direct(_) => true,
        })
    }

    pub fn status(&self) -> Status {
        self.status
    }

    /// Takes a byte of a name or a command.
    pub fn receive_name(&mut self, byte: u8) {
        if self.input.len() < LONGEST_INPUT {
            self.input.push(byte);
        }
    }

    /// The name is complete: opens `channel` with it.
    pub fn end_name(&mut self, channel: u8, host: &mut dyn Host) {
        if channel == COMMAND_CHANNEL {
            return self.end_transfer(channel, host);
        }
        let name = std::mem::take(&mut self.input);
        self.close(channel, host);
        self.flush(host);
        host.refresh();
        let opened =
            self.open(channel, &name, host).map(|opened| self.channels[usize::from(channel)] = opened);
        self.report(opened.map(|()| Status::OK), host);
    }

    /// Takes a byte, unless the channel is not open for writing.
    pub fn receive(&mut self, channel: u8, byte: u8, host: &mut dyn Host) -> bool {
        let result = match self.channels.get_mut(usize::from(channel)) {
            Some(Channel::Closed | Channel::Reading(_)) => return false,
            Some(Channel::Writing(writer)) => writer.receive(byte),
            Some(Channel::Relative(file)) => file.receive(byte),
            Some(Channel::Direct(buffer)) => {
                buffer.receive(byte);
                Ok(())
            }
            None => {
                self.receive_name(byte);
                Ok(())
            }
        };
        self.check(result, host);
        true
    }

    /// The computer has sent its last byte for now, which ends a command or a record.
    pub fn end_transfer(&mut self, channel: u8, host: &mut dyn Host) {
        match self.channels.get_mut(usize::from(channel)) {
            Some(Channel::Relative(file)) => file.end_transfer(),
            None if !self.input.is_empty() => self.obey(host),
            _ => {}
        }
    }

    /// The channel's next byte, if it has one.
    pub fn send(&mut self, channel: u8, host: &mut dyn Host) -> Option<Sent> {
        let (sent, error) = match self.channels.get_mut(usize::from(channel)) {
            Some(Channel::Closed | Channel::Writing(_)) => (None, None),
            Some(Channel::Reading(reader)) => reader.send(),
            Some(Channel::Relative(file)) => file.send(),
            Some(Channel::Direct(buffer)) => (Some(buffer.send()), None),
            None => {
                let message = || Reader::new([self.status.to_string().as_bytes(), &[RETURN]].concat(), None);
                let (sent, _) = self.reply.get_or_insert_with(message).send();
                // Reading the status to its end clears it.
                (sent, sent.is_none_or(|sent| sent.last).then_some(Status::OK))
            }
        };
        if let Some(status) = error {
            self.report(Ok(status), host);
        }
        sent
    }

    /// Closing the command channel closes every file.
    pub fn close(&mut self, channel: u8, host: &mut dyn Host) {
        let result = match self.channels.get_mut(usize::from(channel)).map(std::mem::take) {
            Some(Channel::Closed | Channel::Reading(_)) => return,
            Some(Channel::Writing(writer)) => change(host, |volume| writer.close(volume)),
            Some(Channel::Relative(mut file)) if file.has_unsaved() => {
                change(host, |volume| file.save(volume))
            }
            Some(Channel::Relative(_) | Channel::Direct(_)) => Ok(()),
            None => {
                (0..COMMAND_CHANNEL).for_each(|channel| self.close(channel, host));
                Ok(())
            }
        };
        self.check(result, host);
        self.commit(host);
    }

    /// Stores the records and sectors that were written to files that are still open.
    pub fn flush(&mut self, host: &mut dyn Host) {
        for channel in 0..self.channels.len() {
            if let Channel::Relative(file) = &mut self.channels[channel]
                && file.has_unsaved()
            {
                let result = change(host, |volume| file.save(volume));
                self.check(result, host);
            }
        }
        self.commit(host);
    }

    /// Makes the open relative files follow the medium, or closes those that it no longer has.
    pub fn reload(&mut self, host: &mut dyn Host) {
        for channel in &mut self.channels {
            if let Channel::Relative(file) = channel
                && readable(host).and_then(|volume| file.reload(&*volume)).is_err()
            {
                *channel = Channel::Closed;
            }
        }
    }

    /// Starts afresh. As on a 1541, a sequential file that was not closed is lost.
    pub fn reset(&mut self, host: &mut dyn Host) {
        self.flush(host);
        for writer in self.writers() {
            let name = escape::spell(&writer.name, Letters::Unshifted);
            tell(&format!("\"{name}\" was never closed, so it was not written"), host);
        }
        *self = Self::default();
    }

    fn writers(&self) -> impl Iterator<Item = &Writer> {
        self.channels.iter().filter_map(|channel| match channel {
            Channel::Writing(writer) => Some(writer),
            _ => None,
        })
    }

    fn obey(&mut self, host: &mut dyn Host) {
        let command = std::mem::take(&mut self.input);
        if let Some(bytes) = command::memory_read(&command, host) {
            self.reply = Some(Reader::new(bytes, None));
            return;
        }
        // These come by the hundred, so what they write is stored when their file is closed.
        let on_open_file = matches!(command[0], b'P' | b'U' | b'B' | b'M');
        if !on_open_file {
            self.flush(host);
            host.refresh();
        }
        let result = self.run(&command, host);
        self.report(result, host);
        if !on_open_file {
            self.commit(host);
        }
    }

    fn commit(&mut self, host: &mut dyn Host) {
        let result = host.commit().map_err(|cause| Status::WRITE_ERROR.because(cause));
        self.check(result, host);
    }

    /// Reports a failure, and leaves the status alone otherwise.
    fn check(&mut self, result: Result<()>, host: &mut dyn Host) {
        if let Err(fault) = result {
            self.report(Err(fault), host);
        }
    }

    fn report(&mut self, result: Result<Status>, host: &mut dyn Host) {
        self.status = result.unwrap_or_else(|fault| explain(fault, host));
        self.reply = None;
    }
}

/// A notice from the drive to the user.
pub(crate) fn tell(text: &str, host: &mut dyn Host) {
    host.notice(format!("drive 8: {text}"));
}

/// Gives the user a fault's cause, and leaves its status for the program.
fn explain(Fault { status, cause }: Fault, host: &mut dyn Host) -> Status {
    if let Some(cause) = cause {
        tell(&cause, host);
    }
    status
}

fn readable(host: &mut dyn Host) -> Result<Box<dyn Volume + '_>> {
    host.medium().ok_or(Status::DRIVE_NOT_READY)?.volume()
}

fn writable(host: &mut dyn Host) -> Result<Box<dyn Volume + '_>> {
    prepare_to_write(host)?;
    readable(host)
}

fn prepare_to_write(host: &mut dyn Host) -> Result<()> {
    if host.is_write_protected() {
        return Err(Status::WRITE_PROTECT_ON.into());
    }
    host.will_write();
    Ok(())
}

/// Changes the medium as it is now, which may not be as it was when a file was opened.
fn change(host: &mut dyn Host, change: impl FnOnce(&mut dyn Volume) -> Result<()>) -> Result<()> {
    host.refresh();
    change(&mut *writable(host)?)
}

fn disk(host: &mut dyn Host) -> Result<&mut D64> {
    match host.medium() {
        Some(Medium::Disk(image)) => Ok(image),
        _ => Err(Status::DRIVE_NOT_READY
            .because("the program reads or writes sectors, which only a disk image has")),
    }
}

#[cfg(test)]
mod tests;

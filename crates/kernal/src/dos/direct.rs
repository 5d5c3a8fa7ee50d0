//! Direct access: a buffer opened as `#`, and the commands that move sectors through it.

use breadbin_media::petscii::CURSOR_RIGHT;
use breadbin_media::{Block, Sector};
use serde::{Deserialize, Serialize};

use super::command::needs_true_drive;
use super::syntax::split_once;
use super::{Channel, Drive, Result, Sent, Status, disk, prepare_to_write};
use crate::Host;
use crate::volume::{Bam, read_sector, write_sector};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Buffer {
    #[serde(with = "serde_bytes")]
    data: Sector,
    pointer: u8,
    /// The byte that is sent as the last, after which the pointer starts again.
    last: u8,
}

impl Default for Buffer {
    /// Byte 0 is kept for the count that B-W stores.
    fn default() -> Self {
        Self { data: [0; 256], pointer: 1, last: u8::MAX }
    }
}

impl Buffer {
    pub fn send(&mut self) -> Sent {
        let sent = Sent { byte: self.data[usize::from(self.pointer)], last: self.pointer == self.last };
        self.pointer = if sent.last { 1 } else { self.pointer.wrapping_add(1) };
        sent
    }

    pub fn receive(&mut self, byte: u8) {
        self.data[usize::from(self.pointer)] = byte;
        self.pointer = self.pointer.wrapping_add(1);
    }
}

impl Drive {
    /// `B-x`, or spelled out as `BLOCK-READ:`.
    pub(super) fn block_command(&mut self, command: &[u8], host: &mut dyn Host) -> Result<()> {
        let Some((_, [letter, rest @ ..])) = split_once(command, b'-') else {
            return Err(Status::UNKNOWN_COMMAND.into());
        };
        match letter {
            b'R' => self.read_block(rest, true, host)?,
            b'W' => self.write_block(rest, true, host)?,
            b'A' | b'F' => set_free(rest, *letter == b'F', host)?,
            b'P' => {
                let [channel, pointer] = numbers(rest)?;
                self.buffer(channel)?.pointer = pointer;
            }
            b'E' => needs_true_drive("runs code in the drive (B-E)", host),
            _ => return Err(Status::UNKNOWN_COMMAND.into()),
        }
        Ok(())
    }

    /// U1, or B-R, for which the sector's first byte is `counted` as the index of its last.
    pub(super) fn read_block(&mut self, arguments: &[u8], counted: bool, host: &mut dyn Host) -> Result<()> {
        let [channel, drive, track, sector] = numbers(arguments)?;
        let (buffer, block, image) = (self.buffer(channel)?, block(drive, track, sector)?, disk(host)?);
        let read = read_sector(image, block).map(drop);
        // The data is in the buffer by the time its checksum fails.
        let arrived = read.is_ok() || read == Err(Status::DATA_CHECKSUM.at(block).into());
        if let Some(&data) = image.sector(block).filter(|_| arrived) {
            *buffer = Buffer { data, pointer: counted.into(), last: if counted { data[0] } else { u8::MAX } };
        }
        read
    }

    /// U2, or B-W, which first stores the index of the last byte written.
    pub(super) fn write_block(&mut self, arguments: &[u8], counted: bool, host: &mut dyn Host) -> Result<()> {
        let [channel, drive, track, sector] = numbers(arguments)?;
        let (buffer, block) = (self.buffer(channel)?, block(drive, track, sector)?);
        if counted {
            buffer.data[0] = buffer.pointer.wrapping_sub(1).max(1);
            buffer.pointer = 1;
        }
        prepare_to_write(host)?;
        write_sector(disk(host)?, block, &buffer.data)
    }

    fn buffer(&mut self, channel: u8) -> Result<&mut Buffer> {
        match self.channels.get_mut(usize::from(channel & 0x0f)) {
            Some(Channel::Direct(buffer)) => Ok(buffer),
            _ => Err(Status::NO_CHANNEL.into()),
        }
    }
}

/// B-F, or B-A, which answers a block in use with the next free one.
fn set_free(arguments: &[u8], free: bool, host: &mut dyn Host) -> Result<()> {
    let [drive, track, sector] = numbers(arguments)?;
    let block = block(drive, track, sector)?;
    prepare_to_write(host)?;
    let image = disk(host)?;
    image.sector(block).ok_or(Status::ILLEGAL_BLOCK.at(block))?;
    let mut bam = Bam::read(image)?.writable()?;
    if !free && !bam.is_free(block) {
        let next = image.blocks().skip_while(|&other| other != block).find(|&other| bam.is_free(other));
        return Err(next.map_or(Status::NO_BLOCK, |next| Status::NO_BLOCK.at(next)).into());
    }
    bam.set_free(block, free);
    bam.store(image)
}

fn block(drive: u8, track: u8, sector: u8) -> Result<Block> {
    if drive & 1 == 0 { Ok(Block { track, sector }) } else { Err(Status::DRIVE_NOT_READY.into()) }
}

/// Decimal numbers, parted by what PRINT# puts between them.
fn numbers<const N: usize>(arguments: &[u8]) -> Result<[u8; N]> {
    let arguments = split_once(arguments, b':').map_or(arguments, |(_, after)| after);
    let mut words =
        arguments.split(|byte| [b' ', b',', CURSOR_RIGHT].contains(byte)).filter(|word| !word.is_empty());
    let mut numbers = [0; N];
    for number in &mut numbers {
        let word = words.next().filter(|word| word[0].is_ascii_digit()).ok_or(Status::SYNTAX_ERROR)?;
        let digits = word.iter().take_while(|byte| byte.is_ascii_digit());
        *number = digits.fold(0u8, |value, digit| value.wrapping_mul(10).wrapping_add(digit - b'0'));
    }
    Ok(numbers)
}

//! The 1541's file system: the directory, files, and relative files' side sectors.

use std::ops::Range;

use breadbin_media::escape::{self, Letters};
use breadbin_media::petscii::{RETURN, SHIFT_SPACE};
use breadbin_media::{Block, D64};

use super::bam::{BAM, Bam, FIRST_DIRECTORY};
use super::sectors::{Chain, Walk, end_of_chain, link, read_sector, set_link, write_sector};
use super::{BLOCK_DATA, Contents, Directory, Entry, FileType, NAME_LENGTH, Volume, padded};
use crate::dos::{Result, Status};

// A directory sector has eight slots. The first two bytes of the first are the sector's link.
type Slot = [u8; 32];
const SLOTS: usize = 8;
const TYPE: usize = 2;
const START: usize = 3;
const NAME: Range<usize> = 5..5 + NAME_LENGTH;
/// A relative file's first side sector, or a GEOS file's info block.
const SIDE: usize = 0x15;
const RECORD_LENGTH: usize = 0x17;
const GEOS_TYPE: usize = 0x18;
const BLOCKS: usize = 0x1e;

const TYPE_BITS: u8 = 0x07;
const LOCKED: u8 = 0x40;
const CLOSED: u8 = 0x80;

// A side sector has a link, its own number, the record length, the places of all six, and those of 120 data blocks.
const SIDE_SECTORS: usize = 6;
const SIDE_PLACES: usize = 4;
const SIDE_DATA: usize = 16;
const BLOCKS_PER_SIDE: usize = 120;

/// A disk image as a volume.
pub(crate) struct Disk<'a>(pub &'a mut D64);

impl Disk<'_> {
    /// NEW. With an ID it clears every sector; without, only the map and the directory.
    pub fn format(&mut self, name: &[u8], id: Option<[u8; 2]>) -> Result<()> {
        let id = match id {
            Some(id) => {
                for block in self.0.blocks() {
                    self.0.set_error(block, None);
                    write_sector(self.0, block, &[0; 256])?;
                }
                id
            }
            None => Bam::read(self.0).map(|bam| [bam.id()[0], bam.id()[1]])?,
        };
        self.start_directory_sector(FIRST_DIRECTORY)?;
        Bam::formatted(self.0, name, id).store(self.0)
    }

    /// VALIDATE: deletes files that were never closed, and frees every block that no file uses.
    pub fn validate(&mut self) -> Result<()> {
        self.change(|disk, bam| {
            let mut used = [vec![BAM], disk.directory_chain().whole()?].concat();
            for entry in disk.directory()?.entries {
                if entry.closed {
                    let slot = disk.slot(entry.index)?;
                    for start in starts(&slot) {
                        used.extend(disk.chain(&slot, start).whole()?);
                    }
                } else {
                    disk.edit_slot(entry.index, |slot| slot[TYPE] = 0)?;
                }
            }
            bam.free_all_but(&used);
            Ok(())
        })
    }

    /// The map and the directory as one sequential file, which is what `$` is on a data channel.
    pub fn raw_directory(&self) -> Contents {
        Chain::follow(self.0, BAM, "the directory").contents()
    }

    /// Makes a change on a copy, so that a failure leaves the disk as it was.
    fn change(&mut self, change: impl FnOnce(&mut Disk, &mut Bam) -> Result<()>) -> Result<()> {
        let mut copy = self.0.clone();
        let mut bam = Bam::read(&copy)?.writable()?;
        change(&mut Disk(&mut copy), &mut bam)?;
        bam.store(&mut copy)?;
        *self.0 = copy;
        Ok(())
    }

    fn directory_chain(&self) -> Chain<'_> {
        Chain::follow(self.0, FIRST_DIRECTORY, "the directory")
    }

    fn start_directory_sector(&mut self, block: Block) -> Result<()> {
        let mut sector = [0; 256];
        set_link(&mut sector, 0, end_of_chain(BLOCK_DATA));
        write_sector(self.0, block, &sector)
    }

    /// Every slot of the directory, used or not.
    fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.directory_chain().sectors.into_iter().flat_map(|(_, sector)| sector.as_chunks().0)
    }

    fn slot(&self, index: usize) -> Result<Slot> {
        Ok(*self.slots().nth(index).ok_or(Status::FILE_NOT_FOUND)?)
    }

    fn edit_slot(&mut self, index: usize, edit: impl FnOnce(&mut Slot)) -> Result<()> {
        let (block, &(mut sector)) =
            *self.directory_chain().sectors.get(index / SLOTS).ok_or(Status::FILE_NOT_FOUND)?;
        edit(&mut sector.as_chunks_mut().0[index % SLOTS]);
        write_sector(self.0, block, &sector)
    }

    /// A free slot, in a new directory sector if need be.
    fn take_slot(&mut self, bam: &mut Bam) -> Result<usize> {
        let blocks = self.directory_chain().whole()?;
        if let Some(index) = self.slots().position(|slot| slot[TYPE] == 0) {
            return Ok(index);
        }
        let next = bam.take_for_directory(&blocks)?;
        self.start_directory_sector(next)?;
        self.edit_slot((blocks.len() - 1) * SLOTS, |slot| set_link(slot, 0, next))?;
        Ok(blocks.len() * SLOTS)
    }

    fn chain(&self, slot: &Slot, start: Block) -> Chain<'_> {
        let name = slot[NAME].split(|&byte| byte == SHIFT_SPACE).next().unwrap_or_default();
        Chain::follow(self.0, start, &format!("\"{}\"", escape::spell(name, Letters::Unshifted)))
    }

    /// Frees a file's blocks, but none that something else uses: entries may share a chain, and the link of a file
    /// that was never closed leads anywhere.
    fn free(&self, bam: &mut Bam, index: usize) -> Result<()> {
        let mut walk = Walk::new(self.0);
        let others =
            self.slots().enumerate().filter(|&(other, slot)| other != index && slot[TYPE] & CLOSED != 0);
        for start in [FIRST_DIRECTORY, BAM].into_iter().chain(others.flat_map(|(_, slot)| starts(slot))) {
            walk.unseen(start);
        }
        for start in starts(&self.slot(index)?) {
            walk.unseen(start).sectors.iter().for_each(|&(block, _)| bam.set_free(block, true));
        }
        Ok(())
    }

    /// Writes a file's blocks and fills in its slot.
    fn store(
        &mut self,
        bam: &mut Bam,
        index: usize,
        name: &[u8],
        file_type: FileType,
        data: &[u8],
    ) -> Result<()> {
        // A chain cannot be empty, so the DOS puts a RETURN in a file that has nothing else.
        let data = if data.is_empty() { &[RETURN] } else { data };
        let blocks = self.write_chain(bam, None, data)?;
        let mut slot = Slot::default();
        let mut count = blocks.len();
        slot[TYPE] = CLOSED | type_bits(file_type);
        set_link(&mut slot, START, blocks[0]);
        slot[NAME].copy_from_slice(&padded(name));
        if let FileType::Rel(record_length) = file_type {
            let sides = self.write_side_sectors(bam, &blocks, record_length)?;
            set_link(&mut slot, SIDE, sides[0]);
            slot[RECORD_LENGTH] = record_length;
            count += sides.len();
        }
        slot[BLOCKS..].copy_from_slice(&(count as u16).to_le_bytes());
        self.edit_slot(index, |old| old[TYPE..].copy_from_slice(&slot[TYPE..]))
    }

    fn write_chain(&mut self, bam: &mut Bam, after: Option<Block>, data: &[u8]) -> Result<Vec<Block>> {
        let mut blocks = Vec::new();
        for _ in data.chunks(BLOCK_DATA) {
            blocks.push(bam.take_for_file(blocks.last().copied().or(after))?);
        }
        for (number, part) in data.chunks(BLOCK_DATA).enumerate() {
            let mut sector = [0; 256];
            set_link(&mut sector, 0, blocks.get(number + 1).copied().unwrap_or(end_of_chain(part.len())));
            sector[2..][..part.len()].copy_from_slice(part);
            write_sector(self.0, blocks[number], &sector)?;
        }
        Ok(blocks)
    }

    fn write_side_sectors(&mut self, bam: &mut Bam, data: &[Block], record_length: u8) -> Result<Vec<Block>> {
        let places = |blocks: &[Block]| {
            blocks.iter().flat_map(|block| [block.track, block.sector]).collect::<Vec<_>>()
        };
        if data.len() > SIDE_SECTORS * BLOCKS_PER_SIDE {
            return Err(Status::FILE_TOO_LARGE.into());
        }
        let mut index = Vec::new();
        for (blocks, number) in data.chunks(BLOCKS_PER_SIDE).zip(0..) {
            index.extend(
                [&[number, record_length][..], &[0; SIDE_DATA - SIDE_PLACES], &places(blocks)].concat(),
            );
        }
        let sides = self.write_chain(bam, data.last().copied(), &index)?;
        for &block in &sides {
            let mut sector = *read_sector(self.0, block)?;
            sector[SIDE_PLACES..][..2 * sides.len()].copy_from_slice(&places(&sides));
            write_sector(self.0, block, &sector)?;
        }
        Ok(sides)
    }
}

/// Where the chains start that a file takes up.
fn starts(slot: &Slot) -> impl Iterator<Item = Block> {
    let has_side = file_type(slot).is_relative() || slot[GEOS_TYPE] != 0;
    [START].into_iter().chain(has_side.then_some(SIDE)).map(|at| link(slot, at))
}

fn file_type(slot: &Slot) -> FileType {
    let types = [FileType::Seq, FileType::Prg, FileType::Usr, FileType::Rel(slot[RECORD_LENGTH])];
    types.into_iter().find(|&known| type_bits(known) == slot[TYPE] & TYPE_BITS).unwrap_or(FileType::Del)
}

fn type_bits(file_type: FileType) -> u8 {
    match file_type {
        FileType::Del => 0,
        FileType::Seq => 1,
        FileType::Prg => 2,
        FileType::Usr => 3,
        FileType::Rel(_) => 4,
    }
}

impl Volume for Disk<'_> {
    fn directory(&self) -> Result<Directory> {
        let bam = Bam::read(self.0)?;
        let entries =
            self.slots().enumerate().filter(|(_, slot)| slot[TYPE] != 0).map(|(index, slot)| Entry {
                blocks: u16::from_le_bytes([slot[BLOCKS], slot[BLOCKS + 1]]),
                locked: slot[TYPE] & LOCKED != 0,
                closed: slot[TYPE] & CLOSED != 0,
                ..Entry::new(&slot[NAME], file_type(slot), 0, index)
            });
        Ok(Directory {
            name: bam.name(),
            id: bam.id(),
            entries: entries.collect(),
            blocks_free: bam.blocks_free(),
            fault: self.directory_chain().fault,
        })
    }

    fn read(&self, entry: &Entry) -> Result<Contents> {
        let slot = self.slot(entry.index)?;
        let chain = self.chain(&slot, link(&slot, START));
        if chain.sectors.is_empty() {
            return Err(chain.fault.unwrap_or(Status::ILLEGAL_BLOCK.at(link(&slot, START)).into()));
        }
        Ok(chain.contents())
    }

    fn create(&mut self, name: &[u8], file_type: FileType, data: &[u8]) -> Result<()> {
        self.change(|disk, bam| {
            let index = disk.take_slot(bam)?;
            disk.store(bam, index, name, file_type, data)
        })
    }

    fn replace(&mut self, entry: &Entry, data: &[u8]) -> Result<()> {
        self.change(|disk, bam| {
            disk.free(bam, entry.index)?;
            disk.store(bam, entry.index, &entry.name, entry.file_type, data)?;
            disk.edit_slot(entry.index, |slot| slot[TYPE] |= if entry.locked { LOCKED } else { 0 })
        })
    }

    fn remove(&mut self, entry: &Entry) -> Result<()> {
        self.change(|disk, bam| {
            disk.free(bam, entry.index)?;
            disk.edit_slot(entry.index, |slot| slot[TYPE] = 0)
        })
    }

    fn rename(&mut self, entry: &Entry, name: &[u8]) -> Result<()> {
        self.change(|disk, _| disk.edit_slot(entry.index, |slot| slot[NAME].copy_from_slice(&padded(name))))
    }

    fn room(&self, file_type: FileType, old: Option<&Entry>) -> Result<usize> {
        let mut bam = Bam::read(self.0)?.writable()?;
        match old {
            Some(entry) => self.free(&mut bam, entry.index)?,
            None => Disk(&mut self.0.clone()).take_slot(&mut bam).map(drop)?,
        }
        let mut blocks = bam.available();
        if file_type.is_relative() {
            blocks = (blocks - blocks.div_ceil(BLOCKS_PER_SIDE + 1)).min(SIDE_SECTORS * BLOCKS_PER_SIDE);
        }
        Ok(blocks * BLOCK_DATA)
    }
}

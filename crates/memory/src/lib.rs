//! The C64's memory: RAM, the three ROMs, colour RAM, the PLA that chooses between them, and the 6510's port.
//!
//! The host asks [`Memory::region`] what answers at an address, and serves [`Region::Io`] and the expansion
//! port itself. [`Memory::read_plain`] is the same decision as one table look-up, for RAM and ROM.

mod pla;
mod port;
#[cfg(test)]
mod tests;

pub use pla::{ExpansionLines, Region};
use serde::{Deserialize, Serialize};

/// The size of RAM.
pub const RAM_SIZE: usize = 0x10000;
/// The size of the BASIC ROM, and of the KERNAL.
pub const ROM_SIZE: usize = 0x2000;
/// The size of the character ROM.
pub const CHARGEN_SIZE: usize = 0x1000;
/// The port's two registers hide the RAM below this address from the CPU.
pub const PORT_END: u16 = 2;

const COLOUR_RAM_SIZE: usize = 0x400;
const BASIC_OFFSET: usize = RAM_SIZE;
const KERNAL_OFFSET: usize = BASIC_OFFSET + ROM_SIZE;
const CHARGEN_OFFSET: usize = KERNAL_OFFSET + ROM_SIZE;
const SIZE: usize = CHARGEN_OFFSET + CHARGEN_SIZE;
/// An offset that takes any address out of range.
const ELSEWHERE: u32 = SIZE as u32;

/// The images in the three ROM sockets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Roms<'a> {
    /// Seen at $A000.
    pub basic: &'a [u8; ROM_SIZE],
    /// Seen at $E000.
    pub kernal: &'a [u8; ROM_SIZE],
    /// The character set.
    pub chargen: &'a [u8; CHARGEN_SIZE],
}

/// The PLA's decisions for each 4 KiB, worked out whenever its inputs change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Maps {
    /// What to add to an address to find its byte.
    cpu: [u32; 16],
    vic: [u32; 4],
    /// A bit for each 2 KiB in which a write does something else than go to RAM.
    special_writes: u32,
}

/// Everything on the board that holds bytes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Memory {
    /// RAM, then the BASIC, KERNAL and character ROMs.
    bytes: Box<serde_bytes::ByteArray<SIZE>>,
    #[serde(with = "serde_bytes")]
    colour_ram: [u8; COLOUR_RAM_SIZE],
    port: port::Port,
    expansion: ExpansionLines,
    /// Address lines 14 and 15 during the VIC's accesses.
    vic_bank: u8,
    #[serde(skip)]
    maps: Maps,
}

/// DRAM wakes up in a pattern that depends on its make. This is a common one, and the loaders and demos that are
/// known to depend on the pattern accept it.
fn power_up_byte(address: usize) -> u8 {
    if ((address + 2) & 4 != 0) != (address & 0x4000 != 0) { 0xff } else { 0x00 }
}

impl Memory {
    /// Memory at power-on.
    pub fn new(roms: Roms) -> Self {
        let mut bytes = Box::new(serde_bytes::ByteArray::new(std::array::from_fn(power_up_byte)));
        bytes[BASIC_OFFSET..].copy_from_slice(&[&roms.basic[..], roms.kernal, roms.chargen].concat());
        let mut memory = Self {
            bytes,
            colour_ram: [0; COLOUR_RAM_SIZE],
            port: port::Port::default(),
            expansion: ExpansionLines::default(),
            vic_bank: 0,
            maps: Maps::default(),
        };
        memory.remap();
        memory
    }

    /// Whether this state, perhaps decoded from a file, can be run from once [`Self::remap`] has been called.
    pub fn is_valid(&self) -> bool {
        self.vic_bank < 4 && self.colour_ram.iter().all(|&colour| colour < 16)
    }

    /// Works the look-up tables out again. They are not serialised.
    pub fn remap(&mut self) {
        self.maps.special_writes = 0;
        for block in 0..16 {
            let address = (block as u16) << 12;
            self.maps.cpu[block] = Self::offset(self.region(address), address);
            if self.write_region(address) != Region::Ram {
                self.maps.special_writes |= 3 << (2 * block);
            }
        }
        self.remap_vic();
    }

    fn remap_vic(&mut self) {
        for block in 0..4 {
            let address = (block as u16) << 12;
            self.maps.vic[block] = match pla::vic_region(self.vic_base() | address, self.expansion) {
                Region::Ram => self.vic_base().into(),
                region => Self::offset(region, address),
            };
        }
    }

    fn offset(region: Region, address: u16) -> u32 {
        let rom = |offset: usize, size: usize| (offset - usize::from(address) / size * size) as u32;
        match region {
            Region::Ram => 0,
            Region::Basic => rom(BASIC_OFFSET, ROM_SIZE),
            Region::Kernal => rom(KERNAL_OFFSET, ROM_SIZE),
            Region::Chargen => rom(CHARGEN_OFFSET, CHARGEN_SIZE),
            Region::Io | Region::RomL | Region::RomH | Region::Open => ELSEWHERE,
        }
    }

    /// What answers the CPU's read at an address.
    #[inline]
    pub fn region(&self, address: u16) -> Region {
        pla::read_region(address, self.port.banking(), self.expansion)
    }

    /// What takes the CPU's write to an address.
    #[inline]
    pub fn write_region(&self, address: u16) -> Region {
        pla::write_region(address, self.port.banking(), self.expansion)
    }

    /// The byte at an address, if RAM or one of the three ROMs answers there. The port is not looked at.
    #[inline(always)]
    pub fn read_plain(&self, address: u16) -> Option<u8> {
        self.bytes.get(self.maps.cpu[usize::from(address >> 12)] as usize + usize::from(address)).copied()
    }

    /// A bit for each 2 KiB whose [`Self::write_region`] is not RAM.
    #[inline]
    pub fn special_writes(&self) -> u32 {
        self.maps.special_writes
    }

    /// The byte that the VIC sees at a 14-bit address, unless it is the cartridge's ROMH.
    #[inline(always)]
    pub fn read_vic(&self, address: u16) -> Option<u8> {
        self.bytes.get(self.maps.vic[usize::from(address >> 12 & 3)] as usize + usize::from(address)).copied()
    }

    /// Where the VIC's 16 KiB start.
    #[inline]
    pub fn vic_base(&self) -> u16 {
        u16::from(self.vic_bank) << 14
    }

    /// Moves the VIC's 16 KiB.
    pub fn set_vic_base(&mut self, base: u16) {
        self.vic_bank = (base >> 14) as u8;
        self.remap_vic();
    }

    /// The expansion port's inputs to the PLA.
    pub fn expansion_lines(&self) -> ExpansionLines {
        self.expansion
    }

    /// A cartridge changes GAME or EXROM.
    pub fn set_expansion_lines(&mut self, lines: ExpansionLines) {
        self.expansion = lines;
        self.remap();
    }

    /// Reads $00 or $01. The clock tells how far the floating bits have faded.
    pub fn read_port(&self, address: u16, clock: u64) -> u8 {
        self.port.read(address, clock)
    }

    /// Writes $00 or $01. What lands in the RAM underneath is the host's to say.
    pub fn write_port(&mut self, address: u16, value: u8, clock: u64) {
        let before = self.port.banking();
        self.port.write(address, value, clock);
        if self.port.banking() != before {
            self.remap();
        }
    }

    /// RESET makes all the port's pins inputs, which banks the ROMs in.
    pub fn reset(&mut self) {
        self.port = port::Port::default();
        self.remap();
    }

    /// All of RAM, whatever is banked over it.
    #[inline(always)]
    pub fn ram(&self) -> &[u8; RAM_SIZE] {
        self.bytes.first_chunk().expect("RAM is the first part")
    }

    /// Stores into RAM, whatever is banked over it.
    #[inline(always)]
    pub fn write_ram(&mut self, address: u16, value: u8) {
        self.bytes[usize::from(address)] = value;
    }

    /// A nibble of colour RAM. Only ten address lines count.
    #[inline(always)]
    pub fn colour(&self, address: u16) -> u8 {
        self.colour_ram[usize::from(address) % COLOUR_RAM_SIZE]
    }

    /// Stores a nibble into colour RAM.
    #[inline]
    pub fn write_colour(&mut self, address: u16, value: u8) {
        self.colour_ram[usize::from(address) % COLOUR_RAM_SIZE] = value & 0x0f;
    }

    /// The ROM images.
    pub fn roms(&self) -> Roms<'_> {
        Roms {
            basic: self.rom(BASIC_OFFSET),
            kernal: self.rom(KERNAL_OFFSET),
            chargen: self.rom(CHARGEN_OFFSET),
        }
    }

    fn rom<const N: usize>(&self, offset: usize) -> &[u8; N] {
        self.bytes[offset..].first_chunk().expect("the ROMs follow RAM")
    }
}

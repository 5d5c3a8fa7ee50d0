//! The PLA: five inputs and the address choose the chip that answers.

use serde::{Deserialize, Serialize};

// The port's three banking outputs.
const LORAM: u8 = 1;
const HIRAM: u8 = 2;
const CHAREN: u8 = 4;

/// The expansion port's two inputs to the PLA. `true` is asserted, which is low.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ExpansionLines {
    /// With EXROM, maps ROMH at $A000. Alone, it selects Ultimax mode.
    pub game: bool,
    /// Maps ROML at $8000.
    pub exrom: bool,
}

impl ExpansionLines {
    /// The mode of the Ultimax console: 4 KiB of RAM, I/O and the cartridge, whatever the port says.
    #[inline]
    pub fn is_ultimax(self) -> bool {
        self.game && !self.exrom
    }
}

/// What the PLA selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    /// RAM.
    Ram,
    /// The BASIC ROM.
    Basic,
    /// The KERNAL ROM.
    Kernal,
    /// The character ROM.
    Chargen,
    /// The chips, colour RAM and the expansion port's two I/O pages.
    Io,
    /// The cartridge, at $8000.
    RomL,
    /// The cartridge, at $A000 or $E000.
    RomH,
    /// Nothing.
    Open,
}

#[inline]
pub(crate) fn read_region(address: u16, port: u8, lines: ExpansionLines) -> Region {
    if lines.is_ultimax() {
        return match address {
            ..0x1000 => Region::Ram,
            0x8000..0xa000 => Region::RomL,
            0xd000..0xe000 => Region::Io,
            0xe000.. => Region::RomH,
            _ => Region::Open,
        };
    }
    let (loram, hiram, charen) = (port & LORAM != 0, port & HIRAM != 0, port & CHAREN != 0);
    match address {
        0x8000..0xa000 if loram && hiram && lines.exrom => Region::RomL,
        0xa000..0xc000 if hiram && lines.game => Region::RomH,
        0xa000..0xc000 if loram && hiram => Region::Basic,
        0xd000..0xe000 if charen && (loram || hiram) => Region::Io,
        0xd000..0xe000 if !charen && (hiram || loram && !lines.game) => Region::Chargen,
        0xe000.. if hiram => Region::Kernal,
        _ => Region::Ram,
    }
}

/// A write to a ROM goes to the RAM under it, except in Ultimax mode.
#[inline]
pub(crate) fn write_region(address: u16, port: u8, lines: ExpansionLines) -> Region {
    match read_region(address, port, lines) {
        region if region == Region::Io || lines.is_ultimax() => region,
        _ => Region::Ram,
    }
}

/// The VIC sees the character ROM in banks 0 and 2; in Ultimax mode it sees the top of ROMH in every bank instead.
pub(crate) fn vic_region(address: u16, ultimax: bool) -> Region {
    match ultimax {
        true if address & 0x3000 == 0x3000 => Region::RomH,
        false if address & 0x7000 == 0x1000 => Region::Chargen,
        _ => Region::Ram,
    }
}

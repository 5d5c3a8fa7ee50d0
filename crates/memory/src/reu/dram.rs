//! The REU's memory, and what its addresses reach in each size.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

const KIB: usize = 1024;
const SMALLEST: usize = 128 * KIB;
const LARGEST: usize = 16 * KIB * KIB;
/// What the controller can address by itself.
const FULL: usize = 512 * KIB;

/// The size of an REU: a power of two from 128 KiB to 16 MiB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReuSize(usize);

impl ReuSize {
    /// This many KiB, if there is such a unit.
    pub fn from_kib(kib: u32) -> Option<Self> {
        usize::try_from(kib).ok()?.checked_mul(KIB).filter(|&size| exists(size)).map(Self)
    }
}

impl FromStr for ReuSize {
    type Err = &'static str;

    fn from_str(kib: &str) -> Result<Self, Self::Err> {
        let size = kib.parse().ok().and_then(Self::from_kib);
        size.ok_or("an REU has 128, 256, 512, 1024, 2048, 4096, 8192 or 16384 KiB")
    }
}

fn exists(size: usize) -> bool {
    size.is_power_of_two() && (SMALLEST..=LARGEST).contains(&size)
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Dram {
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    /// The last byte to or from the DRAM. Empty sockets give it back.
    latch: u8,
}

/// The main features of a dump of a 1764: pairs of $00 and $FF, inverted in every other page and every other 128 KiB.
fn power_up_byte(address: usize) -> u8 {
    if ((address + 1) >> 1 ^ address >> 8 ^ address >> 17) & 1 == 0 { 0xff } else { 0x00 }
}

impl Dram {
    pub fn new(ReuSize(size): ReuSize) -> Self {
        let period: Vec<u8> = (0..size.min(2 * SMALLEST)).map(power_up_byte).collect();
        Self { bytes: period.repeat(size / period.len()), latch: 0xff }
    }

    pub fn is_valid(&self) -> bool {
        exists(self.bytes.len())
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn has_large_chips(&self) -> bool {
        self.bytes.len() > SMALLEST
    }

    /// The 1764 is a 1750 with half its sockets empty. In all other sizes the memory repeats.
    #[inline]
    fn cell(&mut self, bank: u8, address: u16) -> Option<&mut u8> {
        let decoded = if self.has_large_chips() { self.bytes.len().max(FULL) } else { SMALLEST };
        self.bytes.get_mut((usize::from(bank) << 16 | usize::from(address)) & (decoded - 1))
    }

    #[inline]
    pub fn read(&mut self, bank: u8, address: u16) -> u8 {
        if let Some(&mut value) = self.cell(bank, address) {
            self.latch = value;
        }
        self.latch
    }

    #[inline]
    pub fn write(&mut self, bank: u8, address: u16, value: u8) {
        self.latch = value;
        if let Some(cell) = self.cell(bank, address) {
            *cell = value;
        }
    }
}

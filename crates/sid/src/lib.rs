//! The MOS 6581 and 8580 SID sound chips.

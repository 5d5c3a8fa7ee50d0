//! The MOS VIC-II video chip, PAL and NTSC.

//! Breadbin's own BASIC, KERNAL and font.

/// The ROM at $A000.
pub static BASIC: &[u8; 8192] = &[0; 8192];
/// The ROM at $E000: the end of BASIC, then the KERNAL.
pub static KERNAL: &[u8; 8192] = &[0; 8192];
/// The character ROM.
pub static CHARGEN: &[u8; 4096] = &[0; 4096];

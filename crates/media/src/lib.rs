//! PETSCII, BASIC tokens and the C64's file formats.

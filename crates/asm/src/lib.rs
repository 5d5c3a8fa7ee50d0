//! The 6502 assembler that builds Breadbin's firmware.

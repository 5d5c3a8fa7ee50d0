//! The C64's memory: RAM, ROMs, PLA, processor port and expansion port.

//! A cycle-exact NMOS 6502 and 6510 core, with a disassembler.

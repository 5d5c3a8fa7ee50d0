//! The KERNAL routines that the shims stand in for, and where a ROM has them.

use crate::{Computer, Vectors};

const JMP: u8 = 0x4c;

/// Where the 6510 code that a shim calls returns to: an operand in the jump table, which no KERNAL executes.
pub(super) const RESUME: u16 = 0xffd6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Routine {
    Open,
    Close,
    Chkin,
    Chkout,
    Clrchn,
    Chrin,
    Chrout,
    Load,
    Save,
    Listen,
    Second,
    Ciout,
    Unlsn,
    Talk,
    Tksa,
    Acptr,
    Untlk,
    /// LOAD or SAVE goes on.
    Resume,
}

/// By their RAM vectors. For a serial device, GETIN does what CHRIN does, and CLALL what CLRCHN does.
const VECTORED: [(u16, Routine); 11] = [
    (0x031a, Routine::Open),
    (0x031c, Routine::Close),
    (0x031e, Routine::Chkin),
    (0x0320, Routine::Chkout),
    (0x0322, Routine::Clrchn),
    (0x0324, Routine::Chrin),
    (0x0326, Routine::Chrout),
    (0x032a, Routine::Chrin),
    (0x032c, Routine::Clrchn),
    (0x0330, Routine::Load),
    (0x0332, Routine::Save),
];

/// By their entries in the jump table. The shims stop where those lead, since programs call that directly too.
const SERIAL: [(u16, Routine); 8] = [
    (0xff93, Routine::Second),
    (0xff96, Routine::Tksa),
    (0xffa5, Routine::Acptr),
    (0xffa8, Routine::Ciout),
    (0xffab, Routine::Untlk),
    (0xffae, Routine::Unlsn),
    (0xffb1, Routine::Listen),
    (0xffb4, Routine::Talk),
];

/// Every routine that this KERNAL has, with its address.
pub(super) fn all(vectors: &Vectors, computer: &impl Computer) -> impl Iterator<Item = (u16, Routine)> {
    let vectored =
        VECTORED.into_iter().filter_map(|(vector, routine)| Some((vectors.target(vector)?, routine)));
    let serial = SERIAL.into_iter().map(|(entry, routine)| {
        let [opcode, low, high] = [0, 1, 2].map(|offset| computer.kernal_byte(entry + offset));
        let target = u16::from_le_bytes([low, high]);
        (if opcode == JMP && target >= super::KERNAL { target } else { entry }, routine)
    });
    vectored.chain(serial).chain([(RESUME, Routine::Resume)])
}

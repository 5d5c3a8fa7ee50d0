//! The MOS 6526 and 8521 CIA, and the C64's keyboard matrix.

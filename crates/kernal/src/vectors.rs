//! Where a KERNAL's own routines are.

use crate::Computer;
use crate::locations::{CINV, KERNAL_ROM};

/// The sixteen RAM vectors at $0314-$0333 as the KERNAL's `RESTOR` sets them.
///
/// Shims stop at these default targets and not at the vectors' present ones, so a program's hook runs first
/// and the shim sees only what the hook passes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vectors([u16; 16]);

impl Vectors {
    /// Reads the vectors of a machine that has just run `RESTOR`.
    pub fn read(computer: &impl Computer) -> Self {
        Self(std::array::from_fn(|index| computer.peek_word(CINV + 2 * index as u16)))
    }

    /// The routine behind `vector`, if that is one of the sixteen and leads into the KERNAL ROM.
    pub fn target(&self, vector: u16) -> Option<u16> {
        let index = vector.checked_sub(CINV)? / 2;
        self.0.get(usize::from(index)).copied().filter(|&target| target >= KERNAL_ROM)
    }
}

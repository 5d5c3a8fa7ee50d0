//! One array for all that the CPU can read by a table look-up.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{SIZE, WINDOWS_OFFSET};

/// RAM, the BASIC, KERNAL and character ROMs, and the cartridge's two windows. The windows are only copies, so
/// they are neither compared nor serialised.
#[derive(Clone, Debug, Eq)]
pub(crate) struct Bytes(pub Box<[u8; SIZE]>);

impl Bytes {
    /// Takes everything before the windows.
    pub fn new(mut own: Vec<u8>) -> Option<Self> {
        if own.len() != WINDOWS_OFFSET {
            return None;
        }
        own.resize(SIZE, 0);
        own.try_into().ok().map(Self)
    }

    fn own(&self) -> &[u8] {
        &self.0[..WINDOWS_OFFSET]
    }
}

impl PartialEq for Bytes {
    fn eq(&self, other: &Self) -> bool {
        self.own() == other.own()
    }
}

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.own())
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(serde_bytes::deserialize(deserializer)?)
            .ok_or(D::Error::custom("memory has the wrong size"))
    }
}

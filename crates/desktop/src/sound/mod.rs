//! Sound out. The device has a thread of its own, so that whatever it does, the machine runs on.

#[cfg(feature = "sound")]
mod device;
#[cfg(feature = "sound")]
mod queue;

#[cfg(feature = "sound")]
pub(crate) use device::Speaker;

/// A build without sound never has a speaker.
#[cfg(not(feature = "sound"))]
pub(crate) enum Speaker {}

#[cfg(not(feature = "sound"))]
impl Speaker {
    pub fn open() -> Option<Self> {
        None
    }

    pub fn rate(&self) -> Option<u32> {
        match *self {}
    }

    pub fn play(&self, _: &[i16]) -> f64 {
        match *self {}
    }

    pub fn take_complaint(&self) -> Option<String> {
        match *self {}
    }
}

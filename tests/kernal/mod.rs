//! The built-in KERNAL, on its own: a stand-in for BASIC lets each test call it directly.

mod bench;
mod calls;
mod differential;
mod programs;

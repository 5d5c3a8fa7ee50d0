//! Breadbin's window and sound device.

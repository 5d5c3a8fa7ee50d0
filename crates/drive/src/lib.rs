//! The Commodore 1541 disk drive.

//! A whole Commodore 64 as one plain struct.

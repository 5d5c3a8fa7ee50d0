//! Boot a Commodore 64, type at it and check what it shows.

//! End-to-end tests: the `breadbin` command and the harness library, as their users see them.

mod roms_fetch;
mod support;

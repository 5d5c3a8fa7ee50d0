//! `breadbin [FILE]`: the window.

use crate::support::Sandbox;

#[cfg(all(feature = "window", target_os = "linux"))]
pub mod display;
#[cfg(all(feature = "window", target_os = "linux"))]
mod with_tools;

#[test]
#[cfg(any(target_os = "linux", not(feature = "window")))]
fn without_a_display_the_headless_command_is_named() {
    Sandbox::new().breadbin(&[]).is_refused(&["window", "breadbin run"]);
}

//! The names that may stand between braces.

use crate::petscii::{PI, RETURN, SHIFT_SPACE};

/// A code and its names. Listings use the first, which petcat also reads; the others are those of
/// magazines and of other tools.
const NAMES: &[(u8, &[&str])] = &[
    (0x03, &["stop", "run/stop"]),
    (0x05, &["wht", "white"]),
    (0x08, &["dish", "lock"]),
    (0x09, &["ensh", "unlock"]),
    (RETURN, &["return", "ret", "cr"]),
    (0x0e, &["swlc", "lower case", "lower"]),
    (0x11, &["down", "cursor down", "crsr down"]),
    (0x12, &["rvon", "rvs on", "rvs", "reverse on"]),
    (0x13, &["home"]),
    (0x14, &["del", "delete"]),
    (0x1b, &["esc"]),
    (0x1c, &["red"]),
    (0x1d, &["rght", "right", "cursor right", "crsr right"]),
    (0x1e, &["grn", "green"]),
    (0x1f, &["blu", "blue"]),
    (b' ', &["space", "spaces", "spc"]),
    (b'"', &["quote"]),
    (0x5c, &["pound"]),
    (0x5e, &["up arrow", "arrow up"]),
    (0x5f, &["left arrow", "arrow left", "back arrow"]),
    (0x81, &["orng", "orange"]),
    (0x85, &["f1"]),
    (0x86, &["f3"]),
    (0x87, &["f5"]),
    (0x88, &["f7"]),
    (0x89, &["f2"]),
    (0x8a, &["f4"]),
    (0x8b, &["f6"]),
    (0x8c, &["f8"]),
    (0x8d, &["sret", "shift return"]),
    (0x8e, &["swuc", "upper case", "upper"]),
    (0x90, &["blk", "black"]),
    (0x91, &["up", "cursor up", "crsr up"]),
    (0x92, &["rvof", "rvs off", "off", "reverse off"]),
    (0x93, &["clr", "clear", "clr/home"]),
    (0x94, &["inst", "insert"]),
    (0x95, &["brn", "brown"]),
    (0x96, &["lred", "light red", "lt red", "pink"]),
    (0x97, &["gry1", "grey 1", "dark grey", "dk grey"]),
    (0x98, &["gry2", "grey 2", "grey", "medium grey"]),
    (0x99, &["lgrn", "light green", "lt green"]),
    (0x9a, &["lblu", "light blue", "lt blue"]),
    (0x9b, &["gry3", "grey 3", "light grey", "lt grey"]),
    (0x9c, &["pur", "purple"]),
    (0x9d, &["left", "cursor left", "crsr left"]),
    (0x9e, &["yel", "yellow"]),
    (0x9f, &["cyn", "cyan"]),
    (SHIFT_SPACE, &["shift space"]),
    (0xa4, &["cbm @"]),
    (0xa6, &["cbm +"]),
    (0xa8, &["cbm pound", "cbm £"]),
    (0xa9, &["shift pound", "shift £"]),
    (0xba, &["shift @"]),
    (0xc0, &["shift *"]),
    (0xdb, &["shift +"]),
    (0xdc, &["cbm -"]),
    (0xdd, &["shift -"]),
    (0xde, &["shift ^", "cbm ^"]),
    (0xdf, &["cbm *"]),
    (PI, &["pi"]),
];

/// What the Commodore key gives with each of A to Z.
const COMMODORE_LETTERS: [u8; 26] = [
    0xb0, 0xbf, 0xbc, 0xac, 0xb1, 0xbb, 0xa5, 0xb4, 0xa2, 0xb5, 0xa1, 0xb6, 0xa7, 0xaa, 0xb9, 0xaf, 0xab,
    0xb2, 0xae, 0xa3, 0xb8, 0xbe, 0xb3, 0xbd, 0xb7, 0xad,
];

/// The name under which a control code is listed.
pub(super) fn of_control_code(byte: u8) -> Option<&'static str> {
    // petcat has no name for RETURN.
    let listed = byte & 0x7f < 0x20 && byte != RETURN;
    NAMES.iter().find(|&&(code, _)| listed && code == byte).map(|(_, names)| names[0])
}

/// The code of a name, a key combination, `$hex` or a decimal number.
pub(super) fn code(name: &str) -> Option<u8> {
    if let Some(hex) = name.strip_prefix('$') {
        return u8::from_str_radix(hex, 16).ok();
    }
    if let Ok(decimal) = name.parse() {
        return Some(decimal);
    }
    let name = name.to_ascii_lowercase().replace("gray", "grey");
    let name: String = significant(&name).collect();
    let known = NAMES.iter().find(|(_, names)| names.iter().any(|known| significant(known).eq(name.chars())));
    if let Some(&(code, _)) = known {
        return Some(code);
    }
    let (&letter, modifier) = name.as_bytes().split_last().filter(|(key, _)| key.is_ascii_lowercase())?;
    let index = letter - b'a';
    match modifier {
        b"ctrl" | b"control" => Some(0x01 + index),
        b"shift" | b"sh" => Some(0xc1 + index),
        b"cbm" | b"cm" | b"c=" => Some(COMMODORE_LETTERS[usize::from(index)]),
        _ => None,
    }
}

/// A name without what separates its words. The last character may be the minus key, so it stays.
fn significant(name: &str) -> impl Iterator<Item = char> {
    let separates = move |at: usize, c| matches!(c, ' ' | '-' | '_' | '.') && at + 1 < name.len();
    name.char_indices().filter(move |&(at, c)| !separates(at, c)).map(|(_, c)| c)
}

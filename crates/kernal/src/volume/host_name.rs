//! The C64's file names as the host's, and back.
//!
//! The extension gives the type: `.prg`, `.seq`, `.usr`, or `.l` and a relative file's record length in hex, as
//! cbmconvert writes it. A byte that is unsafe in a name on some host becomes `%` and its code in hex, so no name
//! can leave the folder or hide in it.

use breadbin_media::petscii::{self, Charset};

use super::FileType;

/// The C64 has ↑ and ← where ASCII has `^` and `_`.
const PLAIN_MARKS: &[u8] = b" !#$&'()+-.;@[]^_";
/// Windows opens a device for these, whatever the extension and with a digit after the last two.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];

/// The host's name for a new file.
pub(super) fn to_host(name: &[u8], file_type: FileType) -> String {
    let mut host: String =
        name.iter().map(|&byte| plain(byte).map_or_else(|| escaped(byte), String::from)).collect();
    let base = host.split('.').next().unwrap_or_default().trim_end().to_ascii_lowercase();
    if let Some(first) =
        name.first().filter(|_| base.is_empty() || DEVICES.contains(&base.trim_end_matches(char::is_numeric)))
    {
        host.replace_range(..1, &escaped(*first));
    }

    let extension = host.rsplit_once('.').map(|(_, extension)| extension);
    let says_its_type = extension.is_some_and(|extension| match type_of(extension) {
        Some(said) => said == file_type,
        // NOTES.TXT is better as notes.txt than as notes.txt.seq.
        None => file_type == FileType::Seq && !extension.is_empty() && !extension.ends_with(' '),
    });
    match file_type {
        _ if says_its_type => host,
        FileType::Rel(length) => format!("{host}.l{length:02x}"),
        _ => format!("{host}.{}", file_type.label().to_ascii_lowercase()),
    }
}

/// A host name without its extension, and the type, if the extension gives one.
pub(super) fn split(host: &str) -> Option<(&str, FileType)> {
    let (stem, extension) = host.rsplit_once('.')?;
    Some((stem, type_of(extension)?))
}

/// The C64's name for a host name. What the C64 cannot write becomes `?`, which matches it.
pub(super) fn from_host(host: &str) -> Vec<u8> {
    let mut name = Vec::new();
    let mut characters = host.chars();
    while let Some(character) = characters.next() {
        let code = characters.as_str().get(..2).filter(|_| character == '%').and_then(hex);
        if code.is_some() {
            characters.nth(1);
        }
        name.push(code.map(folded).unwrap_or_else(|| match character.to_ascii_uppercase() {
            mark @ ('^' | '_') => mark as u8,
            '"' | ',' | ':' | '=' => b'?',
            other => petscii::from_char(other, Charset::Upper).map_or(b'?', folded),
        }));
    }
    name
}

/// Letters as unshifted ones. Hosts differ on whether case counts, so here it never does.
pub(super) fn folded(byte: u8) -> u8 {
    if (0xc1..=0xda).contains(&byte) { byte & 0x7f } else { byte.to_ascii_uppercase() }
}

fn plain(byte: u8) -> Option<char> {
    match byte {
        b'A'..=b'Z' => Some(char::from(byte.to_ascii_lowercase())),
        _ if folded(byte) != byte => Some(char::from(folded(byte))),
        _ => (byte.is_ascii_digit() || PLAIN_MARKS.contains(&byte)).then_some(char::from(byte)),
    }
}

fn escaped(byte: u8) -> String {
    format!("%{byte:02x}")
}

fn hex(digits: &str) -> Option<u8> {
    let two_digits = digits.len() == 2 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    u8::from_str_radix(digits, 16).ok().filter(|_| two_digits)
}

fn type_of(extension: &str) -> Option<FileType> {
    let named = [FileType::Prg, FileType::Seq, FileType::Usr]
        .into_iter()
        .find(|known| known.label().eq_ignore_ascii_case(extension));
    named.or_else(|| {
        hex(extension.strip_prefix(['l', 'L'])?)
            .filter(|length| (1..=254).contains(length))
            .map(FileType::Rel)
    })
}

#[cfg(test)]
mod tests {
    use super::FileType::{Prg, Rel, Seq};
    use super::*;

    #[test]
    fn names_are_plain_where_they_can_be() {
        for (name, file_type, host) in [
            (&b"MY GAME"[..], Prg, "my game.prg"),
            (b"GAME.PRG", Prg, "game.prg"),
            (b"GAME.PRG", Seq, "game.prg.seq"),
            (b"V1.2", Prg, "v1.2.prg"),
            (b"\xceOTES.TXT", Seq, "Notes.txt"),
            (b"DATA", Rel(30), "data.l1e"),
            (b"../../X", Seq, "%2e.%2f..%2fx"),
            (b"\\X\0%", Prg, "%5cx%00%25.prg"),
            (b"..", Seq, "%2e..seq"),
            (b"COM1.TXT", Seq, "%43om1.txt"),
        ] {
            assert_eq!(to_host(name, file_type), host);
        }
    }

    #[test]
    fn every_name_is_one_visible_component_and_reads_back() {
        for pair in 0..=u16::MAX {
            let name = pair.to_le_bytes();
            let host = to_host(&name, Prg);
            let forbidden = |c: char| !(' '..='~').contains(&c) || r#"/\:*?"<>|"#.contains(c);
            assert!(!host.starts_with('.') && !host.contains(forbidden), "{host}");
            assert_eq!(from_host(split(&host).unwrap().0), name.map(folded), "{host}");
        }
    }

    #[test]
    fn what_the_c64_cannot_write_is_a_wildcard() {
        assert_eq!(from_host("Café_1,£ 100%"), b"CAF?_1?\\ 100%");
    }
}

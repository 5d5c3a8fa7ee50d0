//! PETSCII as people write it: letters, Unicode graphics, and escapes in braces for the rest.
//!
//! An escape is a name (`{clr}`, `{rvs on}`), a key combination (`{cbm-a}`, `{shift-*}`) or a code (`{$93}`,
//! `{147}`), in any case. A count of up to 255 repeats it: `{3 down}` or `{down*3}`.

mod names;

use std::iter::repeat_n;

use crate::petscii::{self, Charset, PI, RETURN};
use crate::{Error, Result, TextFault, text};

/// What a letter's case means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Letters {
    /// Both cases are the C64's unshifted letters.
    #[default]
    Unshifted,
    /// petcat's rule: lower case is unshifted and upper case is shifted. `\`, `_` and `~` are £, ← and π.
    Petcat,
}

/// No escape is longer than this, in bytes; it also bounds what an error quotes.
const LONGEST_ESCAPE: usize = 40;

/// A PETSCII code as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Symbol {
    pub byte: u8,
    /// It stood in braces, so the tokeniser stores it as it is.
    pub escaped: bool,
}

/// Text to PETSCII. A line end is RETURN.
pub fn encode(text: &str, letters: Letters) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for (index, line) in text.split('\n').enumerate() {
        if index > 0 {
            bytes.push(RETURN);
        }
        for read in read_line(line, letters) {
            let (symbol, count) =
                read.symbol.map_err(|fault| Error::Text { line: index + 1, column: read.column, fault })?;
            bytes.extend(repeat_n(symbol.byte, count));
            if bytes.len() > text::SIZE_LIMIT {
                return Err(Error::TextTooLarge);
            }
        }
    }
    Ok(bytes)
}

/// PETSCII to text that [`encode`] turns back into the same bytes. It holds no control characters.
pub fn spell(bytes: &[u8], letters: Letters) -> String {
    bytes.iter().map(|&byte| plain(byte, letters).map_or_else(|| braced(byte), String::from)).collect()
}

/// The character that stands for exactly this code, if there is one.
pub(crate) fn plain(byte: u8, letters: Letters) -> Option<char> {
    let character = match (letters, byte) {
        // It would look like a space.
        (_, petscii::SHIFT_SPACE) => return None,
        (Letters::Unshifted, _) => petscii::to_char(byte, Charset::Upper)?,
        (Letters::Petcat, 0x5b..=0x5f) => char::from(byte),
        (Letters::Petcat, PI) => '~',
        (Letters::Petcat, _) => petscii::to_char(byte, Charset::Lower).filter(char::is_ascii)?,
    };
    (from_char(character, letters) == Some(byte)).then_some(character)
}

/// A code as an escape.
pub(crate) fn braced(byte: u8) -> String {
    names::of_control_code(byte).map_or_else(|| format!("{{${byte:02x}}}"), |name| format!("{{{name}}}"))
}

/// One character or escape of a line.
pub(crate) struct Read {
    pub column: usize,
    /// The symbol, and how often it is repeated.
    pub symbol: Result<(Symbol, usize), TextFault>,
}

/// Reads a line from left to right.
pub(crate) fn read_line(line: &str, letters: Letters) -> impl Iterator<Item = Read> {
    let mut characters = line.chars().zip(1..);
    std::iter::from_fn(move || {
        let (character, column) = characters.next()?;
        let symbol = if character == '{' {
            read_escape(characters.by_ref().map(|(character, _)| character))
        } else {
            let byte = from_char(character, letters).ok_or(TextFault::NoPetscii(character));
            byte.map(|byte| (Symbol { byte, escaped: false }, 1))
        };
        Some(Read { column, symbol })
    })
}

/// Reads what follows an opening brace.
fn read_escape(characters: impl Iterator<Item = char>) -> Result<(Symbol, usize), TextFault> {
    let mut inside = String::new();
    for character in characters.take(LONGEST_ESCAPE) {
        if character == '}' {
            let (byte, count) = counted(inside.trim()).ok_or(TextFault::UnknownEscape(inside))?;
            return Ok((Symbol { byte, escaped: true }, count.into()));
        }
        inside.push(character);
    }
    Err(TextFault::UnclosedEscape)
}

/// The code and count of `name`, `count name` or `name*count`.
fn counted(escape: &str) -> Option<(u8, u8)> {
    let repeated = |name: &str, count: &str| Some((names::code(name.trim())?, count.trim().parse().ok()?));
    repeated(escape, "1")
        .or_else(|| escape.split_once(' ').and_then(|(count, name)| repeated(name, count)))
        .or_else(|| escape.rsplit_once('*').and_then(|(name, count)| repeated(name, count)))
}

fn from_char(character: char, letters: Letters) -> Option<u8> {
    Some(match (character, letters) {
        ('A'..='Z', Letters::Petcat) => character as u8 | 0x80,
        ('a'..='z', _) => character.to_ascii_uppercase() as u8,
        (' '..='[' | ']' | '^', _) | ('\\' | '_', Letters::Petcat) => character as u8,
        ('~', Letters::Petcat) => PI,
        // What word processors and web pages make of quotes and hyphens.
        ('“' | '”' | '„', _) => b'"',
        ('‘' | '’', _) => b'\'',
        ('−' | '–', _) => b'-',
        // Some tables have a bullet for the disc.
        ('•', _) => 0xd1,
        _ => {
            return [Charset::Upper, Charset::Lower]
                .iter()
                .find_map(|&set| petscii::from_char(character, set));
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault(text: &str) -> String {
        encode(text, Letters::Unshifted).unwrap_err().to_string()
    }

    #[test]
    fn escapes_have_many_spellings() {
        for (text, bytes) in [
            ("{clr}{CLR}{Clear}{$93}{147}{ clr }", &[0x93; 6][..]),
            ("{3 down}{DOWN*2}{1 $11}{0 down}", &[0x11; 6]),
            ("{rvs on}{RVS-ON}{reverse_on}{ctrl-r}", &[0x12; 4]),
            ("{cbm-a}{CBM--}{shift-*}{shift-**2}{SHIFT-S}{dark gray}", b"\xb0\xdc\xc0\xc0\xc0\xd3\x97"),
            ("{2 spaces}{f2}{pi}{esc}", b"  \x89\xff\x1b"),
        ] {
            assert_eq!(encode(text, Letters::Unshifted).unwrap(), bytes, "{text}");
        }
    }

    #[test]
    fn case_is_shift_only_by_petcats_rule() {
        assert_eq!(encode("aZ^↑←£π♥“”\n", Letters::Unshifted).unwrap(), b"AZ^^_\\\xff\xd3\"\"\r");
        assert_eq!(encode("aZ\\_~", Letters::Petcat).unwrap(), b"A\xda\\_\xff");
    }

    #[test]
    fn every_code_is_spelled_so_that_it_reads_back() {
        let all: Vec<u8> = (0..=255).collect();
        for letters in [Letters::Unshifted, Letters::Petcat] {
            let text = spell(&all, letters);
            assert!(!text.contains(char::is_control));
            assert_eq!(encode(&text, letters).unwrap(), all);
        }
        assert!(spell(&all, Letters::Petcat).is_ascii());
    }

    #[test]
    fn a_fault_has_its_line_and_column() {
        assert!(fault("ok\n£{clr}é").starts_with("line 2, column 7: 'é' (U+00E9) has no PETSCII form"));
        assert!(fault("a{nope}").starts_with("line 1, column 2: {nope} is not an escape"));
        assert!(fault("{256 down}").contains("is not an escape"));
        assert!(fault("{clr\n}").contains("no closing }"));
        assert!(!(fault("\x1b") + &fault("{\x1b}")).contains('\x1b'));
    }

    #[test]
    fn repeats_cannot_outgrow_the_size_limit() {
        assert_eq!(encode(&"{255 $20}".repeat(20_000), Letters::Unshifted), Err(Error::TextTooLarge));
    }
}

//! The keywords, and the rule by which typed text becomes tokens.

use crate::escape::Symbol;
use crate::petscii::PI;

const FIRST_TOKEN: u8 = 0x80;
const DATA: u8 = 0x83;
const REM: u8 = 0x8f;
const PRINT: u8 = 0x99;
const SHIFT: u8 = 0x80;

/// How far the tokeniser looks ahead.
pub(super) const LONGEST_KEYWORD: usize = "RESTORE".len();

/// In token order. The first that matches wins, so INPUT# stands before INPUT and GOTO before GO.
const KEYWORDS: [&str; 76] = [
    "END", "FOR", "NEXT", "DATA", "INPUT#", "INPUT", "DIM", "READ", "LET", "GOTO", "RUN", "IF", "RESTORE",
    "GOSUB", "RETURN", "REM", "STOP", "ON", "WAIT", "LOAD", "SAVE", "VERIFY", "DEF", "POKE", "PRINT#",
    "PRINT", "CONT", "LIST", "CLR", "CMD", "SYS", "OPEN", "CLOSE", "GET", "NEW", "TAB(", "TO", "FN", "SPC(",
    "THEN", "NOT", "STEP", "+", "-", "*", "/", "^", "AND", "OR", ">", "=", "<", "SGN", "INT", "ABS", "USR",
    "FRE", "POS", "SQR", "RND", "LOG", "EXP", "COS", "SIN", "TAN", "ATN", "PEEK", "LEN", "STR$", "VAL",
    "ASC", "CHR$", "LEFT$", "RIGHT$", "MID$", "GO",
];

/// Where in a line a byte stands, which decides whether keywords count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Context {
    Code,
    /// From DATA to the next colon.
    Data,
    Quoted {
        in_data: bool,
    },
    /// From REM to the end of the line.
    Remark,
}

impl Context {
    /// The context after a stored byte.
    pub fn after(self, stored: u8) -> Self {
        match (self, stored) {
            (Self::Code | Self::Data, b'"') => Self::Quoted { in_data: self == Self::Data },
            (Self::Quoted { in_data: true }, b'"') | (Self::Code, DATA) => Self::Data,
            (Self::Quoted { in_data: false }, b'"') | (Self::Data, b':') => Self::Code,
            (Self::Code, REM) => Self::Remark,
            _ => self,
        }
    }

    /// The keyword that a stored byte stands for here.
    pub fn keyword(self, stored: u8) -> Option<&'static str> {
        let index = stored.checked_sub(FIRST_TOKEN).filter(|_| self == Self::Code)?;
        KEYWORDS.get(usize::from(index)).copied()
    }

    /// Crunches the start of `text`: the byte to store, if any, and how many symbols it takes.
    pub fn crunch(self, text: &[Symbol]) -> (Option<u8>, usize) {
        let Symbol { byte, escaped } = text[0];
        match (self, byte) {
            _ if escaped => (Some(byte), 1),
            // A shifted character would be taken for a token, so BASIC drops it.
            (Self::Code | Self::Data, SHIFT..) if byte != PI => (None, 1),
            (Self::Code, b'?') => (Some(PRINT), 1),
            (Self::Code, _) => (FIRST_TOKEN..)
                .zip(KEYWORDS)
                .find_map(|(token, keyword)| Some((Some(token), spelled(keyword, text)?)))
                .unwrap_or((Some(byte), 1)),
            _ => (Some(byte), 1),
        }
    }
}

/// How many symbols at the start of `text` spell `keyword`, in full or cut short by a shifted letter.
fn spelled(keyword: &str, text: &[Symbol]) -> Option<usize> {
    for (index, letter) in keyword.bytes().enumerate() {
        let typed = text.get(index).filter(|symbol| !symbol.escaped)?.byte;
        if typed != letter {
            return (typed == letter | SHIFT && index + 1 < keyword.len()).then_some(index + 1);
        }
    }
    Some(keyword.len())
}

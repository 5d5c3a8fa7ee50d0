//! Text to a program.

use std::collections::BTreeMap;
use std::iter::repeat_n;

use super::tokens::Context;
use super::{LAST_LINE, LONGEST_LINE, MEMORY, OVERHEAD, START};
use crate::escape::{self, Letters, Symbol};
use crate::petscii::SHIFT_SPACE;
use crate::{Error, Prg, Result, TextFault};

const SPACE: Symbol = Symbol { byte: b' ', escaped: false };
const END_OF_PROGRAM: [u8; 2] = [0, 0];

/// A column, and what is wrong there.
type Fault = (usize, TextFault);

/// The program that typing the lines of `text` would leave at [`START`]: sorted, with a repeated number
/// replacing its line and a bare number deleting it.
pub fn tokenize(text: &str, letters: Letters) -> Result<Prg> {
    let mut lines = BTreeMap::new();
    for (source, line) in text.lines().zip(1..) {
        let source = source.trim_end();
        // petcat heads a listing with a comment.
        if source.is_empty() || letters == Letters::Petcat && source.trim_start().starts_with(';') {
            continue;
        }
        let (number, body) =
            read(source, letters).map_err(|(column, fault)| Error::Text { line, column, fault })?;
        if body.is_empty() {
            lines.remove(&number);
        } else {
            lines.insert(number, (line, body));
        }
    }

    let mut program = Vec::new();
    for (number, (line, body)) in lines {
        let end = program.len() + OVERHEAD + body.len();
        if end + END_OF_PROGRAM.len() > MEMORY {
            return Err(Error::Text { line, column: 1, fault: TextFault::OutOfMemory });
        }
        program.extend((START + end as u16).to_le_bytes());
        program.extend(number.to_le_bytes());
        program.extend(body);
        program.push(0);
    }
    program.extend(END_OF_PROGRAM);
    Prg::new(START, program)
}

/// A line's number and its tokenised text.
fn read(source: &str, letters: Letters) -> Result<(u16, Vec<u8>), Fault> {
    let first_column = source.chars().take_while(|c| c.is_whitespace()).count() + 1;
    // BASIC skips spaces even between digits: `10 5` is line 105.
    let rest = source.trim_start_matches(|c: char| c.is_whitespace() || c.is_ascii_digit());
    let prefix = &source[..source.len() - rest.len()];
    let digits: String = prefix.chars().filter(char::is_ascii_digit).collect();
    if digits.is_empty() {
        return Err((first_column, TextFault::NoLineNumber));
    }
    let number = digits.parse().ok().filter(|&number| number <= LAST_LINE);
    let number = number.ok_or((first_column, TextFault::LineNumberTooHigh))?;

    let offset = prefix.chars().count();
    let symbols = symbols(rest, letters).map_err(|(column, fault)| (offset + column, fault))?;
    let body = crunch(&symbols);
    if body.len() > LONGEST_LINE {
        return Err((first_column, TextFault::LineTooLong));
    }
    Ok((number, body))
}

fn symbols(text: &str, letters: Letters) -> Result<Vec<Symbol>, Fault> {
    let mut symbols = Vec::new();
    let mut quoted = false;
    let mut escapes = 0;
    for read in escape::read_line(text, letters) {
        let (symbol, count) = match read.symbol {
            // Outside strings, editors' tabs and web pages' no-break spaces are only layout.
            Err(TextFault::NoPetscii('\t')) | Ok((Symbol { byte: SHIFT_SPACE, escaped: false }, _))
                if !quoted =>
            {
                (SPACE, 1)
            }
            Ok((Symbol { byte: 0, .. }, _)) => return Err((read.column, TextFault::ZeroByte)),
            other => other.map_err(|fault| (read.column, fault))?,
        };
        quoted ^= symbol.byte == b'"' && count % 2 == 1;
        // Escapes are stored as they are, so there is no need to expand more than a line can hold.
        escapes += if symbol.escaped { count } else { 0 };
        if escapes > LONGEST_LINE {
            return Err((read.column, TextFault::LineTooLong));
        }
        symbols.extend(repeat_n(symbol, count));
    }
    Ok(symbols)
}

fn crunch(mut text: &[Symbol]) -> Vec<u8> {
    let mut body = Vec::new();
    let mut context = Context::Code;
    while !text.is_empty() {
        let (stored, taken) = context.crunch(text);
        if let Some(byte) = stored {
            body.push(byte);
            context = context.after(byte);
        }
        text = &text[taken..];
    }
    body
}

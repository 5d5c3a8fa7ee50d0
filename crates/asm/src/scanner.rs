//! Reads words, numbers and punctuation from source text.

/// A mistake, before its place is attached.
pub(crate) type Fallible<T> = Result<T, String>;

/// A position in a source whose lines end in `\n`. Every method skips the blanks before what it reads.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    rest: &'a str,
    pub line: u32,
}

fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Scanner { rest: text, line: 1 }
    }

    /// The next character that is not a blank or part of a comment.
    pub fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start_matches([' ', '\t']);
        if self.rest.starts_with(';') {
            self.adjoining(|c| c != '\n');
        }
        self.rest.chars().next()
    }

    /// Takes the characters that pass a test, without skipping blanks first.
    pub fn adjoining(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|c| !test(c)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    /// Takes `text`, in either case, if it comes next. A word matches only a whole word.
    pub fn eat(&mut self, text: &str) -> bool {
        self.peek();
        let Some((head, rest)) = self.rest.split_at_checked(text.len()) else { return false };
        let cuts_a_word = text.ends_with(is_word_character) && rest.starts_with(is_word_character);
        let found = head.eq_ignore_ascii_case(text) && !cuts_a_word;
        if found {
            self.rest = rest;
            self.line += u32::from(text == "\n");
        }
        found
    }

    /// Takes all of `texts` in turn, or nothing.
    pub fn eat_all(&mut self, texts: &[&str]) -> bool {
        let mut ahead = *self;
        let found = texts.iter().all(|text| ahead.eat(text));
        if found {
            *self = ahead;
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Fallible<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn unexpected(&mut self, wanted: &str) -> String {
        match self.peek() {
            None | Some('\n') => format!("expected {wanted} before the end of the line"),
            Some(found) => format!("expected {wanted}, found {found:?}"),
        }
    }

    pub fn at_end_of_statement(&mut self) -> bool {
        matches!(self.peek(), None | Some('\n' | ':' | '}'))
    }

    /// Letters, digits and underscores, without skipping blanks first.
    pub fn word(&mut self) -> &'a str {
        self.adjoining(is_word_character)
    }

    /// A symbol's name, with its `.` or `@`.
    pub fn name(&mut self) -> Fallible<&'a str> {
        if !self.peek().is_some_and(|c| c.is_ascii_alphabetic() || "_.@".contains(c)) {
            return Err(self.unexpected("a name"));
        }
        let start = self.rest;
        self.rest = &start[1..];
        let length = 1 + self.word().len();
        Ok(&start[..length])
    }

    /// The text between two `quote`s, with backslash escapes.
    pub fn quoted(&mut self, quote: char) -> Fallible<Vec<u8>> {
        self.expect(quote.encode_utf8(&mut [0; 4]))?;
        let mut text = Vec::new();
        let mut characters = self.rest.chars();
        loop {
            text.push(match characters.next() {
                None | Some('\n') => return Err(format!("the closing {quote} is missing")),
                Some(c) if c == quote => break,
                Some('\\') => match characters.next() {
                    Some('0') => 0,
                    Some('t') => b'\t',
                    Some('n') => b'\n',
                    Some('r') => b'\r',
                    Some(c @ ('\\' | '"' | '\'')) => c as u8,
                    _ => return Err("unknown escape; write \\\\ for a backslash".into()),
                },
                Some(c) if c.is_ascii() => c as u8,
                Some(c) => return Err(format!("{c:?} is not ASCII; write its code as a number")),
            });
        }
        self.rest = characters.as_str();
        Ok(text)
    }
}

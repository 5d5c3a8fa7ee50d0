//! Seeded random BASIC. It is well typed and always ends, but may meet any error of value on the way.

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

/// Sets up what expressions refer to.
pub const PRELUDE: &str = concat!(
    r#"A=1.5:B=-7:CD=1/3:E=6.02E23:I%=255:J%=-32768:A$="HELLO":B$="HEL"+"P":C$="":"#,
    r#"DIM N(5),M%(2,3),S$(5):N(1)=π:M%(1,2)=-3:S$(2)="12.5":DEF FNA(X)=X*X-B:DEF FNB(A)=FNA(A/2)+A"#,
);

const OPERATORS: &[&str] = &["+", "+", "-", "-", "*", "*", "/", "/"];
const RELATIONS: &[&str] = &["<", ">", "=", "<=", ">=", "<>", "=<", "><"];
const FUNCTIONS: &[&str] =
    &["SGN", "INT", "INT", "ABS", "SQR", "LOG", "EXP", "COS", "SIN", "TAN", "ATN", "FNA", "FNB"];
const NUMERIC_VARIABLES: &[&str] = &["A", "B", "CD", "CDE", "E", "Z", "I%", "J%", "K%", "N(1)", "M%(1,2)"];
const STRING_VARIABLES: &[&str] = &["A$", "B$", "C$", "Z$", "S$(2)", "S$(4)"];
const EDGES: &[&str] = &[
    "0",
    "1",
    ".5",
    "255",
    "256",
    "32767",
    "32768",
    "65535",
    "65536",
    "16777217",
    "999999999",
    "99999999.9",
    "1E9",
    "2147483648",
    "4294967295",
    "1.70141183E38",
    "2.93873588E-39",
    ".01",
    ".009999999999",
    ".",
    "π",
];
const ITEMS: &[&str] = &["1", "-2.5", " 3 4", "1E3", "", "X", "A B ", "\"Q,R:S\"", "\"\"", "70000", "+.5E-1"];

pub struct Generator(SmallRng);

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self(SmallRng::seed_from_u64(seed))
    }

    pub fn below(&mut self, limit: u32) -> u32 {
        self.0.random_range(0..limit)
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices.choose(&mut self.0).unwrap()
    }

    /// From one to `most` things, with `separator` between them.
    fn several(&mut self, most: u32, separator: &str, mut one: impl FnMut(&mut Self) -> String) -> String {
        (0..=self.below(most)).map(|_| one(self)).collect::<Vec<_>>().join(separator)
    }

    fn digits(&mut self, most: u32) -> String {
        self.several(most, "", |this| this.below(10).to_string())
    }

    fn literal(&mut self) -> String {
        match self.below(8) {
            0 | 1 => self.below(20).to_string(),
            2 => self.digits(11),
            3 => format!(".{}", self.digits(11)),
            4 | 5 => format!("{}.{}", self.digits(2), self.digits(8)),
            6 => format!(
                "{}.{}E{}{}",
                self.below(10),
                self.digits(6),
                self.pick(&["", "+", "-"]),
                self.below(25)
            ),
            _ => self.pick(EDGES).into(),
        }
    }

    /// Nearly always a valid subscript, position or length.
    fn small(&mut self, depth: u32) -> String {
        match self.below(40) {
            0 => self.number(depth),
            1..6 => format!("{}.{}", self.below(5), self.digits(2)),
            _ => (1 + self.below(5)).to_string(),
        }
    }

    /// Nearly always within 16 bits.
    fn integer(&mut self, depth: u32) -> String {
        match self.below(6) {
            0 => self.number(depth),
            1 => format!("({}{}{})", self.number(depth), self.pick(RELATIONS), self.number(0)),
            2 => format!("-{}.{}", self.digits(4), self.digits(3)),
            _ => self.digits(4),
        }
    }

    pub fn number(&mut self, depth: u32) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return if self.below(4) == 0 { self.pick(NUMERIC_VARIABLES).into() } else { self.literal() };
        };
        match self.below(24) {
            0..7 => format!("{}{}{}", self.number(inner), self.pick(OPERATORS), self.number(inner)),
            7..12 => format!("{}({})", self.pick(FUNCTIONS), self.number(inner)),
            12 => format!("({})", self.number(inner)),
            13 => format!("{}{}", self.pick(&["-", "-", "+", "- -"]), self.number(inner)),
            14 => format!("{}^{}{}", self.number(inner), self.pick(&["", "", "-"]), self.small(0)),
            15 => format!("{}{}{}", self.number(inner), self.pick(RELATIONS), self.number(inner)),
            16 => format!("({} {} {})", self.integer(inner), self.pick(&["AND", "OR"]), self.integer(inner)),
            17 => format!("(NOT {})", self.integer(inner)),
            18 => format!("({}{}{})", self.string(inner), self.pick(RELATIONS), self.string(inner)),
            19 => format!("{}({})", self.pick(&["LEN", "ASC", "VAL"]), self.string(inner)),
            20 => format!("VAL(STR$({}))", self.number(inner)),
            // RND(0) reads a timer, so the argument is never zero.
            21 => format!("RND({}1{})", self.pick(&["", "-", "-."]), self.digits(8)),
            22 => format!("N({})", self.small(inner)),
            _ => self.number(0),
        }
    }

    pub fn string(&mut self, depth: u32) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return match self.below(2) {
                0 => self.pick(STRING_VARIABLES).into(),
                _ => format!("\"{}\"", self.pick(&["", "A", "HELLO", "HELP", " 1 2", "-3E2X", "A,B:C"])),
            };
        };
        match self.below(9) {
            0 | 1 => format!("{}+{}", self.string(inner), self.string(inner)),
            2 | 3 => format!(
                "{}({},{})",
                self.pick(&["LEFT$", "RIGHT$", "MID$"]),
                self.string(inner),
                self.small(0)
            ),
            4 => format!("MID$({},{},{})", self.string(inner), self.small(0), self.small(inner)),
            5 => format!("STR$({})", self.number(inner)),
            6 => format!("CHR$(64+{})", self.small(0)),
            7 => format!("({})", self.string(inner)),
            _ => self.string(0),
        }
    }

    pub fn variable(&mut self) -> String {
        let choices = if self.below(3) == 0 { STRING_VARIABLES } else { NUMERIC_VARIABLES };
        self.pick(choices).into()
    }

    pub fn variables(&mut self) -> String {
        self.several(3, ",", Self::variable)
    }

    /// What follows `DATA`, or answers `INPUT`.
    pub fn items(&mut self) -> String {
        self.several(4, ",", |this| this.pick(ITEMS).into())
    }

    /// The statements of a line. They jump only forwards, to no later than line `last`.
    pub fn line(&mut self, number: u32, last: u32) -> String {
        self.several(3, ":", |this| this.statement(number, last))
    }

    fn statement(&mut self, line: u32, last: u32) -> String {
        let target = |this: &mut Self| (line + 1 + this.below(4)).min(last).to_string();
        match self.below(24) {
            0..3 => {
                format!("{}{}={}", self.pick(&["", "LET "]), self.pick(NUMERIC_VARIABLES), self.number(2))
            }
            3..6 => format!("{}={}", self.pick(STRING_VARIABLES), self.string(2)),
            6..10 => format!("PRINT {}", self.several(4, "", Self::print_item)),
            10 => format!("IF {} {} {}", self.integer(1), self.pick(&["THEN", "GOTO"]), target(self)),
            11 => format!("IF {} THEN {}", self.integer(1), self.statement(line, last)),
            12 => format!("{} {}", self.pick(&["GOTO", "GO TO", "GOSUB", "GOSUB"]), target(self)),
            13 => format!(
                "ON {} {} {}",
                self.small(1),
                self.pick(&["GOTO", "GOSUB"]),
                self.several(4, ",", target)
            ),
            14 | 15 => {
                let range = ["1 TO 3", "2 TO 1", "3 TO 1 STEP -1", "0 TO .3 STEP .1", "-1 TO 1/3 STEP 2/3"];
                format!("FOR {}={}", self.pick(&["L", "LL"]), self.pick(&range))
            }
            16 | 17 => self.pick(&["NEXT", "NEXT", "NEXT L", "NEXT LL,L", "RETURN", "RESTORE"]).into(),
            18 => format!("READ {}", self.variables()),
            19 => format!(
                "DIM {}({})",
                self.pick(&["P", "Q$", "R%"]),
                self.several(3, ",", |this| this.small(0))
            ),
            20 => format!(
                "{}({})={}",
                self.pick(&["P", "R%"]),
                self.several(2, ",", |this| this.small(0)),
                self.integer(1)
            ),
            21 => format!("POKE 49152,{}:PRINT PEEK(49152)", self.small(1)),
            22 => format!("DEF FNB(B)={}+B", self.literal()),
            _ => self.pick(&["PRINT FRE(0)", "PRINT FRE(A$)", "GET Z$", "REM :PRINT 1", ""]).into(),
        }
    }

    fn print_item(&mut self) -> String {
        let item = match self.below(8) {
            0 => format!("{}{})", self.pick(&["TAB(", "SPC("]), self.below(45)),
            1 => "POS(0)".into(),
            2..5 => self.string(1),
            _ => self.number(1),
        };
        item + self.pick(&[";", ";", ",", " ;"])
    }

    /// A line as a careless typist might enter it: whole, cut and abbreviated keywords among other text.
    pub fn jumble(&mut self) -> String {
        const PIECES: &[&str] = &[
            "PRINT", "PRINT#", "?", "DATA", "REM", "GO", "GOTO", "TO", "TAB(", "INPUT", "RIGHT$", "FO", "R",
            "AN", "D", "P{$cf}", "G{$cf}", "LE{$c6}", "{$d3}", "\"", ":", " ", "=", "<", "^", "π", ";", "X",
            "7", "$",
        ];
        // A shifted letter in a remark would be listed as a keyword, or worse.
        let text = self.several(9, "", |this| this.pick(PIECES).into());
        let text = if text.contains("REM") { text.replace("{$", "{ ").replace(['{', '}'], "") } else { text };
        format!(
            "{} {}",
            self.below(12) * 70,
            if self.below(6) == 0 { String::new() } else { format!("Q{text}") }
        )
    }
}

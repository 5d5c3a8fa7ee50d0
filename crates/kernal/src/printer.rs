//! The printer: what a Commodore MPS-801 would put on paper, as text.

use breadbin_media::escape::{self, Letters};
use breadbin_media::petscii::{self, Charset, LINE_FEED, RETURN};
use serde::{Deserialize, Serialize};

use crate::Host;

/// The secondary address that selects small letters.
const BUSINESS_CHANNEL: u8 = 7;

const BIT_IMAGE: u8 = 8;
const FORM_FEED: u8 = 12;
const DOUBLE_WIDTH: u8 = 14;
const STANDARD_WIDTH: u8 = 15;
/// Two digits follow: the column to go on in.
const POSITION: u8 = 16;
const SMALL_LETTERS: u8 = 17;
/// A count and a column of dots follow.
const REPEAT: u8 = 26;
/// [`POSITION`] and a dot's address in two bytes follow.
const ESCAPE: u8 = 27;
const CAPITALS: u8 = 145;

/// What the next byte is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Expect {
    #[default]
    Text,
    /// So many bytes belong to a command that text cannot show.
    Arguments(u8),
    Tens,
    Units {
        tens: u8,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Printer {
    expect: Expect,
    column: u8,
    quoted: bool,
    bit_image: bool,
    /// Overrides the secondary address until the end of the line.
    small_letters: Option<bool>,
}

impl Printer {
    pub fn receive(&mut self, channel: u8, byte: u8, host: &mut dyn Host) {
        let text = self.print(channel, byte);
        self.column = match byte {
            RETURN | LINE_FEED | FORM_FEED => 0,
            _ => self.column.saturating_add(text.chars().count() as u8),
        };
        host.print(&text, false);
    }

    fn print(&mut self, channel: u8, byte: u8) -> String {
        let digit = (byte & 0x0f).min(9);
        match std::mem::take(&mut self.expect) {
            Expect::Text => return self.obey(channel, byte),
            Expect::Arguments(..=1) => {}
            Expect::Arguments(count) => self.expect = Expect::Arguments(count - 1),
            Expect::Tens => self.expect = Expect::Units { tens: digit },
            Expect::Units { tens } => {
                return " ".repeat((tens.min(9) * 10 + digit).saturating_sub(self.column).into());
            }
        }
        String::new()
    }

    fn obey(&mut self, channel: u8, byte: u8) -> String {
        let small = self.small_letters.unwrap_or(channel == BUSINESS_CHANNEL);
        let character = petscii::to_char(byte, if small { Charset::Lower } else { Charset::Upper });
        self.quoted ^= byte == b'"';
        match byte {
            RETURN | LINE_FEED => {
                (self.quoted, self.small_letters) = (false, None);
                return "\n".into();
            }
            0x80.. if self.bit_image => {}
            _ if character.is_some() => return character.into_iter().collect(),
            // Between quotes the printer shows a control code, as LIST does.
            _ if self.quoted => return escape::spell(&[byte], Letters::Unshifted),
            FORM_FEED => return "\x0c".into(),
            BIT_IMAGE | DOUBLE_WIDTH | STANDARD_WIDTH => self.bit_image = byte == BIT_IMAGE,
            SMALL_LETTERS | CAPITALS => self.small_letters = Some(byte == SMALL_LETTERS),
            POSITION => self.expect = Expect::Tens,
            REPEAT => self.expect = Expect::Arguments(2),
            ESCAPE => self.expect = Expect::Arguments(3),
            _ => {}
        }
        String::new()
    }
}

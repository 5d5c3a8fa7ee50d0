//! Turns the drawings in `font/` into a character ROM.

use std::error::Error;

const GLYPH_ROWS: usize = 8;
const LETTERS: std::ops::RangeInclusive<usize> = 0x01..=0x1a;
const SHIFTED_A: usize = 0x41;

/// The glyphs that are not reversed, by screen code.
type Set = [[u8; GLYPH_ROWS]; 128];

pub fn character_rom() -> Result<Vec<u8>, Box<dyn Error>> {
    let mut upper = [[0; GLYPH_ROWS]; 128];
    draw("font/upper.txt", &mut upper)?;
    let mut lower = upper;
    lower.copy_within(LETTERS, SHIFTED_A);
    draw("font/lower.txt", &mut lower)?;

    let mut rom = Vec::new();
    for set in [upper, lower] {
        rom.extend(set.as_flattened());
        rom.extend(set.as_flattened().iter().map(|row| !row));
    }
    Ok(rom)
}

fn draw(file: &str, set: &mut Set) -> Result<(), Box<dyn Error>> {
    let text = crate::read(file)?;
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.is_empty() && !line.starts_with(';'));
    while let Some((number, heading)) = lines.next() {
        let codes =
            screen_codes(heading).ok_or(format!("{file}:{number}: expected screen codes, $00 to $7f"))?;
        let mut strip = Vec::new();
        while strip.len() < GLYPH_ROWS {
            let (number, line) = lines.next().ok_or(format!("{file}: the last glyphs are cut short"))?;
            let rows = (line.split_whitespace().map(pixels).collect::<Option<Vec<u8>>>())
                .filter(|rows| rows.len() == codes.len())
                .ok_or(format!("{file}:{number}: expected {} groups of eight `#` or `.`", codes.len()))?;
            strip.push(rows);
        }
        for (column, code) in codes.into_iter().enumerate() {
            set[code] = std::array::from_fn(|row| strip[row][column]);
        }
    }
    Ok(())
}

/// The `$nn` words of a heading. Its other words are for the reader.
fn screen_codes(heading: &str) -> Option<Vec<usize>> {
    let words =
        heading.split_whitespace().filter_map(|word| word.strip_prefix('$')).filter(|hex| !hex.is_empty());
    let codes: Option<Vec<_>> =
        words.map(|hex| usize::from_str_radix(hex, 16).ok().filter(|&code| code < 128)).collect();
    codes.filter(|codes| !codes.is_empty())
}

fn pixels(drawing: &str) -> Option<u8> {
    let bits = drawing.replace('.', "0").replace('#', "1");
    u8::from_str_radix(&bits, 2).ok().filter(|_| bits.len() == 8)
}

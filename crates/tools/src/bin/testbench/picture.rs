//! Screenshots as colour numbers, so that pictures in different palettes compare equal.

use std::fmt;
use std::fs::File;
use std::io::{BufReader, BufWriter};
use std::path::Path;

use anyhow::{Context, Result, ensure};

/// The two palettes of the bench's pictures, both Philip Timmermann's ("Pepto"): PAL, and a Sony NTSC decoder.
const PALETTES: [[u32; 16]; 2] = [
    [
        0x000000, 0xffffff, 0x68372b, 0x70a4b2, 0x6f3d86, 0x588d43, 0x352879, 0xb8c76f, 0x6f4f25, 0x433900,
        0x9a6759, 0x444444, 0x6c6c6c, 0x9ad284, 0x6c5eb5, 0x959595,
    ],
    [
        0x000000, 0xffffff, 0x7c352b, 0x5aa6b1, 0x694185, 0x5d8643, 0x212e78, 0xcfbe6f, 0x894a26, 0x5b3300,
        0xaf6459, 0x434343, 0x6b6b6b, 0xa0cb84, 0x5665b3, 0x959595,
    ],
];
const PIXEL_LIMIT: u64 = 1 << 22;
/// A pixel that differs, in a picture of differences.
const MARK: u32 = 0xff00ff;

pub struct Picture {
    width: u32,
    height: u32,
    colours: Vec<u8>,
}

/// How one picture differs from another.
pub enum Difference {
    Size { actual: (u32, u32), expected: (u32, u32) },
    Pixels { count: usize, top_left: (u32, u32), bottom_right: (u32, u32) },
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Size { actual, expected } => {
                write!(f, "the picture is {}x{}, not {}x{}", actual.0, actual.1, expected.0, expected.1)
            }
            Self::Pixels { count, top_left: (left, top), bottom_right: (right, bottom) } => {
                write!(f, "{count} pixels differ, in x {left}-{right}, y {top}-{bottom}")
            }
        }
    }
}

impl Picture {
    pub fn read(file: &Path) -> Result<Self> {
        let mut decoder = png::Decoder::new(BufReader::new(File::open(file)?));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info()?;
        let (width, height) = reader.info().size();
        ensure!(
            u64::from(width) * u64::from(height) <= PIXEL_LIMIT,
            "{width}x{height} is too large for a screenshot"
        );
        let mut bytes = vec![0; reader.output_buffer_size().context("the picture is too large")?];
        let samples = reader.next_frame(&mut bytes)?.color_type.samples();
        let rgb = bytes.chunks(samples).map(|pixel| match *pixel {
            [red, green, blue, ..] => u32::from_be_bytes([0, red, green, blue]),
            _ => u32::from(pixel[0]) * 0x010101,
        });
        let in_palette = |palette: &[u32; 16]| -> Option<Vec<u8>> {
            rgb.clone()
                .map(|rgb| palette.iter().position(|&entry| entry == rgb).map(|colour| colour as u8))
                .collect()
        };
        let colours =
            PALETTES.iter().find_map(in_palette).context("its colours are in neither of Pepto's palettes")?;
        Ok(Self { width, height, colours })
    }

    pub fn difference(&self, expected: &Self) -> Option<Difference> {
        let sizes = [self, expected].map(|picture| (picture.width, picture.height));
        if sizes[0] != sizes[1] {
            return Some(Difference::Size { actual: sizes[0], expected: sizes[1] });
        }
        let pixels = (0..).zip(self.colours.iter().zip(&expected.colours));
        let wrong = pixels.filter(|(_, (ours, theirs))| ours != theirs);
        let (xs, ys): (Vec<u32>, Vec<u32>) = wrong.map(|(at, _)| (at % self.width, at / self.width)).unzip();
        Some(Difference::Pixels {
            count: xs.len(),
            top_left: (*xs.iter().min()?, *ys.first()?),
            bottom_right: (*xs.iter().max()?, *ys.last()?),
        })
    }

    pub fn write(&self, file: &Path) -> Result<()> {
        self.write_rgb(file, self.colours.iter().copied().map(rgb))
    }

    /// Writes this picture at half its brightness, with the pixels that differ from `other` marked.
    pub fn write_difference(&self, other: &Self, file: &Path) -> Result<()> {
        let pixels = self.colours.iter().enumerate().map(|(at, &colour)| {
            if other.colours.get(at) == Some(&colour) { rgb(colour) >> 1 & 0x7f7f7f } else { MARK }
        });
        self.write_rgb(file, pixels)
    }

    fn write_rgb(&self, file: &Path, pixels: impl Iterator<Item = u32>) -> Result<()> {
        let created = File::create(file).with_context(|| format!("cannot write {}", file.display()))?;
        let mut encoder = png::Encoder::new(BufWriter::new(created), self.width, self.height);
        encoder.set_color(png::ColorType::Rgb);
        let bytes: Vec<u8> = pixels.flat_map(|rgb| rgb.to_be_bytes().into_iter().skip(1)).collect();
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&bytes)?;
        Ok(writer.finish()?)
    }
}

fn rgb(colour: u8) -> u32 {
    PALETTES[0][usize::from(colour)]
}

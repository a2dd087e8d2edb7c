//! What Excel 2007 adds to a style, above all its true colours: ExtProp, [MS-XLS] 2.5.108.

use csf_core::style::{Borders, Fill, FontScheme, Gradient, Palette, Rgb};
use csf_core::{Color, Result, Style};

use super::xf;
use crate::fields::Fields;
use crate::put::Put;
use crate::structures::look::{
    Colors, FULL_TINT, StoredFill, color_kind, read_gradient, read_rgb, rgba,
};

const FOREGROUND: u16 = 0x04;
const BACKGROUND: u16 = 0x05;
const GRADIENT: u16 = 0x06;
/// The top, the bottom, the left, the right and the diagonal follow each other.
const FIRST_BORDER: u16 = 0x07;
const LAST_BORDER: u16 = 0x0B;
const TEXT_COLOR: u16 = 0x0D;
const FONT_SCHEME: u16 = 0x0E;
const INDENT: u16 = 0x0F;

/// The type and the size of a property.
const HEADER: u16 = 4;
const FULL_COLOR_BYTES: usize = 16;

/// A list of properties.
#[derive(Default)]
pub(super) struct Extension {
    pub(super) text: Option<Color>,
    foreground: Option<Color>,
    background: Option<Color>,
    borders: [Option<Color>; 5],
    gradient: Option<Gradient>,
    scheme: Option<FontScheme>,
    indent: Option<u8>,
}

impl Extension {
    /// From the count of the properties on.
    pub(super) fn read(mut fields: Fields<'_>, colors: &Colors) -> Result<Self> {
        let mut read = Self::default();
        for _ in 0..fields.u16()? {
            let kind = fields.u16()?;
            let size = fields.u16()?.saturating_sub(HEADER);
            let mut data = Fields::new(fields.take(size.into())?);
            match kind {
                FOREGROUND => read.foreground = full_color(&mut data, colors)?,
                BACKGROUND => read.background = full_color(&mut data, colors)?,
                TEXT_COLOR => read.text = full_color(&mut data, colors)?,
                FIRST_BORDER..=LAST_BORDER => {
                    read.borders[usize::from(kind - FIRST_BORDER)] = full_color(&mut data, colors)?
                }
                GRADIENT => read.gradient = gradient(data, colors)?,
                FONT_SCHEME if colors.theme.is_some() => {
                    read.scheme = FontScheme::from_code(data.u8()?)
                }
                INDENT => read.indent = Some(data.u8()?),
                _ => {}
            }
        }
        Ok(read)
    }

    pub(super) fn apply(self, style: &mut Style) {
        style.font.color = self.text.or(style.font.color);
        style.font.scheme = self.scheme.unwrap_or_default();
        style.alignment.indent = self.indent.unwrap_or(style.alignment.indent);
        self.paint_borders(&mut style.borders);
        let plain = self.painted(StoredFill::of(&style.fill)).fill();
        style.fill = self.gradient.map_or(plain, |gradient| Fill::Gradient(Box::new(gradient)));
    }

    pub(super) fn painted(&self, fill: StoredFill) -> StoredFill {
        StoredFill {
            foreground: self.foreground.or(fill.foreground),
            background: self.background.or(fill.background),
            ..fill
        }
    }

    pub(super) fn paint_borders(&self, borders: &mut Borders) {
        let [top, bottom, left, right, diagonal] = self.borders;
        let lines = [
            (&mut borders.top, top),
            (&mut borders.bottom, bottom),
            (&mut borders.left, left),
            (&mut borders.right, right),
            (&mut borders.falling, diagonal),
            (&mut borders.rising, diagonal),
        ];
        for (line, color) in lines {
            line.iter_mut().for_each(|line| line.color = color.or(line.color));
        }
    }

    /// What an XF with `palette` cannot say of `style`.
    pub(super) fn of(style: &Style, palette: &Palette) -> Self {
        let missing =
            |color: Option<Color>| color.filter(|color| !palette.0.contains(&color.shown()));
        let fill = StoredFill::of(&style.fill);
        let lines = &style.borders;
        let lines = [lines.top, lines.bottom, lines.left, lines.right, lines.diagonal()];
        Self {
            text: missing(style.font.color),
            foreground: missing(fill.foreground),
            background: missing(fill.background),
            borders: lines.map(|line| missing(line?.color)),
            indent: Some(style.alignment.indent).filter(|&indent| indent > xf::INDENT),
            ..Self::default()
        }
    }

    fn colors(&self) -> impl Iterator<Item = (u16, Color)> {
        let fills = [(FOREGROUND, self.foreground), (BACKGROUND, self.background)];
        let all = fills.into_iter().chain((FIRST_BORDER..).zip(self.borders));
        all.chain([(TEXT_COLOR, self.text)]).filter_map(|(kind, color)| Some((kind, color?)))
    }

    pub(super) fn count(&self) -> u16 {
        self.colors().count() as u16 + u16::from(self.indent.is_some())
    }

    /// The reverse of [`read`](Self::read).
    pub(super) fn put(&self, out: &mut impl Put) {
        const UNUSED: usize = 8;
        const NO_TINT: u16 = 0;
        out.u16(self.count());
        for (kind, color) in self.colors() {
            out.u16s([kind, HEADER + FULL_COLOR_BYTES as u16, color_kind::RGB.into(), NO_TINT]);
            out.bytes(&rgba(color.shown())).zeros(UNUSED);
        }
        if let Some(indent) = self.indent {
            out.u16s([INDENT, HEADER + size_of::<u16>() as u16, indent.into()]);
        }
    }
}

/// The value of a colour is its index, or its red, green and blue.
fn resolve(kind: u8, value: Rgb, tint: f64, colors: &Colors) -> Option<Color> {
    colors.resolve(kind, value.0, value, tint)
}

/// FullColorExt, [MS-XLS] 2.5.155.
fn full_color(fields: &mut Fields<'_>, colors: &Colors) -> Result<Option<Color>> {
    let kind = fields.u16()? as u8;
    let tint = f64::from(fields.u16()? as i16) / FULL_TINT;
    Ok(resolve(kind, read_rgb(fields)?, tint, colors))
}

/// CFColor, [MS-XLS] 2.5.21.
pub(super) fn read_color(fields: &mut Fields<'_>, colors: &Colors) -> Result<Option<Color>> {
    Ok(resolve(fields.u32()? as u8, read_rgb(fields)?, fields.f64()?, colors))
}

pub(super) fn put_color<P: Put>(out: &mut P, color: Color) -> &mut P {
    out.u32(color_kind::RGB.into()).bytes(&rgba(color.shown())).f64(0.0)
}

/// XFExtGradient, [MS-XLS] 2.5.280, unless one of its colours is not known.
fn gradient(mut fields: Fields<'_>, colors: &Colors) -> Result<Option<Gradient>> {
    let mut gradient = read_gradient(&mut fields)?;
    for _ in 0..fields.u32()? {
        let kind = fields.u16()? as u8;
        let value = read_rgb(&mut fields)?;
        let position = fields.f64()?;
        let Some(color) = resolve(kind, value, fields.f64()?, colors) else { return Ok(None) };
        gradient.stops.push((position.into(), color));
    }
    Ok(Some(gradient))
}

/// The checksum of XFCRC, by which Excel sees that no older program has changed the XFs since their
/// extensions were written: MsoCrc32Compute, [MS-OSHARED] 2.4.3.
pub(super) fn checksum(bytes: impl IntoIterator<Item = u8>) -> u32 {
    const POLYNOMIAL: u32 = 0xAF;
    /// What each top byte leaves once it has been shifted out.
    static REMAINDERS: [u32; 256] = {
        let mut remainders = [0; 256];
        let mut byte = 1;
        while byte < remainders.len() {
            remainders[byte] =
                remainders[byte / 2] << 1 ^ if byte % 2 == 1 { POLYNOMIAL } else { 0 };
            byte += 1;
        }
        remainders
    };
    let add = |sum: u32, byte: u8| sum << 8 ^ REMAINDERS[usize::from((sum >> 24) as u8 ^ byte)];
    bytes.into_iter().fold(0, add)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checksum_is_that_of_a_division_bit_by_bit() {
        assert_eq!(checksum(*b"123456789"), 0xBD0B_E338);
    }
}

//! The grammar of references, which is where A1 and R1C1 text differ.

use logos::Logos;

use super::{Anchor, Area, CellRef, Coordinate, TokenKind, Trim};
use crate::address::{parse_column, parse_row};
use crate::{Address, Grid};

/// One end of an A1 reference.
#[derive(Logos, Clone, Copy)]
enum A1Corner {
    #[regex(r"\$?[A-Za-z]{1,3}\$?[0-9]+")]
    Cell,
    #[regex(r"\$?[A-Za-z]{1,3}")]
    Column,
    #[regex(r"\$?[0-9]+")]
    Row,
}

/// One end of an R1C1 reference.
#[derive(Logos, Clone, Copy)]
#[logos(subpattern index = r"([0-9]+|\[[+-]?[0-9]+\])?")]
enum R1c1Corner {
    #[regex(r"[Rr](?&index)[Cc](?&index)")]
    Cell,
    #[regex(r"[Cc](?&index)")]
    Column,
    #[regex(r"[Rr](?&index)")]
    Row,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Notation {
    A1,
    /// Offsets count from this cell.
    R1c1(Address),
}

#[derive(Clone, Copy)]
enum Corner {
    Cell(CellRef),
    Column(Coordinate),
    Row(Coordinate),
}

impl Corner {
    /// The range from this corner to another of its kind.
    #[inline]
    fn to(self, last: Self) -> Option<Area> {
        match (self, last) {
            (Self::Cell(first), Self::Cell(last)) => Some(Area::Cells(first, last)),
            (Self::Column(first), Self::Column(last)) => Some(Area::Columns(first, last)),
            (Self::Row(first), Self::Row(last)) => Some(Area::Rows(first, last)),
            _ => None,
        }
    }
}

impl Notation {
    /// Whether all of `text` is one reference.
    pub(super) fn is_area(self, text: &str) -> bool {
        self.area(text, |_| false).is_some_and(|(_, length)| length == text.len())
    }

    /// Whether all of `text` could be a reference or one end of it, as `End` is in `Beg:End`.
    pub(super) fn is_corner(self, text: &str) -> bool {
        self.corner(text).is_some_and(|(_, length)| length == text.len())
    }

    /// The reference at the start of `text`, and its length. `is_name` says whether what starts at an
    /// offset is known to be a name.
    #[inline]
    pub(super) fn area(
        self,
        text: &str,
        is_name: impl Fn(usize) -> bool,
    ) -> Option<(TokenKind, usize)> {
        let (first, length) = self.corner(text).filter(|_| !is_name(0))?;
        let rest = &text[length..];
        if rest.starts_with([':', '.']) {
            let trim = Trim::at_start_of(rest);
            let second = length + trim.map_or(1, |trim| trim.symbol().len());
            let last = self.corner(&text[second..]).filter(|_| !is_name(second));
            if let Some((area, more)) = last.and_then(|(last, more)| Some((first.to(last)?, more)))
            {
                let kind =
                    trim.map_or(TokenKind::Area(area), |trim| TokenKind::TrimmedArea(area, trim));
                return Some((kind, second + more));
            }
        }
        let area = match (first, self) {
            _ if rest.starts_with('.') => return None,
            (Corner::Cell(cell), _) => Area::Cell(cell),
            (_, Self::R1c1(_)) => first.to(first)?,
            (_, Self::A1) => return None,
        };
        Some((TokenKind::Area(area), length))
    }

    #[inline]
    fn corner(self, text: &str) -> Option<(Corner, usize)> {
        let (corner, length) = match self {
            Self::A1 => a1_corner(text)?,
            Self::R1c1(at) => r1c1_corner(text, at)?,
        };
        // `LOG10(`, `Q1_RATE` and `A1!B2` only begin like references. `$A$1(` calls a macro.
        let goes_on = |&byte: &u8| match byte {
            b'(' => !text[..length].contains('$'),
            b'.' => !text[length..].starts_with(".:"),
            _ => is_word_byte(byte) || matches!(byte, b'!' | b'[' | b'|'),
        };
        (!text.as_bytes().get(length).is_some_and(goes_on)).then_some((corner, length))
    }
}

#[inline]
pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'\\' | b'?' | 0x80..)
}

#[inline]
fn a1_corner(text: &str) -> Option<(Corner, usize)> {
    fn coordinate(
        text: &[u8],
        parse: impl Fn(&[u8]) -> Option<u32>,
        size: u32,
    ) -> Option<Coordinate> {
        let (anchor, text) = text
            .strip_prefix(b"$")
            .map_or((Anchor::Relative, text), |text| (Anchor::Absolute, text));
        parse(text).filter(|&index| index < size).map(|index| Coordinate { index, anchor })
    }
    let row = |text| coordinate(text, parse_row, Grid::EXCEL.rows);
    let column = |text| coordinate(text, parse_column, Grid::EXCEL.columns);
    let mut lexer = A1Corner::lexer(text);
    let kind = lexer.next()?.ok()?;
    let text = lexer.slice().as_bytes();
    let corner = match kind {
        A1Corner::Row => Corner::Row(row(text)?),
        A1Corner::Column => Corner::Column(column(text)?),
        A1Corner::Cell => {
            let (letters, digits) =
                text.split_at(text.iter().rposition(u8::is_ascii_alphabetic)? + 1);
            Corner::Cell(CellRef { row: row(digits)?, column: column(letters)? })
        }
    };
    Some((corner, text.len()))
}

fn r1c1_corner(text: &str, at: Address) -> Option<(Corner, usize)> {
    fn coordinate(text: &str, origin: u32, size: u32) -> Option<Coordinate> {
        let offset: i64 = match text.strip_prefix('[') {
            Some(offset) => offset.trim_end_matches(']').parse().ok()?,
            None if text.is_empty() => 0,
            None => {
                return parse_row(text.as_bytes())
                    .filter(|&index| index < size)
                    .map(Coordinate::absolute);
            }
        };
        let wrapped =
            || Coordinate::relative((i64::from(origin) + offset).rem_euclid(size.into()) as u32);
        (offset.unsigned_abs() < size.into()).then(wrapped)
    }
    let row = |text| coordinate(text, at.row, Grid::EXCEL.rows);
    let column = |text| coordinate(text, at.column, Grid::EXCEL.columns);
    let mut lexer = R1c1Corner::lexer(text);
    let kind = lexer.next()?.ok()?;
    let indices = lexer.slice().get(1..)?;
    let corner = match kind {
        R1c1Corner::Row => Corner::Row(row(indices)?),
        R1c1Corner::Column => Corner::Column(column(indices)?),
        R1c1Corner::Cell => {
            let (first, second) = indices.split_once(['C', 'c'])?;
            Corner::Cell(CellRef { row: row(first)?, column: column(second)? })
        }
    };
    Some((corner, indices.len() + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_a1_reference_is_whole_and_on_the_grid() {
        let spelled = |text| match Notation::A1.area(text, |_| false)? {
            (TokenKind::Area(area), length) => Some((area.to_string(), length)),
            _ => None,
        };
        for (text, area, length) in [
            ("a1+2", "A1", 2),
            ("$XFD$1048576", "$XFD$1048576", 12),
            ("B$000000000007", "B$7", 14),
            ("$A:b)", "$A:B", 4),
            ("2:$30", "2:$30", 5),
            ("A1:B$", "A1", 2),
        ] {
            assert_eq!(spelled(text), Some((area.to_owned(), length)), "{text}");
        }
        let too_large = ["XFE1", "A1048577", "A4294967297", "A0000000000001", "ABCD1", "1:1048577"];
        for text in too_large.into_iter().chain(["A0", "A", "A$", "$", "$$A1", "A$$1", "1A", ""]) {
            assert_eq!(spelled(text), None, "{text}");
        }
    }
}

//! Writes BIFF8. The globals list what the sheets use, and a sheet starts with the places of its rows. So
//! the cells go to the draft first, and the rest is put in between them at the end.

mod cells;
mod conditions;
mod drawing;
mod filter;
mod globals;
mod layout;
mod links;
mod palette;
mod rules;
mod sheet;
mod stream;
mod styles;

use csf_container::compound::Frame;
use csf_core::style::Palette;
use csf_core::write::{Draft, Losses};
use csf_core::{Error, Result, Workbook};

use self::drawing::Drawings;
use super::summary;
use crate::Version;
use crate::write::Shared;

/// The styles that every workbook starts with; the next XF is that of a plain cell.
const STYLE_XFS: u16 = 15;

/// All that the sheets of a workbook use and add to.
struct Book<'a> {
    shared: Shared<'a>,
    palette: Palette,
    drawings: Drawings,
}

pub(super) fn write(workbook: &Workbook, draft: &mut dyn Draft, losses: &mut Losses) -> Result<()> {
    /// Tokens keep the last two numbers for marks.
    const MOST_SHEETS: usize = 0xFFFD;
    if workbook.sheets.len() > MOST_SHEETS {
        return Err(Error::unsupported(format!("XLS holds at most {MOST_SHEETS} sheets")));
    }
    let mut book = Book {
        shared: Shared::new(workbook, Version::Biff8, losses)?,
        palette: palette::choose(workbook, losses),
        drawings: Drawings::default(),
    };
    let sheets =
        (0..workbook.sheets.len()).map(|index| sheet::write(index, &mut book, draft, losses));
    let sheets = sheets.collect::<Result<Vec<_>>>()?;
    let (mut starts, mut end) = (Vec::new(), 0);
    for sheet in &sheets {
        starts.push(end);
        end += sheet.len();
    }
    let globals = globals::write(&mut book, &starts, losses).finish();
    let globals_length = globals.len();
    if i32::try_from(globals_length + end).is_err() {
        return Err(Error::unsupported("XLS holds at most 2 GiB"));
    }
    let properties = &workbook.properties;
    let summary = (*properties != Default::default()).then(|| summary::write(properties));
    let others = Vec::from_iter(summary.as_deref().map(|summary| (summary::STREAM, summary)));
    let frame = Frame::around(super::STREAMS[0], globals_length + end, &others)?;

    let mut pieces = vec![(0, frame.before), (0, globals)];
    let mut cells_end = 0;
    for (sheet, start) in sheets.into_iter().zip(starts) {
        let cells_start = cells_end;
        cells_end += sheet.cell_bytes as u64;
        pieces.extend(
            [cells_start, cells_end].into_iter().zip(sheet.finish_at(globals_length + start)),
        );
    }
    pieces.push((cells_end, frame.after));
    draft.insert(&pieces)?;
    Ok(())
}

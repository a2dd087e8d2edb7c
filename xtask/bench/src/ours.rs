//! The jobs, done with csf.

use std::fs::File;
use std::hint::black_box;
use std::io::BufRead;
use std::path::Path;

use csf_container::archive::Archive;
use csf_core::{
    Address, Cell, Flow, Layers, ReadOptions, Sheet, Threads, Value, Visitor, Workbook,
    WriteFormat, WriteOptions,
};
use csf_formats::csf_xlsx::{RowWriter, Xlsx};
use csf_formats::{Options, Reader};

use crate::Result;
use crate::ledger::{self, Entry, Ledger};
use crate::measure::{Clock, Counts};

impl Visitor for Counts {
    fn cell(&mut self, _: Address, cell: Cell<'_>) -> Flow {
        let cell = black_box(cell);
        self.values += u64::from(cell.value != Value::Empty);
        self.formulae += u64::from(cell.formula_text().is_some());
        Flow::Continue
    }
}

pub fn count(workbook: &Workbook) -> Counts {
    let mut counts = Counts::default();
    workbook.sheets.iter().flat_map(Sheet::cells).for_each(|(at, cell)| _ = counts.cell(at, cell));
    counts
}

pub fn stream(file: &Path, threads: Threads) -> Result<Counts> {
    let mut counts = Counts::default();
    csf_formats::stream(
        File::open(file)?,
        &ReadOptions::default().with_threads(threads).into(),
        &mut counts,
    )?;
    Ok(counts)
}

/// The ledger has one sheet.
pub fn pull(file: &Path) -> Result<Counts> {
    let mut counts = Counts::default();
    let mut rows = Reader::open(file)?.rows(0)?;
    while let Some(row) = rows.next()? {
        row.cells().for_each(|(at, cell)| _ = counts.cell(at, cell));
    }
    Ok(counts)
}

/// Each name counts as a value.
pub fn list_sheets(file: &Path) -> Result<Counts> {
    Ok(Counts { values: Reader::open(file)?.sheet_names()?.len() as u64, formulae: 0 })
}

pub fn load(file: &Path, layers: Layers) -> Result<Counts> {
    let options = ReadOptions::default().with_layers(layers).into();
    Ok(count(&csf_formats::open(file, &options)?.workbook))
}

pub fn inflate(file: &Path) -> Result<Counts> {
    let mut archive =
        Archive::open(File::open(file)?, &ReadOptions::default().with_threads(Threads::One))?;
    for name in archive.names() {
        let mut part = archive.part(&name)?;
        while let count @ 1.. = part.fill_buf()?.len() {
            part.consume(count);
        }
    }
    Ok(Counts::default())
}

fn cell(entry: &Entry) -> Cell<'_> {
    match entry {
        Entry::Text(text) => Cell::new(text.as_str()),
        Entry::Number(number) => Cell::new(*number),
        Entry::Formula(text, result) => Cell::formula(text).with_value(*result),
    }
}

pub fn ledger(ledger: Ledger, rows: u32) -> Result<Workbook> {
    let mut sheet = Sheet::new("Ledger");
    for row in 0..rows {
        (0..)
            .zip(&ledger.row(row))
            .try_for_each(|(column, entry)| sheet.set(Address::new(row, column), cell(entry)))?;
    }
    Ok(Workbook::from_iter([sheet]))
}

/// Builds the workbook and saves it, as the peer does. What was written is counted by reading it later.
pub fn write(file: &Path) -> Result<Counts> {
    Xlsx.write(
        &ledger(Ledger::Formulae, ledger::ROWS)?,
        File::create(file)?,
        &WriteOptions::default(),
    )?;
    Ok(Counts::default())
}

pub fn write_values(file: &Path, clock: &mut Clock) -> Result<Counts> {
    let workbook = ledger(Ledger::Values, ledger::ROWS + 1)?;
    *clock = Clock::start()?;
    csf_formats::save(&workbook, file, &Options::default())?;
    // The peers' tables outlive their clocks too.
    std::mem::forget(workbook);
    Ok(Counts::default())
}

/// With every layer. Like the peers, it leaves the file in the system's cache.
pub fn convert(file: &Path, to: &Path) -> Result<Counts> {
    let workbook = csf_formats::open(file, &Options::default())?.workbook;
    Xlsx.write(&workbook, File::create(to)?, &WriteOptions::lossy())?;
    Ok(Counts::default())
}

pub fn write_rows(file: &Path, rows: u32) -> Result<Counts> {
    let mut writer = RowWriter::new(File::create(file)?)?;
    writer.start_sheet("Ledger")?;
    (0..rows).try_for_each(|row| writer.write_row(Ledger::Formulae.row(row).iter().map(cell)))?;
    writer.finish()?;
    Ok(Counts::default())
}

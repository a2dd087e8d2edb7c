//! Writing: the calls that every format offers, and what a codec implements.

mod capabilities;
mod conform;
mod link_index;
mod loss;
mod note_layout;
mod notice;
mod report;
mod streaming;
mod style_index;
mod walk;

use std::io::{self, Write};

pub use capabilities::{Capabilities, ExcelRules, Feature};
pub(crate) use conform::conform;
pub use loss::{Loss, LossKind};
pub use notice::{Notice, NoticeKind};
pub use report::{Losses, Report};
#[doc(hidden)]
pub use {
    crate::numbered::{ByName, Numbered, NumberedTexts},
    link_index::LinkIndex,
    note_layout::{Edge, NoteLayout},
    streaming::StreamedFormulae,
    style_index::{Look, StyleIndex},
    walk::{Band, Piece, SheetWalk, StyleCursor},
};

use crate::{Result, Threads, Workbook};

/// A format that can be written. Codecs implement the first two methods; callers use the others.
pub trait WriteFormat {
    /// What the format can hold.
    fn capabilities(&self) -> Capabilities;

    /// Writes the file to `out`, in large pieces. The workbook fits the capabilities already; whatever
    /// else cannot be expressed is left out and added to `losses`.
    fn encode(
        &self,
        workbook: &Workbook,
        out: &mut dyn Write,
        options: &WriteOptions,
        losses: &mut Losses,
    ) -> Result<()>;

    /// The file's bytes, with its losses and notices. The same workbook always gives the same bytes.
    ///
    /// # Errors
    /// Whatever the [`LossPolicy`] refuses; the error's [`losses`](crate::Error::losses) and
    /// [`notices`](crate::Error::notices) list it.
    fn to_bytes_with_report(
        &self,
        workbook: &Workbook,
        options: &WriteOptions,
    ) -> Result<(Vec<u8>, Report)> {
        let mut bytes = Buffer(Vec::new());
        let report = self.write_draft(workbook, &mut bytes, options)?;
        Ok((bytes.0, report))
    }

    /// Writes the file as it is made, without holding it in memory.
    ///
    /// # Errors
    /// As for [`to_bytes_with_report`](Self::to_bytes_with_report). Losses are only all known at the
    /// end, so `draft` then holds some or all of a file, which the caller must throw away.
    fn write_draft(
        &self,
        workbook: &Workbook,
        draft: &mut dyn Write,
        options: &WriteOptions,
    ) -> Result<Report> {
        let mut losses = Losses::default();
        let fitted = conform(workbook, &self.capabilities(), options, &mut losses)?;
        self.encode(&fitted, draft, options, &mut losses)?;
        losses.into_report(options.losses)
    }

    /// Writes the file, and gives its losses and notices. If any is refused, nothing is written.
    fn write_with_report(
        &self,
        workbook: &Workbook,
        mut output: impl Write,
        options: &WriteOptions,
    ) -> Result<Report>
    where
        Self: Sized,
    {
        let (bytes, report) = self.to_bytes_with_report(workbook, options)?;
        output.write_all(&bytes).and_then(|()| output.flush())?;
        Ok(report)
    }

    /// [`to_bytes_with_report`](Self::to_bytes_with_report), without the notices.
    fn to_bytes(
        &self,
        workbook: &Workbook,
        options: &WriteOptions,
    ) -> Result<(Vec<u8>, Vec<Loss>)> {
        self.to_bytes_with_report(workbook, options).map(|(bytes, report)| (bytes, report.losses))
    }

    /// [`write_with_report`](Self::write_with_report), without the notices.
    fn write(
        &self,
        workbook: &Workbook,
        mut output: impl Write,
        options: &WriteOptions,
    ) -> Result<Vec<Loss>>
    where
        Self: Sized,
    {
        let (bytes, losses) = self.to_bytes(workbook, options)?;
        output.write_all(&bytes).and_then(|()| output.flush())?;
        Ok(losses)
    }
}

/// Holds the file until it is known to lose nothing. Running out of memory is an error.
struct Buffer(Vec<u8>);

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What a writer does when the format cannot hold all of the workbook.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LossPolicy {
    /// On a loss it fails, and writes nothing. Notices are returned.
    #[default]
    Refuse,
    /// It writes the rest, and returns the losses and notices.
    Allow,
    /// On a loss or a notice it fails, and writes nothing.
    Strict,
}

/// How hard XLSX, XLSB and ODS are deflated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// One quick pass.
    #[default]
    Fast,
    /// The usual level of zlib, for a smaller file in several times as long.
    Small,
}

/// What every writer can be told.
///
/// ```
/// use csf_core::{LossPolicy, WriteOptions};
///
/// // One sheet, even if the format cannot hold all of it.
/// let options = WriteOptions::lossy().with_sheet("Summary");
/// assert_eq!(options.losses, LossPolicy::Allow);
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Whether a loss or a notice is an error.
    pub losses: LossPolicy,
    /// How many threads may deflate. It does not change the bytes.
    pub threads: Threads,
    /// How hard the formats that are zips are deflated.
    pub compression: Compression,
    /// The one sheet to write. The others are then left out on purpose, which is no loss.
    pub sheet: Option<String>,
    /// Whether to write the [text that each cell shows](crate::Cell::displayed): in CSV and TSV in place
    /// of its value, and in CSF JSON beside it, as `w`. Other formats ignore this.
    pub displayed_text: bool,
}

impl WriteOptions {
    /// Options that allow losses.
    pub fn lossy() -> Self {
        Self { losses: LossPolicy::Allow, ..Self::default() }
    }

    /// Options that refuse notices as well as losses.
    pub fn strict() -> Self {
        Self { losses: LossPolicy::Strict, ..Self::default() }
    }

    /// The same options, for one sheet only.
    #[must_use]
    pub fn with_sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// The same options, with [displayed text](Self::displayed_text).
    #[must_use]
    pub fn with_displayed_text(self) -> Self {
        Self { displayed_text: true, ..self }
    }

    /// The same options, with another number of threads.
    #[must_use]
    pub fn with_threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// The same options, with another compression.
    #[must_use]
    pub fn with_compression(self, compression: Compression) -> Self {
        Self { compression, ..self }
    }
}

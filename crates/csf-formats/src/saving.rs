//! Writes a workbook in a chosen format.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use csf_core::write::{Draft, MemoryDraft};
use csf_core::{Error, ErrorKind, Loss, Report, Result, Workbook};
use tempfile::NamedTempFile;

use crate::{Format, Options, codecs};

/// Saves in the format that the extension of `path` names. See [`save_as_with_report`].
///
/// ```no_run
/// use csf_formats::csf_core::{Cell, Workbook};
///
/// let mut workbook = Workbook::new();
/// workbook.add_sheet("Data").set("A1".parse()?, Cell::formula("TODAY()"))?;
/// let report = csf_formats::save_with_report(&workbook, "today.xlsx", &Default::default())?;
/// report.notices.iter().for_each(|notice| eprintln!("notice: {notice}"));
/// # Ok::<(), csf_formats::csf_core::Error>(())
/// ```
pub fn save_with_report(
    workbook: &Workbook,
    path: impl AsRef<Path>,
    options: &Options,
) -> Result<Report> {
    save_as_with_report(workbook, &path, format_of(path.as_ref())?, options)
}

pub(crate) fn format_of(path: &Path) -> Result<Format> {
    Format::from_path(path).ok_or_else(|| {
        Error::unsupported(format!(
            "the extension of {} names no format that csf writes",
            path.display()
        ))
    })
}

/// Saves to `path`, and gives the losses and notices. The file is replaced in one step, and not at
/// all on failure. It is written beside its place as it is made, and not held in memory.
pub fn save_as_with_report(
    workbook: &Workbook,
    path: impl AsRef<Path>,
    format: Format,
    options: &Options,
) -> Result<Report> {
    let writer = codecs::writer(format, options)?;
    replace(path.as_ref(), |draft| writer.write_in_place(workbook, draft, &options.write))
}

/// Writes to `output`, and gives the losses and notices. If any is refused, nothing is written.
pub fn write_with_report(
    workbook: &Workbook,
    mut output: impl Write,
    format: Format,
    options: &Options,
) -> Result<Report> {
    let (bytes, report) =
        codecs::writer(format, options)?.to_bytes_with_report(workbook, &options.write)?;
    output.write_all(&bytes).and_then(|()| output.flush())?;
    Ok(report)
}

/// [`save_with_report`], without the notices.
pub fn save(workbook: &Workbook, path: impl AsRef<Path>, options: &Options) -> Result<Vec<Loss>> {
    save_with_report(workbook, path, options).map(|report| report.losses)
}

/// [`save_as_with_report`], without the notices.
pub fn save_as(
    workbook: &Workbook,
    path: impl AsRef<Path>,
    format: Format,
    options: &Options,
) -> Result<Vec<Loss>> {
    save_as_with_report(workbook, path, format, options).map(|report| report.losses)
}

/// [`write_with_report`], without the notices.
pub fn write(
    workbook: &Workbook,
    output: impl Write,
    format: Format,
    options: &Options,
) -> Result<Vec<Loss>> {
    write_with_report(workbook, output, format, options).map(|report| report.losses)
}

/// Has `write` fill a draft, which then takes the place of `path`. An error of I/O names the path.
pub(crate) fn replace<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Draft) -> Result<T>,
) -> Result<T> {
    let replaced = || {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A pipe or a device is written to, not replaced, and what it has got cannot be taken back.
            let mut draft = MemoryDraft::default();
            let result = write(&mut draft)?;
            File::create(path)?.write_all(&draft.into_bytes())?;
            return Ok(result);
        }
        // A link keeps pointing at its file.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let file = draft_beside(&path, old)?;
        let mut draft = BufWriter::with_capacity(1 << 16, file.as_file());
        let result = write(&mut draft)?;
        draft.into_inner().map_err(io::Error::from)?.sync_all()?;
        file.persist(path).map_err(|error| error.error)?;
        Ok(result)
    };
    replaced().map_err(|error: Error| match error.kind() {
        ErrorKind::Io => error.in_file(path),
        _ => error,
    })
}

fn draft_beside(path: &Path, old: Option<Metadata>) -> io::Result<NamedTempFile> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made as any new file is, it gets the usual permissions, not the owner-only ones of a temporary file.
    let made =
        tempfile::Builder::new().prefix(".csf").make_in(folder, |path| File::create_new(path));
    let file = made.map_err(|error| {
        let reason = if folder.is_dir() {
            error.kind().to_string()
        } else {
            "there is no such folder".to_owned()
        };
        io::Error::new(
            error.kind(),
            format!("cannot make a file in {}: {reason}", folder.display()),
        )
    })?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    Ok(file)
}

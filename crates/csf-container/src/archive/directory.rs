//! The records of a zip (PKWARE's APPNOTE, 4.3), written from front to back.

use std::collections::HashSet;
use std::io::Write;

use csf_core::{Error, Result};

const LOCAL_HEADER: u32 = 0x0403_4B50;
const DATA_DESCRIPTOR: u32 = 0x0807_4B50;
const DIRECTORY_HEADER: u32 = 0x0201_4B50;
const ZIP64_END: u32 = 0x0606_4B50;
const ZIP64_LOCATOR: u32 = 0x0706_4B50;
const END: u32 = 0x0605_4B50;

const VERSION: u16 = 20;
const ZIP64_VERSION: u16 = 45;
const TOTALS_FOLLOW: u16 = 1 << 3;
const NAME_IS_UTF8: u16 = 1 << 11;
/// 1980-01-01, so that the same parts give the same bytes.
const DATE: u16 = 1 << 5 | 1;

#[derive(Clone, Copy)]
pub(super) enum Method {
    Stored = 0,
    Deflated = 8,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub(super) crc: u32,
    pub(super) stored: u64,
    pub(super) size: u64,
}

struct Entry {
    name: String,
    method: Method,
    flags: u16,
    totals: Totals,
    offset: u64,
}

#[derive(Default)]
struct Record(Vec<u8>);

impl Record {
    fn new(signature: u32) -> Self {
        Self(Vec::with_capacity(128)).long(&[signature])
    }

    fn bytes(mut self, bytes: impl IntoIterator<Item = u8>) -> Self {
        self.0.extend(bytes);
        self
    }

    fn short(self, fields: &[u16]) -> Self {
        self.bytes(fields.iter().flat_map(|field| field.to_le_bytes()))
    }

    fn long(self, fields: &[u32]) -> Self {
        self.bytes(fields.iter().flat_map(|field| field.to_le_bytes()))
    }

    fn wide(self, fields: &[u64]) -> Self {
        self.bytes(fields.iter().flat_map(|field| field.to_le_bytes()))
    }

    fn totals(self, entry: &Entry) -> Result<Self> {
        let Totals { crc, stored, size } = entry.totals;
        if stored.max(size) >= u32::MAX.into() {
            return Err(Error::unsupported("a part cannot reach 4 GiB").in_part(&entry.name));
        }
        Ok(self.long(&[crc, stored as u32, size as u32]))
    }

    /// What both headers have, up to the length of the extra field.
    fn entry(self, entry: &Entry, extra: &Self) -> Result<Self> {
        let too_long = |_| Error::unsupported("the name of a part is too long");
        let name = u16::try_from(entry.name.len()).map_err(too_long)?;
        let version = if extra.0.is_empty() { VERSION } else { ZIP64_VERSION };
        let start = self.short(&[version, entry.flags, entry.method as u16, 0, DATE]);
        Ok(start.totals(entry)?.short(&[name, extra.0.len() as u16]))
    }
}

/// A field that is full sends the reader to the ZIP64 records.
fn capped(number: u64) -> u32 {
    number.try_into().unwrap_or(u32::MAX)
}

pub(super) struct Directory<W> {
    output: W,
    offset: u64,
    entries: Vec<Entry>,
    names: HashSet<String>,
}

impl<W: Write> Directory<W> {
    pub(super) fn new(output: W) -> Self {
        Self { output, offset: 0, entries: Vec::new(), names: HashSet::new() }
    }

    /// Starts a part. Without its totals, it must be ended with [`end_part`](Self::end_part).
    pub(super) fn start_part(
        &mut self,
        name: String,
        method: Method,
        totals: Option<Totals>,
    ) -> Result<()> {
        if !self.names.insert(name.clone()) {
            return Err(Error::malformed("two parts have this name").in_part(&name));
        }
        let flags = if totals.is_none() { TOTALS_FOLLOW } else { 0 }
            | if name.is_ascii() { 0 } else { NAME_IS_UTF8 };
        let entry =
            Entry { name, method, flags, totals: totals.unwrap_or_default(), offset: self.offset };
        let header = Record::new(LOCAL_HEADER).entry(&entry, &Record::default())?;
        let header = header.bytes(entry.name.bytes());
        self.entries.push(entry);
        self.write(&header.0)
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.offset += bytes.len() as u64;
        Ok(self.output.write_all(bytes)?)
    }

    pub(super) fn end_part(&mut self, totals: Totals) -> Result<()> {
        let Some(entry) = self.entries.last_mut() else { return Ok(()) };
        entry.totals = totals;
        let descriptor = Record::new(DATA_DESCRIPTOR).totals(entry)?;
        self.write(&descriptor.0)
    }

    pub(super) fn finish(mut self) -> Result<W> {
        let (start, count) = (self.offset, self.entries.len() as u64);
        for entry in std::mem::take(&mut self.entries) {
            let extra = match capped(entry.offset) {
                u32::MAX => Record::default().short(&[1, 8]).wide(&[entry.offset]),
                _ => Record::default(),
            };
            let header =
                Record::new(DIRECTORY_HEADER).short(&[ZIP64_VERSION]).entry(&entry, &extra)?;
            let header = header.short(&[0, 0, 0]).long(&[0, capped(entry.offset)]);
            self.write(&header.bytes(entry.name.bytes()).bytes(extra.0).0)?;
        }
        let (end, size) = (self.offset, self.offset - start);
        let short_count = count.try_into().unwrap_or(u16::MAX);
        if short_count == u16::MAX || capped(end) == u32::MAX {
            let record =
                Record::new(ZIP64_END).wide(&[44]).short(&[ZIP64_VERSION; 2]).long(&[0, 0]);
            self.write(&record.wide(&[count, count, size, start]).0)?;
            self.write(&Record::new(ZIP64_LOCATOR).long(&[0]).wide(&[end]).long(&[1]).0)?;
        }
        let record = Record::new(END).short(&[0, 0, short_count, short_count]);
        self.write(&record.long(&[capped(size), capped(start)]).short(&[0]).0)?;
        self.output.flush()?;
        Ok(self.output)
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Seek, SeekFrom};

    use super::*;

    /// A file that has zeros up to `start`.
    struct Far {
        start: u64,
        bytes: Vec<u8>,
        at: u64,
    }

    impl Read for Far {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            let count = match self.at.checked_sub(self.start) {
                Some(within) => {
                    self.bytes.get(within as usize..).unwrap_or_default().read(buffer)?
                }
                None => std::io::repeat(0).take(self.start - self.at).read(buffer)?,
            };
            self.at += count as u64;
            Ok(count)
        }
    }

    impl Seek for Far {
        fn seek(&mut self, to: SeekFrom) -> std::io::Result<u64> {
            self.at = match to {
                SeekFrom::Start(at) => at,
                SeekFrom::Current(by) => self.at.saturating_add_signed(by),
                SeekFrom::End(by) => {
                    (self.start + self.bytes.len() as u64).saturating_add_signed(by)
                }
            };
            Ok(self.at)
        }
    }

    #[test]
    fn a_part_beyond_4_gib_is_found() {
        let start = 5 << 30;
        let mut zip = Directory { offset: start, ..Directory::new(Vec::new()) };
        let totals = Totals { crc: 0x3524_41C2, stored: 3, size: 3 };
        zip.start_part("far".into(), Method::Stored, Some(totals)).unwrap();
        zip.write(b"abc").unwrap();
        let file = Far { start, bytes: zip.finish().unwrap(), at: 0 };
        let mut zip = zip::ZipArchive::new(file).unwrap();
        assert_eq!(std::io::read_to_string(zip.by_name("far").unwrap()).unwrap(), "abc");
    }

    #[test]
    fn a_part_of_4_gib_is_refused() {
        let mut zip = Directory::new(Vec::new());
        zip.start_part("large".into(), Method::Deflated, None).unwrap();
        let error = zip.end_part(Totals { size: 1 << 32, ..Totals::default() }).unwrap_err();
        assert!(error.to_string().contains("4 GiB"), "{error}");
    }
}

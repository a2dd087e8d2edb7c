//! Writes version 3, which is all that Excel 97 and many readers know. The tables come first and each
//! stream is in one piece, so the last stream need not be in memory, and a file that is cut short opens.

use std::collections::BTreeMap;
use std::io;

use csf_core::{Error, Result};

use super::{
    ENTRY_BYTES, HEADER_BYTES, MINI_CUTOFF, MINI_SECTOR, STREAM, entry_field, header_field,
};
use crate::COMPOUND_SIGNATURE;

const SECTOR: usize = 512;
const WORDS_IN_SECTOR: usize = SECTOR / size_of::<u32>();
const FAT_SECTORS_IN_HEADER: usize = (HEADER_BYTES - header_field::DIFAT) / size_of::<u32>();

/// Marks in a table of sectors, [MS-CFB] 2.1. The last also stands for no entry of the directory.
const DIFAT_SECTOR: u32 = 0xFFFF_FFFC;
const FAT_SECTOR: u32 = 0xFFFF_FFFD;
const END_OF_CHAIN: u32 = 0xFFFF_FFFE;
const FREE: u32 = 0xFFFF_FFFF;

/// The object type of the root's entry.
const ROOT: u8 = 5;

/// A compound file whose root has these streams. The same streams give the same bytes.
pub fn write(streams: &[(&str, &[u8])]) -> Result<Vec<u8>> {
    let Some((&(name, last), others)) = streams.split_last() else {
        return Ok(Frame::of(&[], None)?.before);
    };
    let frame = Frame::around(name, last.len(), others)?;
    Ok([&frame.before, last, &frame.after].concat())
}

/// All of a compound file but the bytes of one stream.
pub struct Frame {
    /// What comes before those bytes.
    pub before: Vec<u8>,
    /// What comes after them.
    pub after: Vec<u8>,
}

impl Frame {
    /// For the stream `name` of `length` bytes, in a root that has the `others` too. Of two streams of
    /// one name, the later counts.
    pub fn around(name: &str, length: usize, others: &[(&str, &[u8])]) -> Result<Self> {
        Self::of(others, Some((name, length)))
    }

    fn of(held: &[(&str, &[u8])], last: Option<(&str, usize)>) -> Result<Self> {
        let streams: Vec<_> =
            held.iter().map(|&(name, bytes)| (name, bytes.len())).chain(last).collect();
        let layout = Layout::of(&streams)?;
        let mut before = layout.tables(&streams)?;
        let end = offset(layout.fat.0.len() as u32);
        let last_start = last.and(layout.places.last()).map_or(end, |place| place.offset);
        before.resize(last_start, 0);
        for (place, (_, bytes)) in layout.places.iter().zip(held) {
            before[place.offset..][..bytes.len()].copy_from_slice(bytes);
        }
        let after = vec![0; end - last_start - last.map_or(0, |(_, length)| length)];
        Ok(Self { before, after })
    }
}

fn offset(sector: u32) -> usize {
    HEADER_BYTES + sector as usize * SECTOR
}

fn is_mini(length: usize) -> bool {
    (length as u64) < MINI_CUTOFF
}

/// For each sector, or each mini sector, the one that follows it.
#[derive(Default)]
struct Table(Vec<u32>);

impl Table {
    /// Takes the next sectors for `length` bytes, and gives the first.
    fn chain(&mut self, length: usize, sector_bytes: usize) -> u32 {
        let (first, count) = (self.0.len() as u32, length.div_ceil(sector_bytes) as u32);
        if count == 0 {
            return END_OF_CHAIN;
        }
        self.0.extend((first + 1..first + count).chain([END_OF_CHAIN]));
        first
    }
}

/// Where a stream starts.
#[derive(Clone, Copy)]
struct Place {
    /// A mini sector, if the stream is short.
    sector: u32,
    offset: usize,
}

/// Which sectors hold what: the FAT, the DIFAT, the directory, the mini FAT, and then the streams.
struct Layout {
    fat: Table,
    mini_fat: Table,
    fat_sectors: usize,
    difat_sectors: usize,
    first_of_directory: u32,
    first_of_mini_fat: u32,
    first_of_mini_stream: u32,
    places: Vec<Place>,
}

impl Layout {
    fn of(streams: &[(&str, usize)]) -> Result<Self> {
        let lengths = || streams.iter().map(|&(_, length)| length);
        if lengths()
            .try_fold(0_i32, |sum, length| sum.checked_add(length.try_into().ok()?))
            .is_none()
        {
            return Err(Error::unsupported("a compound file holds at most 2 GiB"));
        }
        let mut mini_fat = Table::default();
        let mut places: Vec<_> = lengths()
            .map(|length| {
                let offset = mini_fat.0.len() * MINI_SECTOR as usize;
                let short = if is_mini(length) { length } else { 0 };
                Place { sector: mini_fat.chain(short, MINI_SECTOR as usize), offset }
            })
            .collect();
        let mini_bytes = mini_fat.0.len() * MINI_SECTOR as usize;
        let tables = [(1 + streams.len()) * ENTRY_BYTES, size_of_val(mini_fat.0.as_slice())];
        let chains = lengths().filter(|&length| !is_mini(length)).chain(tables).chain([mini_bytes]);
        let (fat_sectors, difat_sectors) =
            sectors_of_tables(chains.map(|length| length.div_ceil(SECTOR)).sum());

        let mut fat =
            Table([vec![FAT_SECTOR; fat_sectors], vec![DIFAT_SECTOR; difat_sectors]].concat());
        let [first_of_directory, first_of_mini_fat] =
            tables.map(|length| fat.chain(length, SECTOR));
        let mut first_of_mini_stream = END_OF_CHAIN;
        // The last stream has to end the file, whichever kind it is.
        let ends_short = lengths().next_back().is_some_and(is_mini);
        for is_turn_of_short in [!ends_short, ends_short] {
            let start = offset(fat.0.len() as u32);
            if is_turn_of_short {
                first_of_mini_stream = fat.chain(mini_bytes, SECTOR);
            }
            for (place, length) in places.iter_mut().zip(lengths()) {
                match (is_turn_of_short, is_mini(length)) {
                    (true, true) => place.offset += start,
                    (false, false) => {
                        let sector = fat.chain(length, SECTOR);
                        *place = Place { sector, offset: offset(sector) };
                    }
                    _ => {}
                }
            }
        }
        Ok(Self {
            fat,
            mini_fat,
            fat_sectors,
            difat_sectors,
            first_of_directory,
            first_of_mini_fat,
            first_of_mini_stream,
            places,
        })
    }

    /// The file up to its streams.
    fn tables(&self, streams: &[(&str, usize)]) -> Result<Vec<u8>> {
        let mut out = self.header();
        let mut fat_sectors = (0..self.fat_sectors as u32).chain(std::iter::repeat(FREE));
        put_words(&mut out, fat_sectors.by_ref().take(FAT_SECTORS_IN_HEADER));
        put_table(&mut out, &self.fat);
        let end = (self.fat_sectors + self.difat_sectors) as u32;
        for next in self.fat_sectors as u32 + 1..=end {
            put_words(&mut out, fat_sectors.by_ref().take(WORDS_IN_SECTOR - 1));
            put_words(&mut out, [if next < end { next } else { END_OF_CHAIN }]);
        }
        out.extend(self.directory(streams)?.as_flattened());
        put_table(&mut out, &self.mini_fat);
        Ok(out)
    }

    /// [MS-CFB] 2.2, up to its part of the DIFAT.
    fn header(&self) -> Vec<u8> {
        const MINOR_VERSION: u16 = 0x3E;
        const LITTLE_ENDIAN: u16 = 0xFFFE;
        let shifts = [SECTOR.ilog2() as u16, MINI_SECTOR.ilog2() as u16];
        let mut out = [COMPOUND_SIGNATURE, &[0; 16][..]].concat();
        out.extend(
            [MINOR_VERSION, 3, LITTLE_ENDIAN].into_iter().chain(shifts).flat_map(u16::to_le_bytes),
        );
        // Reserved, and the count of the directory's sectors, which this version leaves at 0.
        out.extend([0; 10]);
        let first_of_difat =
            if self.difat_sectors > 0 { self.fat_sectors as u32 } else { END_OF_CHAIN };
        let mini_fat_sectors = self.mini_fat.0.len().div_ceil(WORDS_IN_SECTOR) as u32;
        put_words(&mut out, [self.fat_sectors as u32, self.first_of_directory]);
        put_words(&mut out, [0, MINI_CUTOFF as u32, self.first_of_mini_fat, mini_fat_sectors]);
        put_words(&mut out, [first_of_difat, self.difat_sectors as u32]);
        out
    }

    /// [MS-CFB] 2.6, in whole sectors.
    fn directory(&self, streams: &[(&str, usize)]) -> Result<Vec<Entry>> {
        let mut by_name = BTreeMap::new();
        for (&(name, length), place) in streams.iter().zip(&self.places) {
            let name = name.strip_prefix('/').unwrap_or(name);
            let capitals: Vec<_> = name.encode_utf16().map(capital).collect();
            by_name.insert((capitals.len(), capitals), entry(name, STREAM, place.sector, length)?);
        }
        let mini_bytes = self.mini_fat.0.len() * MINI_SECTOR as usize;
        let mut entries = vec![entry("Root Entry", ROOT, self.first_of_mini_stream, mini_bytes)?];
        entries.extend(by_name.into_values());
        let count = entries.len();
        let top = link(&mut entries, 1..count);
        set_word(&mut entries[0], entry_field::CHILD, top);
        entries.resize((1 + streams.len()).next_multiple_of(SECTOR / ENTRY_BYTES), unused_entry());
        Ok(entries)
    }
}

/// Names are put in order by the capital of each unit, where that is one unit too ([MS-CFB] 2.6.4).
fn capital(unit: u16) -> u16 {
    let capitals = char::from_u32(unit.into()).map(char::to_uppercase);
    let only = capitals.filter(|capitals| capitals.len() == 1).and_then(|mut one| one.next());
    only.and_then(|capital| capital.try_into().ok()).unwrap_or(unit)
}

/// How many sectors the FAT and the DIFAT take beside so many others. The FAT has to list them too.
fn sectors_of_tables(others: usize) -> (usize, usize) {
    let difat =
        |fat: usize| fat.saturating_sub(FAT_SECTORS_IN_HEADER).div_ceil(WORDS_IN_SECTOR - 1);
    let mut fat = others.div_ceil(WORDS_IN_SECTOR);
    while fat * WORDS_IN_SECTOR < others + fat + difat(fat) {
        fat += 1;
    }
    (fat, difat(fat))
}

fn put_words(out: &mut Vec<u8>, words: impl IntoIterator<Item = u32>) {
    out.extend(words.into_iter().flat_map(u32::to_le_bytes));
}

fn put_table(out: &mut Vec<u8>, Table(table): &Table) {
    let free = table.len().next_multiple_of(WORDS_IN_SECTOR) - table.len();
    put_words(out, table.iter().copied().chain(std::iter::repeat_n(FREE, free)));
}

type Entry = [u8; ENTRY_BYTES];

fn set_word(entry: &mut Entry, at: usize, word: u32) {
    entry[at..][..size_of::<u32>()].copy_from_slice(&word.to_le_bytes());
}

fn unused_entry() -> Entry {
    let mut entry = [0; ENTRY_BYTES];
    for at in [entry_field::LEFT_SIBLING, entry_field::RIGHT_SIBLING, entry_field::CHILD] {
        set_word(&mut entry, at, FREE);
    }
    entry
}

fn entry(name: &str, object_type: u8, first_sector: u32, length: usize) -> Result<Entry> {
    /// A tree may be all black, [MS-CFB] 2.6.4.
    const BLACK: u8 = 1;
    let spelled: Vec<_> = name.encode_utf16().chain([0]).flat_map(u16::to_le_bytes).collect();
    if name.is_empty()
        || spelled.len() > entry_field::NAME.len()
        || name.contains(['/', '\\', ':', '!'])
    {
        let message = format!("no stream can have the name {name:.40?}");
        return Err(io::Error::new(io::ErrorKind::InvalidInput, message).into());
    }
    let mut entry = unused_entry();
    entry[..spelled.len()].copy_from_slice(&spelled);
    entry[entry_field::NAME_BYTES] = spelled.len() as u8;
    entry[entry_field::OBJECT_TYPE] = object_type;
    entry[entry_field::COLOR] = BLACK;
    set_word(&mut entry, entry_field::FIRST_SECTOR, first_sector);
    set_word(&mut entry, entry_field::SIZE, length as u32);
    Ok(entry)
}

/// Makes a balanced tree of some entries that are in order, and gives its top.
fn link(entries: &mut [Entry], siblings: std::ops::Range<usize>) -> u32 {
    if siblings.is_empty() {
        return FREE;
    }
    let top = siblings.start.midpoint(siblings.end);
    let (left, right) = (link(entries, siblings.start..top), link(entries, top + 1..siblings.end));
    set_word(&mut entries[top], entry_field::LEFT_SIBLING, left);
    set_word(&mut entries[top], entry_field::RIGHT_SIBLING, right);
    top as u32
}

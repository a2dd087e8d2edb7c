use std::io::{Cursor, Write};

use super::*;

fn pattern(length: usize) -> Vec<u8> {
    (0..length).map(|index| (index % 251) as u8).collect()
}

fn read(file: &[u8], name: &str) -> Result<Vec<u8>> {
    Compound::open(&mut Cursor::new(file))?.read_stream(name, &Limits::default())
}

fn set_word(file: &mut [u8], at: usize, value: u32) {
    file[at..at + 4].copy_from_slice(&value.to_le_bytes());
}

/// Where the sector that the header names at `at` starts.
fn sector_named_at(file: &[u8], at: usize) -> usize {
    (word(file, at) as usize + 1) * 512
}

#[test]
fn streams_of_every_size_come_back() {
    // The last needs more sectors of the FAT than the header can list.
    for length in [0, 1, 64, 4095, 4096, 70_000, 7_300_000] {
        let data = pattern(length);
        let file = write(&[("Other", b"other"), ("Data", &data)]).unwrap();
        assert!(read(&file, "DATA").unwrap() == data, "{length}");
        assert_eq!(read(&file, "Other").unwrap(), b"other");
        assert!(read(&file, "Absent").is_err());
    }
}

#[test]
fn another_reader_finds_nothing_amiss() {
    // The longer ones lie on both sides of where the FAT gains a sector, and the DIFAT its first two.
    let sectors = [124, 125, 126, 127, 13_840, 13_841, 13_842, 13_843, 29_967, 29_968, 29_970];
    let lengths = [0, 1, 4095, 4096, 4097].into_iter().chain(sectors.map(|count| count * 512));
    let (short, long) = (pattern(100), pattern(5000));
    let few =
        [("b", &short[..]), ("Empty", &[]), ("A", &long), ("é", &short), ("\u{5}Five", &long)];
    for (length, others) in lengths.flat_map(|length| [(length, &few[..0]), (length, &few)]) {
        let data = pattern(length);
        let streams = [others, &[("Data", &data)]].concat();
        let bytes = write(&streams).unwrap();
        let mut file = cfb::CompoundFile::open_strict(Cursor::new(&bytes)).unwrap();
        assert_eq!((file.read_root_storage().count(), bytes.len() % 512), (streams.len(), 0));
        for (name, expected) in streams {
            let mut found = Vec::new();
            file.open_stream(name).unwrap().read_to_end(&mut found).unwrap();
            assert!(found == expected, "{name} beside {length} bytes");
        }
    }
    cfb::CompoundFile::open_strict(Cursor::new(write(&[]).unwrap())).unwrap();
}

#[test]
fn a_name_is_checked_and_given_once() {
    for name in ["", "a/b", "a:b", &"x".repeat(32)] {
        assert!(write(&[(name, b"data")]).is_err(), "{name}");
    }
    let file = write(&[("Data", b"old"), ("/DATA", b"new"), (&"x".repeat(31), b"")]).unwrap();
    assert_eq!(read(&file, "Data").unwrap(), b"new");
    let file = write(&[("ß", b"one"), ("SS", b"two")]).unwrap();
    assert_eq!(read(&file, "ß").unwrap(), b"one");
}

#[test]
fn nothing_of_the_clock_is_written() {
    let file = write(&[("Data", b"data")]).unwrap();
    let directory = &file[sector_named_at(&file, 48)..][..2 * ENTRY_BYTES];
    assert!(directory.chunks(ENTRY_BYTES).all(|entry| entry[100..116] == [0; 16]));
}

#[test]
fn a_stream_inside_a_storage_is_not_the_roots() {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_storage("Embedded").unwrap();
    file.create_stream("Embedded/Workbook").unwrap().write_all(b"inner").unwrap();
    file.create_stream("Document").unwrap().write_all(b"outer").unwrap();
    let bytes = file.into_inner().into_inner();
    assert!(read(&bytes, "Workbook").is_err());
    assert_eq!(read(&bytes, "Document").unwrap(), b"outer");
}

#[test]
fn wrong_counts_a_lost_tree_and_no_padding_do_no_harm() {
    let data = pattern(5000);
    let mut file = write(&[("Data", &data)]).unwrap();
    let root = sector_named_at(&file, 48);
    set_word(&mut file, 44, 0x7FFF_FFFF);
    set_word(&mut file, root + 76, u32::MAX);
    set_word(&mut file, root + ENTRY_BYTES + 124, 0xDEAD_BEEF);
    file.truncate(file.len() - (512 - 5000 % 512));
    assert_eq!(read(&file, "Data").unwrap(), data);
}

#[test]
fn loops_end() {
    let data = pattern(5000);
    let mut file = write(&[("Data", &data)]).unwrap();
    let fat = sector_named_at(&file, 76);
    let root = sector_named_at(&file, 48);
    let directory = word(&file, 48);
    let first = word(&file, root + ENTRY_BYTES + 116);
    set_word(&mut file, fat + 4 * directory as usize, directory);
    set_word(&mut file, fat + 4 * (first as usize + 1), first);
    set_word(&mut file, root + ENTRY_BYTES + 68, 1);
    set_word(&mut file, root + ENTRY_BYTES + 120, u32::MAX);
    assert_eq!(read(&file, "Data").unwrap(), data[..1024]);
}

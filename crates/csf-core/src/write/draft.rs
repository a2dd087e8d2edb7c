//! A file that is being made. Formats whose start depends on their end change it in place, so that they
//! need not be held in memory.

use std::fs::File;
use std::io::{self, BufWriter, Cursor, Seek, SeekFrom, Write};

use crate::Result;
use crate::read::Input;

/// How much is moved at a time.
const BLOCK: u64 = 1 << 18;

/// An output that starts empty, and can be read and written again.
pub trait Draft: Write + Seek {
    /// All that has been written. Reading it moves the place for writing too.
    fn written(&mut self) -> io::Result<&mut dyn Input>;

    /// Makes it empty again.
    fn clear(&mut self) -> io::Result<()>;

    /// Puts each piece before the byte that now has its offset, and goes on at the end. The offsets do
    /// not fall, nor pass the end. No byte is moved twice.
    fn insert(&mut self, pieces: &[(u64, Vec<u8>)]) -> io::Result<()> {
        let mut end = self.seek(SeekFrom::End(0))?;
        let mut distance: u64 = pieces.iter().map(|(_, piece)| piece.len() as u64).sum();
        let mut block = vec![0; end.min(BLOCK) as usize];
        for &(offset, ref piece) in pieces.iter().rev() {
            while end > offset {
                let moved = &mut block[..(end - offset).min(BLOCK) as usize];
                end -= moved.len() as u64;
                let written = self.written()?;
                written.seek(SeekFrom::Start(end))?;
                written.read_exact(moved)?;
                self.seek(SeekFrom::Start(end + distance))?;
                self.write_all(moved)?;
            }
            distance -= piece.len() as u64;
            self.seek(SeekFrom::Start(end + distance))?;
            self.write_all(piece)?;
        }
        self.seek(SeekFrom::End(0)).map(drop)
    }
}

/// The file is open for reading too.
impl Draft for BufWriter<&File> {
    fn written(&mut self) -> io::Result<&mut dyn Input> {
        self.flush()?;
        Ok(self.get_mut())
    }

    fn clear(&mut self) -> io::Result<()> {
        self.rewind()?;
        self.get_ref().set_len(0)
    }
}

/// A draft in memory. Running out of memory is an error.
#[derive(Debug, Default)]
pub struct MemoryDraft(Cursor<Vec<u8>>);

impl MemoryDraft {
    /// Has `make` fill a draft, and then gives that to an output that cannot be changed in place.
    pub fn pass_to<T>(
        out: &mut dyn Write,
        make: impl FnOnce(&mut dyn Draft) -> Result<T>,
    ) -> Result<T> {
        let mut draft = Self::default();
        let made = make(&mut draft)?;
        out.write_all(draft.0.get_ref())?;
        Ok(made)
    }

    /// All that has been written.
    pub fn into_bytes(self) -> Vec<u8> {
        self.0.into_inner()
    }
}

impl Write for MemoryDraft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let end = (self.0.position() as usize).saturating_add(bytes.len());
        let held = self.0.get_mut();
        held.try_reserve(end.saturating_sub(held.len()))?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for MemoryDraft {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

impl Draft for MemoryDraft {
    fn written(&mut self) -> io::Result<&mut dyn Input> {
        Ok(&mut self.0)
    }

    fn clear(&mut self) -> io::Result<()> {
        self.0.get_mut().clear();
        self.0.rewind()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_go_in_as_they_would_one_by_one() {
        let mut expected: Vec<u8> = (0..3 * BLOCK + 5).map(|index| (index % 251) as u8).collect();
        let end = expected.len() as u64;
        let pieces = [(0, 3), (0, 0), (7, BLOCK + 1), (2 * BLOCK + 9, 1), (end, 2), (end, 4)];
        let pieces = pieces.map(|(offset, length)| (offset, vec![length as u8; length as usize]));
        let mut draft = MemoryDraft::default();
        draft.write_all(b"thrown away").and_then(|()| draft.clear()).unwrap();
        draft.write_all(&expected).unwrap();
        draft.insert(&pieces).and_then(|()| draft.write_all(b"end")).unwrap();
        for (offset, piece) in pieces.into_iter().rev() {
            expected.splice(offset as usize..offset as usize, piece);
        }
        assert!(draft.into_bytes() == [&expected[..], b"end"].concat());
    }
}

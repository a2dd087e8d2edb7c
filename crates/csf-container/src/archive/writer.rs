//! Writes a zip from front to back. A large part is deflated in pieces, several at once.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::mem;

use csf_core::{Compression, Error, Result, Threads};
use flate2::Crc;

use super::Archive;
use super::deflate::Piece;
use super::deflaters::{Deflated, Deflaters, Promise, WAITING};
use super::directory::{Directory, Method, Totals};

/// Parts are cut at set places, so their bytes depend neither on the calls nor on the threads.
const PIECE: usize = 1 << 18;

/// A quickly deflated part starts with so many shorter pieces, or a sheet of middling size would be all
/// written before a thread could begin on it.
const SHORT_PIECES: usize = 16;
const SHORT_PIECE: usize = 1 << 16;

/// It has room for most parts.
fn new_block() -> Vec<u8> {
    Vec::with_capacity(SHORT_PIECE)
}

/// Writes the parts of a zip one after another. The same parts give the same bytes.
pub struct ArchiveWriter<W: Write> {
    zip: Directory<W>,
    deflaters: Deflaters,
    part: Option<OpenPart>,
    /// The start of the next piece.
    block: Vec<u8>,
    /// Of the current part, counting the next piece.
    short_pieces_left: usize,
    spare_blocks: Vec<Vec<u8>>,
    /// The pieces that have not been written yet, in order.
    pending: VecDeque<Pending>,
    /// Of the pieces of a part that have been written.
    crc: Crc,
    totals: Totals,
}

struct OpenPart {
    /// Until the first piece takes it.
    name: Option<String>,
}

struct Pending {
    /// The name of the part that it starts.
    name: Option<String>,
    piece: Piece,
    deflated: Promise,
}

impl<W: Write> ArchiveWriter<W> {
    /// Starts a zip.
    pub fn new(output: W, threads: Threads) -> Self {
        Self {
            zip: Directory::new(output),
            deflaters: Deflaters::new(threads),
            part: None,
            block: new_block(),
            short_pieces_left: 0,
            spare_blocks: Vec::new(),
            pending: VecDeque::new(),
            crc: Crc::new(),
            totals: Totals::default(),
        }
    }

    /// Sets how hard what follows is deflated.
    pub fn set_compression(&mut self, compression: Compression) {
        self.deflaters.compression = compression;
    }

    /// Adds a whole part.
    pub fn add(&mut self, name: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.start(name)?;
        self.write(bytes)
    }

    /// Adds a whole part without compressing it, as ODF asks of `mimetype`. Its checksum and size
    /// are in its header, not in a data descriptor.
    pub fn add_stored(&mut self, name: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        let bytes = bytes.as_ref();
        let mut crc = Crc::new();
        crc.update(bytes);
        let size = bytes.len() as u64;
        self.add_as_it_is(
            name,
            Method::Stored,
            Totals { crc: crc.sum(), stored: size, size },
            bytes,
        )
    }

    /// Adds the part at `index` in the directory of `archive`, without inflating it.
    pub(crate) fn add_copy(
        &mut self,
        name: &str,
        archive: &mut Archive<'_>,
        index: usize,
    ) -> Result<()> {
        let (method, totals, bytes) =
            archive.stored_part(index).map_err(|error| error.in_part(name))?;
        self.add_as_it_is(name, method, totals, bytes)
    }

    fn add_as_it_is(
        &mut self,
        name: &str,
        method: Method,
        totals: Totals,
        mut bytes: impl Read,
    ) -> Result<()> {
        self.end_part()?;
        self.write_pending(0)?;
        self.zip.start_part(name.to_owned(), method, Some(totals))?;
        let mut left = totals.stored;
        while left > 0 {
            let count = bytes.by_ref().take(left.min(PIECE as u64)).read_to_end(&mut self.block)?;
            if count == 0 {
                return Err(Error::malformed("damaged zip: it ends inside a part").in_part(name));
            }
            self.zip.write(&self.block)?;
            self.block.clear();
            left -= count as u64;
        }
        Ok(())
    }

    /// Ends the current part and starts another.
    pub fn start(&mut self, name: &str) -> Result<()> {
        self.end_part()?;
        self.part = Some(OpenPart { name: Some(name.to_owned()) });
        let is_quick = self.deflaters.compression == Compression::Fast;
        self.short_pieces_left = if is_quick { SHORT_PIECES } else { 0 };
        Ok(())
    }

    /// Appends to the current part, in pieces of any size.
    #[inline]
    pub fn write(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        let mut bytes = bytes.as_ref();
        while self.block.len() + bytes.len() > self.piece_length() {
            let (end, rest) = bytes.split_at(self.piece_length().saturating_sub(self.block.len()));
            self.block.extend_from_slice(end);
            self.send(Piece::Inner)?;
            self.short_pieces_left = self.short_pieces_left.saturating_sub(1);
            self.block.reserve_exact(self.piece_length());
            bytes = rest;
        }
        self.block.extend_from_slice(bytes);
        Ok(())
    }

    /// Ends the zip, and gives the output back.
    pub fn finish(mut self) -> Result<W> {
        self.deflaters.dismiss();
        self.end_part()?;
        self.write_pending(0)?;
        self.zip.finish()
    }

    #[inline]
    fn piece_length(&self) -> usize {
        if self.short_pieces_left > 0 { SHORT_PIECE } else { PIECE }
    }

    fn end_part(&mut self) -> Result<()> {
        if self.part.is_some() || !self.block.is_empty() {
            self.send(Piece::Last)?;
        }
        self.part = None;
        Ok(())
    }

    fn send(&mut self, piece: Piece) -> Result<()> {
        let part =
            self.part.as_mut().ok_or_else(|| io::Error::other("no part has been started"))?;
        let deflated = self.deflaters.deflate(mem::take(&mut self.block), piece);
        self.pending.push_back(Pending { name: part.name.take(), piece, deflated });
        self.write_pending(2 * (WAITING + self.deflaters.started()))?;
        self.block = self.spare_blocks.pop().unwrap_or_else(new_block);
        Ok(())
    }

    /// Writes the pieces that are ready, and waits until at most `most_left` are not.
    fn write_pending(&mut self, most_left: usize) -> Result<()> {
        while let Some(mut next) = self.pending.pop_front() {
            if self.pending.len() < most_left && !next.deflated.is_kept() {
                self.pending.push_front(next);
                break;
            }
            self.write_piece(next.name, next.piece, next.deflated.wait()?)?;
        }
        Ok(())
    }

    fn write_piece(
        &mut self,
        name: Option<String>,
        piece: Piece,
        deflated: Deflated,
    ) -> Result<()> {
        let Deflated { bytes, crc, mut input } = deflated;
        if name.is_some() {
            (self.crc, self.totals) = (crc, Totals::default());
        } else {
            self.crc.combine(&crc);
        }
        self.totals.crc = self.crc.sum();
        self.totals.stored += bytes.len() as u64;
        self.totals.size += input.len() as u64;
        input.clear();
        self.spare_blocks.push(input);
        let totals = (piece == Piece::Last).then_some(self.totals);
        match name {
            Some(name) => {
                self.zip.start_part(name, Method::Deflated, totals)?;
                self.zip.write(&bytes)
            }
            None => {
                self.zip.write(&bytes)?;
                totals.map_or(Ok(()), |totals| self.zip.end_part(totals))
            }
        }
    }
}

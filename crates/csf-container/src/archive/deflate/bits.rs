//! Packs bits into bytes, the lowest first.

pub(super) struct BitWriter {
    bytes: Vec<u8>,
    /// How many of `bytes` are finished.
    length: usize,
    held: u64,
    held_bits: u8,
}

impl BitWriter {
    /// A writer of at most `bytes`.
    pub(super) fn with_room(bytes: usize) -> Self {
        Self { bytes: vec![0; bytes + size_of::<u64>()], length: 0, held: 0, held_bits: 0 }
    }

    /// Adds at most 56 bits. Storing a whole word each time needs no branch.
    #[inline(always)]
    pub(super) fn put(&mut self, value: u64, bits: u8) {
        self.held |= value << self.held_bits;
        self.held_bits += bits;
        self.bytes[self.length..self.length + 8].copy_from_slice(&self.held.to_le_bytes());
        self.length += usize::from(self.held_bits / 8);
        self.held >>= self.held_bits & !7;
        self.held_bits &= 7;
    }

    /// The whole bytes so far.
    pub(super) fn length(&self) -> usize {
        self.length
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.bytes.truncate(self.length + usize::from(self.held_bits > 0));
        self.bytes
    }
}

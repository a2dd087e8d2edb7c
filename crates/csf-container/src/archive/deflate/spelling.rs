//! Writes steps in the codes of a block.

use super::bits::BitWriter;
use super::huffman::Code;
use super::matching::{
    DISTANCES, END_OF_BLOCK, LITERALS_AND_LENGTHS, Step, extra_distance_bits, extra_length_bits,
    length_symbol,
};

/// The bits for each part of a [`Step`].
pub(super) struct Spelling {
    /// A code and its length. That of a repeat's length has the extra bits in it.
    heads: [(u32, u8); Step::HEADS],
    /// A code, its length, and its length with the extra bits. That of a byte has no bits at all.
    distances: [(u16, u8, u8); Step::DISTANCES],
    end_of_block: (u64, u8),
}

impl Spelling {
    pub(super) fn new(symbols: &Code<LITERALS_AND_LENGTHS>, distances: &Code<DISTANCES>) -> Self {
        let mut spelling = Self {
            heads: [(0, 0); _],
            distances: [(0, 0, 0); _],
            end_of_block: symbols.of(END_OF_BLOCK),
        };
        let (literals, lengths) = spelling.heads.split_at_mut(Step::FIRST_LENGTH);
        for (literal, head) in literals.iter_mut().enumerate() {
            let (code, bits) = symbols.of(literal);
            *head = (code as u32, bits);
        }
        for (beyond_shortest, head) in lengths.iter_mut().enumerate() {
            let (symbol, extra) = length_symbol(beyond_shortest as u8);
            let (code, bits) = symbols.of(symbol);
            *head = ((code | extra << bits) as u32, bits + extra_length_bits(symbol));
        }
        for (symbol, distance) in spelling.distances[..DISTANCES].iter_mut().enumerate() {
            let (code, bits) = distances.of(symbol);
            *distance = (code as u16, bits, bits + extra_distance_bits(symbol));
        }
        spelling
    }

    /// Writes the steps and ends the block. It owns `out` meanwhile, so that its bits stay in registers.
    pub(super) fn put(&self, mut out: BitWriter, steps: &[Step]) -> BitWriter {
        for step in steps {
            let (head, head_bits) = self.heads[step.head()];
            let (code, code_bits, distance_bits) = self.distances[step.distance()];
            let distance = u64::from(code) | step.extra_distance() << code_bits;
            out.put(u64::from(head) | distance << head_bits, head_bits + distance_bits);
        }
        out.put(self.end_of_block.0, self.end_of_block.1);
        out
    }
}

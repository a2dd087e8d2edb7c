//! A quick deflater (RFC 1951): one greedy pass, then Huffman codes made for the piece. It is here because
//! zlib is either half as fast or, with its fixed codes, makes sheets a third larger.

mod bits;
mod huffman;
mod matching;
mod spelling;

use std::sync::LazyLock;

use self::bits::BitWriter;
use self::huffman::Code;
use self::matching::{DISTANCES, LITERALS_AND_LENGTHS, Matcher};
use self::spelling::Spelling;

/// The order in which a block gives the lengths of the codes for code lengths (3.2.7).
const LENGTH_ORDER: [usize; 19] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/// Values of `BTYPE` (3.2.3).
const BLOCK_WITH_FIXED_CODES: u64 = 1;
const BLOCK_WITH_OWN_CODES: u64 = 2;

const LONGEST_CODE: u8 = 15;
const LONGEST_CODE_FOR_LENGTHS: u8 = 7;

/// For a shorter piece, making codes takes longer than all the rest, and they save few bytes.
const WORTH_OWN_CODES: usize = 1 << 10;

/// The codes that every inflater knows (3.2.6).
static FIXED_CODES: LazyLock<Spelling> = LazyLock::new(|| {
    let length = |symbol| match symbol {
        144..256 => 9,
        256..280 => 7,
        _ => 8,
    };
    let symbols = (0..LITERALS_AND_LENGTHS).map(|symbol| (symbol, length(symbol)));
    let distances = (0..DISTANCES).map(|symbol| (symbol, 5));
    Spelling::new(&Code::of_lengths(symbols), &Code::of_lengths(distances))
});

/// Whether more of the same stream follows a piece.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Piece {
    Inner,
    Last,
}

#[derive(Default)]
pub(super) struct Deflater {
    matcher: Matcher,
}

impl Deflater {
    /// Deflates `input`, which is under 8 MiB, on its own and into whole bytes, so that the pieces of a
    /// stream can be joined.
    pub(super) fn deflate(&mut self, input: &[u8], piece: Piece) -> Vec<u8> {
        let parsed = self.matcher.parse(input);
        let start = |room, kind| {
            let mut out = BitWriter::with_room(room + 512);
            out.put(u64::from(piece == Piece::Last) | kind << 1, 3);
            out
        };
        let mut out = if input.len() < WORTH_OWN_CODES {
            // No fixed code takes over nine bits for a byte.
            FIXED_CODES.put(start(input.len() * 9 / 8, BLOCK_WITH_FIXED_CODES), parsed.steps)
        } else {
            let symbols = Code::new(&parsed.symbols, LONGEST_CODE);
            let distances = Code::new(&parsed.distances, LONGEST_CODE);
            let bits = symbols.cost(&parsed.symbols, matching::extra_length_bits)
                + distances.cost(&parsed.distances, matching::extra_distance_bits);
            let mut out = start(bits / 8, BLOCK_WITH_OWN_CODES);
            put_codes(&mut out, &symbols, &distances);
            Spelling::new(&symbols, &distances).put(out, parsed.steps)
        };
        if out.length() >= input.len() {
            return stored(input, piece);
        }
        if piece == Piece::Last {
            return out.finish();
        }
        // An empty stored block ends on a byte.
        out.put(0, 3);
        let mut bytes = out.finish();
        bytes.extend([0, 0, 0xFF, 0xFF]);
        bytes
    }
}

/// The head of a block with codes of its own (3.2.7).
fn put_codes(
    out: &mut BitWriter,
    symbols: &Code<LITERALS_AND_LENGTHS>,
    distances: &Code<DISTANCES>,
) {
    let (symbols, distances) = (symbols.used_lengths(), distances.used_lengths());
    // Each is a symbol, its extra bits and their count.
    let mut steps = Vec::with_capacity(symbols.len() + distances.len());
    for run in [symbols, distances].concat().chunk_by(|a, b| a == b) {
        let length = usize::from(run[0]);
        let mut left = run.len();
        while left > 0 {
            let (step, covered) = match left {
                11.. if length == 0 => ((18, left.min(138) - 11, 7), left.min(138)),
                3.. if length == 0 => ((17, left - 3, 3), left),
                3.. if left < run.len() => ((16, left.min(6) - 3, 2), left.min(6)),
                _ => ((length, 0, 0), 1),
            };
            steps.push(step);
            left -= covered;
        }
    }
    let mut counts = [0; LENGTH_ORDER.len()];
    steps.iter().for_each(|&(symbol, ..)| counts[symbol] += 1);
    let code = Code::new(&counts, LONGEST_CODE_FOR_LENGTHS);
    let last = LENGTH_ORDER.iter().rposition(|&symbol| code.of(symbol).1 > 0).unwrap_or(0).max(3);
    out.put((symbols.len() - 257) as u64, 5);
    out.put((distances.len() - 1) as u64, 5);
    out.put((last - 3) as u64, 4);
    LENGTH_ORDER[..=last].iter().for_each(|&symbol| out.put(code.of(symbol).1.into(), 3));
    for (symbol, extra, extra_bits) in steps {
        let (code, bits) = code.of(symbol);
        out.put(code | (extra as u64) << bits, bits + extra_bits);
    }
}

/// The bytes as they are (3.2.4).
fn stored(input: &[u8], piece: Piece) -> Vec<u8> {
    let mut out = Vec::with_capacity(input.len() + 64);
    let mut rest = input;
    loop {
        let (block, after) = rest.split_at(rest.len().min(u16::MAX.into()));
        let length = block.len() as u16;
        out.push(u8::from(after.is_empty() && piece == Piece::Last));
        out.extend([length, !length].map(u16::to_le_bytes).as_flattened());
        out.extend(block);
        if after.is_empty() {
            return out;
        }
        rest = after;
    }
}

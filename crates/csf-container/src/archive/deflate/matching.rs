//! Finds what repeats, and counts the symbols that will stand for it (RFC 1951, 3.2.5).

/// The last two never come, but have a place in the fixed code.
pub(super) const LITERALS_AND_LENGTHS: usize = 288;
pub(super) const DISTANCES: usize = 30;
pub(super) const END_OF_BLOCK: usize = 256;

const SHORTEST: usize = 3;
const LONGEST: usize = 258;
const SYMBOL_OF_LONGEST: usize = 285;
const FURTHEST: usize = 1 << 15;

/// How many bytes must repeat. With fewer, the digits of numbers match by chance, which saves nothing.
const HASHED: u32 = 5;
const HASH_BITS: u32 = 14;

/// A byte as it is, or a repeat. Both have the same form, so that writing them needs no branch.
/// From the lowest bit: nine of the head, five of the distance's symbol, and from 16 on its extra bits.
#[derive(Clone, Copy)]
pub(super) struct Step(u32);

impl Step {
    /// How many values [`head`](Self::head) and [`distance`](Self::distance) can have.
    pub(super) const HEADS: usize = 512;
    pub(super) const DISTANCES: usize = 32;
    /// The head of the shortest repeat.
    pub(super) const FIRST_LENGTH: usize = 256;

    #[inline(always)]
    fn literal(byte: u8) -> Self {
        Self(u32::from(byte) | (DISTANCES as u32) << 9)
    }

    #[inline(always)]
    fn repeat(length: usize, distance: u16) -> Self {
        let (symbol, extra) = distance_symbol(distance);
        Self((length - SHORTEST + Self::FIRST_LENGTH) as u32 | symbol << 9 | extra << 16)
    }

    /// The byte, or the length of the repeat from [`FIRST_LENGTH`](Self::FIRST_LENGTH) on.
    #[inline(always)]
    pub(super) fn head(self) -> usize {
        self.0 as usize % Self::HEADS
    }

    /// The symbol of the distance. A byte has one that the format does not know.
    #[inline(always)]
    pub(super) fn distance(self) -> usize {
        (self.0 >> 9) as usize % Self::DISTANCES
    }

    #[inline(always)]
    pub(super) fn extra_distance(self) -> u64 {
        (self.0 >> 16).into()
    }
}

pub(super) struct Matcher {
    /// The low bits of the latest place with each hash. A wrong place only fails to match.
    latest: Box<[u16; 1 << HASH_BITS]>,
    steps: Vec<Step>,
}

/// The steps that make up an input, and how often each symbol comes in them.
pub(super) struct Parsed<'m> {
    pub(super) steps: &'m [Step],
    pub(super) symbols: [u32; LITERALS_AND_LENGTHS],
    pub(super) distances: [u32; DISTANCES],
}

impl Default for Matcher {
    fn default() -> Self {
        Self { latest: Box::new([0; _]), steps: Vec::new() }
    }
}

impl Matcher {
    /// What it finds depends on `input` alone, so it does not matter which thread has which piece.
    pub(super) fn parse(&mut self, input: &[u8]) -> Parsed<'_> {
        let latest = &mut *self.latest;
        // A short input clears and uses only some of the table.
        let mask = (input.len().next_power_of_two() * 2).min(latest.len()) - 1;
        latest[..=mask].fill(0);
        let mut steps = std::mem::take(&mut self.steps);
        steps.clear();
        steps.reserve(input.len() / 2);
        let (mut symbols, mut distances) = ([0; _], [0; Step::DISTANCES]);
        let mut at = 0;
        while let Some(word) = word_at(input, at) {
            let slot = &mut latest[hash(word) & mask];
            let distance = (at as u16).wrapping_sub(std::mem::replace(slot, at as u16));
            let from = at.wrapping_sub(distance.into());
            let Some(earlier) = word_at(input, from) else { break };
            let differs = earlier ^ word;
            if differs << (64 - 8 * HASHED) != 0
                || usize::from(distance).wrapping_sub(1) >= FURTHEST
            {
                symbols[usize::from(word as u8)] += 1;
                steps.push(Step::literal(word as u8));
                at += 1;
                continue;
            }
            let length = match differs {
                0 => (8 + common_length(&input[from + 8..], &input[at + 8..])).min(LONGEST),
                _ => differs.trailing_zeros() as usize / 8,
            };
            let step = Step::repeat(length, distance);
            symbols[length_symbol((length - SHORTEST) as u8).0] += 1;
            distances[step.distance()] += 1;
            steps.push(step);
            at += length;
        }
        for &literal in &input[at..] {
            symbols[usize::from(literal)] += 1;
            steps.push(Step::literal(literal));
        }
        symbols[END_OF_BLOCK] = 1;
        self.steps = steps;
        Parsed { steps: &self.steps, symbols, distances: std::array::from_fn(|at| distances[at]) }
    }
}

#[inline(always)]
fn word_at(input: &[u8], at: usize) -> Option<u64> {
    input.get(at..)?.first_chunk().map(|&word| u64::from_le_bytes(word))
}

#[inline(always)]
fn hash(word: u64) -> usize {
    ((word << (64 - 8 * HASHED)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - HASH_BITS)) as usize
}

/// How many bytes are the same, or at least [`LONGEST`]. The last few of the input are not compared.
#[inline(always)]
fn common_length(earlier: &[u8], later: &[u8]) -> usize {
    let mut length = 0;
    for (earlier, later) in earlier.as_chunks().0.iter().zip(later.as_chunks().0).take(LONGEST / 8)
    {
        match u64::from_le_bytes(*earlier) ^ u64::from_le_bytes(*later) {
            0 => length += 8,
            differs => return length + differs.trailing_zeros() as usize / 8,
        }
    }
    length
}

/// For each length from the shortest on, its symbol, counted from that of the shortest. A length is given
/// as its highest bit, the two below that, and the rest as extra bits.
static LENGTH_GROUPS: [u8; 256] = {
    let mut groups = [(SYMBOL_OF_LONGEST - END_OF_BLOCK - 1) as u8; 256];
    let mut beyond_shortest = 0_u8;
    while beyond_shortest < u8::MAX {
        let extra_bits = (beyond_shortest | 4).ilog2() as u8 - 2;
        groups[beyond_shortest as usize] = 4 * extra_bits + (beyond_shortest >> extra_bits);
        beyond_shortest += 1;
    }
    groups
};

/// The symbol for a length, and the value of its extra bits.
#[inline(always)]
pub(super) fn length_symbol(beyond_shortest: u8) -> (usize, u64) {
    let symbol = END_OF_BLOCK + 1 + usize::from(LENGTH_GROUPS[usize::from(beyond_shortest)]);
    (symbol, u64::from(beyond_shortest) & !(!0 << extra_length_bits(symbol)))
}

/// The symbol for a distance, and the value of its extra bits. A distance is given as its highest bit, the
/// one below that, and the rest as extra bits.
#[inline(always)]
fn distance_symbol(distance: u16) -> (u32, u32) {
    let number = u32::from(distance) - 1;
    let extra_bits = (number | 2).ilog2() - 1;
    (2 * extra_bits + (number >> extra_bits), number & !(!0 << extra_bits))
}

#[inline(always)]
pub(super) fn extra_length_bits(symbol: usize) -> u8 {
    if (261..SYMBOL_OF_LONGEST).contains(&symbol) { (symbol - 261) as u8 / 4 } else { 0 }
}

#[inline(always)]
pub(super) fn extra_distance_bits(symbol: usize) -> u8 {
    (symbol as u8 / 2).saturating_sub(1)
}

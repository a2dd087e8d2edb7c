//! Canonical Huffman codes of a bounded length (RFC 1951, 3.2.2).

/// Enough for the number of any symbol.
const SYMBOL_BITS: u32 = 9;

/// A code for each of `N` symbols.
pub(super) struct Code<const N: usize> {
    /// With the first bit lowest, as they are written.
    codes: [u16; N],
    lengths: [u8; N],
}

impl<const N: usize> Code<N> {
    /// The code for symbols that come so often, which is less than 2^23 times.
    pub(super) fn new(counts: &[u32; N], longest: u8) -> Self {
        // Each has a count above its symbol, as numbers sort much faster than pairs.
        let (mut keys, mut used) = ([0; N], 0);
        for (symbol, &count) in (0..).zip(counts) {
            keys[used] = count << SYMBOL_BITS | symbol;
            used += usize::from(count > 0);
        }
        // Some inflaters refuse a code of one symbol.
        for symbol in
            (0..N).filter(|&symbol| counts[symbol] == 0).take(2_usize.saturating_sub(used))
        {
            keys[used] = symbol as u32;
            used += 1;
        }
        let keys = &mut keys[..used];
        keys.sort_unstable();
        let mut weights = [0; N];
        let weights = &mut weights[..used];
        weights.iter_mut().zip(&*keys).for_each(|(weight, key)| *weight = key >> SYMBOL_BITS);
        let depths = loop {
            // The lightest leaf is the deepest.
            let depths = depths::<N>(weights);
            if depths[0] <= longest {
                break depths;
            }
            // Evening the weights out makes the tree flatter, and keeps their order.
            weights.iter_mut().for_each(|weight| *weight = *weight / 4 + 1);
        };
        Self::of_lengths(keys.iter().map(|key| (key % (1 << SYMBOL_BITS)) as usize).zip(depths))
    }

    /// The code in which each of these symbols has that length.
    pub(super) fn of_lengths(lengths: impl Iterator<Item = (usize, u8)>) -> Self {
        let mut code = Self { codes: [0; N], lengths: [0; N] };
        let mut next = [0_u16; 17];
        for (symbol, length) in lengths {
            code.lengths[symbol] = length;
            next[usize::from(length) + 1] += 1;
        }
        for length in 1..16 {
            next[length] = (next[length - 1] + next[length]).wrapping_shl(1);
        }
        for (code, &length) in code.codes.iter_mut().zip(&code.lengths).filter(|(_, l)| **l > 0) {
            *code = next[usize::from(length)].reverse_bits() >> (16 - length);
            next[usize::from(length)] += 1;
        }
        code
    }

    /// The code of a symbol, and its length.
    #[inline(always)]
    pub(super) fn of(&self, symbol: usize) -> (u64, u8) {
        (self.codes[symbol].into(), self.lengths[symbol])
    }

    /// The lengths, up to the last symbol that has a code.
    pub(super) fn used_lengths(&self) -> &[u8] {
        let end = self.lengths.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1);
        &self.lengths[..end]
    }

    /// The bits that so many symbols take, each with its extra bits.
    pub(super) fn cost(&self, counts: &[u32; N], extra_bits: impl Fn(usize) -> u8) -> usize {
        let bits = |symbol| usize::from(self.lengths[symbol] + extra_bits(symbol));
        (0..N).map(|symbol| counts[symbol] as usize * bits(symbol)).sum()
    }
}

/// The depth of each leaf in the best tree, for two or more rising weights. The inner nodes are made in
/// rising order too, so the lightest node is always first among the leaves or first among them.
fn depths<const N: usize>(leaves: &[u32]) -> [u8; N] {
    let root = leaves.len() - 2;
    // A node that has not been made yet is too heavy to be taken.
    let mut weights = [u32::MAX; N];
    let (mut leaf_parents, mut inner_parents) = ([0_u16; N], [0_u16; N]);
    let (mut leaf, mut inner) = (0, 0);
    for node in 0..=root {
        let mut sum = 0;
        for _ in 0..2 {
            // Which is lighter cannot be predicted, so both get the parent and one keeps it.
            let weight = leaves.get(leaf).copied().unwrap_or(u32::MAX);
            if let Some(parent) = leaf_parents.get_mut(leaf) {
                *parent = node as u16;
            }
            inner_parents[inner] = node as u16;
            let takes_leaf = weight <= weights[inner];
            sum += weight.min(weights[inner]);
            leaf += usize::from(takes_leaf);
            inner += usize::from(!takes_leaf);
        }
        weights[node] = sum;
    }
    let mut inner_depths = [0_u8; N];
    for node in (0..root).rev() {
        inner_depths[node] = inner_depths[usize::from(inner_parents[node])].saturating_add(1);
    }
    let mut depths = [0; N];
    for (depth, &parent) in depths.iter_mut().zip(&leaf_parents[..leaves.len()]) {
        *depth = inner_depths[usize::from(parent)].saturating_add(1);
    }
    depths
}

//! Searches eight bytes at once. Most names, values and texts are so short that calling `memchr`, or
//! mispredicting the end of a loop, would take longer than the search.

const ONES: u64 = u64::from_le_bytes([1; 8]);
const TOP_BITS: u64 = ONES << 7;

/// The top bit of each byte of `word` that is `byte`.
#[inline(always)]
pub(super) fn all_marks(word: u64, byte: u8) -> u64 {
    let differs = word ^ (ONES * u64::from(byte));
    !((differs & !TOP_BITS).wrapping_add(!TOP_BITS) | differs) & TOP_BITS
}

/// The top bit of the first byte of `word` that is under `bound` or one of `bytes`. Later bytes may be
/// marked wrongly, as that one borrows from them. `bound` is at most 0x80.
#[inline(always)]
pub fn first_mark<const N: usize>(word: u64, bound: u8, bytes: [u8; N]) -> u64 {
    let under = |word: u64, bound: u8| word.wrapping_sub(ONES * u64::from(bound)) & !word;
    let equal = |byte: u8| under(word ^ (ONES * u64::from(byte)), 1);
    bytes.into_iter().fold(under(word, bound), |marks, byte| marks | equal(byte)) & TOP_BITS
}

/// The place of the first byte that is under `bound` or one of `bytes`.
#[inline(always)]
pub(super) fn find<const N: usize>(text: &str, bound: u8, bytes: [u8; N]) -> Option<usize> {
    let (words, rest) = text.as_bytes().as_chunks();
    for (index, &word) in words.iter().enumerate() {
        if let marks @ 1.. = first_mark(u64::from_le_bytes(word), bound, bytes) {
            return Some(8 * index + marks.trailing_zeros() as usize / 8);
        }
    }
    let is_sought = |&byte: &u8| byte < bound || bytes.into_iter().any(|sought| sought == byte);
    Some(8 * words.len() + rest.iter().position(is_sought)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_searched_as_bytes_are() {
        const SOUGHT: [u8; 3] = [b'"', b'&', 0xEF];
        let characters = || ('\0'..'\u{100}').chain(['\u{EFFF}', '\u{FFFE}']);
        for (filler, other) in characters().flat_map(|c| characters().map(move |other| (c, other)))
        {
            for count in [0, 1, 7, 8, 18] {
                let text = format!("{}{other}{filler}{filler}", filler.to_string().repeat(count));
                let expected = text.bytes().position(|byte| byte < b' ' || SOUGHT.contains(&byte));
                assert_eq!(find(&text, b' ', SOUGHT), expected, "{text:?}");
            }
        }
    }
}

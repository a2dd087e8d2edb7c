//! Looks at eight bytes at once. Lengths vary from cell to cell, so a loop's end would be mispredicted.

use csf_container::xml::first_mark;

const ONES: u64 = u64::from_le_bytes([1; 8]);

/// How many of the bytes are digits before any is not, and their value.
#[inline(always)]
pub(super) fn leading_digits(bytes: [u8; 8]) -> (usize, u32) {
    let digits = u64::from_le_bytes(bytes) ^ (ONES * u64::from(b'0'));
    // A byte over 9 has its top bit set, or gains it. A carry only reaches the bytes after one of those.
    let others = (digits | digits.wrapping_add(ONES * (0x80 - 10))) & (ONES << 7);
    let count = others.trailing_zeros() / 8;
    // With zeros in front, neighbours are joined into numbers of two digits, of four, and of eight.
    let padded = digits.checked_shl(64 - 8 * count).unwrap_or(0);
    let pairs = (padded.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    (count as usize, (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32)
}

/// Most runs are short, and for those a test of eight bytes at once costs less than calling `memchr`.
#[inline]
pub(super) fn run_length(bytes: &[u8]) -> Option<usize> {
    const WORDS: usize = 4;
    let Some(start) = bytes.first_chunk::<{ 8 * WORDS }>() else { return long_run_length(bytes) };
    for (index, &word) in start.as_chunks::<8>().0.iter().enumerate() {
        let found = first_mark(u64::from_le_bytes(word), 0, *b"<&\r");
        if found != 0 {
            return Some(8 * index + found.trailing_zeros() as usize / 8);
        }
    }
    long_run_length(bytes)
}

fn long_run_length(bytes: &[u8]) -> Option<usize> {
    memchr::memchr3(b'<', b'&', b'\r', bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_end_at_any_other_byte() {
        for end in (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit()) {
            for (count, value) in
                [0, 9, 90, 901, 9012, 90_123, 901_239, 9_012_399].into_iter().enumerate()
            {
                let mut bytes = *b"90123999";
                bytes[count] = end;
                assert_eq!(leading_digits(bytes), (count, value), "{bytes:?}");
            }
        }
        assert_eq!(leading_digits(*b"99999999"), (8, 99_999_999));
    }

    #[test]
    fn a_run_ends_where_memchr_says() {
        for filler in 0..=u8::MAX {
            for end in [b'<', b'&', b'\r'] {
                for place in 0..40 {
                    let mut bytes = [filler; 40];
                    bytes[place] = end;
                    assert_eq!(run_length(&bytes), long_run_length(&bytes), "{bytes:?}");
                }
            }
        }
    }
}

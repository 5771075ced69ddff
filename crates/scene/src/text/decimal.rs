//! A fast parser for the short decimal numbers that large tables are made of.

/// The powers of ten. As a `const`, they would be copied to the stack for every number.
static TENS: [u64; 16] = {
    let (mut tens, mut power) = ([1; _], 1);
    while power < tens.len() {
        (tens[power], power) = (10 * tens[power - 1], power + 1);
    }
    tens
};

/// A 1 in each byte of a word.
const ONES: u64 = u64::MAX / 255;

/// Parses a number of up to 15 characters after its sign, and returns whether it has a point. A
/// double holds both the digits and the power of ten exactly, so their quotient is rounded
/// correctly.
#[inline(always)]
pub(crate) fn short_decimal(text: &str) -> Option<(f64, bool)> {
    let is_negative = text.starts_with('-');
    let unsigned = &text.as_bytes()[usize::from(is_negative)..];
    let (digits, decimals) = match unsigned.len() {
        1..=8 if unsigned != b"." => up_to_eight(unsigned)?,
        len @ 9..=15 => {
            let (head, tail) = unsigned.split_at(len - 8);
            match (up_to_eight(head)?, up_to_eight(tail)?) {
                ((high, None), (low, Some(decimals))) => (high * TENS[7] + low, Some(decimals)),
                ((high, decimals), (low, None)) => {
                    (high * TENS[8] + low, decimals.map(|count| count + 8))
                }
                _ => return None,
            }
        }
        _ => return None,
    };
    let value = digits as i64 as f64 / TENS[decimals.unwrap_or(0) % TENS.len()] as i64 as f64;
    Some((f64::from_bits(value.to_bits() | u64::from(is_negative) << 63), decimals.is_some()))
}

/// Parses one to eight digits with at most one point among them, all at once in one word. Returns
/// the digits as a whole number, and how many follow the point if there is one.
#[inline(always)]
fn up_to_eight(bytes: &[u8]) -> Option<(u64, Option<usize>)> {
    // Step 1: load the bytes with reads that may overlap, so that the last is in the highest byte.
    // Subtracting '0' then leaves each digit's value, and zeros before the first.
    let len = bytes.len();
    let word = match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&first), Some(&last)) => {
            u64::from(u32::from_le_bytes(first))
                | u64::from(u32::from_le_bytes(last)) << (8 * (len - 4))
        }
        _ => [0, len / 2, len - 1]
            .iter()
            .fold(0, |word, &at| word | u64::from(bytes[at]) << (8 * at)),
    };
    let word = (word ^ (ONES * u64::from(b'0'))) << (8 * (8 - len));

    // Step 2: take out the first byte that is not a digit, which must be the point.
    let above_nine = |word: u64| (word.wrapping_add(ONES * 0x76) | word) & (ONES * 0x80);
    let (mut digits, mut decimals) = (word, None);
    if above_nine(word) != 0 {
        let shift = above_nine(word).trailing_zeros() - 7;
        let (before, after) = (word & ((1 << shift) - 1), word >> shift >> 8 << 8 << shift);
        (digits, decimals) = (before << 8 | after, Some(7 - shift as usize / 8));
        if (word >> shift) as u8 != b'.' ^ b'0' || above_nine(digits) != 0 {
            return None;
        }
    }

    // Step 3: join neighbouring digits, then pairs, and then fours.
    let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((fours & 0xffff) * 10_000 + (fours >> 32), decimals))
}

#[cfg(test)]
mod tests {
    #[test]
    fn short_decimals_are_what_the_standard_library_reads() {
        let (mut rng, mut taken) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..100_000 {
            let text: String = (0..rng.usize(..18))
                .filter_map(|_| {
                    rng.choice(
                        "012345678901234567890123456789012345678901234567890123456789.....--e/:é"
                            .chars()
                            .collect::<Vec<_>>(),
                    )
                })
                .collect();
            if let Some((value, has_point)) = super::short_decimal(&text) {
                assert_eq!(
                    (text.parse().map(f64::to_bits), text.contains('.')),
                    (Ok(value.to_bits()), has_point),
                    "{text}"
                );
                taken += 1;
            } else {
                let is_plain = text.len() <= 15 && !text.contains('e');
                assert!(!is_plain || text.parse::<f64>().is_err(), "{text}");
            }
        }
        assert!(taken > 20_000);
    }
}

//! Finding the highest count that holds, although any one timing may be too slow by chance.

use ellipse_raster::MAX_SHAPES;

/// The search ends when the counts that hold and miss are within this share, which is about noise.
const PRECISION: f64 = 0.02;

/// Doubles the count until one misses, and then bisects.
///
/// Other programs can only slow a frame down, so one timing proves that a count holds, but not that
/// it misses. A miss is timed again at once. The miss that bounds the answer is timed once more at
/// the end, when a slow spell has had time to pass.
pub(super) fn search<E>(
    first: usize,
    mut holds: impl FnMut(usize) -> Result<bool, E>,
) -> Result<usize, E> {
    // The misses are in falling order.
    let (mut held, mut misses) = (0, Vec::new());
    loop {
        let count = match misses.last() {
            None if held == MAX_SHAPES => return Ok(held),
            None if held == 0 => first.max(1),
            None => (2 * held).min(MAX_SHAPES),
            Some(&miss) if (miss - held) as f64 > (PRECISION * held as f64).max(1.0) => {
                held.midpoint(miss)
            }
            Some(&miss) if holds(miss)? => {
                held = miss;
                misses.pop();
                continue;
            }
            Some(_) => return Ok(held),
        };
        if holds(count)? || holds(count)? { held = count } else { misses.push(count) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_near(found: Result<usize, ()>, limit: usize) {
        let found = found.unwrap();
        assert!(found <= limit && found as f64 >= 0.98 * limit as f64, "{found} for {limit}");
    }

    #[test]
    fn the_search_finds_any_limit_from_any_start() {
        for (first, limit) in [
            (1000, 0),
            (1000, 1),
            (1000, 37),
            (1000, 1_234_567),
            (9_000_000, 5000),
            (0, MAX_SHAPES),
        ] {
            assert_near(search(first, |count| Ok(count <= limit)), limit);
        }
    }

    #[test]
    fn a_slow_spell_on_the_way_does_not_lower_the_answer() {
        for start in 0..7 {
            for length in 1..10 {
                let mut timings = 0..;
                let mut is_slow = || (start..start + length).contains(&timings.next().unwrap());
                assert_near(search(1000, |count| Ok(!is_slow() && count <= 90_000)), 90_000);
            }
        }
    }
}

//! The name that a slip was probably meant to be.

use alloc::vec::Vec;

/// Longer names are not compared, so that a hostile one costs nothing.
const LONGEST: usize = 64;

/// The candidate that takes the fewest edits to reach, in any case, unless half of it would have to change.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let near =
        candidates.filter(|candidate| candidate.len().max(name.len()) <= LONGEST).filter_map(|candidate| {
            let edits = distance(name.as_bytes(), candidate.as_bytes());
            (2 * edits <= candidate.len().max(name.len())).then_some((edits, candidate))
        });
    near.min_by_key(|&(edits, _)| edits).map(|(_, candidate)| candidate)
}

/// Levenshtein's distance, one row at a time.
fn distance(from: &[u8], to: &[u8]) -> usize {
    let mut row: Vec<usize> = (0..=to.len()).collect();
    for byte in from {
        let mut diagonal = row[0];
        row[0] += 1;
        for (index, other) in to.iter().enumerate() {
            let replaced = diagonal + usize::from(!byte.eq_ignore_ascii_case(other));
            diagonal = row[index + 1];
            row[index + 1] = replaced.min(diagonal + 1).min(row[index] + 1);
        }
    }
    row[to.len()]
}

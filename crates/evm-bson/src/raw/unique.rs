//! Finding duplicate names: a cheap filter while reading, and an exact search only if it fires.

use alloc::{collections::BinaryHeap, vec::Vec};

use super::Elements;

/// A one-hash Bloom filter over the names of one document.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NameFilter {
    bits: [u64; 4],
    collisions: u64,
}

impl NameFilter {
    #[inline(always)]
    pub(crate) fn add(&mut self, name: &[u8]) {
        let sample = match (name.first(), name.get(name.len() / 2), name.last()) {
            (Some(&first), Some(&middle), Some(&last)) => [first, middle, last, name.len() as u8],
            _ => [0; 4],
        };
        let hash = u32::from_le_bytes(sample).wrapping_mul(0x9E37_79B1) >> 24;
        let (word, bit) = (&mut self.bits[hash as usize / 64], 1 << (hash % 64));
        self.collisions |= *word & bit;
        *word |= bit;
    }

    #[inline]
    pub(crate) fn may_repeat(&self) -> bool {
        self.collisions != 0
    }
}

/// The offset of the first element that repeats an earlier name, up to the first broken element.
pub(crate) fn first_duplicate(mut elements: Elements<'_>) -> Option<usize> {
    let elements = core::iter::from_fn(move || elements.next_outlined()?.ok())
        .map(|element| (element.name_bytes(), element.offset()));
    // Counting first is one more pass, but it spares a list of hashes as large as the table.
    let count = elements.clone().count();
    if hashes_differ(count, elements.clone().map(|(name, _)| fnv1a(name))) {
        return None;
    }
    let names: Vec<(&[u8], usize)> = elements.collect();
    // Heapsort takes n log n steps whatever the names are, and is a tenth of `sort`'s code.
    let sorted = BinaryHeap::from(names).into_sorted_vec();
    sorted.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].1).min()
}

/// True proves that no name repeats. Gives up on long probe runs, so chosen names cannot make it quadratic.
fn hashes_differ(count: usize, hashes: impl Iterator<Item = u64>) -> bool {
    let slots = (count * 2 + 2).next_power_of_two();
    let mut table = alloc::vec![0u32; slots];
    let mut probes_left = count * 4 + 16;
    for hash in hashes {
        let mut slot = (hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize & (slots - 1);
        let mark = (hash ^ hash >> 32) as u32 | 1;
        while table[slot] != 0 {
            if table[slot] == mark || probes_left == 0 {
                return false;
            }
            probes_left -= 1;
            slot = (slot + 1) & (slots - 1);
        }
        table[slot] = mark;
    }
    true
}

fn fnv1a(name: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
    name.iter().fold(0xCBF2_9CE4_8422_2325, step)
}

//! The order in which OpenSCAD 2021.01 evaluates a call's arguments.
//!
//! It keeps them in a hash table keyed by parameter name and walks that. The order shows in echoes,
//! in `rands`, and in whether one argument sees another's `$` variable, so it is reproduced here as
//! the 64-bit GNU C++ library gives it.

use crate::syntax::ast::Name;

/// The table grows to the next of these when it has as many entries as buckets.
const BUCKET_COUNTS: [u64; 6] = [13, 29, 59, 127, 257, 541];

/// `pairs` are in the order in which their names were first given.
pub fn openscad_order<T: Copy>(pairs: &[(Name, T)]) -> Vec<(Name, T)> {
    let mut sizes = BUCKET_COUNTS.into_iter();
    let mut buckets = 0;
    let mut table: Vec<(u64, (Name, T))> = Vec::with_capacity(pairs.len());
    for &pair in pairs {
        if table.len() as u64 == buckets {
            buckets = sizes.next().unwrap_or(buckets * 2);
            for entry in std::mem::take(&mut table) {
                insert(&mut table, entry, buckets);
            }
        }
        insert(&mut table, (murmur2(pair.0.as_bytes()), pair), buckets);
    }
    table.into_iter().map(|(_, pair)| pair).collect()
}

/// An entry goes before the others of its bucket, or first of all if its bucket is empty.
fn insert<T>(table: &mut Vec<(u64, T)>, entry: (u64, T), buckets: u64) {
    let neighbour = table.iter().position(|(hash, _)| hash % buckets == entry.0 % buckets);
    table.insert(neighbour.unwrap_or(0), entry);
}

/// MurmurHash64A, with the C++ library's seed.
fn murmur2(bytes: &[u8]) -> u64 {
    const SEED: u64 = 0xc70f_6907;
    const FACTOR: u64 = 0xc6a4_a793_5bd1_e995;
    let stir = |word: u64| word ^ (word >> 47);
    let mut hash = SEED ^ (bytes.len() as u64).wrapping_mul(FACTOR);
    for chunk in bytes.chunks(8) {
        let word = chunk.iter().rev().fold(0, |word: u64, &byte| word << 8 | u64::from(byte));
        let mixed = if chunk.len() == 8 { stir(word.wrapping_mul(FACTOR)).wrapping_mul(FACTOR) } else { word };
        hash = (hash ^ mixed).wrapping_mul(FACTOR);
    }
    stir(stir(hash).wrapping_mul(FACTOR))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(names: &str) -> String {
        let pairs: Vec<_> = names.split(' ').map(|name| (Name::from(name), ())).collect();
        openscad_order(&pairs).iter().map(|(name, ())| name.as_str()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn arguments_run_in_the_order_that_openscad_was_seen_to_use() {
        assert_eq!(order("a b c d e"), "e c b d a");
        assert_eq!(order("e a d b c"), "c b d a e");
        assert_eq!(order("zeta alpha mid"), "mid alpha zeta");
    }
}

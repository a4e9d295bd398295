//! The Mersenne Twister, made cheap for models that seed it anew for every few numbers, as noise and hashes do.
//!
//! Seeding fills 624 words, each from the one before, and the first draw stirs them all. But draw `k` of the first
//! 227 reads only the seeded words `k`, `k + 1` and `k + 397`, so two running words can stand in for the state.

use rand_mt::Mt;

const STATE_WORDS: u32 = 624;

/// How far ahead the third word of a draw is.
const LEAD: u32 = 397;

/// Noise comes back to the same seeds, so the leading word of this many is kept.
const REMEMBERED_SEEDS: usize = 4096;

/// The generator behind `rands`. A call without a seed carries on from the last call.
#[derive(Clone)]
pub struct Random {
    seed: u32,
    /// How many numbers came from `words`, which are the seeded words `drawn` and `drawn + LEAD`.
    drawn: u32,
    words: [u32; 2],
    /// The whole state, once `words` no longer suffice.
    whole: Option<Box<Mt>>,
    /// Seeds with their word `LEAD`, each at the place that its hash gives.
    remembered: Vec<Option<(u32, u32)>>,
}

fn seeded_word(previous: u32, index: u32) -> u32 {
    (previous ^ previous >> 30).wrapping_mul(1_812_433_253).wrapping_add(index)
}

fn leading_word(seed: u32) -> u32 {
    (1..=LEAD).fold(seed, seeded_word)
}

impl Random {
    pub fn new(seed: u32) -> Self {
        Self { seed, drawn: 0, words: [seed, leading_word(seed)], whole: None, remembered: Vec::new() }
    }

    pub(super) fn reseed(&mut self, seed: u32) {
        self.remembered.resize(REMEMBERED_SEEDS, None);
        let place = &mut self.remembered[(seed.wrapping_mul(0x9E37_79B9) >> 16) as usize % REMEMBERED_SEEDS];
        let leading = place.filter(|known| known.0 == seed).map_or_else(|| leading_word(seed), |known| known.1);
        *place = Some((seed, leading));
        (self.seed, self.drawn, self.words, self.whole) = (seed, 0, [seed, leading], None);
    }

    pub(super) fn draw(&mut self) -> u32 {
        if self.drawn + LEAD == STATE_WORDS {
            let caught_up = || {
                let mut whole = Box::new(Mt::new(self.seed));
                for _ in 0..self.drawn {
                    whole.next_u32();
                }
                whole
            };
            return self.whole.get_or_insert_with(caught_up).next_u32();
        }
        let [own, leading] = self.words;
        self.drawn += 1;
        self.words = [seeded_word(own, self.drawn), seeded_word(leading, self.drawn + LEAD)];
        let joined = own & 0x8000_0000 | self.words[0] & 0x7FFF_FFFF;
        temper(leading ^ joined >> 1 ^ if joined & 1 == 1 { 0x9908_B0DF } else { 0 })
    }
}

fn temper(mut word: u32) -> u32 {
    word ^= word >> 11;
    word ^= word << 7 & 0x9D2C_5680;
    word ^= word << 15 & 0xEFC6_0000;
    word ^ word >> 18
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_draws_are_those_of_the_whole_twister() {
        let mut random = Random::new(7);
        let seeds = (0..3 * REMEMBERED_SEEDS as u32).map(|at| at % 5000).map(|seed| (seed, 2));
        for (seed, draws) in [(0, 1500), (u32::MAX, 228), (0, 227)].into_iter().chain(seeds) {
            random.reseed(seed);
            let mut whole = Mt::new(seed);
            assert!((0..draws).all(|_| random.draw() == whole.next_u32()), "seed {seed}");
        }
    }
}

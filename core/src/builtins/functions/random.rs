//! `rands`, with the numbers that OpenSCAD gives for each seed.

use super::twister::Random;
use super::{function, wrong_count};
use crate::builtins::{BuiltinFunction, Host};
use crate::value::{Eval, Value};

pub const TABLE: &[BuiltinFunction] = &[function("rands", rands)];

/// From 0 up to 1, made of two draws, as in GCC's C++ library.
fn fraction(random: &mut Random) -> f64 {
    let (low, high) = (f64::from(random.draw()), f64::from(random.draw()));
    ((low + high * 2f64.powi(32)) / 2f64.powi(64)).min(1f64.next_down())
}

fn rands(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let ([min, max, count] | [min, max, count, _]) = &*args else { return wrong_count(host, "rands") };
    let mut bounded = |value: &Value, complaint: &str, instead: f64| {
        value.as_number().map(|number| {
            if number.is_finite() {
                return number;
            }
            host.warn(format!("rands() {complaint}"));
            instead
        })
    };
    let mut read = || {
        let min = bounded(min, "range min cannot be infinite", -f64::MAX / 2.0)?;
        let max = bounded(max, "range max cannot be infinite", f64::MAX / 2.0)?;
        let count = bounded(count, "cannot create an infinite number of results", 1.0)?.abs() as usize;
        let seed = args.get(3).map_or(Some(None), |seed| seed.as_number().map(Some))?;
        Some((min.min(max), min.max(max), count, seed))
    };
    let Some((min, max, count, seed)) = read() else { return Ok(Value::UNDEF) };
    host.check_size(count)?;
    let random = host.random();
    if let Some(seed) = seed {
        random.reseed(hash(seed));
    }
    Ok((0..count).map(|_| if min == max { min } else { fraction(random) * (max - min) + min }).collect())
}

/// The number modulo the prime 2³¹ - 1, with its sign: Python's hash of a float, in 32 bits.
fn hash(seed: f64) -> u32 {
    const PRIME: u64 = (1 << 31) - 1;
    let magnitude = if seed.is_nan() {
        0
    } else if seed.is_infinite() {
        314_159
    } else {
        let (biased, fraction) = ((seed.to_bits() >> 52 & 0x7FF) as i64, seed.to_bits() & ((1 << 52) - 1));
        let (mantissa, exponent) = if biased == 0 { (fraction, -1074) } else { (fraction | 1 << 52, biased - 1075) };
        // Since 2³¹ is 1 modulo the prime, only the exponent modulo 31 matters.
        (((mantissa % PRIME) << exponent.rem_euclid(31)) % PRIME) as u32
    };
    if seed < 0.0 { magnitude.wrapping_neg() } else { magnitude }
}

//! Numbers as text, in OpenSCAD's two six-digit styles and at full precision.

const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
    1e21, 1e22,
];

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// Ties round up, and exponents are as short as they can be.
    Echo,
    /// C's `%g`: ties round to even, and exponents have two digits or more.
    Stream,
}

/// Appends a number as `echo` and `str` print it.
pub fn push(out: &mut String, number: f64) {
    if number.is_nan() {
        out.push_str("nan");
        return;
    }
    if number < 0.0 {
        out.push('-');
    }
    push_magnitude(out, number.abs(), Style::Echo);
}

/// Appends a number as CSG text has it in a primitive's arguments, where zero and NaN show their sign.
pub fn push_stream(out: &mut String, number: f64) {
    if number.is_sign_negative() {
        out.push('-');
    }
    if number.is_nan() { out.push_str("nan") } else { push_magnitude(out, number.abs(), Style::Stream) }
}

/// Appends an OpenSCAD expression whose value is exactly this number.
pub fn push_exact(out: &mut String, number: f64) {
    if number.is_finite() {
        let mut buffer = ryu::Buffer::new();
        let text = buffer.format_finite(number);
        out.push_str(text.strip_suffix(".0").unwrap_or(text));
    } else if number.is_nan() {
        out.push_str("(0 / 0)");
    } else {
        out.push_str(if number > 0.0 { "(1 / 0)" } else { "(-1 / 0)" });
    }
}

fn push_magnitude(out: &mut String, magnitude: f64, style: Style) {
    let whole = magnitude as u32;
    if f64::from(whole) == magnitude && whole < 1_000_000 {
        return push_whole(out, whole);
    }
    if magnitude.is_infinite() {
        return out.push_str("inf");
    }
    let (mut rounded, mut exponent) = quick_digits(magnitude).unwrap_or_else(|| exact_digits(magnitude, style));
    if rounded == 1_000_000 {
        (rounded, exponent) = (100_000, exponent + 1);
    }
    let digits = [100_000, 10_000, 1000, 100, 10, 1].map(|unit| b'0' + (rounded / unit % 10) as u8);
    let significant = digits.iter().rposition(|&digit| digit != b'0').map_or(1, |last| last + 1);
    let push_digits = |out: &mut String, before_point: usize| {
        for (place, &digit) in digits[..significant.max(before_point)].iter().enumerate() {
            if place == before_point && place > 0 {
                out.push('.');
            }
            out.push(char::from(digit));
        }
    };
    let least_plain = if style == Style::Echo { -5 } else { -4 };
    if (0..6).contains(&exponent) {
        push_digits(out, exponent as usize + 1);
    } else if (least_plain..0).contains(&exponent) {
        out.push_str(&"0.0000"[..(1 - exponent) as usize]);
        push_digits(out, 0);
    } else {
        push_digits(out, 1);
        out.push_str(if exponent < 0 { "e-" } else { "e+" });
        if style == Style::Stream && exponent.abs() < 10 {
            out.push('0');
        }
        push_whole(out, exponent.unsigned_abs());
    }
}

fn push_whole(out: &mut String, whole: u32) {
    if whole >= 10 {
        push_whole(out, whole / 10);
    }
    out.push(char::from(b'0' + (whole % 10) as u8));
}

/// Six digits and the exponent of the first, where one rounded multiplication leaves no doubt about them.
fn quick_digits(magnitude: f64) -> Option<(u32, i32)> {
    let binary_exponent = (magnitude.to_bits() >> 52) as i32 - 1023;
    // 1233 / 4096 is just under log10(2).
    let estimate = (binary_exponent * 1233) >> 12;
    let scaled_for = |exponent: i32| {
        let power = POWERS_OF_TEN.get((5 - exponent).unsigned_abs() as usize)?;
        Some(if exponent <= 5 { magnitude * power } else { magnitude / power })
    };
    let (mut scaled, mut exponent) = (scaled_for(estimate)?, estimate);
    if scaled >= 1e6 {
        (scaled, exponent) = (scaled_for(estimate + 1)?, estimate + 1);
    }
    let whole = scaled as u32;
    let fraction = scaled - f64::from(whole);
    ((1e5..1e6).contains(&scaled) && (fraction - 0.5).abs() > 1e-6)
        .then(|| (whole + u32::from(fraction > 0.5), exponent))
}

#[cold]
fn exact_digits(magnitude: f64, style: Style) -> (u32, i32) {
    // Forty digits tell a tie from its nearest neighbour.
    let text = if style == Style::Echo { format!("{magnitude:.40e}") } else { format!("{magnitude:.5e}") };
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    let mut digits = mantissa.chars().filter_map(|digit| digit.to_digit(10));
    let first_six = digits.by_ref().take(6).fold(0, |sum, digit| sum * 10 + digit);
    (first_six + u32::from(digits.next().is_some_and(|next| next >= 5)), exponent.parse().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn printed(push: fn(&mut String, f64), numbers: &[f64]) -> String {
        let mut out = String::new();
        for &number in numbers {
            push(&mut out, number);
            out.push(' ');
        }
        out.trim_end().to_owned()
    }

    #[test]
    fn echo_has_six_digits_and_rounds_ties_up() {
        let large = [100000.0, 999999.5, 1234567.0, 123456.5, 1.015625, -2.5, 1e100, f64::NEG_INFINITY];
        assert_eq!(printed(push, &large), "100000 1e+6 1.23457e+6 123457 1.01563 -2.5 1e+100 -inf");
        let small = [-0.0, 1e-5, 1e-6, 0.000012345678, 0.00000999999999, 0.1234565, 5e-324];
        assert_eq!(printed(push, &small), "0 0.00001 1e-6 0.0000123457 0.00001 0.123456 4.94066e-324");
    }

    #[test]
    fn primitives_print_as_c_does() {
        let numbers = [1234567.8, 1e-5, 1e-4, -0.0, 123456.5, -f64::NAN];
        assert_eq!(printed(push_stream, &numbers), "1.23457e+06 1e-05 0.0001 -0 123456 -nan");
    }

    #[test]
    fn exact_numbers_keep_every_digit() {
        assert_eq!(printed(push_exact, &[0.1 + 0.2, 3.0, -0.0, f64::INFINITY]), "0.30000000000000004 3 -0 (1 / 0)");
    }

    #[test]
    fn the_quick_digits_are_the_exact_ones() {
        let mut random = fastrand::Rng::with_seed(1);
        let carried =
            |(digits, exponent)| if digits == 1_000_000 { (100_000, exponent + 1) } else { (digits, exponent) };
        for _ in 0..20_000 {
            let number = (1.0 + random.f64() * 9.0) * 10f64.powi(random.i32(-15..25));
            if let Some(quick) = quick_digits(number) {
                assert_eq!(carried(quick), carried(exact_digits(number, Style::Echo)), "{number}");
            }
        }
    }
}

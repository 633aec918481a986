//! Powers and logarithms from additions and multiplications, since the standard library's differ between systems.

use super::real::Real;

/// Between 0 and `most`, with NaN as 0.
#[cfg_attr(optimized, inline(always))]
pub fn clamp<R: Real>(value: R, most: f32) -> R {
    value.at_least(value.constant(0.0)).at_most(value.constant(most))
}

/// c₀ + c₁x + c₂x² + …
#[cfg_attr(optimized, inline(always))]
pub fn polynomial<R: Real, const N: usize>(x: R, coefficients: [f32; N]) -> R {
    let mut sum = x.constant(coefficients[N - 1]);
    for i in (0..N - 1).rev() {
        sum = sum * x + coefficients[i];
    }
    sum
}

/// For positive values. The polynomials here are Chebyshev fits, good to a few millionths.
#[cfg_attr(optimized, inline(always))]
pub fn log2<R: Real>(x: R) -> R {
    let (mantissa, exponent) = x.mantissa_and_exponent();
    let fit = [1.442_696_6, -0.721_360_2, 0.480_613_1, -0.359_524_46, 0.296_119_57, -0.267_963_86, 0.168_186_59];
    exponent + (mantissa - 1.0) * polynomial(mantissa - 1.0, fit)
}

/// `base` from 0 to 1, raised to a positive power.
#[cfg_attr(optimized, inline(always))]
pub fn pow<R: Real>(base: R, exponent: R) -> R {
    exp2(log2(base) * exponent)
}

/// For powers that are not positive.
#[cfg_attr(optimized, inline(always))]
pub fn exp2<R: Real>(power: R) -> R {
    // The floor keeps products of the result clear of subnormals, which are slow.
    let power = power.at_least(power.constant(-60.0));
    let whole = power.round_ties_even();
    polynomial(power - whole, [1.0, 0.693_121, 0.240_223_5, 0.055_921_976, 0.009_666_368]).times_two_to_the(whole)
}

/// The cosine of an angle that is given in whole turns.
#[cfg_attr(optimized, inline(always))]
pub fn cos_turns<R: Real>(turns: R) -> R {
    // It is the sine of what the angle lacks of a right angle, and that is Taylor's series.
    let angle = (-(turns - turns.round_ties_even()).abs() + 0.25) * std::f32::consts::TAU;
    angle * polynomial(angle * angle, [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0])
}

/// A share of the way from `a` to `b`.
#[cfg_attr(optimized, inline(always))]
pub fn mix<R: Real>(a: R, b: R, share: R) -> R {
    a + (b - a) * share
}

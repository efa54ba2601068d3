//! The functions of one variable, at a point.

/// A function of one variable. Outside its domain its value is not finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Function {
    /// A constant exponent. Only a whole one takes a negative base.
    Power(f64),
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Atan,
    Tanh,
    Abs,
    /// `log(1 + exp(x))`, which only rewriting produces.
    Softplus,
    /// `x log(x)`, which only rewriting produces.
    TimesLog,
}

/// The exponent as a small whole number, for which multiplying beats `pow`.
#[inline]
pub(super) fn small_whole(exponent: f64) -> Option<i32> {
    let whole = exponent as i32;
    (f64::from(whole) == exponent && whole.unsigned_abs() <= 8).then_some(whole)
}

#[inline]
fn power(base: f64, exponent: f64) -> f64 {
    match small_whole(exponent) {
        Some(2) => base * base,
        Some(whole) => {
            let product = (0..whole.abs()).fold(1.0, |product, _| product * base);
            if whole < 0 { 1.0 / product } else { product }
        }
        None if exponent == 0.5 => base.sqrt(),
        None => libm::pow(base, exponent),
    }
}

impl Function {
    #[inline]
    pub fn value(self, x: f64) -> f64 {
        match self {
            Self::Power(exponent) => power(x, exponent),
            Self::Exp => libm::exp(x),
            Self::Log => libm::log(x),
            Self::Sin => libm::sin(x),
            Self::Cos => libm::cos(x),
            Self::Tan => libm::tan(x),
            Self::Atan => libm::atan(x),
            Self::Tanh => libm::tanh(x),
            Self::Abs => x.abs(),
            Self::Softplus => x.max(0.0) + libm::log1p(libm::exp(-x.abs())),
            Self::TimesLog if x == 0.0 => 0.0,
            Self::TimesLog => x * libm::log(x),
        }
    }

    /// The first derivative at `x`, where the function has the given `value`.
    #[inline]
    pub fn slope(self, x: f64, value: f64) -> f64 {
        match self {
            Self::Power(0.0) => 0.0,
            Self::Power(2.0) => 2.0 * x,
            Self::Power(exponent) if value.is_normal() => exponent * (value / x),
            Self::Power(exponent) => exponent * power(x, exponent - 1.0),
            Self::Exp => value,
            Self::Log => 1.0 / x,
            Self::Sin => libm::cos(x),
            Self::Cos => -libm::sin(x),
            Self::Tan => 1.0 + value * value,
            Self::Atan => 1.0 / (1.0 + x * x),
            Self::Tanh => 1.0 - value * value,
            Self::Abs if x == 0.0 => 0.0,
            Self::Abs => x.signum(),
            Self::Softplus => 1.0 / (1.0 + libm::exp(-x)),
            Self::TimesLog => 1.0 + libm::log(x),
        }
    }

    /// The second derivative at `x`, where the function has the given `value` and `slope`.
    #[inline]
    pub fn curvature(self, x: f64, value: f64, slope: f64) -> f64 {
        match self {
            Self::Power(0.0 | 1.0) | Self::Abs => 0.0,
            Self::Power(2.0) => 2.0,
            Self::Power(exponent) if slope.is_normal() => (exponent - 1.0) * slope / x,
            Self::Power(exponent) => exponent * (exponent - 1.0) * power(x, exponent - 2.0),
            Self::Exp => value,
            Self::Log => -slope * slope,
            Self::Sin | Self::Cos => -value,
            Self::Tan => 2.0 * value * slope,
            Self::Atan => -2.0 * x * slope * slope,
            Self::Tanh => -2.0 * value * slope,
            Self::Softplus => slope * (1.0 - slope),
            Self::TimesLog => 1.0 / x,
        }
    }

    /// Whether the function is defined for every real number.
    pub fn is_total(self) -> bool {
        match self {
            Self::Power(exponent) => exponent >= 0.0 && exponent.fract() == 0.0,
            Self::Log | Self::Tan | Self::TimesLog => false,
            _ => true,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Power(0.5) => "sqrt",
            Self::Power(_) => "power",
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
            Self::Atan => "atan",
            Self::Tanh => "tanh",
            Self::Abs => "abs",
            Self::Softplus => "softplus",
            Self::TimesLog => "xlogx",
        }
    }

    /// Tells functions apart in a hash table.
    pub fn fingerprint(self) -> u64 {
        match self {
            Self::Power(exponent) => exponent.to_bits(),
            other => other.name().bytes().fold(0, |code, byte| code << 8 | u64::from(byte)),
        }
    }
}

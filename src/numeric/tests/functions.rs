//! Each fact that a function states, checked against its values.

use super::*;
use crate::numeric::{EPSILON, LARGEST_REMAINDER_ORDER, Side};

#[test]
fn images_preimages_and_slopes_enclose_sampled_values() {
    let mut random = Rng::with_seed(2);
    for function in Function::all() {
        for _ in 0..10_000 {
            let range = interval(&mut random);
            let x = inside(&mut random, range);
            let value = function.value(x);
            if !value.is_finite() {
                continue;
            }
            let image = function.image(range);
            assert!(image.contains(value), "{function:?} {range:?} at {x}");
            assert!(
                function.preimage(range, function.image(Interval::point(x))).contains(x),
                "{function:?} {range:?} at {x}"
            );
            let slope = function.slope(x, value);
            let slopes = function.slopes(range, image).widened(1e-14 * (1.0 + slope.abs()));
            assert!(!slope.is_finite() || slopes.contains(slope), "{function:?} {range:?} at {x}");
        }
    }
}

#[test]
fn derivatives_match_differences() {
    for function in Function::all() {
        let (x, step) = (0.7, 1e-6);
        let slope = |x: f64| function.slope(x, function.value(x));
        let close = |a: f64, b: f64| (a - b).abs() < 1e-6 * (1.0 + a.abs());
        assert!(close(slope(x), (function.value(x + step) - function.value(x - step)) / (2.0 * step)), "{function:?}");
        let curvature = function.curvature(x, function.value(x), slope(x));
        assert!(close(curvature, (slope(x + step) - slope(x - step)) / (2.0 * step)), "{function:?}");
    }
}

/// Calls `check` with every function, on ranges and on two points of each at which it is defined.
fn for_samples(seed: u64, mut check: impl FnMut(Function, Interval, [f64; 2])) {
    let mut random = Rng::with_seed(seed);
    for function in Function::all() {
        for _ in 0..5_000 {
            let range = interval(&mut random);
            let (a, b) = (inside(&mut random, range), inside(&mut random, range));
            if function.value(a).is_finite() && function.value(b).is_finite() {
                check(function, range, [a.min(b), a.max(b)]);
            }
        }
    }
}

#[test]
fn domains_say_where_values_exist() {
    for function in Function::all() {
        for x in [-7.5, -1.0, -0.5, 0.0, 0.5, 1.0, 7.5] {
            let (is_defined, point) = (function.value(x).is_finite(), Interval::point(x));
            assert!(is_defined || !function.is_total() && !function.is_defined_around(point), "{function:?} at {x}");
            assert!(is_defined != function.image(point).is_empty() || x == 0.0, "{function:?} at {x}");
        }
        assert!(function.value(f64::NAN).is_nan(), "{function:?}");
    }
}

#[test]
fn trends_and_shapes_agree_with_values() {
    for_samples(5, |function, range, [a, b]| {
        let [left, middle, right] = [a, 0.5 * (a + b), b].map(|x| function.value(x));
        let noise = 1e-14 * (left.abs() + right.abs());
        let trend = function.trend(range.sign(), range, function.image(range));
        assert!(f64::from(trend) * (right - left) >= -noise, "{function:?} {range:?}");
        let noise = noise + 1e-14 * (function.slope(a, left) * range.magnitude()).abs();
        for side in Side::BOTH.into_iter().filter(|&side| function.shape(function.domain(range)).has_tangents(side)) {
            let sag = side.sign() * (0.5 * left + 0.5 * right - middle);
            assert!(sag >= -noise || noise.is_nan(), "{function:?} {range:?}");
        }
    });
}

#[test]
fn second_slopes_and_curvatures_enclose_sampled_ones() {
    for_samples(6, |function, range, [at, x]| {
        let value = function.value(at);
        let slope = function.slope(at, value);
        let curvature = function.curvature(at, value, slope);
        if let Some(curvatures) = function.curvatures(range) {
            assert!(curvatures.widened(1e-13 * curvature.abs()).contains(curvature), "{function:?} {range:?} at {at}");
        }
        if let Some(second) = function.second_slopes(range, at, curvature) {
            let step = Interval::point(x) - Interval::point(at);
            let slope = Interval::point(slope).widened(1e-14 * (slope.abs() + function.slope_error_floor()));
            let expansion = function.image(Interval::point(at)) + step * slope + second * step.square();
            let overlap = expansion.intersect(function.image(Interval::point(x)));
            assert!(!overlap.is_empty(), "{function:?} {range:?} from {at} to {x}");
        }
    });
}

#[test]
fn preimages_of_waves_keep_only_the_turns_that_fit() {
    let close = |a: Interval, low: f64, high: f64| (a.low - low).abs() + (a.high - high).abs() < 1e-12;
    let (x, pi) = (Interval::new(0.0, 10.0), std::f64::consts::PI);
    assert!(close(Function::Sin.preimage(x, Interval::at_least(0.5)), pi / 6.0, 17.0 * pi / 6.0));
    assert!(close(Function::Cos.preimage(x, Interval::ZERO), 0.5 * pi, 2.5 * pi));
    assert!(close(Function::Tan.preimage(x, Interval::ONE), 0.25 * pi, 2.25 * pi));
    assert!(Function::Sin.preimage(Interval::new(1.0, 2.0), Interval::at_most(0.5)).is_empty());
}

/// A number of twice the usual precision, as its rounded value and the rest.
type Wide = (f64, f64);

fn wide_sum((a, a_rest): Wide, (b, b_rest): Wide) -> Wide {
    let (sum, (large, small)) = (a + b, if a.abs() > b.abs() { (a, b) } else { (b, a) });
    (sum, small - (sum - large) + a_rest + b_rest)
}

/// The number times `factor`, over `divisor`.
fn wide_scaled((a, rest): Wide, factor: f64, divisor: f64) -> Wide {
    let (product, quotient) = (a * factor, a * factor / divisor);
    let lost = a.mul_add(factor, -product) + rest * factor + (-quotient).mul_add(divisor, product);
    (quotient, lost / divisor)
}

#[test]
fn remainders_are_as_accurate_as_enclosures_assume() {
    let mut random = Rng::with_seed(7);
    for (order, x) in (0..20_000).map(|_| (random.u8(1..=LARGEST_REMAINDER_ORDER), 30.0 * (random.f64() - 0.5))) {
        // Both are sums of `x^n order!/(n + order)!`, times 1, 1, 1, 1 or 1, 0, -1, 0 in turn.
        for (function, signs) in [(Function::Exprel(order), [1.0; 4]), (Function::Sinc(order), [1.0, 0.0, -1.0, 0.0])] {
            let (mut term, mut value, mut slope) = ((1.0, 0.0), (0.0, 0.0), (0.0, 0.0));
            for (n, sign) in (0..120).map(f64::from).zip(signs.into_iter().cycle()) {
                value = wide_sum(value, wide_scaled(term, sign, 1.0));
                slope = wide_sum(slope, wide_scaled(term, sign * n, x));
                term = wide_scaled(term, x, n + 1.0 + f64::from(order));
            }
            let (value, slope, computed) = (value.0 + value.1, slope.0 + slope.1, function.value(x));
            assert!((computed - value).abs() <= 5.0 * EPSILON * value.abs() + 1e-24, "{function:?} at {x}");
            let allowed = 12.0 * EPSILON * (slope.abs() + function.slope_error_floor());
            assert!((function.slope(x, computed) - slope).abs() <= allowed, "{function:?} at {x}");
        }
    }
}

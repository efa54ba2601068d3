use super::*;

/// Whether `range` holds the true result, given the rounded one and the sign of what it lost.
fn holds_exactly(range: Interval, rounded: f64, lost: f64) -> bool {
    range.contains(rounded) && !(lost > 0.0 && range.high == rounded) && !(lost < 0.0 && range.low == rounded)
}

#[test]
fn arithmetic_encloses_the_exact_result() {
    let mut random = Rng::with_seed(1);
    for _ in 0..100_000 {
        let (a, b) = (interval(&mut random), interval(&mut random));
        let (x, y) = (inside(&mut random, a), inside(&mut random, b));
        let (large, small) = if x.abs() > y.abs() { (x, y) } else { (y, x) };
        assert!(holds_exactly(a + b, x + y, small - ((x + y) - large)), "{a:?} + {b:?}");
        assert!((a - b).contains(x - y));
        assert!(holds_exactly(a * b, x * y, x.mul_add(y, -(x * y))), "{a:?} * {b:?}");
        assert!(holds_exactly(a * y, x * y, x.mul_add(y, -(x * y))), "{a:?} * {y}");
        assert!(holds_exactly(a.square(), x * x, x.mul_add(x, -(x * x))));
        assert!(y == 0.0 || holds_exactly(a / b, x / y, -(x / y).mul_add(y, -x) * y), "{a:?} / {b:?}");
        assert!(a.min(b).contains(x.min(y)) && a.max(b).contains(x.max(y)));
        assert!(a.factor_of(Interval::point(x) * y, b).contains(x), "{a:?} {b:?} {x} {y}");
    }
}

#[test]
fn open_ends_and_extreme_sizes_never_give_nan() {
    let ends = [f64::NEG_INFINITY, -1e308, -1.0, -1e-308, -0.0, 0.0, 1e-308, 1.0, 1e308, f64::INFINITY];
    let pairs = ends.iter().flat_map(|&low| ends.map(|high| Interval::new(low, high)));
    let ranges: Vec<_> =
        pairs.filter(|x| !x.is_empty() && x.low < f64::INFINITY && x.high > f64::NEG_INFINITY).collect();
    for &a in &ranges {
        let x = a.middle();
        for &b in &ranges {
            let y = b.middle();
            for (range, value) in [(a + b, x + y), (a * b, x * y), (a / b, x / y)] {
                assert!(!value.is_finite() || range.contains(value), "{a:?} {b:?} {range:?}");
                assert!(!range.low.is_nan() && !range.high.is_nan());
            }
        }
        for function in Function::all() {
            let (image, value) = (function.image(a), function.value(x));
            assert!(!image.low.is_nan() && !image.high.is_nan(), "{function:?} {a:?}");
            assert!(!value.is_finite() || image.contains(value), "{function:?} {a:?} {image:?}");
            assert!(!value.is_finite() || function.preimage(a, image).contains(x), "{function:?} {a:?}");
        }
    }
}

#[test]
fn a_pole_at_the_edge_stays_one_sided() {
    let x = Interval::new(1.0, 2.0);
    assert!((Interval::ONE / (x.square() - Interval::ONE)).low > 0.33);
    assert!((Interval::ONE / Function::Log.image(x)).low > 1.44);
}

use super::*;
use crate::numeric::{Plane, Side};

#[test]
fn lines_stay_on_their_side() {
    let mut random = Rng::with_seed(3);
    for function in Function::all() {
        let mut found = 0;
        for _ in 0..2_000 {
            let range = interval(&mut random);
            for side in Side::BOTH {
                let at = inside(&mut random, range);
                for line in [function.line(side, range, at), function.central_line(side, range)].into_iter().flatten() {
                    found += 1;
                    for x in (0..12).map(|_| inside(&mut random, range)).chain([at]) {
                        let value = function.value(x);
                        let clear = side.sign() * (value - line.slope.mul_add(x, line.offset)) >= 0.0;
                        assert!(clear || !value.is_finite(), "{function:?} {side:?} {range:?} at {x}");
                    }
                }
            }
        }
        assert!(found > 1_000, "{function:?} has few lines");
    }
}

#[test]
fn lines_are_second_order() {
    for function in Function::all()
        .into_iter()
        .filter(|function| function.curvatures(Interval::point(0.8)).unwrap().abs().low > 0.0)
    {
        let error = |radius: f64| {
            let range = Interval::point(0.8).widened(radius);
            let [below, above] = Side::BOTH.map(|side| function.central_line(side, range).unwrap());
            above.at(0.8) - below.at(0.8)
        };
        assert!((error(0.01) / error(0.005) - 4.0).abs() < 0.1, "{function:?}");
    }
}

#[test]
fn planes_stay_on_their_side() {
    let mut random = Rng::with_seed(4);
    for _ in 0..50_000 {
        let (a, b) = (interval(&mut random), interval(&mut random));
        let (x, y) = (inside(&mut random, a), inside(&mut random, b));
        for side in Side::BOTH {
            let cases = [
                (Plane::product(side, a, b), x * y),
                (Plane::quotient(side, a, b, a / b), x / y),
                (Plane::maximum(side, a, b), x.max(y)),
                (Plane::minimum(side, a, b), x.min(y)),
            ];
            for (planes, value) in cases.into_iter().filter(|case| case.1.is_finite()) {
                for plane in planes.into_iter().flatten() {
                    let estimate = Interval::point(x) * plane.first
                        + Interval::point(y) * plane.second
                        + Interval::point(plane.offset);
                    let clear = if side == Side::Below { estimate.low <= value } else { estimate.high >= value };
                    assert!(clear, "{side:?} {a:?} {b:?} {plane:?}");
                }
            }
        }
    }
}

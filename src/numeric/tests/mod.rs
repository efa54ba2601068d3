//! Seeded property tests: enclosures hold, estimates stay on their side, and bounds are true.

mod estimates;
mod functions;
mod intervals;
mod programs;

use fastrand::Rng;

use super::{Function, Interval};

fn number(random: &mut Rng) -> f64 {
    match random.u8(0..10) {
        0 => 0.0,
        1 => f64::from(random.i8(-3..4)),
        2 => (random.f64() - 0.5) * 10f64.powi(random.i32(-12..12)),
        3 => 2.0 * random.f64() - 1.0,
        _ => 16.0 * (random.f64() - 0.5),
    }
}

fn interval(random: &mut Rng) -> Interval {
    let a = number(random);
    let b = if random.bool() { number(random) } else { a + random.f64() * 10f64.powi(random.i32(-10..1)) };
    Interval::new(a.min(b), a.max(b))
}

fn inside(random: &mut Rng, range: Interval) -> f64 {
    match random.u8(0..5) {
        0 => range.low,
        1 => range.high,
        _ => range.clamp(range.low + random.f64() * range.width()),
    }
}

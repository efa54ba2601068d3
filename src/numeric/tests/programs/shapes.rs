//! Feasible programs in the shapes that relaxations have. Column 0 is the level, which is the cost.

use fastrand::Rng;

use crate::numeric::{Interval, Program};

pub(super) const ALL: [fn(&mut Rng, usize) -> Program; 5] = [transport, tangents, products, blocks, plain];

fn with_columns(count: usize, range: Interval) -> Program {
    let mut program = Program::default();
    (program.columns, program.cost) = (vec![range; count + 1], vec![0.0; count + 1]);
    (program.columns[0], program.cost[0]) = (Interval::new(-1e4, 1e5), 1.0);
    program
}

/// Keeps the level above a sum.
fn add_goal(program: &mut Program, terms: impl Iterator<Item = (usize, f64)>) {
    program.add_row(terms.chain([(0, -1.0)]), Interval::at_most(0.0));
}

/// Shipments between `size` plants and markets, with four dense rows.
fn transport(random: &mut Rng, size: usize) -> Program {
    let mut program = with_columns(size * size, Interval::new(0.0, 100.0));
    let amounts: Vec<_> = (0..size).map(|_| f64::from(random.u8(20..100))).collect();
    for place in 0..size {
        program.add_row((0..size).map(|other| (1 + place * size + other, 1.0)), Interval::point(amounts[place]));
        let demand = Interval::point(amounts[(place + 1) % size]);
        program.add_row((0..size).map(|other| (1 + other * size + place, 1.0)), demand);
    }
    for _ in 0..4 {
        add_goal(&mut program, (1..=size * size).map(|column| (column, f64::from(random.u8(1..20)) / size as f64)));
    }
    program
}

/// A mix of `size` columns under as many dense rows that are nearly parallel.
fn tangents(random: &mut Rng, size: usize) -> Program {
    let mut program = with_columns(size, Interval::new(0.0, 1.0));
    program.add_row((1..=size).map(|column| (column, 1.0)), Interval::ONE);
    let common: Vec<_> = (0..=size).map(|_| random.f64()).collect();
    for _ in 0..size {
        add_goal(&mut program, (1..=size).map(|column| (column, 0.05 * common[column] + 0.02 * random.f64())));
    }
    program
}

/// McCormick's rows for the products of `size` shares with the reciprocals of ten sums of them.
fn products(random: &mut Rng, size: usize) -> Program {
    let mut program = with_columns(size + 10 * (size + 1), Interval::new(0.0, 1.0));
    program.add_row((1..=size).map(|column| (column, 1.0)), Interval::at_most(size as f64 / 5.0));
    let (prices, mut goal) = ((0..=size).map(|_| 1.0 + 2.0 * random.f64()).collect::<Vec<_>>(), Vec::new());
    for reciprocal in (1..=10).map(|segment| segment * (size + 1)) {
        let (low, high) = (1.0 / (5.0 + size as f64 / 5.0), 0.2);
        program.columns[reciprocal] = Interval::new(low, high);
        let mut sum = vec![(reciprocal, 5.0)];
        for (share, product) in (1..=size).map(|share| (share, reciprocal + share)) {
            program.columns[product].high = high;
            program.add_row([(product, 1.0), (share, -high)], Interval::at_most(0.0));
            program.add_row([(product, 1.0), (share, -low)], Interval::at_least(0.0));
            program.add_row([(product, 1.0), (share, -low), (reciprocal, -1.0)], Interval::at_most(-low));
            program.add_row([(product, 1.0), (share, -high), (reciprocal, -1.0)], Interval::at_least(-high));
            let appeal = random.f64();
            sum.push((product, appeal));
            goal.push((product, -appeal * prices[share]));
        }
        program.add_row(sum, Interval::ONE);
    }
    add_goal(&mut program, goal.into_iter());
    program
}

/// `size` concave curves, each under its tangents, that share a budget.
fn blocks(random: &mut Rng, size: usize) -> Program {
    let mut program = with_columns(2 * size, Interval::new(0.0, 10.0));
    program.add_row((1..=size).map(|column| (column, 1.0)), Interval::at_most(1.5 * size as f64));
    for column in 1..=size {
        let half = 1.0 + 4.0 * random.f64();
        for _ in 0..random.usize(3..10) {
            let x = 10.0 * random.f64().powi(2);
            let slope = half / ((half + x) * (half + x));
            program.add_row([(size + column, 1.0), (column, -slope)], Interval::at_most(x / (half + x) - slope * x));
        }
    }
    add_goal(&mut program, (1..=size).map(|column| (size + column, -0.5 - random.f64())));
    program
}

/// `size` columns and rows, with about six entries in each.
fn plain(random: &mut Rng, size: usize) -> Program {
    let mut program = with_columns(size, Interval::new(-1.0, 2.0));
    for _ in 0..size {
        let columns: Vec<_> = (1..=size).filter(|_| random.usize(0..size) < 6).collect();
        let limits = if random.u8(0..6) == 0 { Interval::ZERO } else { Interval::at_most(random.f64()) };
        program.add_row(columns.into_iter().map(|column| (column, random.f64() - 0.5)), limits);
    }
    add_goal(&mut program, (1..=size).map(|column| (column, random.f64() - 0.5)));
    program
}

/// The same program, with every row and column scaled by up to a billion either way.
pub(super) fn in_other_units(random: &mut Rng, program: &Program) -> Program {
    let units: Vec<_> = program.columns.iter().map(|_| 2f64.powi(random.i32(-30..30))).collect();
    let mut other = Program::default();
    other.columns = program.columns.iter().zip(&units).map(|(&range, &unit)| range * unit).collect();
    other.cost = program.cost.iter().zip(&units).map(|(cost, unit)| cost / unit).collect();
    for row in 0..program.rows() {
        let scale = 2f64.powi(random.i32(-30..30));
        let entries = program.row(row).iter().map(|&(column, factor)| (column as usize, factor));
        other.add_row(
            entries.map(|(column, factor)| (column, factor * scale / units[column])),
            program.limits(row) * scale,
        );
    }
    other
}

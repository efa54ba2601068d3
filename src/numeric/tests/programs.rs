use nalgebra::DMatrix;

use super::*;
use crate::numeric::{Certificate, LinearSolver, Program, QuadraticProgram, Verdict, interior_point};

fn add_row(random: &mut Rng, program: &mut Program, through: &[f64], feasible: bool) {
    let entries: Vec<_> = (0..through.len()).map(|column| (column, f64::from(random.i8(-3..4)) * 0.5)).collect();
    let activity: f64 = entries.iter().map(|&(column, factor)| factor * through[column]).sum();
    let room = if feasible { random.f64() } else { 4.0 * random.f64() - 3.0 };
    let limits = match random.u8(0..5) {
        0 => Interval::point(activity),
        1 | 2 => Interval::at_most(activity + room),
        _ => Interval::at_least(activity - room),
    };
    program.add_row(entries, limits);
}

/// A program, and a point with exact row activities that satisfies it if `feasible`.
fn program(random: &mut Rng, feasible: bool) -> (Program, Vec<f64>) {
    let mut program = Program::default();
    let point: Vec<_> = (0..random.usize(1..14)).map(|_| f64::from(random.i8(-16..16)) / 8.0).collect();
    for x in &point {
        program.columns.push(if random.u8(0..9) == 0 {
            Interval::point(*x)
        } else {
            Interval::new(x - random.f64(), x + random.f64())
        });
        program.cost.push(if random.bool() { random.f64() - 0.5 } else { 0.0 });
    }
    (0..random.usize(0..12)).for_each(|_| add_row(random, &mut program, &point, feasible));
    (program, point)
}

fn cost(program: &Program, point: &[f64]) -> f64 {
    program.cost.iter().zip(point).map(|(cost, x)| cost * x).sum()
}

fn assert_agrees_with_clarabel(program: &Program, bound: f64) {
    let estimate = interior_point(program, f64::INFINITY).unwrap();
    match estimate.verdict {
        Verdict::Infeasible => assert_eq!(bound, f64::INFINITY),
        _ => assert!((bound - cost(program, &estimate.point)).abs() < 1e-6, "{bound} for {program:?}"),
    }
}

#[test]
fn the_simplex_method_agrees_with_clarabel() {
    let mut random = Rng::with_seed(5);
    let (mut solver, mut infeasible) = (LinearSolver::default(), 0);
    for round in 0..400 {
        let (mut program, point) = program(&mut random, round % 3 > 0);
        let bound = solver.solve_from(&program, 0..if round % 2 == 0 { point.len() } else { 1 });
        assert_agrees_with_clarabel(&program, bound);
        infeasible += usize::from(bound == f64::INFINITY);
        add_row(&mut random, &mut program, &point, true);
        assert_agrees_with_clarabel(&program, solver.solve_with_new_rows(&program));
        program.cost.iter_mut().for_each(|cost| *cost = random.f64() - 0.5);
        assert_agrees_with_clarabel(&program, solver.solve_with_new_cost(&program, |_, _| false));
    }
    assert!(infeasible > 20);
}

#[test]
fn clarabel_takes_over_when_the_simplex_method_fails() {
    let mut random = Rng::with_seed(6);
    let mut solver = LinearSolver::default();
    for round in 0..200 {
        solver.simplex.pivot_limit = Some(round % 2);
        let (program, _) = program(&mut random, round % 3 > 0);
        assert_agrees_with_clarabel(&program, solver.solve(&program));
    }
}

#[test]
fn wrong_multipliers_never_give_a_false_bound() {
    let mut random = Rng::with_seed(7);
    let mut certificate = Certificate::default();
    for _ in 0..20_000 {
        let (program, point) = program(&mut random, true);
        let wild = |random: &mut Rng| match random.u8(0..30) {
            0 => f64::NAN,
            1 => f64::INFINITY,
            2 => -1e308,
            _ => number(random),
        };
        let multipliers: Vec<_> = (0..program.rows()).map(|_| wild(&mut random)).collect();
        assert!(!certificate.refutes(&program, &multipliers));
        certificate.bound_cost(&program, &multipliers);
        let value = cost(&program, &point) + 1e-14;
        assert!(certificate.bound <= value);
        for (column, &range) in program.columns.iter().enumerate() {
            assert!(certificate.narrowed(column, range, value).contains(point[column]));
        }
    }
}

#[test]
fn quadratic_programs_meet_the_optimality_conditions() {
    let mut random = Rng::with_seed(8);
    let mut program = QuadraticProgram::default();
    for _ in 0..500 {
        let (size, rows) = (random.usize(1..8), random.usize(0..8));
        let root = DMatrix::from_fn(size, size, |_, _| random.f64() - 0.5);
        let hessian = &root * root.transpose() + DMatrix::identity(size, size) * 0.01;
        program.gradient = (0..size).map(|_| 4.0 * random.f64() - 2.0).collect();
        program.rows = (0..size * rows).map(|_| random.f64() - 0.5).collect();
        let limit = |random: &mut Rng| {
            if random.u8(0..8) == 0 { Interval::ZERO } else { Interval::new(-random.f64(), random.f64()) }
        };
        program.limits = (0..size + rows).map(|_| limit(&mut random)).collect();
        assert!(program.set_curvature(hessian.clone()) && program.solve());
        let normals = DMatrix::from_fn(size + rows, size, |row, column| {
            if row < size { f64::from(row == column) } else { program.rows[(row - size) * size + column] }
        });
        let column = |values: &[f64]| DMatrix::from_column_slice(values.len(), 1, values);
        let x = column(&program.solution);
        assert!(
            (hessian * &x + column(&program.gradient) - normals.transpose() * column(&program.multipliers)).norm()
                < 1e-7
        );
        for ((value, limits), &multiplier) in (normals * x).iter().zip(&program.limits).zip(&program.multipliers) {
            assert!(limits.widened(1e-8).contains(*value));
            assert!((multiplier * (value - if multiplier > 0.0 { limits.low } else { limits.high })).abs() < 1e-7);
        }
    }
}

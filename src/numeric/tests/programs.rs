mod shapes;

use nalgebra::DMatrix;

use super::*;
use crate::numeric::linear_solver::Engine;
use crate::numeric::{Basis, Certificate, LinearSolver, Program, QuadraticProgram, Standing, Verdict, interior_point};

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

fn solver(engine: Engine) -> LinearSolver {
    let mut solver = LinearSolver::default();
    solver.forced = Some(engine);
    solver
}

/// Random standings, of which there may be too few or too many.
fn garbage(random: &mut Rng, program: &Program) -> Basis {
    let mut standings = |count: usize| {
        let (basic, count) = (random.f64(), if random.u8(0..8) == 0 { random.usize(0..count + 3) } else { count });
        let end = |random: &mut Rng| if random.bool() { Standing::Lower } else { Standing::Upper };
        (0..count).map(|_| if random.f64() < basic { Standing::Basic } else { end(random) }).collect()
    };
    Basis { columns: standings(program.columns.len()), rows: standings(program.rows()) }
}

#[test]
fn both_simplex_methods_agree_with_clarabel() {
    for mut solver in [Engine::Dense, Engine::Sparse].map(solver) {
        let (mut random, mut infeasible) = (Rng::with_seed(5), 0);
        for round in 0..400 {
            let (mut program, point) = program(&mut random, round % 3 > 0);
            let bound = solver.solve_from(&program, 0..if round % 2 == 0 { point.len() } else { 1 });
            assert_agrees_with_clarabel(&program, bound);
            infeasible += usize::from(bound == f64::INFINITY);
            add_row(&mut random, &mut program, &point, true);
            assert_agrees_with_clarabel(&program, solver.solve_with_new_rows(&program));
            program.cost.iter_mut().for_each(|cost| *cost = random.f64() - 0.5);
            assert_agrees_with_clarabel(&program, solver.solve_with_new_cost(&program, |_, _| false));
            let column = random.usize(0..point.len());
            program.columns[column] = Interval::point(point[column]).widened(f64::from(random.u8(0..4)) * 0.25);
            assert_agrees_with_clarabel(&program, solver.solve_with_new_bounds(&program));
            assert_agrees_with_clarabel(&program, solver.solve_from_basis(&program, &garbage(&mut random, &program)));
        }
        assert!(infeasible > 20);
    }
}

/// The bound is the optimum if a feasible point has that cost.
#[track_caller]
fn assert_optimal(program: &Program, solver: &LinearSolver, bound: f64) {
    let spread = program.cost.iter().zip(&program.columns).map(|(cost, range)| cost.abs() * range.width()).sum::<f64>();
    let value = cost(program, &solver.point);
    assert!((value - bound).abs() <= 1e-7 * spread + 1e-12 * value.abs(), "{bound} is not {value}");
    for row in 0..program.rows() {
        let entries = || program.row(row).iter().map(|&(column, factor)| (column as usize, factor));
        let activity = entries().map(|(column, factor)| factor * solver.point[column]).sum();
        let size: f64 = entries().map(|(column, factor)| factor.abs() * program.columns[column].magnitude()).sum();
        assert!(program.limits(row).widened(1e-6 * size).contains(activity), "{activity} misses row {row}");
    }
}

#[test]
fn the_sparse_method_solves_every_shape_from_any_basis_and_in_any_units() {
    let (mut random, mut solver) = (Rng::with_seed(9), solver(Engine::Sparse));
    for round in 0..100 {
        let (build, size) = (shapes::ALL[round % 5], random.usize(5..40));
        let mut program = build(&mut random, size);
        let bound = solver.solve(&program);
        assert_optimal(&program, &solver, bound);
        if round % 2 == 0 {
            program = shapes::in_other_units(&mut random, &program);
        }
        for basis in [solver.basis(&program), garbage(&mut random, &program)] {
            let again = solver.solve_from_basis(&program, &basis);
            assert_optimal(&program, &solver, again);
            assert!((again - bound).abs() <= 1e-6 * bound.abs().max(1.0));
        }
        // Ranges shrink about the optimum, some of them to almost nothing.
        for (range, &x) in program.columns.iter_mut().zip(&solver.point).skip(1) {
            let share = [1.0, 1.0, 0.5, 1e-3, 1e-9][random.usize(0..5)];
            *range = range.intersect(Interval::point(x).widened(share * range.width()));
        }
        let narrowed = match round % 3 {
            0 => solver.solve_with_new_bounds(&program),
            _ => solver.solve_from_basis(&program, &garbage(&mut random, &program)),
        };
        assert_optimal(&program, &solver, narrowed);
        program.cost.rotate_right(random.usize(1..size));
        let other = solver.solve_with_new_cost(&program, |_, _| false);
        assert_optimal(&program, &solver, other);
    }
}

#[test]
fn a_solve_does_not_depend_on_earlier_ones() {
    let (mut random, mut used) = (Rng::with_seed(10), solver(Engine::Sparse));
    for round in 0..20 {
        let (program, mut new) = (shapes::ALL[round % 5](&mut random, 30 - round), solver(Engine::Sparse));
        let basis = garbage(&mut random, &program);
        assert_eq!(used.solve_from_basis(&program, &basis), new.solve_from_basis(&program, &basis));
        assert_eq!((&used.point, &used.multipliers), (&new.point, &new.multipliers));
    }
}

#[test]
fn an_optimal_basis_needs_no_pivot() {
    let (mut random, mut solver) = (Rng::with_seed(11), solver(Engine::Sparse));
    for build in shapes::ALL {
        let program = build(&mut random, 20);
        solver.solve(&program);
        assert!(solver.sparse.pivots > 0);
        solver.solve_from_basis(&program, &solver.basis(&program));
        assert_eq!(solver.sparse.pivots, 0);
    }
}

#[test]
fn a_bound_on_the_level_is_met_and_costs_few_pivots() {
    let (mut program, mut solver) = (shapes::ALL[3](&mut Rng::with_seed(13), 200), solver(Engine::Sparse));
    let (optimum, pivots) = (solver.solve(&program), solver.sparse.pivots);
    for low in [optimum - 1.0, optimum + 1.0] {
        program.columns[0].low = low;
        let bound = solver.solve(&program);
        assert_optimal(&program, &solver, bound);
        assert!((bound - optimum.max(low)).abs() < 1e-7 && solver.sparse.pivots < pivots + pivots / 4);
    }
}

#[test]
fn a_stopped_solve_gives_a_true_but_weaker_bound() {
    let program = shapes::ALL[0](&mut Rng::with_seed(12), 40);
    for mut solver in [Engine::Dense, Engine::Sparse].map(solver) {
        let optimum = solver.solve(&program);
        solver.must_stop = Some(std::sync::Arc::new(|| true));
        assert!(solver.solve(&program) < optimum - 1e-3);
    }
}

#[test]
fn clarabel_takes_over_when_the_simplex_method_fails() {
    let mut random = Rng::with_seed(6);
    let mut solver = LinearSolver::default();
    for round in 0..200 {
        solver.dense.pivot_limit = Some(round % 2);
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

/// The most gain from columns that all use some of every resource. Its optimum takes few of them.
fn packing(random: &mut Rng, columns: usize, rows: usize) -> Program {
    let mut program = Program::default();
    program.columns = vec![Interval::new(0.0, 2.0); columns];
    program.cost = (0..columns).map(|_| -1.0 - 0.1 * random.f64()).collect();
    for _ in 0..rows {
        program.add_row((0..columns).map(|column| (column, 0.1 + random.f64())), Interval::at_most(2.0));
    }
    program
}

#[test]
fn the_dense_method_does_not_stall_where_all_reduced_costs_are_zero() {
    let (mut random, mut solver) = (Rng::with_seed(11), solver(Engine::Dense));
    for _ in 0..3 {
        let mut program = packing(&mut random, 200, 150);
        let optimum = solver.solve(&program);
        let cost = std::mem::replace(&mut program.cost, vec![0.0; 200]);
        program.add_row(cost.into_iter().enumerate(), Interval::at_most(1.1 * optimum));
        assert_eq!(solver.solve(&program), f64::INFINITY);
        assert_eq!(solver.sparse.pivots, 0, "the sparse method had to take over");
    }
}

#[test]
fn a_filled_program_stays_with_the_dense_method_while_few_columns_are_in_use() {
    let (program, mut solver) = (packing(&mut Rng::with_seed(12), 400, 220), LinearSolver::default());
    let bound = solver.solve_from(&program, 0..10);
    assert!(solver.dense.feasible && solver.sparse.pivots == 0);
    assert_optimal(&program, &solver, bound);
}

//! The papers' answers, and seeded property tests of the estimates, the bound and the bisection.

mod bounds;
mod class;
mod papers;
mod reduced;
mod soundness;

use fastrand::Rng;

use super::plan::Simplicial;
use super::simplex::Simplex;
use crate::backend::{Backend, Solver};
use crate::model::{Bounds, Problem, derive_bounds};
use crate::numeric::Side;
use crate::scenario::Scenario;
use crate::search::{Control, Goal, Instance, Method, Query, Region, Settings, Solution, Split};

/// Room for the vertices of every simplex in these tests.
const VERTICES: usize = 6;

const SETTINGS: Settings = Settings { tolerance: 1e-7, node_limit: Some(200_000), memory_limit: usize::MAX };

fn parse(text: &str) -> Problem {
    Scenario::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}")).problem().clone()
}

/// The problem's instance and method, unless setting them up shows it infeasible.
fn prepare(problem: &Problem) -> Option<(Instance<'_>, Simplicial)> {
    let Bounds::Found(bounds) = derive_bounds(problem, &|| false) else { return None };
    let instance = Instance::new(problem, bounds, 0.0);
    Simplicial::new(&instance, &Control::default()).map(|method| (instance, method))
}

fn solve(problem: &Problem, goal: &Goal) -> Solution {
    let solver = Solver::new(problem, Backend::Simplicial, 1e-8, &Control::default()).unwrap();
    solver.solve(goal, &[], SETTINGS).unwrap()
}

fn weighted(weights: &[f64]) -> Goal {
    Goal::weighted_sum(weights.to_vec(), 0.0, 1.0)
}

fn query(goal: &Goal, cutoff: f64) -> Query<'_> {
    Query { goal, cutoff, excess: 0.0, served: None, incumbent: None }
}

/// Each vertex's coordinates along the free axes.
fn vertices(method: &Simplicial, region: &Region) -> Vec<Vec<f64>> {
    let (simplex, dimension) = (Simplex::new(&region.detail, &method.axes), method.axes.free.len());
    let coordinate = |axis: usize, vertex: usize| {
        let enclosure = simplex.coordinates::<VERTICES>(axis);
        0.5 * (enclosure.side(Side::Below).at[vertex] - enclosure.side(Side::Above).at[vertex])
    };
    (0..=dimension).map(|vertex| (0..dimension).map(|axis| coordinate(axis, vertex)).collect()).collect()
}

/// Barycentric weights, often on a face or at a vertex.
fn random_weights(random: &mut Rng, vertices: usize) -> [f64; VERTICES] {
    let mut weights = [0.0; VERTICES];
    weights[..vertices].fill_with(|| if random.u8(0..4) == 0 { 0.0 } else { random.f64() });
    weights[random.usize(..vertices)] += 1e-3;
    let sum: f64 = weights.iter().sum();
    weights.map(|weight| weight / sum)
}

fn mix(vertices: &[Vec<f64>], weights: &[f64]) -> Vec<f64> {
    let along = |axis: usize| vertices.iter().zip(weights).map(|(vertex, weight)| vertex[axis] * weight).sum();
    (0..vertices.len() - 1).map(along).collect()
}

/// Halves the region's longest edge, with each variable in its own width.
fn halve(method: &Simplicial, region: &mut Region) -> Option<Region> {
    method.bounder().split(region, Split::default())
}

/// A region reached from the root by this many random halvings.
fn descend(random: &mut Rng, method: &Simplicial, halvings: usize) -> Region {
    let mut region = method.root();
    for _ in 0..halvings {
        if let Some(other) = halve(method, &mut region).filter(|_| random.bool()) {
            region = other;
        }
    }
    region
}

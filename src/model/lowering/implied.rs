//! Finds the conditions that a bound or a constraint settles, as `q >= 100` settles `4 if q >= 100 else 5`.
//!
//! Every relaxation holds the break itself on both its sides, so no search could rule the other branch out.

use rustc_hash::FxHashMap;

use crate::model::{Graph, Node, NodeId, Problem, Relation};

/// Sums are opened this deep, which is enough for the difference of two sums of definitions.
const MOST_DEPTH: usize = 3;
/// A longer sum is passed over, since shared sums multiply as they are opened.
const MOST_TERMS: usize = 10_000;

/// The terms of a sum, with the bits of their coefficients over the first one's size.
type Direction = Vec<(NodeId, u64)>;

/// For each direction, the least value that a feasible point can give it.
pub(super) struct Floors<'a> {
    problem: &'a Problem,
    floors: FxHashMap<Direction, f64>,
}

/// A sum of `terms`, with the sums in it opened, as a direction and the least value of that at which it is not
/// negative.
fn threshold(graph: &Graph, terms: &[(f64, NodeId)]) -> Option<(Direction, f64)> {
    let (mut constant, mut opened) = (0.0, Vec::new());
    let mut pending: Vec<_> = terms.iter().map(|&(factor, id)| (factor, id, 0)).collect();
    while let Some((factor, id, depth)) = pending.pop() {
        match graph.node(id) {
            Node::Constant(value) => constant += factor * value,
            Node::Sum { constant: value, terms } if depth < MOST_DEPTH => {
                constant += factor * value;
                pending.extend(terms.iter().map(|&(inner, id)| (factor * inner, id, depth + 1)));
            }
            _ => opened.push((id, factor)),
        }
        if opened.len() + pending.len() > MOST_TERMS {
            return None;
        }
    }
    opened.sort_by_key(|term| term.0);
    let size = opened.first()?.1.abs();
    Some((opened.into_iter().map(|(id, factor)| (id, (factor / size).to_bits())).collect(), -constant / size))
}

impl<'a> Floors<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut floors = FxHashMap::default();
        let mut note = |found: Option<(Direction, f64)>| {
            if let Some((direction, floor)) = found {
                floors.entry(direction).and_modify(|known: &mut f64| *known = known.max(floor)).or_insert(floor);
            }
        };
        for row in &problem.constraints {
            let signs: &[f64] = match row.relation {
                Relation::AtLeast => &[1.0],
                Relation::AtMost => &[-1.0],
                Relation::Equal => &[1.0, -1.0],
            };
            signs.iter().for_each(|&sign| note(threshold(&problem.graph, &[(sign, row.left), (-sign, row.right)])));
        }
        for id in problem.graph.ids() {
            if let Node::Variable(place) = *problem.graph.node(id) {
                let variable = &problem.variables[place];
                note(Some((vec![(id, 1f64.to_bits())], variable.low)));
                note(Some((vec![(id, (-1f64).to_bits())], -variable.high)));
            }
        }
        Self { problem, floors }
    }

    /// Whether `margin` is at least zero at every feasible point.
    pub fn imply(&self, margin: NodeId) -> bool {
        let threshold = threshold(&self.problem.graph, &[(1.0, margin)]);
        threshold.is_some_and(|(direction, needed)| self.floors.get(&direction).is_some_and(|&floor| floor >= needed))
    }
}

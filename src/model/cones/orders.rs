//! How fast each node vanishes with the atoms: it is `scale^order` times a function of the directions
//! and the scale that has no such factor.

use crate::model::{Graph, Node, NodeId};
use crate::numeric::Function;

/// Exponents such as 0.3 and 0.7 add up as meant: an order this near a multiple of 1/120 is that.
const SAME_ORDER: f64 = 1e-12;

/// Orders are snapped to multiples of one over this, which holds halves, thirds, quarters, fifths, sixths and eighths.
const ORDER_DENOMINATOR: f64 = 120.0;

/// Where the atoms are as the scale goes to zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Centre {
    Origin,
    Infinity,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Order {
    /// Infinite for the constant zero.
    pub power: f64,
    /// Whether the node is exactly proportional to that power of the scale.
    pub is_homogeneous: bool,
    /// Whether it cannot stay as written: it divides by what vanishes, or depends on what grows.
    pub is_singular: bool,
    centre: Centre,
}

pub(super) fn snapped(power: f64) -> f64 {
    let near = (power * ORDER_DENOMINATOR).round() / ORDER_DENOMINATOR;
    if (power - near).abs() < SAME_ORDER { near } else { power }
}

impl Order {
    const CONSTANT: Self = Self { power: 0.0, is_homogeneous: true, is_singular: false, centre: Centre::Origin };

    fn of_constant(value: f64) -> Self {
        Self { power: if value == 0.0 { f64::INFINITY } else { 0.0 }, ..Self::CONSTANT }
    }

    /// The order of a sum, a minimum or a maximum. At an origin, a pole is not factored out of what lacks it.
    pub fn beside(self, other: Self) -> Self {
        let (least, most) = (self.power.min(other.power), self.power.max(other.power));
        let both = self.times(other);
        let are_alike = most == f64::INFINITY || snapped(most - least) == 0.0;
        Self {
            power: if are_alike || both.centre == Centre::Infinity { least } else { least.max(0.0) },
            is_homogeneous: are_alike && both.is_homogeneous,
            ..both
        }
    }

    fn times(self, other: Self) -> Self {
        Self {
            power: snapped(self.power + other.power),
            is_homogeneous: self.is_homogeneous && other.is_homogeneous,
            is_singular: self.is_singular || other.is_singular,
            centre: if self.centre == Centre::Origin { other.centre } else { self.centre },
        }
    }

    fn raised(self, exponent: f64) -> Self {
        let is_singular = self.is_singular || exponent < 0.0 && self.power > 0.0;
        Self { power: snapped(self.power * exponent) + 0.0, is_singular, ..self }
    }
}

pub(super) fn orders(graph: &Graph, atoms: &[NodeId], centre: Centre) -> Vec<Order> {
    let is_far = centre == Centre::Infinity;
    let atom = Order { power: if is_far { -1.0 } else { 1.0 }, is_homogeneous: true, is_singular: is_far, centre };
    let mut orders: Vec<Order> = Vec::with_capacity(graph.nodes().len());
    for id in graph.ids() {
        let of = |id: NodeId| orders[id.index()];
        // The constant zero has every order, but only beside something else.
        let alone = |id: NodeId| if of(id).power.is_finite() { of(id) } else { Order::CONSTANT };
        orders.push(match *graph.node(id) {
            _ if atoms.binary_search(&id).is_ok() => atom,
            Node::Constant(value) => Order::of_constant(value),
            Node::Variable(_) => Order::CONSTANT,
            Node::Sum { constant, ref terms } => {
                terms.iter().fold(Order::of_constant(constant), |order, term| order.beside(of(term.1)))
            }
            Node::Product(a, b) => alone(a).times(alone(b)),
            Node::Quotient(a, b) => alone(a).times(alone(b).raised(-1.0)),
            Node::Apply(Function::Power(exponent), a) => alone(a).raised(exponent),
            Node::Apply(Function::Abs, a) => alone(a),
            Node::Apply(_, a) => {
                Order { power: 0.0, is_homogeneous: of(a).is_homogeneous && of(a).power == 0.0, ..of(a) }
            }
            Node::Min(a, b) | Node::Max(a, b) => of(a).beside(of(b)),
        });
    }
    orders
}

/// Whether the node is 0/0, or zero times a pole, and stays finite once the scale has cancelled.
pub(super) fn is_resolved(node: &Node, orders: &[Order]) -> bool {
    let power = |id: NodeId| orders[id.index()].power;
    match *node {
        Node::Quotient(a, b) => power(b) > 0.0 && snapped(power(a) - power(b)) >= 0.0,
        Node::Product(a, b) => power(a).min(power(b)) < 0.0 && snapped(power(a) + power(b)) >= 0.0,
        _ => false,
    }
}

//! The ranges of numerators and denominators, found as Hou, Shen and Wang do: the method that needs
//! them minimizes and maximizes each, subject to the constraints that are signomials.

use super::{Boxes, Halt, Model, Relaxation, Signomial, Term};
use crate::model::{Graph, NodeId, Objective, Problem, Sense};
use crate::numeric::{Function, Interval};
use crate::search::{Control, Goal, Instance, Search, Settings};

/// The tolerance is relative down to this tiny unit, so that a small positive least value is proven positive.
const UNIT: f64 = 1e-100;
const TOLERANCE: f64 = 1e-5;

/// The solves share about this many visits to a coefficient or an exponent, so that set-up is brief
/// at any size. Less work only leaves a range wider.
const WORK: usize = 2_000_000;
const MOST_NODES: usize = 4000;
const MEMORY_LIMIT: usize = 64 << 20;

/// Both ends of a numerator and of a denominator.
const SOLVES_PER_RATIO: usize = 4;

/// A relaxation that can be set up for a model. It then serves to find its own ranges.
pub(crate) trait Reformulation: Relaxation {
    /// Must ask `finder` for nothing when the model has no ratios, as the finder's own models do not.
    fn new(model: Model, finder: &mut RangeFinder) -> Result<Self, Halt>;
}

pub(crate) struct RangeFinder<'a> {
    instance: &'a Instance<'a>,
    control: &'a Control,
    /// The constraints that are signomials, as forms and as expressions; neither has an objective.
    model: Model,
    problem: Problem,
    /// The work that one solve may do, and what each of its boxes costs for those constraints.
    work_each: usize,
    size: usize,
    known: Vec<(Signomial, Interval)>,
}

impl<'a> RangeFinder<'a> {
    pub(super) fn new(instance: &'a Instance<'a>, model: &Model, control: &'a Control) -> Self {
        let plain = model.constraints.iter().zip(&model.origins).filter(|(form, _)| form.terms.is_empty());
        let (constraints, mut origins): (Vec<_>, Vec<_>) = plain.map(|(form, &origin)| (form.clone(), origin)).unzip();
        let plain = Model { logs: model.logs.clone(), objectives: Vec::new(), constraints, origins: origins.clone() };
        origins.dedup();
        let Problem { graph, variables, constraints, .. } = instance.problem;
        let constraints = origins.iter().map(|&origin| constraints[origin].clone()).collect();
        let problem = Problem::new(graph, variables.clone(), Vec::new(), constraints);
        let solves = SOLVES_PER_RATIO * model.forms().map(|form| form.terms.len()).sum::<usize>();
        let variables = plain.logs.len();
        let size = variables + plain.forms().map(|form| form.size() + variables).sum::<usize>();
        Self { instance, control, model: plain, problem, work_each: WORK / solves.max(1), size, known: Vec::new() }
    }

    /// A refusal that names the term.
    pub fn refusal(&self, term: &Term, fault: &str) -> Halt {
        Halt::Refused(format!("{} {fault}", self.instance.problem.describe(term.source)))
    }

    /// Proven to hold the signomial's values at every feasible point.
    pub fn range<R: Reformulation>(&mut self, signomial: &Signomial) -> Result<Interval, Halt> {
        if let Some(value) = signomial.as_constant() {
            return Ok(value);
        } else if let Some((_, range)) = self.known.iter().find(|known| known.0 == *signomial) {
            return Ok(*range);
        }
        let mut range = signomial.image(&self.model.logs);
        let nodes = (self.work_each / (signomial.size() + self.size)).min(MOST_NODES);
        if nodes > 0 {
            let least = self.least::<R>(signomial, nodes)?;
            range = range.intersect(Interval::new(least, -self.least::<R>(&signomial.negated(), nodes)?));
        }
        if range.is_empty() {
            return Err(Halt::Infeasible);
        }
        self.known.push((signomial.clone(), range));
        Ok(range)
    }

    /// Makes the term's denominator positive on the feasible set, and returns its range.
    pub fn orient<R: Reformulation>(&mut self, term: &mut Term) -> Result<Interval, Halt> {
        let range = self.range::<R>(&term.denominator)?;
        if range.contains(0.0) || !range.is_bounded() {
            let need = if range.is_bounded() { "be zero" } else { "overflow" };
            let Interval { low, high } = range;
            let fault =
                format!("has a denominator that may {need}: it is only proven to lie in [{low:.3e}, {high:.3e}]");
            return Err(self.refusal(term, &fault));
        } else if range.high < 0.0 {
            (term.numerator, term.denominator) = (term.numerator.negated(), term.denominator.negated());
        }
        Ok(range.abs())
    }

    /// The bound that a solve proves, whether or not it closes its gap.
    fn least<R: Reformulation>(&mut self, signomial: &Signomial, nodes: usize) -> Result<f64, Halt> {
        let model = Model { objectives: vec![signomial.clone().into()], ..self.model.clone() };
        let relaxation = R::new(model, self)?;
        let mut problem = self.problem.clone();
        let expression = expression(&mut problem.graph, signomial);
        problem.objectives.push(Objective::unnamed(Sense::Minimize, expression));
        let instance = Instance::new(&problem, self.instance.bounds.clone(), self.instance.feasibility_tolerance);
        let goal = Goal::weighted_sum(vec![1.0], 0.0, UNIT);
        let settings = Settings { tolerance: TOLERANCE, node_limit: Some(nodes as u64), memory_limit: MEMORY_LIMIT };
        let method = Boxes::new(&instance, relaxation);
        let solution =
            Search { instance: &instance, method: &method, control: self.control, settings }.solve(&goal, &[]);
        match solution.map_or(f64::NEG_INFINITY, |solution| solution.bound) {
            _ if self.control.stop().is_some() => Err(Halt::Stopped),
            f64::INFINITY => Err(Halt::Infeasible),
            bound => Ok(bound),
        }
    }
}

/// The signomial with its coefficients rounded. It only rates incumbents, and no bound rests on it.
fn expression(graph: &mut Graph, signomial: &Signomial) -> NodeId {
    let mut terms = Vec::new();
    for monomial in signomial.monomials() {
        let mut product = graph.constant(1.0);
        for &(index, exponent) in &monomial.exponents {
            let variable = graph.variable(index);
            let power = graph.apply(Function::Power(exponent), variable);
            product = graph.product(product, power);
        }
        terms.push((monomial.coefficient.middle(), product));
    }
    graph.sum(0.0, terms)
}

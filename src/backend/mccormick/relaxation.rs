//! A region's linear program: rows from estimates, more rows where its optimum is wrong, and the
//! ranges that its multipliers imply.

use super::Plan;
use super::estimate::Estimator;
use super::monotonicity::Needs;
use crate::model::{Operation, Propagator, Slot, Sum};
use crate::numeric::{Interval, LinearSolver, Program, Side, up};
use crate::search::Query;

/// What a row bounds.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Piece(usize),
    /// A slot that is limited to its range on the side opposite the estimate.
    Limit(Slot, Side),
    /// A column, by an estimate of its operation.
    Column(Slot, Side),
}

pub(super) struct Relaxation<'a> {
    plan: &'a Plan,
    pub estimator: Estimator<'a>,
    program: Program,
    /// The owner of each row after the plan's own.
    owners: Vec<Owner>,
    solver: LinearSolver,
    /// Whether the solver holds an optimum of the program.
    pub is_solved: bool,
    /// For each column of an operation, its true value at the reference less the column's.
    pub errors: Vec<f64>,
    /// For each slot, how fast the bound would rise with it, by the multipliers of its own rows.
    pub prices: Vec<f64>,
    pub piece_multipliers: Vec<f64>,
    /// The slots and sides with a `Limit` row that may be improved.
    limits: Vec<(Slot, Side)>,
    is_limited: Vec<[bool; 2]>,
    level_is_open: bool,
    natural: Vec<f64>,
    /// The constraints and caps that may bind.
    active: Vec<(Slot, Side)>,
}

impl<'a> Relaxation<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let mut program = plan.base.clone();
        program.columns = vec![Interval::ZERO; plan.lifted.len() + 1];
        program.cost = vec![0.0; plan.lifted.len() + 1];
        Self {
            plan,
            estimator: Estimator::new(plan),
            program,
            owners: Vec::new(),
            solver: LinearSolver::default(),
            is_solved: false,
            errors: vec![0.0; plan.root.len()],
            prices: vec![0.0; plan.root.len()],
            piece_multipliers: Vec::new(),
            limits: Vec::new(),
            is_limited: vec![[false; 2]; plan.root.len()],
            level_is_open: false,
            natural: vec![0.0; plan.root.len()],
            active: Vec::new(),
        }
    }

    /// The column that stands for the goal's value.
    fn level(&self) -> usize {
        self.plan.lifted.len()
    }

    pub fn forget(&mut self, pieces: usize) {
        self.piece_multipliers.clear();
        self.piece_multipliers.resize(pieces, 1.0 / pieces as f64);
    }

    /// A bound on the goal. `hint` is a point at which the parent's relaxation was tight.
    pub fn solve(&mut self, ranges: &[Interval], needs: &[Needs], pieces: &[Sum], query: &Query, hint: &[f64]) -> f64 {
        let images = pieces.iter().map(|piece| piece.image(ranges));
        let image = images.reduce(Interval::max).unwrap_or(Interval::ENTIRE);
        self.is_solved = false;
        if image.low >= query.cutoff {
            return image.low;
        }
        self.build(ranges, needs, pieces, query, hint);
        if !self.set_level(image, query.cutoff) {
            return image.low;
        }
        let mut bound = self.solver.solve(&self.program);
        for round in 0.. {
            if bound >= query.cutoff {
                // With no true ceiling on the level, only a ray that ignores it proves anything.
                let proven = !self.level_is_open
                    || bound.is_finite()
                    || self.solver.certificate.reduced_costs[self.level()] == 0.0;
                self.is_solved = false;
                return if proven { bound } else { image.low };
            }
            self.is_solved = true;
            self.read_solution(ranges, needs);
            let gap = if query.cutoff.is_finite() {
                query.cutoff - bound
            } else {
                image.width().min(bound.abs() + query.goal.unit)
            };
            self.add_natural_prices(ranges, pieces, gap);
            if round >= self.plan.k[6] as usize || !self.add_cuts(ranges, needs, pieces, bound, gap) {
                break;
            }
            bound = self.solver.solve_with_new_rows(&self.program);
        }
        bound.max(image.low)
    }

    fn build(&mut self, ranges: &[Interval], needs: &[Needs], pieces: &[Sum], query: &Query, hint: &[f64]) {
        let (plan, tape) = (self.plan, &self.plan.tape);
        self.program.truncate(plan.base.rows());
        self.owners.clear();
        self.limits.clear();
        self.active.clear();
        self.is_limited.fill([false; 2]);
        for (column, &slot) in plan.lifted.iter().enumerate() {
            let is_column =
                !tape.operations[slot].is_nonlinear() || needs[slot].is_estimated() && ranges[slot].width() < 1e100;
            self.estimator.is_column[slot] = is_column;
            self.program.columns[column] = if is_column { ranges[slot] } else { Interval::ZERO };
        }
        let incumbent = query.incumbent.unwrap_or(hint);
        match plan.k[9] as usize {
            0 => self.refer_to(&[], ranges, needs),
            1 => self.refer_to(hint, ranges, needs),
            _ => self.refer_to(incumbent, ranges, needs),
        }
        self.estimator.is_central = plan.k[11] == 0.0;
        (0..pieces.len()).for_each(|index| self.add_piece(index, pieces, ranges));
        let caps = query.goal.caps.iter().map(|cap| (tape.objectives[cap.objective], Interval::at_most(cap.limit)));
        for (slot, limits) in tape.constraints.iter().copied().chain(caps) {
            for (side, active) in
                [(Side::Below, ranges[slot].high >= limits.high), (Side::Above, ranges[slot].low <= limits.low)]
            {
                if active {
                    self.active.push((slot, side));
                    self.add_first_limit(slot, side, ranges);
                }
            }
        }
        for &slot in &plan.lifted[tape.variables()..] {
            let operation = &tape.operations[slot];
            if self.estimator.is_column[slot] && operation.is_nonlinear() && !self.is_free_logarithm(slot) {
                Side::BOTH
                    .into_iter()
                    .filter(|&side| needs[slot].estimate(side))
                    .for_each(|side| self.add_envelope(slot, side, ranges));
                for operand in operation.operands() {
                    if !matches!(&tape.operations[operand], Operation::Sum(sum) if sum.terms.len() == 1) {
                        Side::BOTH.into_iter().for_each(|side| self.add_first_limit(operand, side, ranges));
                    }
                }
            }
        }
        self.estimator.is_central = false;
        if plan.k[12] > 0.0 {
            for (bit, point) in [(1, hint), (2, incumbent)] {
                if plan.k[12] as usize & bit != 0 && !point.is_empty() {
                    self.refer_to(point, ranges, needs);
                    for &slot in &plan.lifted[tape.variables()..] {
                        if let Operation::Apply(function, operand) = tape.operations[slot]
                            && self.estimator.is_column[slot]
                            && !self.is_free_logarithm(slot)
                        {
                            let shape = function.shape(ranges[operand]);
                            Side::BOTH
                                .into_iter()
                                .filter(|&side| needs[slot].estimate(side) && shape.has_tangents(side))
                                .for_each(|side| self.add_envelope(slot, side, ranges));
                        }
                    }
                }
            }
        }
    }

    /// Whether the slot is the logarithm of a variable that nothing else uses, and so replaces it.
    fn is_free_logarithm(&self, slot: Slot) -> bool {
        matches!(self.plan.tape.operations[slot], Operation::Apply(_, operand) if self.plan.logarithm.get(operand) == Some(&Some((slot, true))))
    }

    /// Evaluates the tape at the nearest point to `variables`, or at the centre if there are none.
    fn refer_to(&mut self, variables: &[f64], ranges: &[Interval], needs: &[Needs]) {
        let reference = &mut self.estimator.reference;
        for slot in 0..self.plan.tape.variables() {
            reference[slot] =
                variables.get(slot).map_or_else(|| self.plan.middle(slot, ranges[slot]), |&x| ranges[slot].clamp(x));
        }
        for (slot, operation) in self.plan.tape.computed().filter(|(slot, _)| needs[*slot].is_estimated()) {
            reference[slot] = ranges[slot].clamp(operation.value(reference));
        }
    }

    /// Makes a row of the estimate under way, which is at most `ceiling`.
    fn add_row(&mut self, owner: Owner, ceiling: f64, ranges: &[Interval]) {
        self.estimator.add_constant(-ceiling);
        if let Some(constant) = self.estimator.finish(ranges) {
            let level = matches!(owner, Owner::Piece(_)).then_some((self.level(), -1.0));
            self.program.add_row(self.estimator.entries.iter().copied().chain(level), Interval::at_most(-constant));
            self.owners.push(owner);
        }
    }

    fn add_piece(&mut self, index: usize, pieces: &[Sum], ranges: &[Interval]) {
        pieces[index].terms.iter().for_each(|&(weight, slot)| self.estimator.add(weight, slot, ranges));
        self.estimator.add_constant(-pieces[index].doubt(ranges));
        self.add_row(Owner::Piece(index), -pieces[index].constant.low, ranges);
    }

    fn add_first_limit(&mut self, slot: Slot, side: Side, ranges: &[Interval]) {
        if !self.estimator.is_column[slot] && !std::mem::replace(&mut self.is_limited[slot][side as usize], true) {
            self.add_limit(slot, side, ranges);
            if !self.estimator.is_exact {
                self.limits.push((slot, side));
            }
        }
    }

    fn add_limit(&mut self, slot: Slot, side: Side, ranges: &[Interval]) {
        self.estimator.add(side.sign(), slot, ranges);
        self.add_row(
            Owner::Limit(slot, side),
            if side == Side::Below { ranges[slot].high } else { -ranges[slot].low },
            ranges,
        );
    }

    fn add_envelope(&mut self, slot: Slot, side: Side, ranges: &[Interval]) {
        let operation = &self.plan.tape.operations[slot];
        if let Operation::Product(a, b) | Operation::Quotient(a, b) | Operation::Min(a, b) | Operation::Max(a, b) =
            *operation
        {
            for plane in operation.planes(side, ranges[slot], ranges).into_iter().flatten() {
                self.estimator.add_plane(side.sign(), plane, a, b, ranges);
                self.estimator.add(-side.sign(), slot, ranges);
                self.add_row(Owner::Column(slot, side), 0.0, ranges);
            }
        } else {
            self.estimator.expand(side.sign(), slot, ranges);
            self.estimator.add(-side.sign(), slot, ranges);
            self.add_row(Owner::Column(slot, side), 0.0, ranges);
        }
    }

    /// Gives the level finite bounds, if the goal's range or its estimates have any.
    fn set_level(&mut self, image: Interval, cutoff: f64) -> bool {
        let level = self.level();
        let mut range = Interval::new(image.low, image.high.min(cutoff));
        self.level_is_open = range.high == f64::INFINITY;
        if !range.is_bounded() {
            self.program.columns[level] = Interval::ZERO;
            let rows =
                (self.plan.base.rows()..).zip(&self.owners).filter(|(_, owner)| matches!(owner, Owner::Piece(_)));
            let reaches = rows.map(|(row, _)| {
                let terms = self
                    .program
                    .row(row)
                    .iter()
                    .map(|&(column, factor)| self.program.columns[column as usize] * factor);
                terms.fold(Interval::point(-self.program.limits(row).high), |sum, term| sum + term)
            });
            let reach = reaches.reduce(Interval::max).unwrap_or(Interval::ENTIRE);
            range.low = range.low.max(reach.low).min(range.high);
            range.high = if self.level_is_open { up(reach.high.max(range.low) + reach.width()) } else { range.high };
        }
        // A level that is allowed one value only could not tell the cutoff from below it.
        if range.is_bounded() {
            self.program.columns[level] = range;
        }
        self.program.cost.fill(0.0);
        self.program.cost[level] = 1.0;
        range.is_bounded() || {
            self.program.columns[level] = Interval::ZERO;
            false
        }
    }

    /// Refers to the program's optimum, and notes the errors and prices there.
    fn read_solution(&mut self, ranges: &[Interval], needs: &[Needs]) {
        let (plan, point) = (self.plan, &self.solver.point);
        let reference = &mut self.estimator.reference;
        reference[..plan.tape.variables()].copy_from_slice(&point[..plan.tape.variables()]);
        for (slot, operation) in plan.tape.computed().filter(|(slot, _)| needs[*slot].is_estimated()) {
            let value = ranges[slot].clamp(operation.value(reference));
            reference[slot] =
                plan.column[slot].filter(|_| self.estimator.is_column[slot]).map_or(value, |column| point[column]);
            let error = value - reference[slot];
            self.errors[slot] = if needs[slot].estimate(Side::of(error)) { error } else { 0.0 };
        }
        for (variable, logarithm) in plan.logarithm.iter().enumerate() {
            if let Some((slot, true)) = *logarithm
                && self.estimator.is_column[slot]
            {
                (reference[variable], self.errors[slot]) = (ranges[variable].clamp(reference[slot].exp()), 0.0);
            }
        }
        self.prices.fill(0.0);
        self.piece_multipliers.fill(0.0);
        for (owner, multiplier) in self.owners.iter().zip(&self.solver.multipliers[plan.base.rows()..]) {
            match *owner {
                Owner::Piece(index) => self.piece_multipliers[index] += multiplier.abs(),
                Owner::Limit(slot, side) | Owner::Column(slot, side) => {
                    self.prices[slot] += side.sign() * multiplier.abs()
                }
            }
        }
        for (&slot, reduced) in
            plan.lifted.iter().zip(&self.solver.certificate.reduced_costs).skip(plan.tape.variables())
        {
            self.prices[slot] += reduced;
        }
        let missing = 1.0 - self.piece_multipliers.iter().sum::<f64>();
        let share = missing.max(0.0) / self.piece_multipliers.len() as f64;
        self.piece_multipliers.iter_mut().for_each(|multiplier| *multiplier += share);
    }

    /// Multipliers vanish where a tangent is flat or a column rests at its bound, and they skip the
    /// slots that have no column. The chain rule along chords fills both holes.
    fn add_natural_prices(&mut self, ranges: &[Interval], pieces: &[Sum], gap: f64) {
        let (natural, reference, is_column) = (&mut self.natural, &self.estimator.reference, &self.estimator.is_column);
        for (slot, price) in natural.iter_mut().enumerate() {
            *price = if is_column[slot] { 0.0 } else { self.prices[slot] };
        }
        for (piece, multiplier) in pieces.iter().zip(&self.piece_multipliers) {
            piece.terms.iter().for_each(|&(weight, slot)| natural[slot] += multiplier * weight);
        }
        for &(slot, side) in &self.active {
            natural[slot] += side.sign() * self.plan.k[17] * gap / (ranges[slot].width() + 1e-100)
                + if is_column[slot] { self.prices[slot] } else { 0.0 };
        }
        for (slot, operation) in self.plan.tape.computed().rev() {
            let price = natural[slot];
            self.prices[slot] = if is_column[slot] { self.prices[slot] + self.plan.k[16] * price } else { price };
            let mut pass =
                |operand: Slot, slope: f64| natural[operand] += if slope.is_finite() { price * slope } else { 0.0 };
            let typical = |slot: Slot| 0.5 * (reference[slot] + ranges[slot].middle());
            match *operation {
                _ if price == 0.0 => {}
                Operation::Variable => {}
                Operation::Sum(ref sum) => sum.terms.iter().for_each(|&(factor, term)| pass(term, factor)),
                Operation::Same(_, second, Some(side)) if side == Side::of(price) => pass(second, 1.0),
                Operation::Same(first, _, _) => pass(first, 1.0),
                Operation::Apply(function, a) => {
                    let slope = function.slope(reference[a], reference[slot]);
                    pass(
                        a,
                        if is_column[slot] || !slope.is_finite() {
                            (ranges[slot].width() / ranges[a].width()).copysign(slope)
                        } else {
                            slope
                        },
                    );
                }
                Operation::Product(a, b) => {
                    [(a, b), (b, a)].into_iter().for_each(|(one, other)| pass(one, typical(other)))
                }
                Operation::Quotient(a, b) => {
                    [(a, 1.0), (b, -typical(slot))].into_iter().for_each(|(x, slope)| pass(x, slope / typical(b)))
                }
                Operation::Min(a, b) => pass(if reference[a] < reference[b] { a } else { b }, 1.0),
                Operation::Max(a, b) => pass(if reference[a] > reference[b] { a } else { b }, 1.0),
            }
        }
    }

    /// Adds rows that cut the optimum off, if they promise to close enough of the `gap`.
    fn add_cuts(&mut self, ranges: &[Interval], needs: &[Needs], pieces: &[Sum], bound: f64, gap: f64) -> bool {
        let (plan, first) = (self.plan, self.program.rows());
        for &slot in &plan.lifted[plan.tape.variables()..] {
            let side = Side::of(self.errors[slot]);
            if let Operation::Apply(function, operand) = plan.tape.operations[slot]
                && self.estimator.is_column[slot]
                && needs[slot].is_estimated()
                && self.errors[slot].abs() > 1e-7 * ranges[slot].width()
                && function.shape(ranges[operand]).has_tangents(side)
            {
                self.add_envelope(slot, side, ranges);
            }
        }
        for index in 0..self.limits.len() {
            let (slot, side) = self.limits[index];
            let limit = if side == Side::Below { ranges[slot].high } else { ranges[slot].low };
            if self.estimator.reference[slot] == limit {
                self.add_limit(slot, side, ranges);
            }
        }
        if plan.lifted.len() == plan.tape.variables() {
            for index in (0..pieces.len())
                .filter(|&index| pieces[index].value(&self.estimator.reference) > bound)
                .collect::<Vec<_>>()
            {
                self.add_piece(index, pieces, ranges);
            }
        }
        let mut gain = 0.0;
        for row in first..self.program.rows() {
            let violation = (self.program.activity(row, &self.solver.point) - self.program.limits(row).high).max(0.0);
            gain += violation
                * match self.owners[row - plan.base.rows()] {
                    Owner::Piece(_) => 1.0,
                    Owner::Limit(slot, _) | Owner::Column(slot, _) => self.prices[slot].abs(),
                };
        }
        let priced = plan.lifted[plan.tape.variables()..]
            .iter()
            .filter(|&&slot| self.estimator.is_column[slot] && needs[slot].is_estimated());
        let total: f64 = priced.map(|&slot| (self.errors[slot] * self.prices[slot]).abs()).sum();
        let worthwhile = gain > plan.k[7] * gap && gain > plan.k[19] * total;
        if !worthwhile {
            self.program.truncate(first);
            self.owners.truncate(first - plan.base.rows());
        }
        worthwhile
    }

    pub fn write_point(&self, ranges: &[Interval], point: &mut Vec<f64>) {
        point.clear();
        let variables = 0..self.plan.tape.variables();
        point.extend(
            variables.map(|slot| if self.is_solved { self.estimator.reference[slot] } else { ranges[slot].middle() }),
        );
    }

    /// Narrows each column by its reduced cost. Returns the largest share that a splittable one lost.
    pub fn reduce(&mut self, ranges: &mut [Interval], cutoff: f64, propagator: &mut Propagator) -> Option<f64> {
        let mut progress = 0.0f64;
        for (column, &slot) in
            self.plan.lifted.iter().enumerate().filter(|(_, slot)| self.is_solved && self.estimator.is_column[**slot])
        {
            let old = self.program.columns[column];
            if !self.level_is_open {
                propagator.narrow(ranges, slot, self.solver.certificate.narrowed(column, old, cutoff)).then_some(())?;
            }
            if self.plan.is_splittable(slot) && old.width() > 0.0 {
                progress = progress.max(1.0 - ranges[slot].width() / old.width());
            }
        }
        Some(progress)
    }

    /// Minimizes and maximizes each slot over the program. Returns the largest share that one lost.
    pub fn probe(&mut self, ranges: &mut [Interval], slots: &[Slot], propagator: &mut Propagator) -> Option<f64> {
        let mut progress = 0.0f64;
        if !self.is_solved || self.level_is_open {
            return Some(progress);
        }
        for &slot in slots {
            let old = ranges[slot];
            for side in Side::BOTH {
                let end = if side == Side::Below { old.low } else { old.high };
                if (self.estimator.reference[slot] - end).abs() < 0.05 * old.width() {
                    continue;
                }
                self.estimator.add(side.sign(), slot, ranges);
                let Some(constant) = self.estimator.finish(ranges) else { continue };
                self.program.cost.fill(0.0);
                self.estimator.entries.iter().for_each(|&(column, factor)| self.program.cost[column] = factor);
                let least = self.solver.solve_with_new_cost(&self.program);
                (least < f64::INFINITY).then_some(())?;
                propagator
                    .narrow(ranges, slot, (Interval::at_least(least) + Interval::point(constant)) * side.sign())
                    .then_some(())?;
            }
            progress = progress.max(1.0 - ranges[slot].width() / old.width());
        }
        Some(progress)
    }
}

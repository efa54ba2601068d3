//! The segments that follow the header of a `.nl` file, in whichever order they come.

use super::header::Header;
use super::lines::{Line, Lines};
use super::tree::Trees;
use crate::model::{Relation, Sense};
use crate::numeric::Interval;
use crate::scenario::algebra::Term;
use crate::scenario::message::{At, Reading, Span, quoted};

/// The least and the most that a variable or a constraint's body may be.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub low: f64,
    pub high: f64,
    pub span: Span,
}

impl Range {
    /// The constraints that it puts on a body: what each adds to the name, its relation, and its right side.
    pub fn sides(&self) -> Vec<(&'static str, Relation, f64)> {
        let Self { low, high, .. } = *self;
        match (low.is_finite(), high.is_finite()) {
            _ if low == high => vec![("", Relation::Equal, low)],
            (true, true) => vec![(" (lower)", Relation::AtLeast, low), (" (upper)", Relation::AtMost, high)],
            (true, false) => vec![("", Relation::AtLeast, low)],
            (false, true) => vec![("", Relation::AtMost, high)],
            (false, false) => Vec::new(),
        }
    }
}

/// A constraint's body or an objective, whose two parts come in segments of their own.
#[derive(Clone, Copy, Default)]
struct Parts {
    nonlinear: Option<Term>,
    linear: Option<Term>,
    /// How often each part mentions a variable.
    nonlinear_mentions: usize,
    linear_mentions: usize,
}

pub(super) struct Model {
    pub trees: Trees,
    /// The constraints, then the objectives.
    pub bodies: Vec<Term>,
    pub senses: Vec<Sense>,
    /// The comment on each objective's segment.
    pub labels: Vec<String>,
    pub ranges: Vec<Range>,
    pub bounds: Vec<Range>,
}

struct Reader<'a, 'b> {
    lines: &'b mut Lines<'a>,
    header: &'b Header,
    model: Model,
    parts: Vec<Parts>,
    has_column_counts: bool,
}

pub(super) fn read(lines: &Lines, header: &Header) -> Reading<Model> {
    let model = read_within(&mut lines.clone(), header, &[])?;
    // The bounds come after the expressions, and may show that a branch is defined everywhere.
    if model.trees.algebra.has_guards { read_within(&mut lines.clone(), header, &model.bounds) } else { Ok(model) }
}

fn read_within(lines: &mut Lines, header: &Header, bounds: &[Range]) -> Reading<Model> {
    let mut trees = Trees::default();
    trees.algebra.bounds = bounds.iter().map(|range| Interval::new(range.low, range.high)).collect();
    trees.values = (0..header.variables).map(|place| Some(Term::of(trees.algebra.graph.variable(place)))).collect();
    trees.values.resize(header.variables + header.defined, None);
    let senses = vec![Sense::Minimize; header.objectives];
    let labels = vec![String::new(); header.objectives];
    let model = Model { trees, bodies: vec![], senses, labels, ranges: vec![], bounds: vec![] };
    let parts = vec![Parts::default(); header.constraints + header.objectives];
    let mut reader = Reader { lines, header, model, parts, has_column_counts: false };
    while let Some(line) = reader.lines.next() {
        reader.segment(line)?;
    }
    reader.finish()
}

fn once(slot: &mut Option<Term>, term: Term, line: &Line) -> Reading<()> {
    slot.replace(term).map_or(Ok(()), |_| Err(line.span.fault("this segment is given twice")))
}

impl Reader<'_, '_> {
    fn segment(&mut self, mut line: Line) -> Reading<()> {
        let Header { variables, constraints, objectives, .. } = *self.header;
        match line.letter() {
            'C' => {
                let place = line.place(constraints, "constraint")?;
                let before = self.model.trees.mentions;
                once(&mut self.parts[place].nonlinear, self.model.trees.read(self.lines)?, &line)?;
                self.parts[place].nonlinear_mentions = self.model.trees.mentions - before;
            }
            'O' => {
                let place = line.place(objectives, "objective")?;
                self.model.senses[place] = if line.count()? == 0 { Sense::Minimize } else { Sense::Maximize };
                self.model.labels[place] = line.comment.into();
                once(&mut self.parts[constraints + place].nonlinear, self.model.trees.read(self.lines)?, &line)?;
            }
            letter @ ('J' | 'G') => {
                let place = match letter {
                    'J' => line.place(constraints, "constraint")?,
                    _ => constraints + line.place(objectives, "objective")?,
                };
                let count = line.count()?;
                let linear = self.linear(count, line.span)?;
                once(&mut self.parts[place].linear, linear, &line)?;
                self.parts[place].linear_mentions = count;
            }
            'V' => {
                let place = line.place(self.model.trees.values.len(), "variable")?;
                let (linear, nonlinear) = (self.linear(line.count()?, line.span)?, self.model.trees.read(self.lines)?);
                let term = self.model.trees.algebra.pair(linear, 1.0, nonlinear).at(line.span)?;
                once(&mut self.model.trees.values[place], term, &line)?;
            }
            'r' => self.model.ranges = self.ranges(constraints)?,
            'b' => self.model.bounds = self.ranges(variables)?,
            // Starting values and the Jacobian's column counts change nothing.
            letter @ ('x' | 'd' | 'k') => {
                self.has_column_counts |= letter == 'k';
                self.lines.skip(line.count()?)?;
            }
            'S' => {
                let [_kind, count] = line.counts(2)?;
                if matches!(line.word(), "sosno" | "sos") {
                    return Err(line.span.fault("special ordered sets (SOS) are not supported; use binary variables"));
                }
                self.lines.skip(count)?;
            }
            'F' => {
                let name = quoted([(); 4].map(|()| line.word())[3]);
                return Err(line.span.fault(format!("the imported function {name} is not supported")));
            }
            'L' => return Err(line.span.fault("logical constraints are not supported")),
            _ => return Err(line.span.fault("expected a segment, which starts with one of C O V J G S r b x d k")),
        }
        Ok(())
    }

    fn linear(&mut self, count: usize, span: Span) -> Reading<Term> {
        let trees = &mut self.model.trees;
        let mut sum = trees.algebra.open();
        for _ in 0..count {
            let mut line = self.lines.require()?;
            let (variable, coefficient) = (trees.variable(&mut line)?, line.number()?);
            trees.algebra.add(&mut sum, coefficient, variable).at(line.span)?;
        }
        trees.algebra.close(sum).at(span)
    }

    fn ranges(&mut self, count: usize) -> Reading<Vec<Range>> {
        let range = |_| {
            let mut line = self.lines.require()?;
            let (low, high) = match line.count()? {
                0 => (line.bound()?, line.bound()?),
                1 => (-f64::INFINITY, line.bound()?),
                2 => (line.bound()?, f64::INFINITY),
                3 => (-f64::INFINITY, f64::INFINITY),
                4 => line.number().map(|value| (value, value))?,
                5 => return Err(line.span.fault("complementarity constraints are not supported")),
                _ => return Err(line.span.fault("a bound starts with its kind, from 0 to 4")),
            };
            Ok(Range { low, high, span: line.span })
        };
        (0..count).map(range).collect()
    }

    /// A file cut between two segments would pass for another problem, so all that the header declares must be there.
    fn finish(mut self) -> Reading<Model> {
        let (header, end) = (self.header, self.lines.end());
        let lacks = |what: &str| end.fault(format!("the file is cut short: it lacks {what}"));
        for (place, parts) in self.parts.iter().enumerate() {
            let nonlinear = parts.nonlinear.ok_or_else(|| match place.checked_sub(header.constraints) {
                Some(objective) => lacks(&format!("the segment O{objective}")),
                None => lacks(&format!("the segment C{place}")),
            })?;
            let body = self.model.trees.algebra.pair(nonlinear, 1.0, parts.linear.unwrap_or(Term::number(0.0)));
            self.model.bodies.push(body.at(end)?);
        }
        if self.model.ranges.len() < header.constraints {
            return Err(lacks("the `r` segment, with the constraints' ranges"));
        }
        if self.model.bounds.is_empty() {
            return Err(lacks("the `b` segment, with the variables' bounds"));
        }
        // SCIP writes no `k` segment, and leaves the variables of a nonlinear part out of the `J` segments.
        let listed =
            |parts: &Parts| parts.linear_mentions + if self.has_column_counts { 0 } else { parts.nonlinear_mentions };
        let (constraints, objectives) = self.parts.split_at(header.constraints);
        let found = [constraints, objectives].map(|parts| parts.iter().map(listed).sum::<usize>());
        if found[0] < header.nonzeros[0] || found[1] < header.nonzeros[1] {
            return Err(lacks("`J` or `G` segments, with linear terms that its header declares"));
        }
        Ok(self.model)
    }
}

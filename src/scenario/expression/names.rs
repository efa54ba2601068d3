//! Finds what one name stands for, and says what may have been meant where it stands for nothing.

use super::resolve::Resolver;
use super::syntax::{Expression, Kind, Target, callee};
use crate::scenario::alignment::Runner;
use crate::scenario::message::{At, Reading, Span, clipped, nearest, quoted};
use crate::scenario::scope::canonical;
use crate::scenario::set::{Member, Names, as_integer};
use crate::words::counted;

impl Resolver<'_> {
    fn written(&self, span: Span) -> &str {
        &self.snippet.text[span.range()]
    }

    /// What the name at `span` stands for, if it may be used here.
    pub fn target(&self, span: Span) -> Reading<Option<Target>> {
        let (written, name) = (self.written(span), canonical(self.written(span)));
        let index = self.indices.iter().rposition(|index| index.0 == name).map(|place| Target::Index(place as u32));
        match index.or_else(|| self.scope.find(&name)) {
            Some(Target::Parameter(place)) if place as usize >= self.scope.parameters.len() => {
                Err(span
                    .fault(format!("{} has no value yet: a parameter can use only those above it", quoted(written))))
            }
            Some(target @ (Target::Variable(_) | Target::Definition(_))) if self.constant => Err(span.fault(format!(
                "{} is {}, but a parameter, a size or a bound can use only parameters; \
                 a relation between variables belongs in [constraints]",
                quoted(written),
                target.kind()
            ))),
            target => Ok(target),
        }
    }

    /// The target of a name with that many subscripts. With `partial`, an array may have fewer than dimensions.
    pub fn checked_target(&self, span: Span, given: usize, partial: bool) -> Reading<Target> {
        let target = self.target(span)?.ok_or_else(|| span.fault(self.unknown(&canonical(self.written(span)))))?;
        self.check_count(self.written(span), target, given, partial).at(span)?;
        Ok(target)
    }

    /// A name with its written subscripts, followed by the indices `implied` by a whole array.
    pub fn reference(
        &mut self,
        span: Span,
        written: Box<[Expression]>,
        implied: &[u32],
        partial: bool,
    ) -> Reading<Kind> {
        if written.is_empty() && matches!(&*canonical(self.written(span)), "pi" | "π") && self.target(span)?.is_none()
        {
            return Ok(Kind::Number(std::f64::consts::PI));
        }
        let target = self.checked_target(span, written.len() + implied.len(), partial)?;
        let mut subscripts = written.into_vec();
        subscripts.iter_mut().try_for_each(|subscript| self.value(subscript))?;
        let index = |&place: &u32| Expression {
            span: self.snippet.locate(span),
            kind: Kind::Reference(Target::Index(place), [].into()),
        };
        subscripts.extend(implied.iter().map(index));
        self.align(target, &subscripts).at(span)?;
        Ok(Kind::Reference(target, subscripts.into()))
    }

    /// A name in quotes.
    pub fn member(&self, span: Span) -> Reading<Member> {
        let name = self.written(span);
        self.scope.member(name).ok_or_else(|| {
            let members = self.scope.sets.iter().flat_map(|set| set.members()).map(String::as_str);
            span.fault(match nearest(name, members) {
                Some(near) => format!("{} is no member of any set; did you mean {}?", quoted(name), quoted(near)),
                None => format!("{} is in quotes, but is no member of any set under [sets]", quoted(name)),
            })
        })
    }

    /// Notes which axes the subscripts pair by position.
    fn align(&self, target: Target, subscripts: &[Expression]) -> Result<(), String> {
        let Some(alignment) = self.scope.alignment() else { return Ok(()) };
        for (dimension, subscript) in subscripts.iter().enumerate() {
            let names = self.scope.shape(target).get(dimension).map_or(Names::None, |axis| axis.names);
            if let Some(index) = self.runner(subscript) {
                alignment.borrow_mut().join(index, Runner::Axis(target, dimension), names, self.scope.named())?;
            }
        }
        Ok(())
    }

    /// What a subscript follows, as `t - 1` follows `t`. One that is looked up, as in `a[order[i]]`, follows nothing.
    fn runner(&self, subscript: &Expression) -> Option<Runner> {
        match &subscript.kind {
            Kind::Number(value) => as_integer(*value).map(Runner::Literal),
            Kind::Reference(Target::Index(place), _) => Some(self.indices[*place as usize].1),
            Kind::Reference(target, subscripts) if subscripts.is_empty() => Some(Runner::Axis(*target, 0)),
            Kind::Reference(target @ Target::Variable(_), subscripts) => Some(Runner::Axis(*target, subscripts.len())),
            Kind::Sum(terms) => {
                let mut runners = terms.iter().filter(|term| term.0 > 0.0).filter_map(|term| self.runner(&term.1));
                runners.find(|runner| !matches!(runner, Runner::Literal(_)))
            }
            _ => None,
        }
    }

    fn check_count(&self, name: &str, target: Target, given: usize, partial: bool) -> Result<(), String> {
        let shape = self.scope.shape(target);
        let wanted = match target {
            Target::Definition(place) => self.scope.signatures[place as usize].indices.len(),
            _ => shape.len(),
        };
        let is_whole = given > 0 && given <= shape.len() && self.scope.remaining_axes(target, given).is_empty();
        if given == wanted || is_whole || (partial && given < shape.len()) {
            return Ok(());
        }
        let name = clipped(name);
        if let Target::Set(_) = target {
            return Err(format!(
                "`{name}` is a set: write `for i in {name}`, `len({name})`, or `{name}[1]` for its first member"
            ));
        }
        let what = if shape.is_empty() { target.kind().into() } else { self.scope.describe(shape) };
        let example = match shape {
            _ if wanted == 0 => return Err(format!("`{name}` is {what} with no index")),
            [rows, _] if rows.length == 1 && rows.set().is_none() => "1,i".into(),
            _ => ["i", "j", "k", "..."][..wanted.min(4)].join(","),
        };
        let is_file = matches!(target, Target::Parameter(place) if self.scope.parameters[place as usize].is_from_file);
        let advice = match shape {
            [_, columns] if is_file && given == 1 && columns.length == 2 && columns.names == Names::None => {
                "; if its file is one column with decimal commas, say `decimal = \",\"` beside `csv`"
            }
            _ => "",
        };
        let wanted = counted(wanted, "index");
        Err(format!("`{name}` is {what} and takes {wanted}, as in `{name}[{example}]`{advice}"))
    }

    fn unknown(&self, name: &str) -> String {
        let indices = || self.indices.iter().map(|index| index.0.as_str()).filter(|index| !index.is_empty());
        let is_known = |name: &str| self.scope.find(name).is_some() || indices().any(|index| index == name);
        let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
        let (stem, index) = name.rsplit_once('_').unwrap_or((stem, &name[stem.len()..]));
        let is_array = match self.scope.find(stem) {
            Some(Target::Parameter(place)) if place as usize >= self.scope.parameters.len() => false,
            Some(Target::Variable(_)) if self.constant => false,
            target => target.is_some_and(|target| !self.scope.shape(target).is_empty()),
        };
        let member = self.scope.member(name).map(|member| self.scope.member_name(member));
        let mut halves = name.char_indices().skip(1).take(16).map(|(at, _)| name.split_at(at));
        let advice = if let Some(member) = member.filter(|member| *member == name || name.chars().count() > 1) {
            format!("a member of a set goes in quotes, as in `'{}'`", clipped(member))
        } else if is_array && !index.is_empty() {
            format!("did you mean {}?", quoted(&format!("{stem}[{index}]")))
        } else if self.scope.objectives.iter().any(|objective| objective == name) {
            "to use an objective's expression elsewhere, give it a name in [definitions]".into()
        } else if callee(name).is_some() {
            format!("a function takes round brackets, as in `{name}(x)`")
        } else if let Some((left, right)) = halves.find(|(left, right)| is_known(left) && is_known(right)) {
            format!("to multiply, write {}", quoted(&format!("{left}*{right}")))
        } else if let Some(near) = nearest(name, self.scope.names().chain(indices())) {
            format!("did you mean {}?", quoted(near))
        } else if name == "e" {
            "write `exp(x)` for `e^x`".into()
        } else {
            "it is no set, parameter, variable or definition, and no index of a `for`".into()
        };
        format!("unknown name {}; {advice}", quoted(name))
    }
}

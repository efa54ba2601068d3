//! Models built in code. Each is written out as a scenario and read like any other, so that a run of it keeps a
//! text that the command can open, and there is one path from a model to the solver.

mod domain;
mod expression;
mod sections;
#[cfg(test)]
mod tests;
mod text;

pub use domain::Domain;
pub use expression::{Condition, Expr};

use super::{Scenario, Stored, subscripts};
use crate::{Result, Sense};
use expression::{Form, Operator, Role};

/// A problem stated in code, from which [`build`](Self::build) makes a [`Scenario`]. Mistakes are reported then.
///
/// A name is any text without a backtick. Parameters, variables and definitions share one set of names.
///
/// ```
/// use ratiofront::{Domain, Expr, Job, Model};
///
/// let mut model = Model::new("links");
/// let power = model.variables("power", ["near", "far"], &Domain::real().min(0).max(1).unit("W"));
/// let rate: Expr = power.iter().zip([30.0, 8.0]).map(|(power, gain)| (1.0 + gain * power).log2()).sum();
/// let total = model.define("total", power.iter().sum::<Expr>());
/// model.maximize("efficiency", &rate / (&total + 0.5));
/// model.maximize("rate", rate);
/// model.constrain("budget", total.at_most(1.5));
///
/// let run = Job::new(model.build()?).solve(Some("rate"))?;
/// assert_eq!(run.variables, ["power[near]", "power[far]"]);
/// assert!((run.front[0].variables.iter().sum::<f64>() - 1.5).abs() < 1e-6);
/// # Ok::<(), ratiofront::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Model {
    name: String,
    /// Each name that was handed out, by which those of other models are told from them.
    names: Vec<Expr>,
    parameters: Vec<(String, f64)>,
    variables: Vec<(String, Domain)>,
    definitions: Vec<(String, Expr)>,
    objectives: Vec<Objective>,
    constraints: Vec<(String, Expr)>,
}

#[derive(Clone, Debug)]
struct Objective {
    name: String,
    sense: Sense,
    expression: Expr,
    unit: Option<String>,
}

impl Model {
    /// An empty model, whose name heads its plots.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    fn declare(&mut self, name: &str, role: Role) -> Expr {
        let declared = Expr::new(Form::Name(name.to_owned(), role), []);
        self.names.push(declared.clone());
        declared
    }

    /// A number with a name, which [`Scenario::with`] can change.
    pub fn parameter(&mut self, name: &str, value: f64) -> Expr {
        self.parameters.push((name.to_owned(), value));
        self.declare(name, Role::Parameter)
    }

    /// A variable.
    pub fn variable(&mut self, name: &str, domain: &Domain) -> Expr {
        self.variables.push((name.to_owned(), domain.clone()));
        self.declare(
            name,
            if matches!(domain.values, domain::Values::Members(_)) { Role::Member } else { Role::Variable },
        )
    }

    /// A variable `name[label]` for each label.
    pub fn variables(&mut self, name: &str, labels: impl IntoIterator<Item: ToString>, domain: &Domain) -> Vec<Expr> {
        labels.into_iter().map(|label| self.variable(&subscripts::joined(name, [label.to_string()]), domain)).collect()
    }

    /// Gives an expression a name. It is then a column of the tables that [`Scenario::export`] asks for, and a
    /// requirement can limit it. One that nothing uses restricts nothing.
    pub fn define(&mut self, name: &str, expression: impl Into<Expr>) -> Expr {
        self.definitions.push((name.to_owned(), expression.into()));
        self.declare(name, Role::Definition)
    }

    /// An objective, with a unit for tables and plots. The order of the objectives is the order of the weights.
    pub fn objective(&mut self, name: &str, sense: Sense, expression: impl Into<Expr>, unit: Option<&str>) {
        let (name, unit) = (name.to_owned(), unit.map(String::from));
        self.objectives.push(Objective { name, sense, expression: expression.into(), unit });
    }

    /// An objective of which less is better.
    pub fn minimize(&mut self, name: &str, expression: impl Into<Expr>) {
        self.objective(name, Sense::Minimize, expression, None);
    }

    /// An objective of which more is better.
    pub fn maximize(&mut self, name: &str, expression: impl Into<Expr>) {
        self.objective(name, Sense::Maximize, expression, None);
    }

    /// A constraint. A strict inequality is refused, since it leaves no optimum.
    ///
    /// The parts of a condition with [`and`](Condition::and) become the constraints `name[1]`, `name[2]` and so on.
    pub fn constrain(&mut self, name: &str, condition: Condition) {
        let (mut parts, mut pending) = (Vec::new(), vec![condition.0]);
        while let Some(part) = pending.pop() {
            match part.0.form {
                Form::Infix(Operator::And) => pending.extend(part.0.operands.iter().rev().cloned()),
                Form::Infix(Operator::Compare(sign)) if sign != "!=" => parts.push(part),
                // Any other condition holds where its truth value is 1.
                _ => parts.push(Condition(part).select(1, 0).at_least(1).0),
            }
        }
        let is_alone = parts.len() == 1;
        let name = |place: usize| if is_alone { name.to_owned() } else { format!("{name}[{place}]") };
        self.constraints.extend((1..).map(name).zip(parts));
    }

    /// The model as the text of a scenario file.
    ///
    /// # Errors
    ///
    /// If a name is taken twice, a number is not finite, or an expression belongs to another model.
    pub fn to_toml(&self) -> Result<String> {
        sections::write(self)
    }

    /// Checks the model, and makes a scenario of it as it stands.
    ///
    /// # Errors
    ///
    /// As for [`to_toml`](Self::to_toml), and for any mistake that a scenario file could hold.
    pub fn build(&self) -> Result<Scenario> {
        let stem = self.name.replace(|character: char| !character.is_alphanumeric(), "-");
        let file = format!("{}.toml", if stem.is_empty() { "model" } else { &stem });
        Scenario::from_stored(&Stored { file, text: self.to_toml()?, ..Stored::default() })
    }
}

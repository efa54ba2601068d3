//! A TOML scenario to a problem.

mod data;
mod import;
mod item;
mod numbers;
mod parameters;
mod prepare;
mod sets;
mod settings;
mod syntax;
mod typed;
mod variables;

pub(crate) use data::DataNote;
pub(crate) use parameters::ParameterNote;
pub(crate) use settings::CommandDefaults;
pub(super) use variables::check_bounds;

use super::expand::Expander;
use super::expression::{Role, Target, compile, is_name};
use super::limits::Limit;
use super::message::{At, Reading, Source, Span, quoted};
use super::scope::{Scope, Signature, canonical, unticked};
use super::stored::Files;
use super::{Contents, columns, subscripts};
use crate::Result;
use crate::model::{Constraint, Objective, Problem, Sense};
use data::Data;
use item::{Entry, Item};
use prepare::Prepared;
use settings::Settings;
use syntax::Document;

const KEYS: [&str; 10] = [
    "name",
    "description",
    "source",
    "sets",
    "parameters",
    "variables",
    "definitions",
    "objectives",
    "constraints",
    "run",
];

/// Reads a scenario, and with it the definitions that `wanted` names as columns.
pub(super) fn read(
    source: Source,
    overrides: &[(String, String)],
    files: &mut Files,
    wanted: &[columns::Request],
) -> Result<Contents> {
    let locate = |fault: Box<_>| source.error(&fault);
    let prepared = Prepared::new(source.text).map_err(locate)?;
    let document = Document::parse(&prepared).map_err(locate)?;
    let sections = Sections::new(document.root()).map_err(locate)?;
    let mut scope = sections.declare().map_err(locate)?;
    scope.alignment = (!files.is_stored()).then(Default::default);
    let mut data = Data::new(source, files);
    sets::read(&sections.sets, &sections.parameters, &mut data, &mut scope)?;
    parameters::read(&sections.parameters, overrides, &mut data, &mut scope)?;
    let (data, parameters) = (data.notes, parameters::notes(&scope, overrides));
    sections.variables_and_definitions(&mut scope).map_err(locate)?;

    let mut expander = Expander::new(&scope);
    let (objectives, constraints) = sections.expand(&scope, &mut expander).map_err(locate)?;
    let columns = columns::of_definitions(source, wanted, &scope, &mut expander)?;
    let (options, defaults) = settings::read(source, &sections.run, &scope.objectives, files, Settings::default())?;
    let [name, description, origin] = sections.labels;
    let graph = expander.algebra.graph;
    let problem =
        Problem { declarations: scope.declarations, ..Problem::new(&graph, scope.variables, objectives, constraints) };
    Ok(Contents {
        name,
        description,
        source: origin,
        problem,
        options,
        defaults,
        columns,
        data,
        parameters,
        warnings: Vec::new(),
    })
}

/// The options and defaults that the keys of a `[run]` table make of these. Files are in the working directory.
pub(super) fn configure(table: &str, objectives: &[String], settings: Settings) -> Result<Settings> {
    let source = Source::keywords(table);
    let locate = |fault: Box<_>| source.error(&fault);
    let prepared = Prepared::new(table).map_err(locate)?;
    let document = Document::parse(&prepared).map_err(locate)?;
    let mut files = Files::new(&Default::default(), Some("".as_ref()));
    settings::read(source, &document.root().entries().map_err(locate)?, objectives, &mut files, settings)
}

struct Sections<'a> {
    /// The name, the description and the source.
    labels: [Option<String>; 3],
    sets: Vec<Entry<'a>>,
    parameters: Vec<Entry<'a>>,
    variables: Vec<Entry<'a>>,
    definitions: Vec<Entry<'a>>,
    objectives: Vec<Entry<'a>>,
    constraints: Vec<Entry<'a>>,
    run: Vec<Entry<'a>>,
}

impl<'a> Sections<'a> {
    fn new(root: Item<'a>) -> Reading<Self> {
        let [name, description, source, sets, parameters, variables, definitions, objectives, constraints, run] =
            root.fields(KEYS, &[])?;
        let label = |item: Option<Item>| item.map(|item| item.text().map(String::from)).transpose();
        let entries = |item: Option<Item<'a>>| item.map_or(Ok(Vec::new()), Item::entries);
        let required = |item: Option<Item<'a>>, refusal: &str| match entries(item)? {
            entries if entries.is_empty() => Err(item.map_or(Span::default(), |item| item.span).fault(refusal)),
            entries => Ok(entries),
        };
        Ok(Self {
            labels: [label(name)?, label(description)?, label(source)?],
            sets: entries(sets)?,
            parameters: entries(parameters)?,
            variables: required(variables, "there are no variables: under [variables], write `x = [0, 1]`")?,
            definitions: entries(definitions)?,
            objectives: required(
                objectives,
                "there are no objectives: under [objectives], write `f = { minimize = \"x^2\" }`",
            )?,
            constraints: entries(constraints)?,
            run: entries(run)?,
        })
    }

    fn declare(&self) -> Reading<Scope> {
        let mut scope = Scope::default();
        let kinds = [
            (&self.sets, Target::Set as fn(u32) -> Target),
            (&self.parameters, Target::Parameter),
            (&self.variables, Target::Variable),
        ];
        for (entries, target) in kinds {
            (0..)
                .zip(entries)
                .try_for_each(|(place, entry)| declare(&mut scope, entry.key, entry.span, target(place)))?;
        }
        for (place, entry) in (0..).zip(&self.definitions) {
            let signature = signature(entry)?;
            declare(&mut scope, subscripts::split(entry.key).0, entry.span, Target::Definition(place))?;
            scope.signatures.push(signature);
        }
        for entry in &self.objectives {
            scope.objectives.push(entry.key.into());
            Limit::OBJECTIVES.check(scope.objectives.len()).at(entry.span)?;
        }
        Ok(scope)
    }

    fn variables_and_definitions(&self, scope: &mut Scope) -> Reading<()> {
        self.variables.iter().try_for_each(|entry| variables::read(entry, scope))?;
        for (place, entry) in (0..).zip(&self.definitions) {
            let body = compile(&entry.item.snippet()?, Role::Definition(place), scope)?;
            scope.bodies.push(body);
        }
        Ok(())
    }

    fn expand(&self, scope: &Scope, expander: &mut Expander) -> Reading<(Vec<Objective>, Vec<Constraint>)> {
        let objectives =
            self.objectives.iter().map(|entry| objective(entry, scope, expander)).collect::<Reading<_>>()?;
        let mut constraints = Vec::new();
        for entry in &self.constraints {
            let formula = compile(&entry.item.snippet()?, Role::Constraint, scope)?;
            expander.constraints(entry.key, &formula, &mut constraints)?;
        }
        // A mistake in a definition is worth knowing of before it comes into use.
        for (place, signature) in (0..).zip(&scope.signatures).filter(|(_, signature)| signature.indices.is_empty()) {
            expander.definition(place, [].into(), signature.span)?;
        }
        Ok((objectives, constraints))
    }
}

fn declare(scope: &mut Scope, name: &str, span: Span, target: Target) -> Reading<()> {
    if !is_name(name) && unticked(name) == name {
        return Err(span.fault(format!(
            "{} cannot be used in an expression: a name is letters, digits and `_`, starts with a letter, \
                 and is none of `for`, `in`, `if`, `and`, `or`, `not`; any other goes between backticks",
            quoted(name)
        )));
    }
    scope.declare(name, span, target)
}

fn signature(entry: &Entry) -> Reading<Signature> {
    let (name, indices) = subscripts::split(entry.key);
    Limit::NESTING.check(indices.len()).at(entry.span)?;
    let indices: Vec<_> = indices.into_iter().map(|index| canonical(index).into_owned()).collect();
    if !indices.iter().enumerate().all(|(place, index)| is_name(index) && !indices[..place].contains(index)) {
        return Err(entry.span.fault("the indices of a definition are distinct names, as in `\"gain[i,j]\"`"));
    }
    Ok(Signature { name: unticked(name).into(), indices, span: entry.span })
}

fn objective(entry: &Entry, scope: &Scope, expander: &mut Expander) -> Reading<Objective> {
    const OTHER_SPELLINGS: [(&str, &str); 4] =
        [("minimise", "minimize"), ("maximise", "maximize"), ("min", "minimize"), ("max", "maximize")];
    let unclear = || {
        entry.span.fault(format!(
            "{} needs one sense: write `{{ minimize = \"...\" }}` or `{{ maximize = \"...\" }}`",
            quoted(entry.key)
        ))
    };
    if entry.key.trim().is_empty() {
        return Err(entry.span.fault("an objective needs a name"));
    }
    if !entry.item.is_table() {
        return Err(unclear());
    }
    let (sense, item, unit) = match entry.item.fields(["minimize", "maximize", "unit"], &OTHER_SPELLINGS)? {
        [Some(item), None, unit] => (Sense::Minimize, item, unit),
        [None, Some(item), unit] => (Sense::Maximize, item, unit),
        _ => return Err(unclear()),
    };
    let formula = compile(&item.snippet()?, Role::Objective, scope)?;
    let unit = unit.map(Item::text).transpose()?.filter(|unit| !unit.is_empty()).map(String::from);
    Ok(Objective { name: entry.key.into(), sense, unit, expression: expander.node(&formula.expression)? })
}

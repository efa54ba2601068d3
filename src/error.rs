//! The one error type. What a search finds, infeasibility included, is a status and not an error.

/// The result of anything that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// A failure, with a message that names its cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The options that the message names, each in backticks as a key of `[run]` is written.
    options: Vec<&'static str>,
}

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A scenario, data file, run folder or option is wrong.
    Input,
    /// The chosen backend cannot solve this problem.
    NotApplicable,
    /// A variable has no bound, or an objective improves without limit.
    Unbounded,
    /// The surroundings failed, as with a full disk.
    System,
    /// An exact pick has no point to give, since it is proven that none meets the requirements.
    Infeasible,
    /// An exact pick has no point to give, since a limit or a cancellation came first.
    Stopped,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), options: Vec::new() }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// Marks these words of the message as the names of options, which each shell spells in its own way.
    pub(crate) fn naming(mut self, options: &[&'static str]) -> Self {
        self.options.extend(options);
        self
    }

    /// The same error, where one option's value came from another.
    pub(crate) fn renaming(self, from: &str, to: &'static str) -> Self {
        Self { message: self.message.replacen(&format!("`{from}`"), &format!("`{to}`"), 1), ..self }.naming(&[to])
    }

    /// The same error, saying for which value of a parameter it arose.
    pub(crate) fn with(self, parameter: &str, value: &str) -> Self {
        Self { message: format!("with {parameter} = {value:.80}: {}", self.message), ..self }
    }

    /// The message for the command line, where `time_limit` is `--time-limit`.
    pub(crate) fn with_flags(&self) -> String {
        self.options.iter().fold(self.message.clone(), |message, option| {
            message.replacen(&format!("`{option}`"), &format!("--{}", option.replace('_', "-")), 1)
        })
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

//! Text to a model: TOML, expressions, data files and `.nl`.

//! A scenario with its data, which is all that it takes to read it again.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::text;

/// A scenario's text, data files and overrides, as a run keeps them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stored {
    /// The file's name, without its folder.
    pub file: String,
    pub text: String,
    /// The text of each file that it uses, under the name that it uses.
    #[serde(default)]
    pub data: BTreeMap<String, String>,
    /// The names and values of `--set`.
    #[serde(default)]
    pub overrides: Vec<(String, String)>,
    /// The limits that were added to it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub requirements: Vec<String>,
}

impl Stored {
    /// The file's name without its extension.
    pub fn stem(&self) -> &str {
        Path::new(&self.file).file_stem().and_then(|stem| stem.to_str()).unwrap_or("scenario")
    }
}

/// The files beside a scenario, each read once.
pub(super) struct Files {
    /// Where to look for one that is not known yet, or `None` to stay off the disk.
    folder: Option<PathBuf>,
    pub known: BTreeMap<String, String>,
    bytes: usize,
}

impl Files {
    pub fn new(stored: &Stored, folder: Option<&Path>) -> Self {
        Self { folder: folder.map(Path::to_path_buf), known: stored.data.clone(), bytes: stored.text.len() }
    }

    /// Where the file is. A scenario from Windows may part its folders with backslashes.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.as_deref().unwrap_or(Path::new("")).join(name.replace('\\', "/"))
    }

    /// Whether these are the copies that a run kept. They were accepted once, so they are not refused as ambiguous now.
    pub fn is_stored(&self) -> bool {
        self.folder.is_none()
    }

    pub fn exists(&self, name: &str) -> bool {
        self.known.contains_key(name) || (self.folder.is_some() && self.path(name).exists())
    }

    pub fn text(&mut self, name: &str) -> Result<&str, String> {
        if !self.known.contains_key(name) {
            let path = self.path(name);
            let text = match self.folder {
                Some(_) => text::read(&path, self.bytes),
                None => Err("it was not stored with the scenario".into()),
            };
            let text = text.map_err(|cause| format!("cannot read {}: {cause}", super::message::path(&path)))?;
            self.bytes += text.len();
            self.known.insert(name.into(), text);
        }
        Ok(&self.known[name])
    }
}

//! An output folder: one writer at a time, and files that appear whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::{Error, ErrorKind, Result};

const LOCK: &str = ".ratiofront.lock";
const DRAFT_PREFIX: &str = ".ratiofront-draft-";

/// Results that took this long are worth guarding against a power cut.
const WORTH_SYNCING: Duration = Duration::from_secs(10);

pub(crate) fn write_failure(path: &Path, cause: &io::Error) -> Error {
    use io::ErrorKind::{AlreadyExists, InvalidFilename, InvalidInput, IsADirectory, NotADirectory};
    let bad_path =
        matches!(cause.kind(), AlreadyExists | InvalidFilename | InvalidInput | IsADirectory | NotADirectory);
    let kind = if bad_path { ErrorKind::Input } else { ErrorKind::System };
    Error::new(kind, format!("cannot write {}: {cause}", path.display()))
}

/// A folder that is known to be writable, and locked. Dropped without a [`Folder::commit`], it is
/// left as it was found.
pub(crate) struct Folder {
    path: PathBuf,
    /// The folders that did not exist before, innermost first.
    created: Vec<PathBuf>,
    lock: Option<File>,
    /// The names that the drafts will take.
    staged: Vec<String>,
    opened: Instant,
}

impl Folder {
    pub fn open(path: &Path) -> Result<Self> {
        let missing = |ancestor: &&Path| !ancestor.as_os_str().is_empty() && !ancestor.exists();
        let created = path.ancestors().take_while(missing).map(Path::to_owned).collect();
        let mut folder =
            Self { path: path.to_owned(), created, lock: None, staged: Vec::new(), opened: Instant::now() };
        if folder.created.is_empty() && !path.is_dir() {
            return Err(Error::input(format!("cannot write into {}: it is not a folder", path.display())));
        }
        fs::create_dir_all(path).map_err(|cause| write_failure(path, &cause))?;
        let lock = File::create(path.join(LOCK)).map_err(|cause| write_failure(path, &cause))?;
        // Some cluster file systems have no locks, which is no reason to refuse them.
        if matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) || is_unlinked(&lock) {
            let message =
                format!("another run is writing into {}; wait for it, or choose another folder", path.display());
            return Err(Error::new(ErrorKind::System, message));
        }
        folder.lock = Some(lock);
        // A run that was killed may have left drafts.
        (0..).take_while(|&number| fs::remove_file(folder.draft(number)).is_ok()).for_each(drop);
        Ok(folder)
    }

    /// Whether `path` is what a run leaves that is killed before it saves anything: its lock, and drafts at most.
    pub fn is_abandoned(path: &Path) -> bool {
        let is_ours = |entry: fs::DirEntry| entry.file_name().to_string_lossy().starts_with(".ratiofront");
        fs::read_dir(path).is_ok_and(|entries| entries.flatten().all(is_ours))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn draft(&self, number: usize) -> PathBuf {
        self.path.join(format!("{DRAFT_PREFIX}{number}"))
    }

    /// Writes a draft of the file `name`, which may lie in a subfolder.
    pub fn stage(&mut self, name: &str, write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Result<()> {
        let draft = self.draft(self.staged.len());
        self.staged.push(name.to_owned());
        let attempt = || {
            let mut out = BufWriter::with_capacity(1 << 16, File::create(draft)?);
            write(&mut out)?;
            out.flush()
        };
        attempt().map_err(|cause| write_failure(&self.path.join(name), &cause))
    }

    /// Forces the drafts onto the disk if they took long to compute. This can itself take seconds.
    pub fn sync_if_worthwhile(&self) -> Result<()> {
        if self.opened.elapsed() < WORTH_SYNCING {
            return Ok(());
        }
        self.staged.iter().enumerate().try_for_each(|(number, name)| {
            let draft = File::options().write(true).open(self.draft(number));
            draft.and_then(|file| file.sync_data()).map_err(|cause| write_failure(&self.path.join(name), &cause))
        })
    }

    pub fn staged(&self) -> &[String] {
        &self.staged
    }

    /// Puts every draft in its place, removes those of the `earlier` files that none replaced, and
    /// returns the new files' names.
    pub fn commit(&mut self, earlier: &[String]) -> Result<Vec<String>> {
        for name in earlier.iter().filter(|name| !self.staged.contains(name)) {
            let path = self.path.join(name);
            match fs::remove_file(&path) {
                Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(write_failure(&path, &cause)),
                _ => {}
            }
            if let Some((subfolder, _)) = name.split_once('/') {
                fs::remove_dir(self.path.join(subfolder)).ok();
            }
        }
        // Last first: the record, which lists the others, is then in place before any of them.
        for (number, name) in self.staged.iter().enumerate().rev() {
            let path = self.path.join(name);
            let subfolder = name.split_once('/').map_or(Ok(()), |(name, _)| fs::create_dir_all(self.path.join(name)));
            subfolder
                .and_then(|()| fs::rename(self.draft(number), &path))
                .map_err(|cause| write_failure(&path, &cause))?;
        }
        self.created.clear();
        Ok(std::mem::take(&mut self.staged))
    }
}

/// Whether the run that held this lock removed it between our opening and locking it.
fn is_unlinked(lock: &File) -> bool {
    #[cfg(unix)]
    return lock.metadata().is_ok_and(|metadata| std::os::unix::fs::MetadataExt::nlink(&metadata) == 0);
    #[cfg(not(unix))]
    return lock.metadata().is_err();
}

impl Drop for Folder {
    fn drop(&mut self) {
        for number in (0..self.staged.len()).rev() {
            fs::remove_file(self.draft(number)).ok();
        }
        if let Some(_held_until_removed) = self.lock.take() {
            fs::remove_file(self.path.join(LOCK)).ok();
        }
        for path in &self.created {
            fs::remove_dir(path).ok();
        }
    }
}

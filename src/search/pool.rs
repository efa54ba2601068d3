//! Working memory for the threads of a search.

use std::sync::{Mutex, PoisonError};

use super::{Bounder, Instance, LocalSearch, Method};

/// One thread's working memory.
pub(crate) struct Worker<'a> {
    pub bounder: Box<dyn Bounder + 'a>,
    pub local: LocalSearch<'a>,
}

/// Workers that no thread is using. Which one a thread gets makes no difference to the result.
pub(crate) struct Pool<'a> {
    instance: &'a Instance<'a>,
    method: &'a dyn Method,
    idle: Mutex<Vec<Worker<'a>>>,
}

impl<'a> Pool<'a> {
    pub(super) fn new(instance: &'a Instance<'a>, method: &'a dyn Method) -> Self {
        Self { instance, method, idle: Mutex::default() }
    }

    pub fn with_worker<T>(&self, work: impl FnOnce(&mut Worker<'a>) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let rested = idle().pop();
        let mut worker =
            rested.unwrap_or_else(|| Worker { bounder: self.method.bounder(), local: LocalSearch::new(self.instance) });
        let result = work(&mut worker);
        idle().push(worker);
        result
    }
}

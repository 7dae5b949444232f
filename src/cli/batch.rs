//! Running one job over the files and folders named on the command line.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{panic, thread};

use super::walk::{SelectedFiles, Selection, SourceFile};
use super::{Error, Result, output};

/// As much as the main thread has, so that a file never depends on which thread takes it.
const STACK_SIZE: usize = 8 << 20;

pub struct Batch<T> {
    /// In the order of the arguments, and by name within a folder.
    pub results: Vec<T>,
    /// One unreadable file does not stop the others.
    failures: Vec<Error>,
}

impl<T: Send> Batch<T> {
    pub fn run(
        selection: &Selection,
        job: impl Fn(&SourceFile) -> Result<T> + Sync,
    ) -> Result<Self> {
        let SelectedFiles { targets, mut failures } = selection.find()?;
        let mut results = Vec::new();
        for result in in_parallel(&targets, job) {
            match result {
                Ok(result) => results.push(result),
                Err(failure) => failures.push(failure),
            }
        }
        Ok(Self { results, failures })
    }

    /// Whether every file could be read and written.
    pub fn is_complete(&self) -> bool {
        !self.failures.iter().any(|failure| matches!(failure, Error::Fatal(_)))
    }

    /// Ends the command. A closed pipe does not change the verdict.
    pub fn conclude(self, printed: Result, summary: Option<String>, passed: bool) -> Result {
        if let Some(summary) = summary.filter(|_| printed.is_ok() && !self.results.is_empty()) {
            output::message(&summary);
        }
        let failures = self.failures.into_iter().chain(printed.err());
        let mut fatal: Vec<_> = failures.filter(|error| matches!(error, Error::Fatal(_))).collect();
        let last = fatal.pop();
        for failure in fatal {
            output::conclude(failure);
        }
        last.map_or(if passed { Ok(()) } else { Err(Error::Rejected) }, Err)
    }
}

/// The results, in the order of the targets.
pub fn in_parallel<Target: Sync, T: Send>(
    targets: &[Target],
    job: impl Fn(&Target) -> T + Sync,
) -> Vec<T> {
    if let [only] = targets {
        return vec![job(only)];
    }
    let next = AtomicUsize::new(0);
    let work = || {
        let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        claimed.map_while(|index| Some((index, job(targets.get(index)?)))).collect::<Vec<_>>()
    };
    let threads = thread::available_parallelism().map_or(1, NonZero::get).min(targets.len());
    let mut done = thread::scope(|scope| {
        // A thread that cannot be started leaves its share to the others.
        let spawn =
            |_| thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..threads).filter_map(spawn).collect();
        let mut done = work();
        for other in others {
            done.extend(other.join().unwrap_or_else(|payload| panic::resume_unwind(payload)));
        }
        done
    });
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}

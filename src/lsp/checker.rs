//! The thread on which one open text is analysed.
//!
//! Allocators keep freed memory for the thread that took it. Were each version analysed by
//! whichever worker is free, every worker would come to hold room for several analyses.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::thread;

use tokio::sync::oneshot;

use super::tasks::STACK_BYTES;

type Job = Box<dyn FnOnce() + Send>;

/// Runs jobs in order, and ends after the last once it is dropped.
pub struct Checker(mpsc::Sender<Job>);

impl Checker {
    pub fn start() -> Self {
        let (sender, jobs) = mpsc::channel::<Job>();
        let run = move || {
            for job in jobs {
                drop(catch_unwind(AssertUnwindSafe(job)));
            }
        };
        // Without a thread every job fails, and is reported as failed.
        thread::Builder::new().stack_size(STACK_BYTES).spawn(run).ok();
        Self(sender)
    }

    /// `None` if the job panics.
    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce() -> T + Send + 'static,
    ) -> Option<T> {
        let (sender, result) = oneshot::channel();
        self.0.send(Box::new(move || drop(sender.send(job())))).ok()?;
        result.await.ok()
    }

    /// Frees `garbage` without holding up the caller.
    pub fn discard(&self, garbage: impl Send + 'static) {
        self.0.send(Box::new(move || drop(garbage))).ok();
    }
}

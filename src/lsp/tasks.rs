//! Runs work off the thread that reads messages, and turns its panics into errors.

use std::sync::{Mutex, MutexGuard, PoisonError};

use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};

/// The size of the main thread's stack, on which the command line runs the same code.
pub const STACK_BYTES: usize = 8 << 20;
const REQUEST_FAILED: i64 = -32803;

/// Nothing that these locks guard can be left half changed by a panic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The answer to a well-formed request that cannot be met; clients show `message` to the user.
pub fn request_failed(message: impl Into<String>) -> Error {
    Error { code: REQUEST_FAILED.into(), message: message.into().into(), data: None }
}

/// Runs `job` on a worker thread, unless its request is cancelled before a thread is free.
pub async fn on_worker<T: Send + 'static>(
    job: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let (sender, answer) = oneshot::channel();
    tokio::task::spawn_blocking(move || {
        if !sender.is_closed() {
            sender.send(job()).ok();
        }
    });
    answer.await.unwrap_or_else(|_panic| Err(Error::internal_error()))
}

/// Runs a conversation with the client to its end even if the request is cancelled, because
/// tower-lsp panics at a reply that nothing waits for.
pub async fn detached<T: Send + 'static>(
    conversation: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    tokio::spawn(conversation).await.unwrap_or_else(|_panic| Err(Error::internal_error()))
}

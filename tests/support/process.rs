//! A child process that cannot hang its test.

use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, ExitStatus};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

/// Far longer than any child takes in a debug build on a busy machine. It measures no speed.
pub const DEADLINE: Duration = Duration::from_secs(15 * 60);

/// It is killed at its deadline, which ends every read from it and write to it, or when dropped.
pub struct Process {
    pub stdin: Option<ChildStdin>,
    pub stdout: Option<ChildStdout>,
    pub stderr: Option<ChildStderr>,
    /// `None` once the deadline has passed.
    child: Arc<Mutex<Option<Child>>>,
    /// Dropping it sends the watchdog home.
    _watched: Sender<()>,
}

impl Process {
    pub fn spawn(command: &mut Command, deadline: Duration) -> Self {
        let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let (stdin, stdout, stderr) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let child = Arc::new(Mutex::new(Some(child)));
        let (watched, (sender, dropped)) = (child.clone(), channel());
        thread::spawn(move || {
            if dropped.recv_timeout(deadline) == Err(RecvTimeoutError::Timeout) {
                kill(&watched);
            }
        });
        Self { stdin, stdout, stderr, child, _watched: sender }
    }

    /// `None` if it was killed at its deadline.
    pub fn wait(&self) -> Option<ExitStatus> {
        loop {
            // A blocking wait would keep the lock from the watchdog.
            if let Some(status) = self.child.lock().unwrap().as_mut()?.try_wait().unwrap() {
                return Some(status);
            }
            thread::sleep(Duration::from_micros(200));
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        kill(&self.child);
    }
}

fn kill(child: &Mutex<Option<Child>>) {
    if let Some(mut child) = child.lock().unwrap().take() {
        child.kill().ok();
        child.wait().ok();
    }
}

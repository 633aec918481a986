//! Work that runs on a thread of its own, so that the window never waits for it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::error::{Error, Result};

/// Shader compilers recurse deeply, so a task gets as much stack as a main thread has on Linux.
const STACK_BYTES: usize = 8 << 20;

/// Makes the event loop run again, from any thread.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

/// A result that is on its way. Dropping the task does not stop the work, but throws its result away.
pub struct Task<T>(Receiver<Result<T>>);

fn stopped() -> Error {
    Error::Invalid("a thread stopped unexpectedly, or could not be started".into())
}

impl<T: Send + 'static> Task<T> {
    /// Starts the work, and wakes the event loop when it has ended.
    pub fn start(wake: &Wake, work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        let ((sender, receiver), wake_when_done) = (channel(), wake.clone());
        let started = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let _ = sender.send(catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(stopped())));
            wake_when_done();
        });
        if started.is_err() {
            wake();
        }
        Self(receiver)
    }

    /// The result, if it comes within this time. It can be taken only once.
    pub fn wait(&self, patience: Duration) -> Option<Result<T>> {
        match self.0.recv_timeout(patience) {
            Ok(result) => Some(result),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Err(stopped())),
        }
    }

    pub fn poll(&self) -> Option<Result<T>> {
        self.wait(Duration::ZERO)
    }
}

/// If the task has ended, empties its slot and returns its result.
pub fn take_finished<T: Send + 'static>(slot: &mut Option<Task<T>>) -> Option<Result<T>> {
    slot.as_ref()?.poll().inspect(|_| *slot = None)
}

/// Locks a value that tasks share. It stays in use even if one of them has panicked.
pub fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

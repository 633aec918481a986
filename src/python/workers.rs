//! The threads that load and draw for Python, while Python's own thread waits without the GIL and watches for Ctrl-C.
//!
//! `fork` copies only the thread that calls it, so a child would wait for ever on its parent's thread pool. Rayon's
//! global pool cannot be stopped, and is therefore never started: every job runs inside a pool of this file's, and
//! those are all stopped before a fork.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use super::errors::exception;
use crate::error::{Error, Result};
use crate::render::{Backend, Renderer};

/// A job gets as much stack as it has in the program, on the main thread.
const STACK_BYTES: usize = 8 << 20;
const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
const BETWEEN_FORK_CHECKS: Duration = Duration::from_millis(2);

/// It is locked only by a thread that has the GIL. The thread that forks has the GIL too, so a child finds it unlocked.
static WORKERS: Mutex<Workers> = Mutex::new(Workers { all: Vec::new(), forks_under_way: 0 });

struct Workers {
    all: Vec<Worker>,
    forks_under_way: usize,
}

/// A worker does one job at a time. Two jobs in one pool could deadlock: a thread that is computing something for a
/// mesh may take up the other job meanwhile, and that may wait for the same thing.
struct Worker {
    pool: ThreadPool,
    threads: Vec<JoinHandle<()>>,
    /// A job holds a second reference to these for as long as it runs.
    renderers: Arc<Mutex<Renderers>>,
}

/// Renderers are kept between jobs, with their buffers and devices: one for each back end and folder of shaders.
#[derive(Default)]
pub struct Renderers(Vec<(Backend, Option<PathBuf>, Renderer)>);

impl Renderers {
    pub fn get(&mut self, backend: Backend, shaders: Option<PathBuf>) -> Result<&mut Renderer> {
        let known = self.0.iter().position(|kept| kept.0 == backend && kept.1 == shaders);
        let index = known.unwrap_or(self.0.len());
        if known.is_none() {
            self.0.push((backend, shaders, Renderer::new(backend)?));
        }
        let (_, shaders, renderer) = &mut self.0[index];
        // The files may have been edited since the last job.
        shaders.iter().try_for_each(|folder| renderer.load_shaders(folder))?;
        Ok(renderer)
    }
}

impl Worker {
    /// With a count of 0, rayon chooses: a thread for each core, or `RAYON_NUM_THREADS`.
    fn start(thread_count: usize) -> PyResult<Self> {
        let mut threads = Vec::new();
        let spawn = |work: ThreadBuilder| {
            threads.push(thread::Builder::new().name("pinhole".into()).stack_size(STACK_BYTES).spawn(|| work.run())?);
            Ok(())
        };
        let pool = ThreadPoolBuilder::new().num_threads(thread_count).spawn_handler(spawn).build();
        let pool = pool.map_err(|cause| PyRuntimeError::new_err(format!("cannot start a thread: {cause}")))?;
        Ok(Self { pool, threads, renderers: Arc::default() })
    }

    fn is_idle(&self) -> bool {
        Arc::strong_count(&self.renderers) == 1
    }

    /// Returns once its job is done, and its threads and devices are gone.
    fn stop(self) {
        drop(self.pool);
        self.threads.into_iter().for_each(|thread| drop(thread.join()));
        lock(&self.renderers).0.iter_mut().for_each(|(_, _, renderer)| renderer.finish_preparing());
    }
}

impl Workers {
    fn idle(&mut self) -> PyResult<&Worker> {
        let index = self.all.iter().position(Worker::is_idle).unwrap_or(self.all.len());
        if index == self.all.len() {
            // The nth worker is needed only when n jobs share the cores, so it gets an nth of the first one's threads.
            let thread_count = self.all.first().map_or(0, |first: &Worker| first.threads.len().div_ceil(index + 1));
            self.all.push(Worker::start(thread_count)?);
        }
        Ok(&self.all[index])
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs a job on a worker. Ctrl-C raises its exception at once, and the job is left to end by itself.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce(&mut Renderers) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    while lock(&WORKERS).forks_under_way > 0 {
        py.detach(|| thread::sleep(BETWEEN_FORK_CHECKS));
        py.check_signals()?;
    }
    let (sender, mut receiver) = channel();
    {
        let mut workers = lock(&WORKERS);
        let worker = workers.idle()?;
        let renderers = worker.renderers.clone();
        worker.pool.spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| job(&mut lock(&renderers))));
            if outcome.is_err() {
                // A renderer that a panic has interrupted cannot be trusted.
                *lock(&renderers) = Renderers::default();
            }
            // The worker must be idle before the caller can ask for the next job.
            drop(renderers);
            outcome.into_iter().for_each(|result| drop(sender.send(result)));
        });
    }
    loop {
        // A receiver may be lent to code without the GIL only by a unique reference.
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
            Ok(result) => return result.map_err(exception),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("pinhole has met a bug of its own; the place is on stderr"));
            }
        }
    }
}

/// Runs part of a job in a pool of its own, which is gone when this returns. A load mostly waits for its textures, so
/// its own thread must not count as one of those that decode them.
pub fn with_one_more_thread<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = ThreadPoolBuilder::new().num_threads(rayon::current_num_threads() + 1).stack_size(STACK_BYTES);
    let outcome = pool.build_scoped(ThreadBuilder::run, |pool: &ThreadPool| pool.install(work));
    outcome.map_err(|cause| Error::Invalid(format!("cannot start a thread: {cause}")))?
}

/// Waits for other threads' jobs, so that the child inherits no lock that is held and no value that is half made.
#[pyfunction]
pub fn before_fork(py: Python<'_>) {
    lock(&WORKERS).forks_under_way += 1;
    // A worker stays in the list until it is idle, where a second thread that forks will see it.
    while !lock(&WORKERS).all.iter().all(Worker::is_idle) {
        py.detach(|| thread::sleep(BETWEEN_FORK_CHECKS));
    }
    lock(&WORKERS).all.drain(..).for_each(Worker::stop);
}

#[pyfunction]
pub fn after_fork_in_parent() {
    let mut workers = lock(&WORKERS);
    workers.forks_under_way = workers.forks_under_way.saturating_sub(1);
}

#[pyfunction]
pub fn after_fork_in_child() {
    let mut workers = lock(&WORKERS);
    workers.forks_under_way = 0;
    // A server written in C may fork without calling `before_fork`. Its workers have no threads left to stop.
    std::mem::forget(std::mem::take(&mut workers.all));
}

//! Which pipeline draws, and the tasks on other threads.

use std::sync::Arc;
use std::time::Duration;

use super::support::{TRIANGLE, press, session, session_on, wait_for_load};
use crate::error::Error;
use crate::render::Backend;
use crate::testing::small_view;
use crate::viewer::platform::{Task, Wake};
use crate::viewer::session::Mode;

#[test]
fn only_a_pipeline_that_nobody_chose_gives_way_to_a_faster_one() {
    for (backend, keys, expected) in
        [(Backend::Auto, "F5", Mode::Cpu), (Backend::Gpu, "F5", Mode::Gpu), (Backend::Auto, "C C C C F5", Mode::Gpu)]
    {
        let mut session = session_on(backend, &[]);
        session.is_gpu_software = true;
        press(&mut session, keys);
        wait_for_load(&mut session);
        for _ in 0..9 {
            let mode = session.faster.as_ref().map_or(session.mode, |faster| faster.next());
            session.record_frame(mode, &small_view(), Duration::from_millis(if mode == Mode::Gpu { 90 } else { 30 }));
        }
        assert_eq!(session.mode, expected, "{backend:?} {keys}");
    }
}

#[test]
fn a_large_model_starts_on_the_cpu_without_a_claim_that_it_is_faster() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("large.obj");
    std::fs::write(&file, TRIANGLE.to_owned() + &"f 1 2 3\n".repeat(51_000)).unwrap();
    let mut session = session(&[]);
    (session.is_gpu_software, session.automatic_background) = (true, None);
    session.documents.open(vec![file]);
    wait_for_load(&mut session);
    let (said, _) = session.message.unwrap();
    assert!(session.mode == Mode::Cpu && said.contains("the model is large") && !said.contains("faster"), "{said}");
}

#[test]
fn the_key_for_the_back_end_repeats_why_the_gpu_was_given_up() {
    let mut session = session(&[]);
    session.give_up_gpu(&Error::Gpu("the surface is gone".into()));
    let (said, _) = session.message.take().unwrap();
    assert!(said.contains("the surface is gone"), "{said}");
    press(&mut session, "C");
    assert_eq!((session.mode, session.message.unwrap().0), (Mode::Cpu, said));
}

#[test]
fn a_task_that_panics_ends_with_an_error_and_wakes_the_window() {
    let (sender, woken) = std::sync::mpsc::channel();
    let wake: Wake = Arc::new(move || sender.send(()).unwrap());
    let task: Task<()> = Task::start(&wake, || panic!("on purpose"));
    woken.recv().unwrap();
    assert!(task.poll().unwrap().is_err());
}

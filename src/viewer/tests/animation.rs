//! Playing.

use std::path::Path;
use std::time::{Duration, Instant};

use super::support::{TRIANGLE, press, reload, session, wait_for_load, write_animated_gltf};
use crate::view::View;
use crate::viewer::session::playback::Playback;
use crate::viewer::session::{Session, command};

#[test]
fn time_runs_there_and_back() {
    let mut session = session(&[Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/building.toml"))]);
    press(&mut session, "Space");
    let (start, mut times) = (Instant::now(), Vec::new());
    for tenths in [5, 20, 45] {
        session.advance(start + Duration::from_millis(100 * tenths));
        times.push(session.view.time);
    }
    assert!(times[0] < times[1] && times[2] < times[1], "{times:?}");
}

#[test]
fn an_animation_plays_at_its_own_duration_and_stays_with_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = session(&[&write_animated_gltf(folder.path(), &["run", "walk"])]);
    let Session { documents, view, .. } = &session;
    let (scene, start) = (documents.scene.as_ref().unwrap(), Instant::now());
    for (name, times) in [("0", [0.25, 0.25]), ("walk", [0.125, 0.625])] {
        let view = View { play: Some(name.into()), ..view.clone() };
        let after =
            |seconds: u64| Playback::start(&view, start).time(scene, &view, start + Duration::from_secs(seconds));
        assert_eq!([1, 5].map(after), times);
    }

    press(&mut session, "Space");
    assert!(session.is_playing() && session.view.play.as_deref() == Some("0"));
    session.choose_animation(Some("1".into()));
    assert!(session.is_playing() && command::flags(&session.view).contains(&"--play=1".into()));

    std::fs::write(folder.path().join("b.obj"), TRIANGLE).unwrap();
    press(&mut session, "Right");
    wait_for_load(&mut session);
    assert!(!session.is_playing() && session.view.play.is_none());
}

#[test]
fn a_reload_follows_the_animation_by_its_name_or_puts_the_model_at_rest() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = session(&[&write_animated_gltf(folder.path(), &["run", "walk", "jump"])]);
    press(&mut session, "Space");
    session.choose_animation(Some("1".into()));
    session.advance(Instant::now() + Duration::from_secs(1));
    let save = |session: &mut Session, animations: &[&str]| {
        write_animated_gltf(folder.path(), animations);
        reload(session, |scene| scene.animations().iter().map(|animation| animation.name()).eq(animations.to_vec()));
    };
    save(&mut session, &["walk", "jump"]);
    assert!(session.is_playing() && session.view.play.as_deref() == Some("0") && session.view.time > 0.0);
    save(&mut session, &["jump"]);
    assert!(!session.is_playing() && session.view.play.is_none() && session.view.time == 0.0);

    press(&mut session, "Space");
    save(&mut session, &[]);
    assert!(!session.is_playing() && session.view.play.is_none());
    session.view.matrices(session.documents.scene.as_ref().unwrap()).unwrap();
}

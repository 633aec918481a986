//! The studio, and environments.

use super::support::{TRIANGLE, poll_until, press, session, wait_for_load, wait_for_tasks, write_animated_gltf};
use crate::testing::small_view;
use crate::view::{Background, Look};
use crate::viewer::input::pointer::set_pivot;
use crate::viewer::session::Session;

/// A Radiance picture of two grey texels.
const GREY_HDR: &[u8] = b"#?RADIANCE\n\n-Y 1 +X 2\n\x80\x80\x80\x80\x80\x80\x80\x80";

#[test]
fn each_model_opens_in_its_own_look_until_the_user_changes_that() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("b.obj"), TRIANGLE).unwrap();
    // In these sessions the automatic studio is the plain look with shadows.
    let mut session = session(&[&write_animated_gltf(folder.path(), &[])]);
    let step = |session: &mut Session| {
        press(session, "Right");
        wait_for_load(session);
        session.view.look.shadows
    };
    assert!(session.view.look.shadows);
    assert_eq!([step(&mut session), step(&mut session)], [false, true]);
    session.view.look.exposure = 1.0;
    assert!(step(&mut session) && session.view.look.exposure == 1.0);
}

#[test]
fn a_dropped_environment_lights_the_model_and_the_key_puts_it_aside() {
    let folder = tempfile::tempdir().unwrap();
    let (sound, broken) = (folder.path().join("sky.HDR"), folder.path().join("cut.hdr"));
    std::fs::write(&sound, GREY_HDR).unwrap();
    std::fs::write(&broken, &GREY_HDR[..GREY_HDR.len() - 1]).unwrap();
    let mut session = session(&[]);
    for (file, said) in [(&sound, "Lit by"), (&broken, "cut.hdr: it is cut off")] {
        session.documents.open(vec![file.clone()]);
        poll_until(&mut session, |session| session.documents.progress().is_none());
        assert!(session.message.take().unwrap().0.contains(said) && session.title().contains("rocket.obj"));
        assert_eq!(session.view.look.environment.as_ref().unwrap().file(), Some(&*sound));
    }
    session.show_environment(true);
    session.view.look.exposure = 2.0;
    let lit = session.view.clone();
    assert_eq!(lit.background, Background::Environment);
    press(&mut session, "L");
    assert_eq!(session.view, small_view());
    press(&mut session, "L");
    assert_eq!(session.view, lit);
}

#[test]
fn the_key_goes_to_the_studio_where_clicks_pass_through_the_floor_and_the_sky() {
    let mut session = session(&[]);
    press(&mut session, "L");
    assert_eq!(session.view.look, Look::studio());
    session.show_environment(true);
    let before = session.camera;
    for pixel in [[1, 1], [40, 95]] {
        let traced = crate::render::trace(session.documents.scene.as_ref().unwrap(), &session.view, pixel).unwrap();
        assert_eq!(traced.fragments[0].file, if pixel == [1, 1] { "<sky>" } else { "<floor>" });
        set_pivot(&mut session, pixel);
        wait_for_tasks(&mut session);
        assert_eq!(session.camera, before);
    }
    press(&mut session, "L");
    assert_eq!(session.view, small_view());
}

#[test]
fn another_look_takes_the_observer_back_to_the_first_shadow_map() {
    let mut session = session(&[]);
    session.view.observed_light = Some(2);
    session.set_environment(Look::studio().environment);
    assert_eq!(session.view.observed_light, Some(0));
}

//! The session's look: the one that a model opens in, and going between the plain look and the studio.

use super::state::{OtherLook, Purpose, Session};
use crate::error::{Result, place};
use crate::scene::{Environment, Primitive, Scene};
use crate::view::{Background, Look, View};

/// Whether the view lights any surface as metallic-roughness.
fn has_metallic_roughness(scene: &Scene, view: &View) -> bool {
    let parts = scene.meshes().into_iter().flat_map(|mesh| &mesh.parts);
    let mut materials = parts.filter(|part| part.primitive == Primitive::Triangles).map(|part| &part.material);
    materials.any(|material| !material.is_unlit && view.restyled(material).metallic_roughness.is_some())
}

impl Session {
    /// Gives a new model its look, unless the user has changed the last one's. The background is then chosen to suit.
    pub(super) fn choose_look(&mut self) {
        let is_automatic = |session: &Self| session.automatic_look == session.view.look;
        let Some(studio) = self.options.automatic_studio.clone().filter(|_| is_automatic(self)) else {
            return self.choose_background();
        };
        let plain = self.options.view.look.clone();
        let choose =
            move |scene: &Scene, view: &View| if has_metallic_roughness(scene, view) { studio() } else { Ok(plain) };
        self.in_background(Purpose::Prepare, choose, move |session, look| {
            match look {
                Ok(look) if is_automatic(session) => {
                    (session.automatic_look, session.other_look) = (look.clone(), None);
                    session.set_look(look);
                }
                Ok(_) => {}
                Err(error) => session.say(format!("error: {error}")),
            }
            session.choose_background();
        });
    }

    /// Goes from a look that has an environment to one that has none, or back.
    pub(super) fn toggle_look(&mut self) {
        let is_lit = |look: &Look| look.environment.is_some();
        if !is_lit(&self.view.look) && !self.other_look.as_ref().is_some_and(|other| is_lit(&other.look)) {
            return self.with_studio(Self::swap_looks);
        }
        self.swap_looks(None);
    }

    /// `studio` is the environment to take if the look has none, and no earlier look had one either.
    fn swap_looks(&mut self, studio: Option<Environment>) {
        let (look, showed_environment) = (self.view.look.clone(), self.view.background == Background::Environment);
        let is_plain = look.environment.is_none();
        let earlier = self.other_look.take().filter(|other| other.look.environment.is_some() == is_plain);
        let next = earlier.unwrap_or_else(|| {
            let named = if is_plain { Look::studio_under(studio) } else { Look::default() };
            OtherLook { look: Look { file_lights: look.file_lights, ..named }, showed_environment: false }
        });
        self.set_look(next.look);
        self.show_environment(next.showed_environment);
        self.other_look = Some(OtherLook { look, showed_environment });
        self.say(format!("The {} look", if is_plain { "studio" } else { "plain" }));
    }

    /// Lights the model with the built-in environment, and leaves the rest of the look as it is.
    pub fn use_studio_environment(&mut self) {
        self.with_studio(Self::set_environment);
    }

    /// The built-in environment is filtered when it is first needed, which is too slow for the window's thread.
    fn with_studio(&mut self, then: fn(&mut Self, Option<Environment>)) {
        self.in_background(Purpose::Click, |_, _| Some(Environment::studio()), then);
    }

    pub fn set_environment(&mut self, environment: Option<Environment>) {
        self.set_look(Look { environment, ..self.view.look.clone() });
    }

    /// Takes the environment of a file that has been read. If it could not be, the last one stays.
    pub(super) fn take_environment(&mut self, read: Result<Environment>) {
        match read {
            Ok(environment) => {
                environment.file().into_iter().for_each(|file| self.say(format!("Lit by {}", place(file, None))));
                self.set_environment(Some(environment));
            }
            Err(error) => self.say(format!("error: {error}")),
        }
    }

    /// Makes the environment the background, or else goes back to a colour.
    pub fn show_environment(&mut self, is_wanted: bool) {
        if is_wanted && self.view.look.environment.is_some() {
            self.view.background = Background::Environment;
        } else if self.view.background == Background::Environment {
            let given = Some(self.options.view.background).filter(|&given| given != Background::Environment);
            self.view.background = self.automatic_background.or(given).unwrap_or_default();
        }
    }

    fn set_look(&mut self, look: Look) {
        if look != self.view.look {
            // Another look may have other lights, of which only the first is sure to be there.
            self.view.observed_light = self.view.observed_light.map(|_| 0);
        }
        self.view.look = look;
        self.show_environment(self.view.background == Background::Environment);
    }
}

//! What each key and button does to the session.

use super::ruler::Ruler;
use super::state::Session;
use crate::math::{Axis, Projection};
use crate::render::Layer;
use crate::view::{Layout, NamedView, Shading, Specular};

/// What a key or a button does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Shade(Shading),
    Highlight,
    ToggleLook,
    NextBackend,
    NextLayer,
    Look(NamedView),
    Orthographic,
    NextUpAxis,
    Reset,
    Edges,
    Grid,
    Axes,
    Bounds,
    Normals,
    VanishingPoints,
    FrameTime,
    Ruler,
    Observer,
    SideBySide,
    Play,
    Step { forwards: bool },
    Reload,
    Open,
    CopyCommand,
    Screenshot,
    Panel,
    Help,
    Close,
    Quit,
}

fn flip(switch: &mut bool) {
    *switch = !*switch;
}

impl Session {
    /// Actions that need a window do nothing here; the interface performs them.
    pub fn perform(&mut self, action: Action) {
        let view = &mut self.view;
        match action {
            Action::Shade(shading) => self.shade(shading),
            Action::Highlight => {
                view.specular = if view.specular == Specular::Phong { Specular::Blinn } else { Specular::Phong }
            }
            Action::ToggleLook => self.toggle_look(),
            Action::NextBackend => match self.why_no_gpu.clone() {
                Some(why) => self.say(why),
                None => self.set_mode(self.mode.next()),
            },
            Action::NextLayer => {
                let place = Layer::ALL.iter().position(|&layer| Some(layer) == self.layer);
                self.show_layer(Layer::ALL.get(place.map_or(0, |place| place + 1)).copied());
            }
            Action::Look(side) => {
                view.viewpoint = view.viewpoint.with_angles(side.angles());
                view.projection = if side == NamedView::Isometric { Projection::Orthographic } else { view.projection };
            }
            Action::Orthographic => {
                let is_perspective = self.projection() == Projection::Perspective;
                self.set_projection(if is_perspective { Projection::Orthographic } else { Projection::Perspective });
            }
            Action::NextUpAxis => {
                let next = [Axis::Y, Axis::Z, Axis::X][view.viewpoint.up as usize];
                self.set_up_axis(next);
            }
            Action::Reset => self.reset_camera(),
            Action::Edges => flip(&mut view.overlays.edges),
            Action::Grid => flip(&mut view.overlays.grid),
            Action::Axes => flip(&mut view.overlays.axes),
            Action::Bounds => flip(&mut view.overlays.bounds),
            Action::Normals => flip(&mut view.overlays.normals),
            Action::VanishingPoints => flip(&mut view.overlays.vanishing_points),
            Action::Observer => {
                view.layout = if matches!(view.layout, Layout::Observer(_)) { Layout::Single } else { Layout::OBSERVER }
            }
            Action::SideBySide => {
                self.layer = None;
                view.layout = if view.layout == Layout::Shadings { Layout::Single } else { Layout::Shadings }
            }
            Action::FrameTime => flip(&mut self.shows_frame_time),
            Action::Panel => flip(&mut self.shows_panel),
            Action::Help => flip(&mut self.shows_help),
            Action::Ruler if self.ruler.is_some() => self.ruler = None,
            Action::Ruler => {
                (self.ruler, self.picked) = (Some(Ruler::default()), None);
                self.say("Click two points of the surface".into());
            }
            Action::Close => (self.shows_help, self.picked, self.ruler) = (false, None, None),
            Action::Play => self.play_or_pause(),
            Action::Reload => self.documents.load(false),
            Action::Step { forwards } => self.documents.step(forwards),
            Action::Open | Action::CopyCommand | Action::Screenshot | Action::Quit => {}
        }
    }

    fn shade(&mut self, shading: Shading) {
        self.view.shading = shading;
        self.show_layer(None);
    }

    /// `None` shows the colours. Either way, it ends the three shadings side by side.
    pub fn show_layer(&mut self, layer: Option<Layer>) {
        self.layer = layer;
        if self.view.layout == Layout::Shadings {
            self.view.layout = Layout::Single;
        }
    }
}

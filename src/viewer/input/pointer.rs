//! The mouse and the trackpad over the picture.

use egui::{Event, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2, Response, Vec2};
use glam::{DVec2, DVec3, dvec2};

use crate::render::trace;
use crate::scene::Scene;
use crate::view::{Layout, Samples, View};
use crate::viewer::session::{Purpose, Session, navigate};

/// A press that moves no further than this many points is a click.
const CLICK_DISTANCE: f32 = 6.0;
const DEGREES_PER_POINT: f64 = 0.4;
const ZOOM_PER_NOTCH: f64 = 1.15;
/// A click traces only when it has not become a double click within this many seconds.
const DOUBLE_CLICK_SECONDS: f64 = 0.3;

/// What an input asks of the camera, in egui's points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Orbit(Vec2),
    Pan(Vec2),
    Zoom(f64),
}

/// A wheel zooms. Two fingers orbit, with Shift pan, and pinch to zoom.
pub fn gesture_of(event: &Event) -> Option<Gesture> {
    match *event {
        Event::Zoom(factor) => Some(Gesture::Zoom(factor.into())),
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, source, modifiers, .. } => Some(match () {
            () if modifiers.command || source == MouseWheelSource::Wheel => {
                Gesture::Zoom(ZOOM_PER_NOTCH.powf(f64::from(delta.y) / 30.0))
            }
            () if modifiers.shift => Gesture::Pan(delta),
            () => Gesture::Orbit(delta),
        }),
        Event::MouseWheel { delta, .. } => Some(Gesture::Zoom(ZOOM_PER_NOTCH.powf(delta.y.into()))),
        _ => None,
    }
}

/// A button that is held down on the picture.
struct Press {
    button: PointerButton,
    is_shifted: bool,
    origin: Pos2,
    /// Where the drag has come to. It is `None` while the press could still be a click.
    dragged_to: Option<Pos2>,
}

impl Press {
    fn drag(&mut self, to: Pos2) -> Option<Gesture> {
        if self.dragged_to.is_none() && self.origin.distance(to) <= CLICK_DISTANCE {
            return None;
        }
        let by = to - self.dragged_to.replace(to).unwrap_or(self.origin);
        Some(if self.is_shifted || self.button != PointerButton::Primary {
            Gesture::Pan(by)
        } else {
            Gesture::Orbit(by)
        })
    }
}

/// Finds drags and clicks in the raw events. egui looks at the buttons only once a frame, and so misses a flick that
/// begins and ends within one.
#[derive(Default)]
pub struct Pointer {
    press: Option<Press>,
    /// A pixel that was clicked, and when.
    clicked: Option<([u32; 2], f64)>,
}

impl Pointer {
    /// Returns whether it moved a camera.
    pub fn handle(&mut self, response: &Response, session: &mut Session) -> bool {
        let context = &response.ctx;
        let scale = context.pixels_per_point();
        let in_pixels = |place: Pos2| as_dvec((place - response.rect.min) * scale);
        let pixel_at = |place: Pos2| in_pixels(place).to_array().map(|coordinate| coordinate as u32);
        let is_on_picture = |place: Pos2| {
            response.rect.contains(place) && context.layer_id_at(place).is_none_or(|top| top == response.layer_id)
        };
        let (events, cursor, now) =
            context.input(|input| (input.events.clone(), input.pointer.latest_pos(), input.time));

        let mut gestures: Vec<(Gesture, Pos2)> = Vec::new();
        for event in &events {
            match *event {
                Event::PointerButton { pos, button, pressed: true, modifiers } => {
                    let press = Press { button, is_shifted: modifiers.shift, origin: pos, dragged_to: None };
                    self.press = is_on_picture(pos).then_some(press);
                }
                Event::PointerButton { button, pressed: false, .. } => {
                    let released = self.press.take_if(|press| press.button == button);
                    match released.filter(|press| press.dragged_to.is_none() && button == PointerButton::Primary) {
                        Some(click) if session.ruler.is_some() => measure(session, pixel_at(click.origin)),
                        Some(click) => self.clicked = Some((pixel_at(click.origin), now)),
                        None => {}
                    }
                }
                Event::PointerMoved(to) => {
                    gestures.extend(self.press.as_mut().and_then(|press| Some((press.drag(to)?, press.origin))));
                }
                // Once the focus is lost, the release goes to another window.
                Event::WindowFocused(false) => self.press = None,
                _ => gestures.extend(gesture_of(event).zip(cursor).filter(|_| response.hovered())),
            }
        }
        for &(gesture, place) in &gestures {
            apply(gesture, in_pixels(place), scale, session);
        }

        if response.double_clicked() {
            self.clicked.take().into_iter().for_each(|(pixel, _)| set_pivot(session, pixel));
        } else if response.triple_clicked() {
            self.clicked = None;
        }
        if let Some((pixel, _)) = self.clicked.take_if(|(_, at)| now - *at >= DOUBLE_CLICK_SECONDS) {
            session.picked = Some(pixel);
        } else if let Some((_, at)) = self.clicked {
            context.request_repaint_after_secs((at + DOUBLE_CLICK_SECONDS - now) as f32);
        }
        !gestures.is_empty()
    }
}

fn as_dvec(vector: Vec2) -> DVec2 {
    dvec2(vector.x.into(), vector.y.into())
}

/// Moves the camera of the pane that `place`, in pixels, is in.
fn apply(gesture: Gesture, place: DVec2, pixels_per_point: f32, session: &mut Session) {
    let (size, up) = (DVec2::from(session.view.size.map(f64::from)), session.view.viewpoint.up.unit());
    let degrees = |by: Vec2| as_dvec(by) * DEGREES_PER_POINT;
    match (gesture, &mut session.view.layout) {
        (Gesture::Orbit(by), Layout::Observer([azimuth, elevation, _])) if place.x >= size.x => {
            (*azimuth, *elevation) = (*azimuth - degrees(by).x, (*elevation + degrees(by).y).clamp(-90.0, 90.0));
        }
        (Gesture::Zoom(factor), Layout::Observer([.., zoom])) if place.x >= size.x => {
            *zoom = (*zoom * factor).clamp(0.5, 20.0)
        }
        (Gesture::Orbit(by), _) => session.move_camera(|camera| navigate::orbit(camera, up, degrees(by))),
        (Gesture::Pan(by), _) => {
            session.move_camera(|camera| navigate::pan(camera, as_dvec(by * pixels_per_point) / size))
        }
        (Gesture::Zoom(factor), _) => {
            session.move_camera(|camera| navigate::zoom(camera, factor, (place / size).fract()))
        }
    }
}

/// The point of the model that a pixel shows, in world coordinates.
fn surface_at(scene: &Scene, view: &View, pixel: [u32; 2]) -> Option<DVec3> {
    // With one sample, a face at the pixel has the pixel's centre on it.
    let traced = trace(scene, &View { samples: Samples::One, ..view.clone() }, pixel).ok()?;
    traced.fragments.iter().find(|fragment| !fragment.is_overlay()).map(|fragment| fragment.world.into())
}

pub fn set_pivot(session: &mut Session, pixel: [u32; 2]) {
    let find = move |scene: &Scene, view: &View| surface_at(scene, view, pixel);
    session.in_background(Purpose::Click, find, |session, point| {
        let (Some(point), projection) = (point, session.projection()) else { return };
        session.move_camera(|camera| navigate::pivot(camera, projection, point));
    });
}

fn measure(session: &mut Session, pixel: [u32; 2]) {
    let is_in_observer = matches!(session.view.layout, Layout::Observer(_)) && pixel[0] >= session.view.size[0];
    let find = move |scene: &Scene, view: &View| surface_at(scene, view, pixel).filter(|_| !is_in_observer);
    let model_key = session.model_key();
    session.in_background(Purpose::Click, find, move |session, point| {
        let has_moved = session.model_key() != model_key;
        let unit = session.documents.scene.as_ref().and_then(|scene| scene.unit);
        let Some(ruler) = session.ruler.as_mut().filter(|_| !has_moved) else { return };
        let message =
            point.map_or("Click on the model, in the camera's picture".into(), |point| ruler.add(point, unit));
        session.say(message);
    });
}

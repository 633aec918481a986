//! The mouse and the trackpad over the picture.

use egui::{Event, MouseWheelSource, MouseWheelUnit, PointerButton, Response, Vec2};
use glam::{DVec2, dvec2};

use super::navigate;
use super::session::Session;
use crate::render::trace;
use crate::view::Layout;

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

#[derive(Default)]
pub struct Pointer {
    /// A pixel that was clicked, and when.
    clicked: Option<([u32; 2], f64)>,
}

impl Pointer {
    pub fn handle(&mut self, response: &Response, session: &mut Session) {
        let (context, size) = (&response.ctx, DVec2::from(session.view.size.map(f64::from)));
        let as_pixels = |points: Vec2| dvec2(points.x.into(), points.y.into()) * f64::from(context.pixels_per_point());
        let (start, is_shifted, now) = context.input(|input| {
            (input.pointer.press_origin().or(input.pointer.latest_pos()), input.modifiers.shift, input.time)
        });
        let place = as_pixels(start.map_or(Vec2::ZERO, |start| start - response.rect.min));

        let mut gestures: Vec<Gesture> = Vec::new();
        if response.dragged() && response.drag_delta() != Vec2::ZERO {
            let orbits = response.dragged_by(PointerButton::Primary) && !is_shifted;
            gestures.push(if orbits {
                Gesture::Orbit(response.drag_delta())
            } else {
                Gesture::Pan(response.drag_delta())
            });
        }
        if response.hovered() {
            context.input(|input| gestures.extend(input.events.iter().filter_map(gesture_of)));
        }
        let up = session.view.viewpoint.up.unit();
        for gesture in gestures {
            let degrees = |by: Vec2| dvec2(by.x.into(), by.y.into()) * DEGREES_PER_POINT;
            match (gesture, &mut session.view.layout) {
                (Gesture::Orbit(by), Layout::Observer([azimuth, elevation, _])) if place.x >= size.x => {
                    (*azimuth, *elevation) =
                        (*azimuth - degrees(by).x, (*elevation + degrees(by).y).clamp(-90.0, 90.0));
                }
                (Gesture::Zoom(factor), Layout::Observer([.., zoom])) if place.x >= size.x => {
                    *zoom = (*zoom * factor).clamp(0.5, 20.0)
                }
                (Gesture::Orbit(by), _) => session.move_camera(|camera| navigate::orbit(camera, up, degrees(by))),
                (Gesture::Pan(by), _) => session.move_camera(|camera| navigate::pan(camera, as_pixels(by) / size)),
                (Gesture::Zoom(factor), _) => {
                    session.move_camera(|camera| navigate::zoom(camera, factor, (place / size).fract()))
                }
            }
        }

        let pixel = place.to_array().map(|coordinate| coordinate as u32);
        if response.double_clicked() {
            self.clicked = None;
            set_pivot(session, pixel);
        } else if response.clicked() && !response.triple_clicked() {
            self.clicked = Some((pixel, now));
        }
        if let Some((pixel, _)) = self.clicked.take_if(|(_, at)| now - *at >= DOUBLE_CLICK_SECONDS) {
            session.picked = Some(pixel);
        } else if let Some((_, at)) = self.clicked {
            context.request_repaint_after_secs((at + DOUBLE_CLICK_SECONDS - now) as f32);
        }
    }
}

pub fn set_pivot(session: &mut Session, pixel: [u32; 2]) {
    let traced = session.documents.scene.as_ref().and_then(|scene| trace(scene, &session.view, pixel).ok());
    let on_model = traced.and_then(|traced| traced.fragments.into_iter().find(|fragment| fragment.line.is_some()));
    if let Some(fragment) = on_model {
        let projection = session.view.projection;
        session.move_camera(|camera| navigate::pivot(camera, projection, fragment.world.into()));
    }
}

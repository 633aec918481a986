//! Drags and clicks on the picture, from the raw events. egui looks at the buttons once a frame, and so misses a flick
//! that begins and ends within one.

use egui::{Event, PointerButton, Pos2, Vec2};

/// A press that moves no further than this many points is a click.
const CLICK_REACH: f32 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stroke {
    /// The next part of a drag that began at `origin`.
    Drag {
        origin: Pos2,
        by: Vec2,
        pans: bool,
    },
    Click(Pos2),
}

struct Press {
    button: PointerButton,
    is_shifted: bool,
    origin: Pos2,
    /// How far it has been reported, once it is a drag.
    reached: Option<Pos2>,
}

#[derive(Default)]
pub struct Strokes {
    press: Option<Press>,
}

impl Strokes {
    /// What an event adds. Only a press that `is_on_picture` begins a stroke.
    pub fn follow(&mut self, event: &Event, is_on_picture: impl Fn(Pos2) -> bool) -> Option<Stroke> {
        match *event {
            Event::PointerButton { pos, button, pressed: true, modifiers } => {
                let press = Press { button, is_shifted: modifiers.shift, origin: pos, reached: None };
                self.press = is_on_picture(pos).then_some(press);
                None
            }
            Event::PointerButton { button, pressed: false, .. } => {
                let press = self.press.take_if(|press| press.button == button)?;
                (press.reached.is_none() && button == PointerButton::Primary).then_some(Stroke::Click(press.origin))
            }
            Event::PointerMoved(to) => {
                let press = self.press.as_mut()?;
                if press.reached.is_none() && press.origin.distance(to) <= CLICK_REACH {
                    return None;
                }
                let from = press.reached.replace(to).unwrap_or(press.origin);
                let pans = press.is_shifted || press.button != PointerButton::Primary;
                Some(Stroke::Drag { origin: press.origin, by: to - from, pans })
            }
            // The release would go to another window.
            Event::WindowFocused(false) => {
                self.press = None;
                None
            }
            _ => None,
        }
    }
}

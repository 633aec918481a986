//! What the mouse does to the course's camera. Places in the picture run from 0 to 1, from its top left.

use glam::{DVec2, DVec3, dvec2};

use crate::math::{Camera, Intrinsics, Projection, Window};
use crate::view::Viewpoint;

/// Turns about the up axis and tilts about u, both through VRP. VUP turns too, so a pole is no obstacle.
pub fn orbit(camera: Camera, up: DVec3, degrees: DVec2) -> Camera {
    let Ok(axes) = camera.axes() else { return camera };
    let tilted = Camera { vup: axes.y_axis, ..camera }.orbited(axes.x_axis, -degrees.y);
    // When the camera is upside down, the turn is reversed, because the model should still follow the mouse.
    tilted.orbited(up, if axes.y_axis.dot(up) < -1e-6 { degrees.x } else { -degrees.x })
}

/// Moves the camera so that the film plane follows the mouse by this share of the picture.
pub fn pan(camera: Camera, by: DVec2) -> Camera {
    let Ok(axes) = camera.axes() else { return camera };
    Camera { vrp: camera.vrp + axes * (by * dvec2(-1.0, 1.0) * camera.window.size()).extend(0.0), ..camera }
}

/// Shrinks the whole camera about the point of the film that is under the cursor, which therefore stays there.
pub fn zoom(camera: Camera, factor: f64, cursor: DVec2) -> Camera {
    let (Ok(axes), scale) = (camera.axes(), factor.recip()) else { return camera };
    if !(1e-12..1e15).contains(&(camera.focal * scale)) {
        return camera;
    }
    let on_film = dvec2(camera.window.left, camera.window.top) + cursor * dvec2(1.0, -1.0) * camera.window.size();
    let vrp = camera.vrp + axes * on_film.extend(0.0) * (1.0 - scale);
    Camera { vrp, focal: camera.focal * scale, window: camera.window.scaled(scale), ..camera }
}

/// Makes a point VRP. The camera slides sideways to it, and things there keep their size.
pub fn pivot(camera: Camera, projection: Projection, point: DVec3) -> Camera {
    let distance = (camera.eye() - point).dot(camera.vpn.normalize_or_zero());
    if projection != Projection::Perspective || distance <= 0.0 {
        return Camera { vrp: point, ..camera };
    }
    Camera { vrp: point, focal: distance, window: camera.window.scaled(distance / camera.focal), ..camera }
}

/// The window for a picture of another size: unstretched, and showing the same along the shorter side.
pub fn resized(window: Window, from: [u32; 2], to: [u32; 2]) -> Window {
    let [from, to] = [from, to].map(|size| DVec2::from(size.map(f64::from)));
    Window::around(window.centre(), window.size() * (to / to.min_element()) / (from / from.min_element()))
}

/// The viewpoint with its window or intrinsics [`resized`].
pub fn resized_viewpoint(viewpoint: Viewpoint, from: [u32; 2], to: [u32; 2]) -> Viewpoint {
    let window = viewpoint.window.map(|window| resized(window, from, to));
    let follow = |given: Intrinsics| Intrinsics::of_unit_window(resized(given.unit_window(from), from, to), to);
    let intrinsics = if from == to { viewpoint.intrinsics } else { viewpoint.intrinsics.map(follow) };
    Viewpoint { window, intrinsics, ..viewpoint }
}

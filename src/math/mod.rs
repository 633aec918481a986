//! The course's mathematics: camera, projections, transformations, normals and 2D viewing.
//!
//! Column vectors, right-handed coordinates, angles in degrees, all in `f64`. A matrix named `b_from_a` takes
//! coordinates in `a` to coordinates in `b`, so `c_from_b * b_from_a` is `c_from_a`.
//!
//! ```
//! use pinhole::glam::dvec3;
//! use pinhole::math::{Camera, Transform, normal_matrix};
//!
//! let camera = Camera::look_at(dvec3(0.0, 0.0, 5.0), dvec3(0.0, 0.0, 0.0), dvec3(0.0, 1.0, 0.0), 45.0, 1.5);
//! let world_from_model = "shear xy 1; translate 0,0,-1".parse::<Transform>()?.matrix(0.0)?;
//! let modelview = camera.eye_from_world()? * world_from_model;
//! assert_eq!(normal_matrix(modelview) * dvec3(1.0, 0.0, 0.0), dvec3(1.0, -1.0, 0.0));
//! # Ok::<(), pinhole::Error>(())
//! ```

mod angle;
mod axis;
mod bounds;
mod calibration;
mod camera;
mod normal;
mod projection;
mod rotation;
mod transform;
mod transform_2d;
mod viewport;

pub use axis::Axis;
pub use bounds::Bounds;
pub use calibration::{Extrinsics, Intrinsics};
pub(crate) use camera::axes as camera_axes;
pub use camera::{Camera, Window};
pub use normal::normal_matrix;
pub(crate) use normal::{is_mirror, is_singular};
pub use projection::Projection;
pub(crate) use projection::{WGPU_DEPTH_FROM_GL, frustum_planes};
pub use rotation::{rotation, rotation_about};
pub use transform::{Animated, Transform};
pub use transform_2d::Transform2d;
pub use viewport::{affine_from_pairs, window_to_viewport};

#[cfg(test)]
mod tests;
#[cfg(test)]
mod worked_examples;

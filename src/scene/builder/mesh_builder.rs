//! The builder as users of the library see it.

use std::path::Path;
use std::sync::Arc;

use super::geometry::{Attribute, Geometry, Positions, Style};
use super::mesh_material::MeshMaterial;
use crate::error::{Result, require};
use crate::math::Axis;
use crate::scene::graph::{Node, Scene};
use crate::scene::material::Material;
use crate::scene::mesh::Numbering;

/// Makes a [`Scene`] of a mesh that is held in memory, just as one is made of a file's.
///
/// Indices count from 0, and front faces are counter-clockwise. Faults are reported by [`Self::build`], which numbers the
/// triangles, polygons, segments and points as elements, from 0. So does a trace.
///
/// ```
/// use pinhole::{Golden, MeshBuilder, MeshMaterial, View};
///
/// let scene = MeshBuilder::new([[-1.0, 0.0, 1.0], [1.0, 0.0, 1.0], [1.0, 0.0, -1.0], [-1.0, 0.0, -1.0], [0.0, 1.5, 0.0]])
///     .material(MeshMaterial::new([0.8, 0.3, 0.1]).specular([0.4; 3], 30.0))
///     .triangles([[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]])
///     .polygon([3, 2, 1, 0])
///     .build()?;
/// let mut view = View::default();
/// view.size = [160, 120];
/// let verdict = Golden::new("tests/library/pyramid.png").check(&pinhole::render(&scene, &view)?)?;
/// assert!(verdict.agree, "{verdict}");
/// # Ok::<(), pinhole::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "a builder does nothing until `build` is called"]
pub struct MeshBuilder {
    geometry: Geometry,
    style: Style,
    /// Those after the default, which is the geometry's first.
    materials: Vec<MeshMaterial>,
    has_short_polygon: bool,
}

impl MeshBuilder {
    /// Starts with the position of each vertex, in `f32` or `f64`.
    pub fn new<T: Into<f64>>(positions: impl IntoIterator<Item = [T; 3]>) -> Self {
        let mut geometry = Geometry::new(Path::new("mesh"), Numbering::Indices);
        geometry.positions = Positions::Double(positions.into_iter().map(|point| point.map(Into::into)).collect());
        Self { geometry, style: Style::default(), materials: Vec::new(), has_short_polygon: false }
    }

    /// A normal for each vertex. Without them, faces that bend by no more than 40° are smoothed together.
    pub fn normals(mut self, normals: impl IntoIterator<Item = [f32; 3]>) -> Self {
        self.geometry.normals = Attribute::PerVertex(normals.into_iter().collect());
        self
    }

    /// Texture coordinates for each vertex. 0, 0 is a picture's bottom left corner.
    pub fn uvs(mut self, uvs: impl IntoIterator<Item = [f32; 2]>) -> Self {
        self.geometry.uvs = Attribute::PerVertex(uvs.into_iter().collect());
        self
    }

    /// An sRGB colour for each vertex, from 0 to 1. It multiplies the material's.
    pub fn colors(mut self, colors: impl IntoIterator<Item = [f32; 3]>) -> Self {
        self.geometry.colors = Attribute::PerVertex(colors.into_iter().map(|[r, g, b]| [r, g, b, 1.0]).collect());
        self
    }

    /// Computes every normal, keeping edges sharp where faces meet at more than this many degrees.
    pub fn crease_angle(mut self, degrees: f32) -> Self {
        self.geometry.crease_angle = Some(degrees);
        self
    }

    /// Takes winding and normals as given, even if they are mixed or reversed, or faces are back to back.
    pub fn keep_winding(mut self) -> Self {
        self.geometry.is_mended = false;
        self
    }

    /// Sets the material of what is added after it.
    pub fn material(mut self, material: MeshMaterial) -> Self {
        self.materials.push(material);
        self.style.material = self.materials.len() as u32;
        self.geometry.set_style(self.style);
        self
    }

    /// Puts what is added after it in an object, which a view can hide by this name.
    pub fn object(mut self, name: impl Into<String>) -> Self {
        self.style.object = Some(self.geometry.objects.len() as u32);
        self.geometry.objects.push(name.into());
        self.geometry.set_style(self.style);
        self
    }

    /// Adds triangles.
    pub fn triangles(mut self, triangles: impl IntoIterator<Item = [u32; 3]>) -> Self {
        self.geometry.elements.push_triangles(triangles.into_iter().collect::<Vec<_>>().into_flattened());
        self
    }

    /// Adds a face of three corners or more. It may be concave.
    pub fn polygon(mut self, corners: impl IntoIterator<Item = u32>) -> Self {
        let corners: Vec<u32> = corners.into_iter().collect();
        self.has_short_polygon |= corners.len() < 3;
        self.geometry.elements.push(&corners);
        self
    }

    /// Adds line segments.
    pub fn segments(mut self, segments: impl IntoIterator<Item = [u32; 2]>) -> Self {
        segments.into_iter().for_each(|ends| self.geometry.elements.push(&ends));
        self
    }

    /// Adds points.
    pub fn points(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        vertices.into_iter().for_each(|vertex| self.geometry.elements.push(&[vertex]));
        self
    }

    /// Checks and builds the mesh. What had to be skipped or mended is in [`Scene::warnings`].
    pub fn build(self) -> Result<Scene> {
        self.check()?;
        let Self { mut geometry, materials, .. } = self;
        let has_colors = length(&geometry.colors).is_some();
        geometry.materials.push(Arc::new(if has_colors { Material::showing(None) } else { Material::fallback() }));
        for material in materials {
            geometry.materials.push(Arc::new(material.finish()?));
        }
        geometry.origins = (0..geometry.elements.len() as u32).collect();
        let built = geometry.build()?;
        let warnings = built.notes.iter().map(|note| note.to_warning(&built.mesh)).collect();
        let nodes = vec![Node { mesh: Some(Arc::new(built.mesh)), ..Node::default() }];
        let (unit, plates, sources, damage) = Default::default();
        let scene = Scene { nodes, root: 0, up: Axis::Y, unit, plates, warnings, sources, damage };
        scene.check_size().map(|()| scene)
    }

    fn check(&self) -> Result<()> {
        let Geometry { positions, normals, uvs, colors, crease_angle, .. } = &self.geometry;
        for (name, length) in [("normals", length(normals)), ("uvs", length(uvs)), ("colours", length(colors))] {
            let (count, wanted) = (length.unwrap_or(positions.len()), positions.len());
            require!(count == wanted, "the mesh has {count} {name} for {wanted} positions");
        }
        require!(
            length(uvs).is_some() || !self.materials.iter().any(MeshMaterial::has_pictures),
            "the mesh has a texture, but no uvs to lay it on with"
        );
        require!(!self.has_short_polygon, "a polygon needs at least 3 corners");
        let angle = crease_angle.unwrap_or(0.0);
        require!((0.0..=180.0).contains(&angle), "the crease angle runs from 0 to 180 degrees, not to {angle}");
        Ok(())
    }
}

fn length<T>(attribute: &Attribute<T>) -> Option<usize> {
    if let Attribute::PerVertex(values) = attribute { Some(values.len()) } else { None }
}

//! The window on a machine with no graphics driver at all.

use std::collections::HashMap;
use std::num::NonZeroU32;
use std::sync::Arc;

use egui::epaint::{ImageDelta, Primitive, Vertex};
use egui::{Color32, ColorImage, Rect, TextureId, Vec2};
use glam::Vec4;
use winit::window::Window;

use crate::error::{Error, Result};

pub struct Software {
    surface: softbuffer::Surface<Arc<Window>, Arc<Window>>,
    textures: HashMap<TextureId, Arc<ColorImage>>,
}

fn failed(cause: softbuffer::SoftBufferError) -> Error {
    Error::Invalid(format!("cannot draw in the window: {cause}"))
}

impl Software {
    pub fn new(window: &Arc<Window>) -> Result<Self> {
        let context = softbuffer::Context::new(window.clone()).map_err(failed)?;
        Ok(Self {
            surface: softbuffer::Surface::new(&context, window.clone()).map_err(failed)?,
            textures: HashMap::new(),
        })
    }

    pub fn present(
        &mut self,
        window: &Window,
        primitives: &[egui::ClippedPrimitive],
        textures: &egui::TexturesDelta,
        pixels_per_point: f32,
    ) -> Result<()> {
        textures.set.iter().for_each(|(&id, changes)| changes.iter().for_each(|change| self.update(id, change)));
        let [width, height] =
            <[u32; 2]>::from(window.inner_size()).map(|side| NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN));
        self.surface.resize(width, height).map_err(failed)?;
        let mut pixels = self.surface.buffer_mut().map_err(failed)?;
        pixels.fill(0);
        let whole = Rect::from_min_size(egui::Pos2::ZERO, Vec2::new(width.get() as f32, height.get() as f32));
        for primitive in primitives {
            let Primitive::Mesh(mesh) = &primitive.primitive else { continue };
            let Some(texture) = self.textures.get(&mesh.texture_id) else { continue };
            let clip = (primitive.clip_rect * pixels_per_point).intersect(whole);
            // Only the panes have textures of their own.
            if mesh.texture_id != TextureId::default() {
                copy(&mut pixels, width.get() as usize, clip, mesh.calc_bounds().min * pixels_per_point, texture);
                continue;
            }
            for triangle in mesh.indices.as_chunks::<3>().0 {
                let corners = triangle
                    .map(|index| mesh.vertices[index as usize])
                    .map(|v| Vertex { pos: v.pos * pixels_per_point, ..v });
                fill(&mut pixels, width.get() as usize, clip, corners, texture);
            }
        }
        textures.free.iter().for_each(|id| _ = self.textures.remove(id));
        pixels.present().map_err(failed)
    }

    fn update(&mut self, id: TextureId, change: &ImageDelta) {
        let egui::ImageData::Color(image) = &change.image;
        let part_of = self.textures.get_mut(&id).filter(|whole| whole.resolution() != image.resolution());
        let Some(([x, y], whole)) = change.pos.zip(part_of) else {
            self.textures.insert(id, image.clone());
            return;
        };
        let whole = Arc::make_mut(whole);
        for (row, column) in (0..image.height()).flat_map(|row| (0..image.width()).map(move |column| (row, column))) {
            whole[(x + column, y + row)] = image[(column, row)];
        }
    }
}

/// Copies a picture, a texel to a pixel. That is many times faster than filling its two triangles.
fn copy(pixels: &mut [u32], width: usize, clip: Rect, corner: egui::Pos2, picture: &ColorImage) {
    let corner = corner.round();
    let size = Vec2::new(picture.width() as f32, picture.height() as f32);
    let shown = Rect::from_min_size(corner, size).intersect(Rect::from_min_max(clip.min.round(), clip.max.round()));
    if !shown.is_positive() {
        return;
    }
    let (left, skipped_columns) = (shown.left() as usize, (shown.left() - corner.x) as usize);
    let rows = picture.pixels().chunks(picture.width()).skip((shown.top() - corner.y) as usize);
    for (y, row) in (shown.top() as usize..shown.bottom() as usize).zip(rows) {
        let line = &mut pixels[y * width + left..][..shown.width() as usize];
        for (pixel, texel) in line.iter_mut().zip(&row[skipped_columns..]) {
            *pixel = u32::from_be_bytes([0, texel.r(), texel.g(), texel.b()]);
        }
    }
}

/// Blends one triangle in. egui's shapes are flat, feather their own edges, and put texels on whole pixels.
fn fill(pixels: &mut [u32], width: usize, clip: Rect, [a, b, c]: [Vertex; 3], texture: &ColorImage) {
    let cross = |p: Vec2, q: Vec2| p.x * q.y - p.y * q.x;
    let as_vector = |color: Color32| Vec4::from_array(color.to_array().map(f32::from));
    let (area, colors) = (cross(b.pos - a.pos, c.pos - a.pos), [a, b, c].map(|corner| as_vector(corner.color) / 255.0));
    let bounds = Rect::from_points(&[a.pos, b.pos, c.pos]).intersect(clip);
    for y in bounds.min.y.round() as usize..bounds.max.y.round() as usize {
        for x in bounds.min.x.round() as usize..bounds.max.x.round() as usize {
            // The sample is a little off the centre, so that no pixel is on the edge that two triangles share.
            let point = egui::pos2(x as f32 + 0.503, y as f32 + 0.511);
            let [u, v, w] = [(b, c), (c, a), (a, b)].map(|(from, to)| cross(from.pos - point, to.pos - point) / area);
            if u >= 0.0 && v >= 0.0 && w >= 0.0 && area != 0.0 {
                let uv = a.uv + (b.uv - a.uv) * v + (c.uv - a.uv) * w;
                let [column, row] = [(uv.x, texture.width()), (uv.y, texture.height())]
                    .map(|(share, side)| ((share * side as f32) as usize).min(side - 1));
                let front = as_vector(texture[(column, row)]) * (colors[0] * u + colors[1] * v + colors[2] * w);
                let [_, red, green, blue] = pixels[y * width + x].to_be_bytes();
                let mixed = front + as_vector(Color32::from_rgb(red, green, blue)) * (1.0 - front.w / 255.0) + 0.5;
                pixels[y * width + x] = u32::from_be_bytes([0, mixed.x as u8, mixed.y as u8, mixed.z as u8]);
            }
        }
    }
}

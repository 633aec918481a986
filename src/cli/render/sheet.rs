//! Pictures of one size laid out in rows, with their layers laid out alike.

use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::picture::{Picture, Rgba, check_size};
use crate::render::{LayerFormat, LayerPixel, Layers};
use crate::view::View;

pub struct Sheet {
    grid: Grid,
    pixels: Vec<Rgba>,
    /// It is `None` until the first picture is added.
    layers: Option<Layers>,
    /// Each picture's place and camera.
    cameras: Vec<Value>,
}

#[derive(Clone, Copy)]
struct Grid {
    /// The size of one picture, and of the whole sheet.
    cell: [u32; 2],
    whole: [u32; 2],
}

impl Grid {
    /// The top left of a picture.
    fn corner(self, index: u32) -> [u32; 2] {
        let columns = self.whole[0] / self.cell[0];
        [index % columns * self.cell[0], index / columns * self.cell[1]]
    }

    /// Copies one picture's values to their place. An empty sheet is first filled with `nothing`.
    fn paste<T: Copy>(self, index: u32, sheet: &mut Vec<T>, picture: &[T], nothing: T) {
        let ([left, top], [width, height]) = (self.corner(index).map(|side| side as usize), self.whole);
        sheet.resize(width as usize * height as usize, nothing);
        let rows = sheet.chunks_exact_mut(width as usize).skip(top);
        for (row, values) in rows.zip(picture.chunks_exact(self.cell[0] as usize)) {
            row[left..][..values.len()].copy_from_slice(values);
        }
    }

    fn paste_layer<T: Copy>(self, index: u32, sheet: &mut Option<Vec<T>>, layer: &Option<Vec<T>>, nothing: T) {
        if let Some(layer) = layer {
            self.paste(index, sheet.get_or_insert_default(), layer, nothing);
        }
    }
}

impl Sheet {
    /// For `count` pictures of this view. It has as many columns as rows, or one more.
    pub fn new(count: u32, view: &View) -> Result<Self> {
        let (cell, columns) = (view.size, (count - 1).isqrt() + 1);
        let whole = [cell[0] * columns, cell[1] * count.div_ceil(columns)];
        let too_large = |why: Error| format!("the sheet is too large, since {why}; give a smaller --size, or a folder");
        check_size(whole).map_err(|why| Error::Invalid(too_large(why)))?;
        let pixels = vec![view.background.bytes(); whole[0] as usize * whole[1] as usize];
        Ok(Self { grid: Grid { cell, whole }, pixels, layers: None, cameras: Vec::new() })
    }

    pub fn add(&mut self, picture: &Picture, layers: &Layers) {
        let (grid, index, nothing) = (self.grid, self.cameras.len() as u32, LayerPixel::NOTHING);
        grid.paste(index, &mut self.pixels, picture.pixels(), [0; 4]);
        let sheet = self.layers.get_or_insert_with(|| Layers::empty(grid.whole, layers.matrices));
        grid.paste_layer(index, &mut sheet.depth, &layers.depth, nothing.depth);
        grid.paste_layer(index, &mut sheet.normal, &layers.normal, nothing.normal);
        grid.paste_layer(index, &mut sheet.face, &layers.face, nothing.face);
        grid.paste_layer(index, &mut sheet.object, &layers.object, nothing.object);
        let mut camera = layers.camera_fields();
        camera["corner"] = json!(grid.corner(index));
        self.cameras.push(camera);
    }

    /// The picture, its layers, and the text of its camera's file.
    pub fn finish(self, format: LayerFormat) -> Result<(Picture, Layers, String)> {
        let layers = self.layers.ok_or_else(|| Error::Invalid("a sheet needs a picture".into()))?;
        let [width, height] = self.grid.whole;
        let cameras = layers.with_scales(json!({ "width": width, "height": height, "views": self.cameras }), format);
        Ok((Picture::from_pixels(self.grid.whole, self.pixels)?, layers, format!("{cameras:#}\n")))
    }
}

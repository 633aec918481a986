//! A picture in memory.

use crate::error::{Result, require};
use crate::limits;

/// Red, green, blue and alpha.
pub type Rgba = [u8; 4];

/// An 8-bit RGBA picture with straight alpha, its rows from the top.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Picture {
    size: [u32; 2],
    pixels: Vec<Rgba>,
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Picture({}x{})", self.size[0], self.size[1])
    }
}

impl Picture {
    /// A picture of this width and height. The pixels go row by row from the top.
    ///
    /// ```
    /// let picture = pinhole::Picture::from_pixels([2, 1], vec![[255, 0, 0, 255], [0, 0, 255, 255]])?;
    /// assert_eq!(picture.pixel(1, 0), Some([0, 0, 255, 255]));
    /// assert!(pinhole::Picture::from_pixels([2, 2], picture.pixels()).is_err());
    /// # Ok::<(), pinhole::Error>(())
    /// ```
    pub fn from_pixels(size: [u32; 2], pixels: impl Into<Vec<Rgba>>) -> Result<Self> {
        check_size(size)?;
        let ([width, height], pixels) = (size, pixels.into());
        let (wanted, count) = (width as usize * height as usize, pixels.len());
        require!(count == wanted, "a picture of {width}x{height} has {wanted} pixels, not {count}");
        Ok(Self::of(size, pixels))
    }

    /// Width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Every pixel, row by row.
    pub fn pixels(&self) -> &[Rgba] {
        &self.pixels
    }

    /// One pixel, or `None` outside the picture; 0, 0 is top left.
    pub fn pixel(&self, x: u32, y: u32) -> Option<Rgba> {
        (x < self.size[0] && y < self.size[1]).then(|| self.pixels[y as usize * self.size[0] as usize + x as usize])
    }

    pub(super) fn of(size: [u32; 2], pixels: Vec<Rgba>) -> Self {
        Self { size, pixels }
    }

    pub(crate) fn blank(size: [u32; 2]) -> Self {
        Self::of(size, vec![[0; 4]; size[0] as usize * size[1] as usize])
    }

    /// What it shows afterwards is not defined.
    pub(crate) fn resize(&mut self, size: [u32; 2]) {
        if self.size != size {
            *self = Self::blank(size);
        }
    }

    pub(crate) fn pixels_mut(&mut self) -> &mut [Rgba] {
        &mut self.pixels
    }

    /// The x and y of the pixel at this index.
    pub(crate) fn position(&self, index: usize) -> [u32; 2] {
        [index as u32 % self.size[0], index as u32 / self.size[0]]
    }

    /// Copies rows of pixels in, the first to `corner`.
    pub(crate) fn paste<'a>(&mut self, corner: [u32; 2], rows: impl Iterator<Item = &'a [Rgba]>) {
        let width = self.size[0] as usize;
        let targets = self.pixels_mut().chunks_exact_mut(width).skip(corner[1] as usize);
        for (target, row) in targets.zip(rows) {
            target[corner[0] as usize..][..row.len()].copy_from_slice(row);
        }
    }

    /// Pictures of one size, from left to right.
    pub(crate) fn side_by_side(mut panes: Vec<Self>) -> Self {
        if panes.len() == 1 {
            return panes.swap_remove(0);
        }
        let [width, height] = panes[0].size;
        let mut joined = Self::blank([width * panes.len() as u32, height]);
        for (index, pane) in (0..).zip(panes) {
            joined.paste([index * width, 0], pane.pixels.chunks_exact(width as usize));
        }
        joined
    }

    /// Undoes [`Self::unpremultiplied`] exactly.
    pub(crate) fn premultiplied(mut self) -> Self {
        for [color @ .., alpha] in self.pixels_mut() {
            *color = color.map(|channel| ((u32::from(channel) * u32::from(*alpha) + 127) / 255) as u8);
        }
        self
    }

    /// The back ends blend and average premultiplied colours; this gives the straight ones that users get.
    pub(crate) fn unpremultiplied(mut self) -> Self {
        self.pixels_mut().iter_mut().for_each(|pixel| *pixel = unpremultiply(*pixel));
        self
    }
}

pub(crate) fn unpremultiply(pixel: Rgba) -> Rgba {
    let alpha = u32::from(pixel[3]);
    if alpha == 255 || alpha == 0 {
        return pixel;
    }
    let straight = |channel: u8| ((u32::from(channel) * 255 + alpha / 2) / alpha).min(255) as u8;
    [straight(pixel[0]), straight(pixel[1]), straight(pixel[2]), pixel[3]]
}

pub(crate) fn check_size([width, height]: [u32; 2]) -> Result<()> {
    require!(width > 0 && height > 0, "a picture of {width}x{height} has no pixels");
    require!(
        width.max(height) <= limits::PICTURE_SIDE && u64::from(width) * u64::from(height) <= limits::PICTURE_PIXELS,
        "a picture of {width}x{height} is over the limit of {} pixels a side and {} in all",
        limits::PICTURE_SIDE,
        limits::PICTURE_PIXELS
    );
    Ok(())
}

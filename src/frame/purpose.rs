//! What a frame is drawn for.

/// A picture is made in passes, and each is a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The picture itself.
    Picture,
    /// All but the glass, which is then seen through it.
    Backdrop,
    /// What a light sees.
    ShadowMap,
    /// What the camera sees, to find the crevices in.
    Occlusion,
    /// The model from straight above or below, to make the floor's shadow from.
    Floor,
    /// The layers. A pixel's four bytes are the id of its nearest triangle; see `ids.rs`.
    Ids,
}

impl Purpose {
    /// Whether a pixel's four bytes are not a colour, but the `f32` of its depth, the lowest first.
    #[inline]
    pub fn is_depth_only(self) -> bool {
        matches!(self, Self::ShadowMap | Self::Occlusion | Self::Floor)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Picture => "picture",
            Self::Backdrop => "backdrop",
            Self::ShadowMap => "shadow map",
            Self::Occlusion => "depth for occlusion",
            Self::Floor => "depth for the floor",
            Self::Ids => "ids",
        }
    }
}

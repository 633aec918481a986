//! The fourth bind group, which only the look's shaders have: `look_bindings.wgsl`.

mod bindings;
mod extension_maps;
mod images;
mod key;
mod uniforms;

pub(super) use bindings::LookBindings;
pub(super) use extension_maps::{declarations, most_textures};
pub(super) use key::LookKey;
#[cfg(test)]
pub(super) use uniforms::{ColoredLightUniform, ExtensionsUniform, LookUniform, ShadowUniform};

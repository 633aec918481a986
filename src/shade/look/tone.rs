//! From light to what the picture holds: exposure, tone mapping, and the background that shows through glass.

use glam::{Mat3, Vec3};

use crate::frame::EyeLook;
use crate::shade::functions::clamp;
use crate::shade::real::{Real, apart};
use crate::shade::record::{Record, note};
use crate::shade::target::fragment_output;
use crate::shade::vector::{Vector, Vector4};
use crate::shade::vertex::Uniforms;
use crate::view::ToneMapping;

/// Brighter light is white under every curve, and its square would overflow.
const BRIGHTEST: f32 = 1e9;
/// Glass on a transparent background keeps at least this alpha, since none at all means that it is cut away.
const LEAST_ALPHA: f32 = 0.04;

/// What a fragment shader returns for a linear colour and alpha. `see_through` is the share of the background that
/// shows through glass. It is kept apart because a plain background is not tone mapped.
pub fn output<R: Real>(
    uniforms: Uniforms,
    color: &Vector4<R>,
    see_through: Option<&Vector<R>>,
    threshold_shift: f32,
    record: &mut Option<&mut Record>,
) -> [R; 4] {
    apart!(color.w, {
        let (frame, mut shown) = (uniforms.frame, color.xyz());
        if let Some(record) = record {
            record.color = color.first();
        }
        if !frame.look.keeps_colors() {
            shown = tone_mapped(&frame.look, shown);
            note(record, "exposure", [color.w.constant(frame.look.exposure)]);
            note(record, "tone mapped", shown.to_array());
        }
        let is_transparent = frame.background[3] == 0;
        if let Some(&share) = see_through.filter(|_| !is_transparent) {
            shown = shown + share * share.constant(frame.look.background);
        }
        let own = fragment_output(uniforms, shown.extend(color.w), threshold_shift);
        let Some(&share) = see_through.filter(|_| is_transparent) else { return own };

        // One alpha cannot tint what is behind it. This one is exact over white, and for grey glass over black too.
        let [red, green, blue, opacity] = fragment_output(uniforms, (shown + share).extend(color.w), threshold_shift);
        let passed =
            (red - own[0]).at_most(green - own[1]).at_most(blue - own[2]).at_most(opacity * (1.0 - LEAST_ALPHA));
        [red - passed, green - passed, blue - passed, opacity - passed]
    })
}

#[cfg_attr(optimized, inline(always))]
fn tone_mapped<R: Real>(look: &EyeLook, color: Vector<R>) -> Vector<R> {
    let mut exposed = color.to_array();
    for channel in &mut exposed {
        *channel = clamp(*channel * look.exposure, BRIGHTEST);
    }
    match look.tone_mapping {
        ToneMapping::None => exposed.into(),
        ToneMapping::Neutral => neutral(exposed.into()),
        ToneMapping::Aces => aces(exposed.into()),
    }
}

/// Khronos's PBR Neutral. It takes away the white that a non-metal mirrors, and compresses only the brightest colours.
#[cfg_attr(optimized, inline(always))]
pub fn neutral<R: Real>(color: Vector<R>) -> Vector<R> {
    const START: f32 = 0.76;
    const DESATURATION: f32 = 0.15;
    let darkest = clamp(color.least(), 0.08);
    let color = color - Vector::splat(darkest - darkest * darkest * 6.25);
    let peak = color.greatest().at_least(darkest.constant(START));
    let new_peak = -peak.constant((1.0 - START) * (1.0 - START)) / (peak + (1.0 - 2.0 * START)) + 1.0;
    let kept = peak.constant(1.0) / ((peak - new_peak) * DESATURATION + 1.0);
    Vector::splat(new_peak).towards(color * (new_peak / peak), kept)
}

/// Stephen Hill's fit of the Academy's curves. As in other viewers, the light is first divided by 0.6.
#[cfg_attr(optimized, inline(always))]
pub fn aces<R: Real>(color: Vector<R>) -> Vector<R> {
    const INWARDS: Mat3 = Mat3::from_cols(
        Vec3::new(0.59719, 0.076, 0.0284),
        Vec3::new(0.35458, 0.90834, 0.13383),
        Vec3::new(0.04823, 0.01566, 0.83777),
    );
    const OUTWARDS: Mat3 = Mat3::from_cols(
        Vec3::new(1.60475, -0.10208, -0.00327),
        Vec3::new(-0.53108, 1.10813, -0.07276),
        Vec3::new(-0.07367, -0.00605, 1.07602),
    );
    let mut channels = color.transformed(&INWARDS).to_array();
    for channel in &mut channels {
        let a = *channel * (1.0 / 0.6);
        *channel = (a * (a + 0.024_578_6) - 0.000_090_537) / (a * (a * 0.983_729 + 0.432_951) + 0.238_081);
    }
    Vector::from(channels).transformed(&OUTWARDS)
}

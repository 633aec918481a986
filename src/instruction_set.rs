//! Chooses the instruction set that the CPU pipeline and the filters run on.

use fearless_simd::Level;

use crate::error::{Result, require};

const VARIABLE: &str = "PINHOLE_SIMD";
const CAPS: [&str; 3] = ["sse2", "sse4.2", "avx2"];

fn cap() -> String {
    std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn check_cap() -> Result<()> {
    let cap = cap();
    require!(cap.is_empty() || CAPS.contains(&&cap[..]), "{VARIABLE} is `{cap}`; it takes {}", CAPS.join(", "));
    Ok(())
}

/// The best that the processor has, unless the environment caps it.
pub fn chosen() -> Level {
    capped_at(&cap())
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
pub fn capped_at(cap: &str) -> Level {
    use fearless_simd::Simd;
    let best = Level::new();
    let lesser = match cap {
        "sse2" => best.as_sse2().map(Simd::level),
        "sse4.2" => best.as_sse4_2().map(Simd::level),
        "avx2" => best.as_avx2().map(Simd::level),
        _ => None,
    };
    lesser.unwrap_or(best)
}

#[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
pub fn capped_at(_: &str) -> Level {
    Level::new()
}

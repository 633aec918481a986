//! Tells the source whether it is being optimised.
//!
//! The CPU pipeline's helpers must be inlined to be fast. Unoptimised, inlining them only piles every temporary into
//! one stack frame, which overflows.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(optimized)");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level != "0") {
        println!("cargo::rustc-cfg=optimized");
    }
}

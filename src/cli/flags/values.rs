//! The values that flags take.

use clap::ValueEnum;
use glam::{DVec3, DVec4, Vec3};

use crate::limits::FRAMES;
use crate::math::{Intrinsics, Window};
use crate::view::{Background, Light, NamedView, Views};

type Parsed<T> = Result<T, String>;

pub fn number(text: &str) -> Parsed<f64> {
    text.trim()
        .parse::<f64>()
        .ok()
        .filter(|value| value.is_finite())
        .ok_or_else(|| format!("`{text}` is not a finite number"))
}

pub fn list(text: &str) -> Parsed<Vec<f64>> {
    text.split(',').map(number).collect()
}

pub fn numbers<const N: usize>(text: &str) -> Parsed<[f64; N]> {
    list(text)?
        .try_into()
        .map_err(|found: Vec<f64>| format!("expected {N} numbers with commas between, not {}", found.len()))
}

pub fn vector(text: &str) -> Parsed<DVec3> {
    numbers(text).map(DVec3::from)
}

pub fn plane(text: &str) -> Parsed<DVec4> {
    numbers(text).map(DVec4::from)
}

pub fn window(text: &str) -> Parsed<Window> {
    numbers(text).map(Window::from)
}

pub fn intrinsics(text: &str) -> Parsed<Intrinsics> {
    numbers(text).map(Intrinsics::from)
}

pub fn color(text: &str) -> Parsed<Vec3> {
    number(text).map(DVec3::splat).or_else(|_| vector(text)).map(DVec3::as_vec3)
}

pub fn directional_light(text: &str) -> Parsed<Light> {
    light(text, Light::directional)
}

pub fn point_light(text: &str) -> Parsed<Light> {
    light(text, Light::point)
}

fn light(text: &str, of_kind: fn(DVec3) -> Light) -> Parsed<Light> {
    match list(text)?[..] {
        [x, y, z] => Ok(of_kind(DVec3::new(x, y, z))),
        [x, y, z, strength] => Ok(Light { strength, ..of_kind(DVec3::new(x, y, z)) }),
        _ => Err("expected X,Y,Z, or X,Y,Z,STRENGTH".into()),
    }
}

/// `WxH`, or one number for a square.
pub fn size(text: &str) -> Parsed<[u32; 2]> {
    whole_pair(text.split_once(['x', 'X']).unwrap_or((text, text)))
        .ok_or_else(|| "expected WIDTHxHEIGHT in pixels, as in 800x600".into())
}

pub fn pixel(text: &str) -> Parsed<[u32; 2]> {
    text.split_once(',')
        .and_then(whole_pair)
        .ok_or_else(|| "expected X,Y as whole numbers from 0,0 at the top left".into())
}

fn whole_pair((first, second): (&str, &str)) -> Option<[u32; 2]> {
    Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
}

pub fn background(text: &str) -> Parsed<Background> {
    let hex = text.strip_prefix('#').unwrap_or(text);
    match u32::from_str_radix(hex, 16).map(u32::to_be_bytes) {
        _ if text == "transparent" => Ok(Background::Transparent),
        _ if text == "environment" => Ok(Background::Environment),
        Ok([_, r, g, b]) if hex.len() == 6 && !hex.starts_with('+') => Ok(Background::Color([r, g, b])),
        _ => Err("expected six hex digits, as in 336699, or `transparent`, or `environment`".into()),
    }
}

/// A count, or names with commas between.
pub fn views(text: &str) -> Parsed<Views> {
    let named = |name: &str| NamedView::from_str(name.trim(), true).ok();
    let views = text.trim().parse().ok().map(Views::Spread);
    let views = views.or_else(|| text.split(',').map(named).collect::<Option<_>>().map(Views::Named));
    views.filter(|views| (1..=FRAMES).contains(&views.count())).ok_or_else(|| {
        format!("expected a number from 1 to {FRAMES}, or some of front,back,left,right,top,bottom,isometric")
    })
}

/// Points between spaces, each of any number of coordinates.
#[derive(Clone, Debug)]
pub struct Points(pub Vec<Vec<f64>>);

pub fn points(text: &str) -> Parsed<Points> {
    let tight = text.split(',').map(str::trim).collect::<Vec<&str>>().join(",");
    tight
        .split([' ', '\t', '\n', '\r', ';'])
        .filter(|point| !point.is_empty())
        .map(list)
        .collect::<Parsed<_>>()
        .map(Points)
}

/// Points as the flags take them, unrounded.
pub fn points_text<const N: usize>(points: &[[f64; N]]) -> String {
    // Adding zero makes −0 into 0.
    let number = |value: f64| format!("{:?}", value + 0.0).trim_end_matches(".0").to_owned();
    points.iter().map(|point: &[f64; N]| point.map(number).join(",")).collect::<Vec<String>>().join(" ")
}

impl Points {
    /// The points, if each has `N` coordinates.
    pub fn of<const N: usize>(&self) -> Option<Vec<[f64; N]>> {
        self.0.iter().map(|point| point[..].try_into().ok()).collect()
    }
}

mod animation;
mod backends;
mod camera;
mod commands;
mod files;
mod looks;
mod support;

//! The real window, under an X server of each test's own.

mod basics;
mod comfort;
mod driver;
mod formats;
mod surroundings;

//! What `pinhole desktop` installs.

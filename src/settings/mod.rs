//! A project's `scad2.toml`.

//! `scad2 build`.

//! `scad2 lint`.

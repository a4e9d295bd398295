//! `scad2 lsp`.

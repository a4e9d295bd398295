//! Compiles the dialect to OpenSCAD source.

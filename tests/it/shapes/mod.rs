//! Built-in shapes and the installed OpenSCAD, in each version.

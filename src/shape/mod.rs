//! CSG trees as text.

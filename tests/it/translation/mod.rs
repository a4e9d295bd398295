//! Translations of whole trees, from either version of OpenSCAD.

mod optional_files;

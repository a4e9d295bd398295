//! Built-ins that differ between versions, and the installed OpenSCAD. `recorded.rs` holds them to real results.

mod fonts;
#[cfg(unix)]
mod installed;
mod slips;
mod versions;

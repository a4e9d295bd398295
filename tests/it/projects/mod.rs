//! Settings, links, encodings and the other things about a user's files.

mod choice;
mod encodings;
mod excluding;
mod imports;
#[cfg(unix)]
mod links;
mod mistyped;
mod parameters;
mod released;
mod settings;
mod watching;
#[cfg(unix)]
mod writing;

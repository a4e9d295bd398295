//! CSG trees as text, and the values in them.

mod head;
mod port;
mod tree;
mod values;

pub use port::{Shortfall, is_portable, shortfalls};
pub use tree::{WriteOptions, count, csg_text, write_csg, write_flat};
pub use values::{Printer, Style, TooLong, push_quoted};

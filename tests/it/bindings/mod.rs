//! The resolver that `build`, `lint` and the language server share.

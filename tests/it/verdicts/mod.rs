//! What `migrate` and `check` say beyond a plain comparison, and what keeps a `same` honest.

mod edges;
mod inputs;
mod languages;
mod missing;
mod versions;

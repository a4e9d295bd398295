//! What `migrate` and `check` must notice and say.

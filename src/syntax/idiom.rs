//! The expressions that a translation adds.

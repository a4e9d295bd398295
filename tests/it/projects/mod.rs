//! Settings, links, encodings and the other things about a user's files.

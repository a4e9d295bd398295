//! Finds mistakes without running anything.

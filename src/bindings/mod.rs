//! What each name of a program means, with a span for every binding and use.

//! The stages of the construction, written out for a small specification.

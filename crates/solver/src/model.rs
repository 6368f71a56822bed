//! Game structures, and the ways to show them.

//! Realisability, and controllers.

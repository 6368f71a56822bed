//! Reading specifications.

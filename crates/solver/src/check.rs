//! Model checking: does a given game meet a specification?

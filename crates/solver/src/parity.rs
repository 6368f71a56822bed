//! Parity games in the format of PGSolver.

//! What the readers of models and of automata share: JSON with places, and tables of names.

mod names;
mod value;

pub use names::{Names, normalised};
pub use value::{Record, Value};

//! Files that are given as a model, a TLSF file or a parity game, and are something else.

use crate::{Diagnostic, Foreign, Source};

/// The formats that some command reads, as [`Foreign`] calls them.
const LCGS: &str = "a model in LCGS";
const ISPL: &str = "a model in ISPL";
const JSON: &str = "JSON";
const TLSF: &str = "a TLSF file";
const PARITY: &str = "a parity game";

pub const MODEL_FORMATS: &str =
    "the formats for models are `amc-cgs` (JSON), LCGS, ISPL and the JSON games of CGAAL";

/// What a reader takes.
#[derive(Clone, Copy)]
pub enum Wanted {
    Model,
    Tlsf,
    ParityGame,
}

/// In the place of a reader's error, one that names the format of the source, if that is another.
pub fn explain(source: &Source, wanted: Wanted, error: Diagnostic) -> Diagnostic {
    let Some(Foreign { what, place, .. }) = Foreign::of(source) else { return error };
    let cure = match (what, wanted) {
        (LCGS | ISPL | JSON, Wanted::Model)
        | (TLSF, Wanted::Tlsf)
        | (PARITY, Wanted::ParityGame) => {
            return error;
        }
        (LCGS | ISPL | JSON, _) => "`amc check MODEL SPEC` reads models",
        (TLSF, _) => "`amc realize FILE` reads it",
        (PARITY, _) => "`amc parity FILE` solves it",
        (_, Wanted::Model) => MODEL_FORMATS,
        (_, Wanted::Tlsf) => "give a TLSF file, or an LTL formula with `--ins` or `--outs`",
        (_, Wanted::ParityGame) => "convert it to a game in PGSolver's format",
    };
    let wanted = match wanted {
        Wanted::Model => "a model that amc reads",
        Wanted::Tlsf => TLSF,
        Wanted::ParityGame => PARITY,
    };
    Diagnostic::error(source, place, format!("this is {what}, not {wanted}")).help(cure)
}

//! Reading one LTL formula, where nothing else can be meant.

use std::ops::Range;

use crate::cursor::Span;
use crate::diagnostic::Diagnostic;
use crate::document::Document;
use crate::expression::{self, Setting};
use crate::formula::{FormulaId, Formulas, PropId};
use crate::guarantees::{self, Guarantee};
use crate::lexer::Tokens;
use crate::lower::Lowered;
use crate::read::{ReadOptions, Syntax};
use crate::source::Source;
use crate::token::Token;
use crate::tree::{Kind, Prefix};
use crate::warnings::{self, Surroundings};
use crate::{foreign, spot};

const ONE_FORMULA: &str = "join several formulas with `&`";

/// One LTL formula in a caller's store.
#[derive(Clone, Debug)]
pub struct Ltl {
    /// The path formula, with no quantifier before it.
    pub formula: FormulaId,
    /// The same formula in parts.
    pub guarantees: Vec<Guarantee>,
    /// The propositions that it mentions, each with the bytes of its first mention.
    pub props: Vec<(PropId, Range<usize>)>,
    /// Likely mistakes. A proposition that the store had before is never taken for one.
    pub warnings: Vec<Diagnostic>,
}

/// [`parse_ltl_in`] the `.amc` language.
pub fn parse_ltl(source: &Source, formulas: &mut Formulas) -> Result<Ltl, Diagnostic> {
    parse_ltl_in(Syntax::Amc, source, formulas)
}

/// Reads one LTL formula into `formulas`. Here `[]` and `<>` are `G` and `F`.
///
/// # Errors
/// A syntax error, a quantifier or a binder; a syntax that is not for LTL.
pub fn parse_ltl_in(
    syntax: Syntax,
    source: &Source,
    formulas: &mut Formulas,
) -> Result<Ltl, Diagnostic> {
    let source = &ReadOptions::default().with_syntax(syntax).prepare(source)?;
    let document = match syntax {
        Syntax::Amc => one_formula(source),
        Syntax::Spot => spot::read(source),
        Syntax::Tatl | Syntax::MlSolver => {
            let error = Diagnostic::about(source.name(), "this syntax is not one for LTL");
            return Err(error.help("choose amc or spot"));
        }
    };
    let document = document.map_err(|error| foreign::explain(source, error))?;
    if let Some(second) = document.requirements.get(1) {
        let error = Diagnostic::error(source, second.span.range(), "this is a second formula");
        return Err(error.help(ONE_FORMULA));
    }
    let propositions = formulas.props().map(|p| formulas.prop_name(p)).collect();
    let surroundings = Surroundings { syntax, propositions, assumed: None };
    let warnings = warnings::collect(source, &document, &surroundings);

    let lowered = Lowered::new(&document, false, formulas);
    let found = document.roots().find_map(|root| Some((root, lowered.formula(root)?)));
    let (root, formula) = found.expect("each reader gives a formula or fails");
    let guarantees = guarantees::split(source, (&document.tree, root), &lowered, formulas);
    let props =
        lowered.mentioned_props(&document.tree).map(|(p, it)| (p, it.first.range())).collect();
    Ok(Ltl { formula, guarantees, props, warnings })
}

fn one_formula(source: &Source) -> Result<Document<'_>, Diagnostic> {
    let (mut tokens, mut document) = (Tokens::new(source)?, Document::default());
    let setting = Setting { linear: true, ..Setting::default() };
    let root = expression::read(&mut tokens, &mut document, setting)?;
    tokens.eat(Token::Semicolon);
    if tokens.peek(0) != Token::End {
        return Err(tokens.expected("an operator").help(ONE_FORMULA));
    }
    let branches = |kind| {
        matches!(
            kind,
            Kind::Prefix(Prefix::Quantifier(..) | Prefix::Strategic(..) | Prefix::Binder(..), _)
        )
    };
    if let Some(term) = document.tree.terms.iter().find(|term| branches(term.kind)) {
        let error = tokens.error(term.span, "an LTL formula has no quantifier and no fixpoint");
        return Err(error.help("use only `X`, `F`, `G`, `U`, `R`, `W` and Boolean operators"));
    }
    document.require(root, Span::default());
    Ok(document)
}

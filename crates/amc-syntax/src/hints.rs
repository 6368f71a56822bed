//! What to say where a formula cannot go on: the cure, or the name of what `amc` does not have.
//!
//! A hint depends only on the tokens at the place, so it is the same inside parentheses as outside.
//! Nothing here decides what a text means; it is asked only once the text is an error.

use unicode_normalization::UnicodeNormalization;

use crate::cursor::Span;
use crate::diagnostic::{Diagnostic, clip};
use crate::expression::{is_operator_run, is_reserved};
use crate::lexer::Tokens;
use crate::token::Token;
use crate::tree::Infix;

const AND: &str = "a conjunction is written `&`";
const OR: &str = "a disjunction is written `|`";
const NOT: &str = "negation is written `!`";
const IMPLIES: &str = "an implication is written `f -> g`";
const IFF: &str = "an equivalence is written `<->`";
const LEADS_TO: &str = "\"leads to\" is written `AG (f -> AF g)`, or in LTL `G (f -> F g)`";
const COMMENT: &str = "a comment starts with `#` or `//`";
const COMPARISON: &str = "declare what is compared with `var` or `param`; to use the comparison as one proposition, put it in double quotes";
const BOUNDS: &str = "bounds are written `X[2] f`, `F[0:3] f` and `G[0:3] f`; `U` takes none";
const COALITION: &str = "a coalition is written `<<a, b>>` or `[[a, b]]`, and moves have no names";

/// Something of another logic, for which there is no cure in spelling.
#[derive(Clone, Copy)]
enum Lacking {
    Past,
    FiniteTraces,
    Knowledge,
    Probability,
}

enum Hint {
    Cure(String),
    Lacking(Lacking),
}

impl From<&str> for Hint {
    fn from(cure: &str) -> Self {
        Self::Cure(cure.to_owned())
    }
}

fn refusal(tokens: &Tokens, span: Span, what: &str, lacking: Lacking) -> Diagnostic {
    let (kind, cure) = match lacking {
        Lacking::Past => (
            "is a past operator, and amc has none",
            "keep the past in a proposition: for \"once p\" require `(was <-> p) & \
             G (X was <-> was | X p)` and use `was`. The next step is written `X`",
        ),
        Lacking::FiniteTraces => (
            "belongs to LTL on finite traces (LTLf), which amc does not decide",
            "every play is infinite here; if that is what you mean, write `X`",
        ),
        Lacking::Knowledge => (
            "is an operator of knowledge, and amc has none",
            "every agent sees the whole state here, and so knows all that holds",
        ),
        Lacking::Probability => (
            "starts a probabilistic property, as of PRISM, and amc has no probabilities",
            "ask about all paths with `A`, about some with `E`, and about strategies with `<<a>>`",
        ),
    };
    tokens.error(span, format!("{what} {kind}")).help(cure)
}

pub(crate) fn finite_traces(tokens: &Tokens, span: Span, what: &str) -> Diagnostic {
    refusal(tokens, span, what, Lacking::FiniteTraces)
}

/// The error for finding the next token where `wanted` should be. The hint is about `span`.
fn report(tokens: &Tokens, wanted: &str, span: Span, hint: Hint) -> Diagnostic {
    match hint {
        Hint::Cure(cure) => tokens.expected(wanted).help(cure),
        Hint::Lacking(lacking) => {
            refusal(tokens, span, &format!("`{}`", &tokens.source.text()[span.range()]), lacking)
        }
    }
}

pub(crate) fn quote_it(word: &str) -> String {
    let word = clip(word, 40);
    format!("`{word}` is an operator; for a proposition of that name write `\"{word}\"`")
}

/// Whether the next token seems to start a statement of its own.
pub(crate) fn starts_statement(tokens: &Tokens) -> bool {
    tokens.peek(0).starts_formula() && (tokens.starts_line(0) || tokens.peek(1) == Token::Colon)
}

/// Fails with a hint if the token after an operand is a known mistake. Otherwise it is for the
/// caller to say whether the formula may end there. `nested` says that a bracket is open.
pub(crate) fn check_end(tokens: &Tokens, nested: bool) -> Result<(), Diagnostic> {
    let is_named = tokens.is_name(0) && tokens.peek(1) == Token::Colon;
    if is_named || matches!(tokens.peek(0), Token::Semicolon | Token::End) {
        return Ok(());
    }
    let fail = |span, hint| Err(report(tokens, "an operator", span, hint));
    if let Some(hint) = infix_word(tokens.text(0)).filter(|_| tokens.peek(1).starts_formula()) {
        return fail(tokens.span(0), hint);
    }
    if starts_statement(tokens) && !nested {
        return Ok(());
    }
    if let Some(hint) = after_word(tokens) {
        return fail(tokens.previous(), hint);
    }
    match infix_symbol(tokens).or_else(|| after_name(tokens).map(Hint::from)) {
        Some(hint) => fail(tokens.span(0), hint),
        None => Ok(()),
    }
}

/// The cure for a token that cannot follow a name, in a formula or in a list.
pub(crate) fn after_name(tokens: &Tokens) -> Option<&'static str> {
    let is_glued = tokens.gap_before(0).is_empty();
    Some(match tokens.text(0) {
        _ if is_comment(tokens.rest()) => COMMENT,
        "-" => "a name cannot hold `-`: use `_`, or put the name in double quotes",
        "'" | "’" | "′" if is_glued => "the next value of `p` is written `X p`",
        "(" | "[" | "@" | "?" | "´" | "`" if is_glued && tokens.previous_text() != ")" => {
            "to make this part of a name, put the whole name in double quotes"
        }
        _ if tokens.peek(0).starts_formula() => {
            "is a `;` missing before it, or an operator? A name with a space needs double quotes"
        }
        _ => return None,
    })
}

fn is_comment(rest: &str) -> bool {
    ["--", "/*", "%"].iter().any(|start| rest.starts_with(start))
}

/// Whether a word is an operator in some notation, and so is not part of a name with spaces.
pub(crate) fn is_operator_elsewhere(word: &str) -> bool {
    is_reserved(word) || infix_word(word).is_some() || prefix_word(word).is_some()
}

/// A word that others write between two formulas.
fn infix_word(word: &str) -> Option<Hint> {
    if matches!(word, "S" | "T" | "B") {
        return Some(Hint::Lacking(Lacking::Past));
    }
    let cure = match word.to_lowercase().as_str() {
        "since" | "trigger" | "triggered" => return Some(Hint::Lacking(Lacking::Past)),
        "and" => AND,
        "or" | "v" => OR,
        "xor" => "an exclusive or is written `xor`",
        "imply" | "implies" | "then" => IMPLIES,
        "iff" | "equivalent" | "equiv" | "xnor" => IFF,
        "until" | "stronguntil" | "u" => "until is written `U`",
        "weakuntil" | "unless" | "wu" => "weak until is written `W`",
        "release" | "releases" => "release is written `R`",
        "au" | "eu" | "aw" | "ew" => "the quantifier comes first, as in `A (f U g)`",
        "leadsto" => LEADS_TO,
        "bu" => BOUNDS,
        _ => return None,
    };
    Some(cure.into())
}

/// A word that others write before a formula.
fn prefix_word(word: &str) -> Option<Hint> {
    let is_past = |letter: char| "YZOH".contains(letter);
    if word.len() <= 4
        && word.contains(is_past)
        && word.chars().all(|letter| is_past(letter) || "AEXFG".contains(letter))
    {
        return Some(Hint::Lacking(Lacking::Past));
    }
    let cure = match word {
        "WX" | "wX" | "Xw" | "N" | "WN" => return Some(Hint::Lacking(Lacking::FiniteTraces)),
        "K" | "GK" | "GCK" | "DK" => return Some(Hint::Lacking(Lacking::Knowledge)),
        _ if word.starts_with("K_") => return Some(Hint::Lacking(Lacking::Knowledge)),
        "EBF" | "ABF" | "EBG" | "ABG" => BOUNDS,
        "LTLSPEC" | "CTLSPEC" | "SPEC" | "PSLSPEC" | "LTL" | "CTL" => {
            "leave this keyword out, and end each formula with `;`"
        }
        "INVARSPEC" => "an invariant is written `AG (f)`",
        "ltl" => "Spin's `ltl name { f }` is read by `--syntax spot`",
        _ => match word.to_lowercase().as_str() {
            "once" | "historically" | "yesterday" | "previous" | "previously" | "prev" => {
                return Some(Hint::Lacking(Lacking::Past));
            }
            "wnext" | "weaknext" | "weak_next" => {
                return Some(Hint::Lacking(Lacking::FiniteTraces));
            }
            "not" | "neg" => NOT,
            "if" => IMPLIES,
            "always" | "globally" => "always is written `G`, and on all paths `AG`",
            "eventually" | "finally" => "eventually is written `F`, and on all paths `AF`",
            "next" => "next is written `X`, and on all paths `AX`",
            "forall" | "exists" => {
                "the quantifiers over paths are written `A` and `E`, and those over strategies `forall<<a>>` and `exists<<a>>`"
            }
            _ => return None,
        },
    };
    Some(cure.into())
}

/// A hint about the word before the next token, which was read as a proposition.
fn after_word(tokens: &Tokens) -> Option<Hint> {
    let word = tokens.previous_text();
    if !word.starts_with(|c: char| c.is_alphanumeric() || c == '_') {
        return None;
    }
    if is_probabilistic(word, tokens.rest()) {
        return Some(Hint::Lacking(Lacking::Probability));
    }
    if let Some(stem) = word.strip_suffix('_')
        && tokens.peek(0) == Token::OpenBrace
    {
        let is_operator = stem.is_empty() || is_reserved(stem);
        return Some(
            if is_operator { BOUNDS } else { "a subscript holds letters and digits" }.into(),
        );
    }
    if !tokens.peek(0).starts_formula() && tokens.peek(0) != Token::OpenBrace {
        return None;
    }
    if let Some(hint) = prefix_word(word).or_else(|| styled(word)) {
        return Some(hint);
    }
    let word = clip(word, 40);
    let cure = if word.len() <= 4 && is_operator_run(&word.to_ascii_uppercase()) {
        let capitals = word.to_ascii_uppercase();
        // `a b` and `f(x)` are more likely names.
        let is_name = word.len() == 1 && word != "g" || word == capitals;
        (!is_name).then(|| format!("operators are capitals: write `{capitals}`"))?
    } else if let Some(name) = word.strip_suffix(['U', 'R', 'W'])
        && name.ends_with(|c: char| c.is_lowercase() || c.is_ascii_digit())
    {
        format!("put a space before the operator: `{name} {}`", &word[name.len()..])
    } else {
        return None;
    };
    Some(Hint::Cure(cure))
}

/// `P>=0.9 [ … ]`, `Pmax=? [ … ]`, and the same for rewards and steady states.
fn is_probabilistic(word: &str, rest: &str) -> bool {
    let rest = rest.trim_start();
    let after_bound = rest.trim_start_matches(|c: char| c.is_ascii_digit() || "<>=?. ".contains(c));
    matches!(word, "P" | "Pmax" | "Pmin" | "Pr" | "R" | "Rmax" | "Rmin" | "S")
        && rest.starts_with(['<', '>', '=', '[', '{'])
        && after_bound.starts_with(['[', '{'])
}

/// An operator in a mathematical font, as copied from a PDF: `𝒰`, `𝐀𝐆`.
fn styled(word: &str) -> Option<Hint> {
    let plain: String = clip(word, 40).nfkc().collect();
    if plain == word {
        None
    } else if is_reserved(&plain) || Infix::between_operands(&plain).is_some() {
        Some(Hint::Cure(format!("operators are plain letters: write `{plain}`")))
    } else {
        prefix_word(&plain).or_else(|| infix_word(&plain))
    }
}

/// A symbol that others write between two formulas.
fn infix_symbol(tokens: &Tokens) -> Option<Hint> {
    let (text, rest) = (tokens.text(0), tokens.rest());
    if tokens.peek(0) == Token::Word {
        let glued = text
            .strip_prefix(['U', 'R', 'W'])
            .filter(|name| name.starts_with(char::is_lowercase) && tokens.peek(1) != Token::Word);
        let cure =
            |name| format!("put a space after the operator: `{} {}`", &text[..1], clip(name, 40));
        return styled(text).or(glued.map(|name| Hint::Cure(cure(name))));
    }
    let cure = match text {
        _ if rest.starts_with("~>") => LEADS_TO,
        _ if rest.starts_with("<-") => IMPLIES,
        _ if rest.starts_with("!=") => COMPARISON,
        "," | "*" | "·" | "∩" => AND,
        "+" | "∪" => OR,
        "^" => "a conjunction is written `&`, and an exclusive or `xor`",
        "⊃" | "←" | "⇐" => IMPLIES,
        "≡" => IFF,
        "⇝" | "↝" => LEADS_TO,
        "=" | "==" => {
            "an equivalence is written `<->`, and an abbreviation `let name = f;`. Declare what is \
             compared with `var` or `param`, or put the comparison in double quotes as one proposition"
        }
        "<" | ">" | "<=" | ">=" | "≤" | "≥" | "≠" | "∈" => COMPARISON,
        "." if matches!(tokens.previous_text().get(..2), Some("mu" | "nu")) => {
            "put a space after the binder, as in `mu Z. f`"
        }
        "." => "only `mu x.` and `nu x.` bind a name, and a statement ends with `;`",
        "⊨" | "⊧" => "write only the formula; `amc check MODEL SPEC` asks it of a model",
        "\u{305}" | "\u{304}" => "negation is written `!`; `--syntax spot` reads an overline",
        _ => return None,
    };
    Some(cure.into())
}

/// The error for a token that starts no formula.
pub(crate) fn no_formula(tokens: &Tokens) -> Diagnostic {
    let (text, rest, before) = (tokens.text(0), tokens.rest(), tokens.previous_text());
    let is_temporal = |word: &str| {
        word.ends_with(['X', 'F', 'G', 'U', 'R', 'W', '□', '◇', '◊', '○', '◯'])
            && (is_reserved(word) || !word.is_ascii())
    };
    let hint = match text {
        "R" if is_probabilistic(text, &rest[1..]) => Hint::Lacking(Lacking::Probability),
        _ if Infix::of_word(text).is_some() => Hint::Cure(quote_it(text)),
        "⊖" | "⊟" | "⧫" | "◆" | "♦" | "■" | "◼" | "●" | "⊙" | "⟐" => {
            Hint::Lacking(Lacking::Past)
        }
        _ if is_comment(rest) => COMMENT.into(),
        "<" | "<=" | ">" | ">=" | "≤" | "≥" | "^" | "["
            if is_temporal(before) && !names_agent(tokens) =>
        {
            BOUNDS.into()
        }
        "<" | "⟨" => COALITION.into(),
        "[" => "group with `(` and `)`; a coalition is written `<<a>>` or `[[a]]`".into(),
        "-" | "−" => NOT.into(),
        "=" if before == "|" => {
            "write only the formula; `amc check MODEL SPEC` asks it of a model".into()
        }
        ")" if before == "(" => "next is written `X`; `--syntax spot` reads Spot's `()`".into(),
        "{" => "group with `(` and `)`; there are no regular expressions, as in PSL".into(),
        "'" | "‘" | "`" => "a name is quoted with `\"`".into(),
        "/" => COMMENT.into(),
        "\u{1b}" => "this starts a terminal's colour code: save the text without colours".into(),
        _ => "a formula starts with a name, `(`, `!`, a quantifier or a temporal operator".into(),
    };
    report(tokens, "a formula", tokens.span(0), hint)
}

/// Whether `<a>` or `[a]` comes next, as MCMAS and modal logics write them.
fn names_agent(tokens: &Tokens) -> bool {
    tokens.text(1).starts_with(char::is_alphabetic)
}

//! The rules that the grammar does not express: where variables and temporal operators may stand,
//! and which agents exist.
//!
//! They are checked on the tree as written, since folding could hide a fault (`mu x. x & !x`).

use crate::diagnostic::Diagnostic;
use crate::document::Document;
use crate::read::MAX_AGENTS;
use crate::source::Source;
use crate::spelling::nearest;
use crate::tree::{Infix, Kind, Prefix, Term, TermId, Tree};

pub(crate) fn check(source: &Source, document: &Document) -> Result<(), Diagnostic> {
    agents(source, document)?;
    let tree = &document.tree;
    trees(source, tree)?;
    fixpoints(source, tree)?;
    let mut roots = document.requirements.iter().filter_map(|it| Some((it.root()?, &it.values)));
    let Some((root, values)) = roots.find(|&(root, _)| !tree[root].state && !tree[root].linear)
    else {
        return Ok(());
    };
    let like_spin =
        tree.variables.is_empty() && tree.terms.iter().any(|term| tree.is_modality(term));
    let cure = if like_spin {
        "`[]` and `<>` are read as `AX` and `EX`; for always and eventually write `G` and `F`, \
         or use `--syntax spot`"
    } else {
        "a quantifier covers one operand: write `<<a>> (F p & G q)`, or put `A` or `E` here"
    };
    Err(unquantified(source, tree, root, "stands outside every quantifier")
        .within(values.as_deref())
        .help(cure))
}

/// Papers on ATL write `□` for always, and papers on the mu-calculus for all successors. So `□` and
/// `◇` are read only within a path: under a quantifier or a temporal operator, or in a formula that
/// another operator shows to be LTL.
pub(crate) fn glyphs(source: &Source, tree: &Tree) -> Result<(), Diagnostic> {
    if source.text().is_ascii() {
        return Ok(());
    }
    let is_glyph = |term: &Term| {
        matches!(term.kind, Kind::Prefix(Prefix::Always | Prefix::Eventually, _))
            && !source.text()[term.span.range()].is_ascii()
    };
    // Bottom-up: the terms that are LTL by an operator other than these two.
    let mut is_ltl = Vec::with_capacity(tree.terms.len());
    for term in &tree.terms {
        let shows_it = match term.kind {
            Kind::Let(_) => !term.state,
            kind => kind.is_temporal() && !is_glyph(term),
        };
        let below = term.kind.operands().any(|operand| is_ltl[operand.index()]);
        is_ltl.push(term.linear && (shows_it || below));
    }
    // Top-down: the terms that stand within a path.
    let mut in_path = is_ltl;
    let mut modality = None;
    let mut leftmost: Option<&Term> = None;
    for (at, term) in tree.terms.iter().enumerate().rev() {
        if is_glyph(term)
            && !in_path[at]
            && leftmost.is_none_or(|it| term.span.start < it.span.start)
        {
            leftmost = Some(term);
        }
        for operand in term.kind.operands() {
            in_path[operand.index()] = match term.kind {
                // A binder and `[]` belong to the mu-calculus, and end the path.
                Kind::Prefix(Prefix::Binder(..), _) => false,
                _ if modality == Some(term.span) => is_glyph(&tree[operand]),
                Kind::Prefix(Prefix::Quantifier(..), _) => true,
                kind => in_path[at] || kind.is_temporal(),
            };
        }
        modality = tree.is_modality(term).then_some(term.span);
    }
    let Some(term) = leftmost else { return Ok(()) };
    let (glyph, word, temporal, next) = match term.kind {
        Kind::Prefix(Prefix::Always, _) => ('□', "always", "G", "AX"),
        _ => ('◇', "eventually", "F", "EX"),
    };
    let message = format!("`{glyph}` has two meanings outside a path");
    Err(Diagnostic::error(source, term.span.range(), message).help(format!(
        "for {word} write `{temporal}`, or use `--syntax spot`; for the next state write `{next}`"
    )))
}

fn agents(source: &Source, document: &Document) -> Result<(), Diagnostic> {
    let mentioned = &document.tree.agents;
    let too_many = format!("there are more than {MAX_AGENTS} agents");
    let Some(declared) = &document.agents else {
        return match mentioned.iter().nth(MAX_AGENTS) {
            Some((_, extra)) => Err(Diagnostic::error(source, extra.first.range(), too_many)),
            None => Ok(()),
        };
    };
    match declared.names.get_index(MAX_AGENTS) {
        Some((_, Some(span))) => return Err(Diagnostic::error(source, span.range(), too_many)),
        Some((_, None)) => return Err(Diagnostic::about(source.name(), too_many)),
        None => {}
    }
    let undeclared = mentioned
        .iter()
        .find(|(name, it)| !declared.names.contains_key(*name) && !document.is_assumed(it.first));
    let Some((name, mentions)) = undeclared else { return Ok(()) };
    let cure = match nearest(name, declared.names.keys().map(|name| &**name)) {
        Some(meant) => format!("did you mean `{meant}`? If not, add `{name}` to the `agents`"),
        None => format!("add `{name}` to the `agents`"),
    };
    let message = format!("the agent `{name}` is not declared");
    Err(Diagnostic::error(source, mentions.first.range(), message)
        .within(mentions.values.as_deref())
        .help(cure))
}

/// A strategy quantifier leaves a tree, and does not say which of its paths are meant.
fn trees(source: &Source, tree: &Tree) -> Result<(), Diagnostic> {
    for term in &tree.terms {
        if let Kind::Prefix(Prefix::Strategic(..), operand) = term.kind
            && !tree[operand].state
        {
            let error =
                unquantified(source, tree, operand, "needs `A` or `E` under a strategy quantifier");
            return Err(error.help("say which paths of the strategy's tree are meant, as in `exists<<a>> (AG p & EF q)`"));
        }
    }
    Ok(())
}

/// What lies between a term and the root of its formula.
#[derive(Clone, Copy, Default)]
struct Context {
    negated: bool,
    /// The innermost `<->`, quantifier over a nested path, or passage between a strategy's tree and
    /// the whole game; no variable may be free below it.
    barrier: Option<TermId>,
    /// The topmost term above it. An argument that its macro drops is a root of its own.
    root: Option<TermId>,
    /// Whether `A` and `E` range over a strategy's tree here.
    in_tree: bool,
    /// Whether, in that tree, it stands in a fixpoint that has such an `A` or `E`.
    in_tree_fixpoint: bool,
}

impl Context {
    /// Of a term that is shared, with one more use at `place`.
    fn merged(self, other: Self, place: TermId) -> Self {
        let in_tree = self.in_tree || other.in_tree;
        let in_tree_fixpoint = self.in_tree_fixpoint || other.in_tree_fixpoint;
        if self.root != other.root {
            return Self {
                in_tree,
                in_tree_fixpoint,
                ..if self.root > other.root { self } else { other }
            };
        }
        let both_signs = (self.negated != other.negated).then_some(place);
        Self {
            barrier: [self.barrier, other.barrier, both_signs].into_iter().flatten().min(),
            in_tree,
            in_tree_fixpoint,
            ..self
        }
    }
}

fn fixpoints(source: &Source, tree: &Tree) -> Result<(), Diagnostic> {
    if tree.variables.is_empty() {
        return Ok(());
    }
    let mut contexts = vec![Context::default(); tree.terms.len()];
    let mut binder_terms = vec![TermId(0); tree.variables.len()];
    for id in (0..tree.terms.len() as u32).rev().map(TermId) {
        contexts[id.index()].root.get_or_insert(id);
        let (term, context) = (tree[id], contexts[id.index()]);
        let mut inner = context;
        match term.kind {
            Kind::Prefix(Prefix::Strategic(..), _) => {
                (inner.barrier, inner.in_tree, inner.in_tree_fixpoint) = (Some(id), true, false);
            }
            Kind::Prefix(Prefix::Quantifier(_, who), _) if who.is_written => {
                if context.in_tree_fixpoint {
                    inner.barrier = Some(id);
                }
                (inner.in_tree, inner.in_tree_fixpoint) = (false, false);
            }
            Kind::Prefix(Prefix::Binder(..), _) => {
                inner.in_tree_fixpoint |= context.in_tree && term.over_tree
            }
            _ => {}
        }
        match term.kind {
            Kind::Prefix(Prefix::Not, _) => inner.negated ^= true,
            Kind::Infix(Infix::Iff | Infix::Xor, ..) => inner.barrier = Some(id),
            Kind::Prefix(Prefix::Quantifier(..), path) if is_nested(tree, path) => {
                inner.barrier = Some(id);
            }
            Kind::Prefix(Prefix::Binder(..), body) if !tree[body].state => {
                let error =
                    unquantified(source, tree, body, "needs a quantifier inside the fixpoint");
                return Err(error.help("put `<<C>>`, `A` or `E` before it, as in `mu x. p | EX x`"));
            }
            Kind::Prefix(Prefix::Binder(_, binder), _) => binder_terms[binder.index()] = id,
            Kind::Let(body) => contexts[body.index()] = contexts[body.index()].merged(context, id),
            Kind::Var(binder) => {
                let bound_at = binder_terms[binder.index()];
                if context.root == contexts[bound_at.index()].root
                    && let Some((fault, cure)) =
                        misuse(tree, context, bound_at, contexts[bound_at.index()])
                {
                    let name = tree.variables[binder.index()];
                    let message = format!("the fixpoint variable `{name}` stands {fault}");
                    return Err(Diagnostic::error(source, term.span.range(), message).help(cure));
                }
            }
            _ => {}
        }
        term.kind.operands().for_each(|operand| contexts[operand.index()] = inner);
        if let Kind::Infix(Infix::Implies, premise, _) | Kind::Infix(Infix::ImpliedBy, _, premise) =
            term.kind
        {
            contexts[premise.index()].negated ^= true;
        }
    }
    Ok(())
}

/// What is wrong with a variable in `context`, and the cure.
fn misuse(
    tree: &Tree,
    context: Context,
    binder: TermId,
    at_binder: Context,
) -> Option<(&'static str, &'static str)> {
    match context.barrier.filter(|&barrier| barrier < binder).map(|barrier| tree[barrier].kind) {
        Some(Kind::Infix(..)) => Some((
            "under `<->` or `xor`, which negates it",
            "a variable must occur positively: keep one direction of the equivalence",
        )),
        Some(Kind::Let(_)) => Some((
            "in a formula that is used both with and without a negation",
            "a variable must occur positively: compare a `count` only with `>` or `>=`",
        )),
        Some(Kind::Prefix(Prefix::Strategic(..), _)) => Some((
            "under a strategy quantifier, and its binder outside",
            "put the whole fixpoint under `exists<<C>>` or `forall<<C>>`, or write `<<C>> X`",
        )),
        Some(Kind::Prefix(_, path)) if !is_nested(tree, path) => Some((
            "under a quantifier over the whole game, within a fixpoint over a strategy's tree",
            "use only `A` and `E` above it; for a fixpoint over the whole game, put `<<>>` before its binder",
        )),
        Some(_) => Some((
            "inside a nested path formula",
            "give each temporal operator above the variable its own quantifier",
        )),
        None if context.negated != at_binder.negated => Some((
            "under a negation",
            "a variable needs an even number of `!` and left sides of `->` up to its binder",
        )),
        None => None,
    }
}

/// Whether a path is more than one temporal operator over state formulas.
fn is_nested(tree: &Tree, mut path: TermId) -> bool {
    while let Kind::Prefix(Prefix::Not, operand) | Kind::Let(operand) = tree[path].kind {
        path = operand;
    }
    matches!(tree[path].kind, Kind::Prefix(operator, _) if operator.is_bounded())
        || tree[path].kind.operands().any(|operand| !tree[operand].state)
}

/// An error at a temporal operator of `path` that no quantifier in it covers.
fn unquantified(source: &Source, tree: &Tree, mut path: TermId, fault: &str) -> Diagnostic {
    // The use of a `let` is a better place than its definition, but `forall` and `exists` are not.
    let inside = |term: &Term| match term.kind {
        Kind::Let(body) if matches!(&source.text()[term.span.range()], "forall" | "exists") => {
            Some(body)
        }
        kind => kind.operands().find(|&operand| !tree[operand].state),
    };
    while !tree[path].kind.is_temporal()
        && let Some(operand) = inside(&tree[path])
    {
        path = operand;
    }
    let place = tree[path].span.range();
    let what = if tree[path].kind.is_temporal() { "temporal operator" } else { "path formula" };
    let message = format!("the {what} `{}` {fault}", &source.text()[place.clone()]);
    Diagnostic::error(source, place, message)
}

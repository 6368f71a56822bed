//! Declarations to a [`Program`]: templates are copied, names resolved, and hazards noted.

use amc_base::Budget;
use amc_syntax::{Diagnostic, MAX_AGENTS, Source};
use rustc_hash::FxHashMap;

use crate::expr::{Bounds, ExprId, Exprs, Op};
use crate::lcgs::parse::{Body, Declaration, Term};
use crate::lcgs::scope::{GLOBAL, Reads, Scope, Scopes, Symbol, suggest};
use crate::lcgs::tokens::Token;
use crate::program::{Action, Hazard, HazardKind, Player, Program, Variable};

/// A model gets no more warnings than this.
pub(crate) const MOST_WARNINGS: usize = 20;

pub(crate) fn resolve<'a>(
    source: &'a Source,
    file: &'a [Declaration<'a>],
    budget: &'a Budget,
) -> Result<Program, Diagnostic> {
    let all = vec![Scope { members: file, ..Scope::default() }];
    let scopes =
        Scopes { source, budget, all, exprs: Exprs::default(), ranges: Vec::new(), items: 0 };
    let mut resolver = Resolver { scopes, program: Program::empty(source), variables: 0 };
    resolver.declare(GLOBAL)?;
    let players = resolver.add_players(file)?;
    if players.is_empty() {
        let problem =
            if file.is_empty() { "the model is empty" } else { "the model has no player" };
        return Err(Diagnostic::error(source, 0..0, problem)
            .help("declare one: `player p = idle; template idle [wait] 1; endtemplate`"));
    }
    for Declaration { name, body } in file {
        if let Body::Constant(term) = body {
            let value = resolver.scopes.constant(GLOBAL, term)?;
            resolver.scopes.all[GLOBAL].symbols[name.text] = Symbol::Constant(Some(value));
        }
    }
    (0..=players.len()).try_for_each(|scope| resolver.add_variables(scope))?;
    let mut variable = 0;
    (0..=players.len()).try_for_each(|scope| resolver.define(scope, &mut variable))?;
    players.iter().enumerate().for_each(|(at, name)| resolver.note_no_action(at, name));
    Ok(Program { exprs: resolver.scopes.exprs, ..resolver.program })
}

/// Variables and labels are numbered scope by scope, the global ones first.
struct Resolver<'a> {
    scopes: Scopes<'a>,
    program: Program,
    variables: u32,
}

impl<'a> Resolver<'a> {
    fn declare(&mut self, scope: usize) -> Result<(), Diagnostic> {
        let (mut actions, mut players) = (0, 0);
        for Declaration { name, body } in self.scopes.all[scope].members {
            self.scopes.charge(1, name.span())?;
            let symbol = match body {
                Body::Constant(_) => Symbol::Constant(None),
                Body::Label(_) => Symbol::Label,
                Body::Variable { .. } => {
                    self.variables += 1;
                    Symbol::Variable(self.variables - 1)
                }
                Body::Action(_) => {
                    actions += 1;
                    Symbol::Action { player: scope as u32 - 1, action: actions - 1 }
                }
                Body::Player { .. } => {
                    players += 1;
                    Symbol::Player(players)
                }
                Body::Template(members) => Symbol::Template(members),
            };
            let name = self.scopes.renamed(scope, *name)?;
            if self.scopes.all[scope].symbols.insert(name.text, symbol).is_some() {
                let message = format!("`{}` is declared twice", name.text);
                return Err(self.scopes.error(scope, name.span(), message).help(
                    "rename one; all kinds of declaration in a scope share one set of names",
                ));
            }
        }
        Ok(())
    }

    fn add_players(&mut self, file: &'a [Declaration<'a>]) -> Result<Vec<Token<'a>>, Diagnostic> {
        let mut names = Vec::new();
        for Declaration { name, body } in file {
            let Body::Player { template, relabelling } = body else { continue };
            let globals = &self.scopes.all[GLOBAL].symbols;
            let Some(&Symbol::Template(members)) = globals.get(template.text) else {
                let known = globals.iter().filter(|(_, s)| matches!(s, Symbol::Template(_)));
                let cure = "declare it between `template NAME` and `endtemplate`";
                let cure = suggest(template.text, known.map(|(&name, _)| name), cure);
                let message = format!("`{}` is not a template", template.text);
                return Err(self.scopes.error(GLOBAL, template.span(), message).help(cure));
            };
            if names.len() == MAX_AGENTS {
                let message = format!("the model has more than {MAX_AGENTS} players");
                return Err(self.scopes.error(GLOBAL, name.span(), message).help("merge some"));
            }
            let relabelling = self.relabelling(relabelling);
            let scope = Scope { owner: name.text, members, relabelling, ..Scope::default() };
            self.scopes.all.push(scope);
            self.program.players.push(Player::new(name.text, Vec::new()));
            names.push(*name);
            self.declare(names.len())?;
        }
        Ok(names)
    }

    /// The first entry for a name wins.
    fn relabelling(
        &mut self,
        entries: &'a [(Token<'a>, Term<'a>)],
    ) -> FxHashMap<&'a str, &'a Term<'a>> {
        let mut relabelling = FxHashMap::default();
        for (old, new) in entries {
            if !relabelling.contains_key(old.text) {
                relabelling.insert(old.text, new);
            } else if self.program.warnings.len() < MOST_WARNINGS {
                let message =
                    format!("this entry can never apply: the first for `{}` counts", old.text);
                let warning = Diagnostic::warning(self.scopes.source, old.span(), message);
                self.program.warnings.push(warning.help("keep one of them"));
            }
        }
        relabelling
    }

    /// The name of a scope's member as others write it.
    fn full_name(&self, scope: usize, member: usize) -> String {
        let Scope { owner, symbols, .. } = &self.scopes.all[scope];
        let name = symbols.keys()[member];
        if scope == GLOBAL { name.into() } else { format!("{owner}.{name}") }
    }

    fn add_variables(&mut self, scope: usize) -> Result<(), Diagnostic> {
        for (member, declaration) in self.scopes.all[scope].members.iter().enumerate() {
            let Body::Variable { low, high, initial, .. } = &declaration.body else { continue };
            let (range_span, initial_span) = (low.span.start..high.span.end, initial.span.clone());
            let [low, high, initial] = [low, high, initial].map(|t| self.scopes.constant(scope, t));
            let (low, high, initial) = (low?, high?, initial?);
            if low > high {
                let message = format!("the range [{low} .. {high}] is empty");
                return Err(self
                    .scopes
                    .error(scope, range_span, message)
                    .help("put the lower bound first"));
            }
            if !(low..=high).contains(&initial) {
                let message = format!("the initial value {initial} is outside [{low} .. {high}]");
                return Err(self
                    .scopes
                    .error(scope, initial_span, message)
                    .help("change it, or widen the range"));
            }
            self.scopes.ranges.push(Bounds { low, high });
            self.program.variables.push(Variable {
                name: self.full_name(scope, member),
                owner: (scope as u32).checked_sub(1),
                range: Bounds { low, high },
                initial,
                update: ExprId::ZERO,
                sort: crate::program::Sort::Integer,
            });
        }
        Ok(())
    }

    fn define(&mut self, scope: usize, variable: &mut usize) -> Result<(), Diagnostic> {
        for (member, declaration) in self.scopes.all[scope].members.iter().enumerate() {
            let name = self.full_name(scope, member);
            match &declaration.body {
                Body::Label(term) => {
                    let holds = self.lower(scope, term, Reads::Variables, &name)?;
                    self.program.labels.push(self.scopes.exprs.truth(holds));
                    self.program.label_names.push(name);
                }
                Body::Action(term) => {
                    let guard = self.lower(scope, term, Reads::Variables, &name)?;
                    let guard = self.scopes.exprs.truth(guard);
                    let name = self.scopes.all[scope].symbols.keys()[member].into();
                    self.program.players[scope - 1].actions.push(Action { name, guard });
                }
                Body::Variable { update: term, .. } => {
                    let update = self.lower(scope, term, Reads::Actions, &name)?;
                    self.program.variables[*variable].update = update;
                    let (exprs, range) = (&mut self.scopes.exprs, self.scopes.ranges[*variable]);
                    let (low, high) = (exprs.constant(range.low), exprs.constant(range.high));
                    let below = exprs.binary(Op::Less, update, low);
                    let above = exprs.binary(Op::Less, high, update);
                    let when = exprs.logic(Op::Max, below, above);
                    let kind = HazardKind::OutOfRange(*variable as u32);
                    self.note(Hazard { when, in_update: true, kind, span: term.span.clone() });
                    *variable += 1;
                }
                Body::Constant(_) | Body::Player { .. } | Body::Template(_) => {}
            }
        }
        Ok(())
    }

    fn lower(
        &mut self,
        scope: usize,
        term: &Term<'a>,
        reads: Reads,
        name: &str,
    ) -> Result<ExprId, Diagnostic> {
        let value = self.scopes.lower(scope, term, reads)?;
        let (kind, span) = (HazardKind::Division(name.into()), term.span.clone());
        self.note(Hazard { when: value.fails, in_update: reads == Reads::Actions, kind, span });
        Ok(value.expr)
    }

    fn note_no_action(&mut self, player: usize, name: &Token<'_>) {
        let (exprs, actions) = (&mut self.scopes.exprs, &self.program.players[player].actions);
        let some = actions.iter().fold(ExprId::ZERO, |any, a| exprs.logic(Op::Max, any, a.guard));
        let (when, kind) = (exprs.not(some), HazardKind::NoAction(player as u32));
        self.note(Hazard { when, in_update: false, kind, span: name.span() });
    }

    fn note(&mut self, hazard: Hazard) {
        self.program.hazards.extend((hazard.when != ExprId::ZERO).then_some(hazard));
    }
}

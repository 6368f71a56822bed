//! The lines of an evolution as updates.
//!
//! Where several lines can be enabled at once, a further player, the *chooser*, names a rank of
//! lines. If no line of that rank is enabled, the lowest rank with one counts.

use amc_syntax::{Diagnostic, Span};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::conditions::{Context, Lowering};
use super::lower::find;
use super::overlap::{Outlines, ranks};
use super::tree::{Agent, Term, TermAt};
use crate::lcgs::tokens::poll;
use crate::program::HazardKind;
use crate::{Action, Bounds, Expr, ExprId, Hazard, Op, Player, Program};

type Map<K, V> = IndexMap<K, V, FxBuildHasher>;

/// Variables with their new values, in the order of the variables.
type Effect = Vec<(u32, ExprId)>;

/// All lines with one effect.
#[derive(Default)]
struct Line {
    conditions: Vec<ExprId>,
    /// For each assignment that can, where it leaves its variable's range.
    overflows: Vec<(u32, ExprId, Span)>,
}

impl<'a> Lowering<'a, '_> {
    pub fn evolution(
        &mut self,
        agent: &Agent<'a>,
        at: usize,
        is_single_assignment: bool,
        outlines: &mut Outlines,
    ) -> Result<(), Diagnostic> {
        // One line of each group fires: there is a group for each variable, or one for the agent.
        let mut groups = Map::<Option<u32>, Map<(Effect, Vec<ExprId>), Line>>::default();
        for &(assignments, condition) in &agent.evolution {
            let mut line = Line::default();
            let effect = self.effect(assignments, at, &mut line)?;
            if is_single_assignment && effect.len() > 1 {
                let message = "under single assignment a line assigns one variable";
                let error = self.error(self.terms[assignments].1, message);
                return Err(error.help("write a line for each, or `Semantics = MultiAssignment;`"));
            }
            let group = groups.entry(is_single_assignment.then(|| effect[0].0)).or_default();
            let key = (effect, line.overflows.iter().map(|it| it.1).collect());
            let condition = self.condition(condition, Context::Evolution(at))?;
            group.entry(key).or_insert(line).conditions.push(condition);
        }
        for (variable, lines) in groups {
            let owner =
                variable.map_or(agent.name.text, |it| &self.program.variables[it as usize].name);
            let chooser = format!("{owner}.Evolution");
            let any = |line: &Line| self.program.exprs.any(line.conditions.clone());
            let enabled: Vec<ExprId> = lines.values().map(any).collect();
            let fires = self.choose(chooser, enabled, outlines)?;
            let mut cases = Map::<(u32, ExprId), Vec<ExprId>>::default();
            for (((effect, _), line), fires) in lines.into_iter().zip(fires) {
                poll(self.budget)?;
                effect.into_iter().for_each(|case| cases.entry(case).or_default().push(fires));
                for (variable, is_outside, span) in line.overflows {
                    let when = self.program.exprs.binary(Op::Min, fires, is_outside);
                    let kind = HazardKind::Overflow(variable);
                    self.note(Hazard { when, in_update: true, kind, span: span.range() });
                }
            }
            for ((variable, value), lines) in cases {
                let Program { exprs, variables, .. } = &mut self.program;
                let (variable, own) = (&mut variables[variable as usize], Expr::Variable(variable));
                if exprs[value] != own {
                    let fires = exprs.any(lines);
                    variable.update = exprs.choice(fires, value, variable.update);
                }
            }
        }
        Ok(())
    }

    fn effect(
        &mut self,
        term: TermAt,
        agent: usize,
        line: &mut Line,
    ) -> Result<Effect, Diagnostic> {
        let (mut effect, mut left) = (Effect::new(), vec![term]);
        while let Some(term) = left.pop() {
            let (name, value, span) = match self.terms[term] {
                (Term::All(ref parts), _) => {
                    left.extend(parts.iter().rev());
                    continue;
                }
                (Term::Infix("=", target, value), _)
                    if let (Term::Name(owner, name), span) = self.terms[target]
                        && owner.is_none_or(|it| it == self.program.players[agent].name) =>
                {
                    (name, value, span)
                }
                (_, span) => {
                    let error = self.error(span, "this assigns none of the agent's variables");
                    return Err(error.help("write `x = 1 and y = true` before the `if`"));
                }
            };
            let place = (self.source, span.range());
            let variable = *find(&self.names.variables[agent], "variable", name, place)?;
            let (value, is_outside) = self.assigned(variable, value, Context::Protocol(agent))?;
            match effect.binary_search_by_key(&variable, |it| it.0) {
                Ok(at) if effect[at].1 == value => {}
                Ok(_) => {
                    let error = self.error(span, format!("this line assigns `{name}` twice"));
                    return Err(error.help("keep one of the values"));
                }
                Err(at) => effect.insert(at, (variable, value)),
            }
            if is_outside != ExprId::ZERO {
                line.overflows.push((variable, is_outside, self.terms[term].1));
            }
        }
        Ok(effect)
    }

    /// Where each line is the one that fires.
    fn choose(
        &mut self,
        chooser: String,
        enabled: Vec<ExprId>,
        outlines: &mut Outlines,
    ) -> Result<Vec<ExprId>, Diagnostic> {
        if enabled.len() == 1 {
            return Ok(enabled);
        }
        let outlines = Vec::from_iter(enabled.iter().map(|&it| outlines.of(&self.program, it)));
        let ranks = ranks(&outlines, self.budget)?;
        let mut of_rank = vec![Vec::new(); ranks.iter().max().map_or(0, |last| last + 1)];
        ranks.iter().zip(&enabled).for_each(|(&rank, &line)| of_rank[rank].push(line));
        if of_rank.len() == 1 {
            return Ok(enabled);
        }

        let (program, mut known) = (&mut self.program, FxHashMap::default());
        let player = program.players.len() as u32;
        let (mut actions, mut hits, mut ranked) = (Vec::new(), Vec::new(), Vec::new());
        let mut lower = ExprId::ZERO;
        for (action, lines) in (0..).zip(of_rank) {
            let some = program.exprs.any(lines);
            let named = program.exprs.intern(Expr::Action { player, action }, Bounds::BOOLEAN);
            // The lowest enabled rank needs no naming.
            let competes = program.exprs.binary(Op::Min, some, lower);
            let guard = possible(program, competes, true, &mut known);
            let guard = if action == 0 { ExprId::ONE } else { guard };
            actions.push(Action { name: (action + 1).to_string(), guard });
            hits.push(program.exprs.binary(Op::Min, named, some));
            ranked.push((named, lower));
            lower = program.exprs.binary(Op::Max, lower, some);
        }
        program.players.push(Player::chooser(chooser, actions));
        let exprs = &mut program.exprs;
        let is_hit = exprs.any(hits);
        let fires = |(line, rank): (ExprId, usize)| {
            let (named, lower) = ranked[rank];
            let is_beaten = exprs.binary(Op::Max, is_hit, lower);
            let is_first = exprs.not(is_beaten);
            let counts = exprs.binary(Op::Max, named, is_first);
            exprs.binary(Op::Min, line, counts)
        };
        Ok(enabled.into_iter().zip(ranks).map(fires).collect())
    }
}

/// A condition on the state alone that holds wherever allowed actions make `e` equal to `holds`.
fn possible(
    program: &mut Program,
    e: ExprId,
    holds: bool,
    known: &mut FxHashMap<(ExprId, bool), ExprId>,
) -> ExprId {
    if let Some(&known) = known.get(&(e, holds)) {
        return known;
    }
    let expr = program.exprs[e];
    let mut of = |e, holds| amc_base::deep(|| possible(program, e, holds, known));
    let result = match expr {
        Expr::Binary(Op::Subtract, ExprId::ONE, a) => of(a, !holds),
        Expr::Binary(op @ (Op::Min | Op::Max), a, b) => {
            let (a, b) = (of(a, holds), of(b, holds));
            program.exprs.binary(if (op == Op::Min) == holds { Op::Min } else { Op::Max }, a, b)
        }
        Expr::Action { player, action } if holds => {
            program.players[player as usize].actions[action as usize].guard
        }
        _ if program.exprs.reads_action(e) => ExprId::ONE,
        _ if holds => e,
        _ => program.exprs.not(e),
    };
    known.insert((e, holds), result);
    result
}

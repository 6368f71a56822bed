//! A program as an [`Arena`], with one part of the transition function for each variable.

use crate::{Action, Expr, ExprId, Op, Program};
use amc_base::Stop;
use amc_boolean::bdd::{Bdd, Manager};
use amc_syntax::Formulas;
use rustc_hash::FxHashMap;

use crate::symbolic::arena::{Arena, Mover, Part, Time, renamings};
use crate::symbolic::layout::{Layout, Order};
use crate::symbolic::words::{Arithmetic, Word};

/// The arena, and where each of the program's hazards is met.
pub(crate) fn encode_program(
    program: &Program,
    formulas: &Formulas,
    order: Order,
    bdds: Manager,
) -> Result<(Arena, Vec<Bdd>), Stop> {
    let layout = Layout::new(program, order, &bdds)?;
    let (words, movers) = (vec![None; program.exprs.id_bound()], Vec::new());
    let mut encoder = Encoder { program, layout: &layout, bdds: &bdds, movers, words };
    for (player, bits) in program.players.iter().zip(&layout.players) {
        let guard = |action: &Action| if player.is_chooser { ExprId::ONE } else { action.guard };
        let guards = encoder.conditions(player.actions.iter().map(guard))?;
        encoder.movers.push(Mover::new(&bdds, bits.clone(), &guards)?);
    }
    let labels: FxHashMap<&str, ExprId> = program
        .label_names
        .iter()
        .map(String::as_str)
        .zip(program.labels.iter().copied())
        .collect();
    // As in every game, any other proposition is false.
    let label = |p| labels.get(formulas.prop_name(p)).copied().unwrap_or(ExprId::ZERO);
    let propositions = encoder.conditions(formulas.props().map(label))?;
    let hazards = encoder.conditions(program.hazards.iter().map(|hazard| hazard.when))?;
    let ((initial, domain), parts) = (encoder.initial_and_domain()?, encoder.parts()?);
    let player = |agent| program.players.iter().position(|p| p.name == formulas.agent_name(agent));
    let (movers, agents) = (encoder.movers, formulas.agents().map(player).collect());
    let [to_next, to_now] = renamings(&bdds, &parts)?;
    let (has_one_start, variables, tableau_bits) =
        (program.start.is_none(), layout.variables, Default::default());
    Ok((
        Arena {
            bdds,
            movers,
            parts,
            initial,
            has_one_start,
            cluster_nodes: order.cluster_nodes(),
            variables,
            tableau_bits,
            domain,
            propositions,
            agents,
            to_next,
            to_now,
        },
        hazards,
    ))
}

/// The initial states alone.
pub(crate) fn encode_start(
    program: &Program,
    layout: &Layout,
    bdds: &Manager,
) -> Result<Bdd, Stop> {
    let (words, movers) = (vec![None; program.exprs.id_bound()], Vec::new());
    Ok(Encoder { program, layout, bdds, movers, words }.initial_and_domain()?.0)
}

struct Encoder<'a> {
    program: &'a Program,
    layout: &'a Layout,
    bdds: &'a Manager,
    movers: Vec<Mover>,
    words: Vec<Option<Word>>,
}

impl Encoder<'_> {
    fn conditions(&mut self, roots: impl Iterator<Item = ExprId>) -> Result<Vec<Bdd>, Stop> {
        roots.map(|root| Ok(self.word(root)?.bit(0).clone())).collect()
    }

    /// Without recursion, since a long sum is as deep as it is long.
    fn word(&mut self, root: ExprId) -> Result<Word, Stop> {
        let mut stack = vec![root];
        while let Some(&e) = stack.last() {
            if self.words[e.index()].is_none() {
                let mut operands = self.program.exprs[e].operands();
                if let Some(missing) = operands.find(|it| self.words[it.index()].is_none()) {
                    stack.push(missing);
                    continue;
                }
                self.words[e.index()] = Some(self.compute(e)?);
            }
            stack.pop();
        }
        Ok(self.known(root).clone())
    }

    fn known(&self, e: ExprId) -> &Word {
        self.words[e.index()].as_ref().expect("operands are computed first")
    }

    fn compute(&self, e: ExprId) -> Result<Word, Stop> {
        let (exprs, math) = (&self.program.exprs, Arithmetic(self.bdds));
        match exprs[e] {
            Expr::Constant(value) => Ok(math.constant(value)),
            Expr::Variable(at) => self.variable(at as usize, Time::Now),
            Expr::Action { player, action } => {
                Ok(math.unsigned([self.movers[player as usize].codes[action as usize].clone()]))
            }
            Expr::Binary(op, a, b) => {
                math.binary(op, self.known(a), self.known(b), exprs.bounds(e))
            }
            Expr::Choice(test, a, b) => {
                math.choose(self.known(test).bit(0), self.known(a), self.known(b))
            }
        }
    }

    /// How far a variable is above its lower bound.
    fn code(&self, variable: usize, time: Time) -> Result<Word, Stop> {
        let bits = self.layout.variables[variable].iter().map(|&bit| self.bdds.var(time.of(bit)));
        Ok(Arithmetic(self.bdds).unsigned(bits.collect::<Result<Vec<_>, _>>()?))
    }

    fn variable(&self, at: usize, time: Time) -> Result<Word, Stop> {
        let (math, range) = (Arithmetic(self.bdds), self.program.variables[at].range);
        math.binary(Op::Add, &self.code(at, time)?, &math.constant(range.low), range)
    }

    /// Where an update repeats another variable's whole update, it reads that variable's next
    /// value instead. It then depends on fewer actions, which can be quantified sooner.
    fn parts(&mut self) -> Result<Vec<Part>, Stop> {
        let (variables, math) = (&self.program.variables, Arithmetic(self.bdds));
        let mut order: Vec<usize> = (0..variables.len()).collect();
        order.retain(|&at| variables[at].range.bits() > 0);
        order.sort_by_key(|&at| variables[at].update);
        self.words.fill(None);
        let mut parts = Vec::new();
        for at in order {
            let (variable, bits) = (&variables[at], &self.layout.variables[at]);
            let low = math.constant(variable.range.low);
            let code = math.add(&self.word(variable.update)?, &low, true, bits.len())?;
            let relation = math.equal(&code, &self.code(at, Time::Next)?, bits.len())?;
            parts.push(Part::new(relation, bits.iter().map(|&bit| Time::Next.of(bit)).collect()));
            if self.program.exprs[variable.update].operands().next().is_some() {
                self.words[variable.update.index()] = Some(self.variable(at, Time::Next)?);
            }
        }
        Ok(Part::sorted(parts))
    }

    fn initial_and_domain(&mut self) -> Result<(Bdd, Bdd), Stop> {
        let (bdds, mut literals, mut ranges) = (self.bdds, Vec::new(), Vec::new());
        for (variable, bits) in self.program.variables.iter().zip(&self.layout.variables) {
            let [initial, last] =
                [variable.initial, variable.range.high].map(|v| v.abs_diff(variable.range.low));
            let mut in_range = bdds.constant(true);
            for (at, &bit) in bits.iter().enumerate() {
                literals.push((bit, initial >> at & 1 == 1));
                let is_clear = !bdds.var(bit)?;
                let combine = if last >> at & 1 == 1 { Manager::or } else { Manager::and };
                in_range = combine(bdds, &is_clear, &in_range)?;
            }
            ranges.push((bits.first(), in_range));
        }
        ranges.sort_by_key(|&(bit, _)| std::cmp::Reverse(bit));
        let domain =
            ranges.iter().try_fold(bdds.constant(true), |all, (_, one)| bdds.and(one, &all))?;
        let initial = match self.program.start {
            Some(start) => bdds.and(self.word(start)?.bit(0), &domain)?,
            None => bdds.try_cube(literals)?,
        };
        Ok((initial, domain))
    }
}

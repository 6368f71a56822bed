//! Reads a model strictly: whatever could change its meaning is understood or refused.

use std::borrow::Cow;
use std::ops::Range;

use amc_limits::Budget;
use amc_syntax::{Diagnostic, MAX_AGENTS, Source};

use super::value::{Names, Value};
use super::{FORMAT, SCHEDULER, fairness};
use crate::model::{Model, Rule, State};

/// The names that a state can refer to.
pub(super) struct Scope<'a> {
    pub agents: Names<'a>,
    pub states: Names<'a>,
    propositions: Names<'a>,
    declared: bool,
    asynchronous: bool,
}

/// The model, whose rules may still have gaps, and the place of each state's transitions. Once the
/// budget is spent, the result means nothing.
pub(super) fn model(
    source: &Source,
    budget: &Budget,
) -> Result<(Model, Vec<Range<usize>>), Diagnostic> {
    let whole = Value::parse(source)?;
    let version = version(whole)?;
    let top = whole.record([
        "format",
        "version",
        "agents",
        "propositions",
        "initial",
        "states",
        "scheduler",
        "fairness",
    ])?;
    if let Some(newer) = top.get("scheduler").or(top.get("fairness")).filter(|_| version == 1) {
        let error = newer.error("version 1 of the format has no fairness and no scheduler");
        return Err(error.help("write `\"version\": 2`"));
    }
    let (propositions, scheduler) = (top.get("propositions"), top.get("scheduler"));
    let mut scope = Scope {
        agents: agents(top.need("agents")?, scheduler.is_some())?,
        states: Names::default(),
        propositions: propositions
            .map_or(Ok(Names::default()), |list| list.names("proposition"))?,
        declared: propositions.is_some(),
        asynchronous: scheduler.is_some(),
    };
    let mut records = Vec::new();
    for state in top.need("states")?.list()?.into_iter().take_while(|_| budget.check().is_ok()) {
        let record = state.record(["name", "labels", "moves", "transitions"])?;
        record.need("name")?.define(&mut scope.states, "state")?;
        records.push(record);
    }
    let initial = top.need("initial")?.among(&scope.states, "state", "`states`")?;
    let (mut states, mut places) = (Vec::new(), Vec::new());
    for record in records.iter().take_while(|_| budget.check().is_ok()) {
        let transitions = record.need("transitions")?;
        let labels = record.get("labels").map_or(Ok(Vec::new()), |list| scope.labels(list))?;
        let mut moves = record.get("moves").map_or(Ok(Vec::new()), |map| scope.moves(map))?;
        if scope.asynchronous {
            moves.resize(scope.agents.len(), Names::default());
            let enabled = scope.agents.iter().zip(&moves).filter(|(_, moves)| !moves.is_empty());
            moves.push(enabled.map(|(agent, _)| agent.clone()).collect());
        }
        let rules = transitions.list()?.into_iter().map(|rule| scope.rule(rule, &moves));
        let (name, rules) =
            (scope.states[states.len()].to_string(), rules.collect::<Result<_, _>>()?);
        states.push(State { name, labels, moves: moves.iter().map(owned).collect(), rules });
        places.push(transitions.span());
    }
    let mut model = Model::new(owned(&scope.agents), owned(&scope.propositions), states);
    (model.initial, model.propositions_declared) = (initial, scope.declared);
    if budget.check().is_ok() {
        if let Some(list) = top.get("fairness") {
            model.fairness = fairness::constraints(list, &scope, &model.states)?;
        }
        if let Some(policy) = scheduler {
            fairness::schedule(policy, &mut model)?;
        }
    }
    Ok((model, places))
}

/// Looks at the format and the version first, as they explain whatever else is amiss.
fn version(whole: Value) -> Result<u8, Diagnostic> {
    let entries = whole.entries()?;
    let find = |wanted: &str| {
        let found = entries.iter().find(|(key, _)| key.string().is_ok_and(|key| key == wanted));
        let missing = || whole.error(format!("the key `{wanted}` is missing"));
        let cure = "a model starts with `{\"format\": \"amc-cgs\", \"version\": 1`";
        found.map(|&(_, value)| value).ok_or_else(|| missing().help(cure))
    };
    find("format")?.word(&[FORMAT])?;
    let version = find("version")?;
    [1, 2].into_iter().find(|&known| version.number() == Some(known.into())).ok_or_else(|| {
        version
            .error("unknown version of the format")
            .help("this program reads the versions 1 and 2")
    })
}

fn agents(list: Value<'_>, asynchronous: bool) -> Result<Names<'_>, Diagnostic> {
    let agents = list.names("agent")?;
    if agents.is_empty() || agents.len() > MAX_AGENTS {
        let error = list.error(format!("the model has {} agents", agents.len()));
        return Err(error.help(format!("name between 1 and {MAX_AGENTS}")));
    }
    if asynchronous && agents.contains(SCHEDULER) {
        let error = list.error(format!("an asynchronous model has its own agent `{SCHEDULER}`"));
        return Err(error.help("remove or rename this one"));
    }
    Ok(agents)
}

fn owned(names: &Names) -> Vec<String> {
    names.iter().map(Cow::to_string).collect()
}

/// The numbers of a list of names, in ascending order and each once.
pub(super) fn subset<'a>(
    list: Value<'a>,
    number: impl FnMut(Value<'a>) -> Result<u32, Diagnostic>,
) -> Result<Vec<u32>, Diagnostic> {
    let mut numbers = list.list()?.into_iter().map(number).collect::<Result<Vec<_>, _>>()?;
    numbers.sort_unstable();
    numbers.dedup();
    Ok(numbers)
}

/// The numbers of some of the moves that an agent has in a state.
pub(super) fn some_moves(list: Value, moves: &Names) -> Result<Vec<u32>, Diagnostic> {
    subset(list, |name| name.among(moves, "move", "this agent's `moves` in this state"))
}

impl<'a> Scope<'a> {
    fn labels(&mut self, list: Value<'a>) -> Result<Vec<u32>, Diagnostic> {
        subset(list, |name| match self.declared {
            true => name.among(&self.propositions, "proposition", "`propositions`"),
            false => Ok(self.propositions.insert_full(name.string()?).0 as u32),
        })
    }

    fn moves(&self, map: Value<'a>) -> Result<Vec<Names<'a>>, Diagnostic> {
        let mut moves = Vec::new();
        for (agent, list) in map.map(&self.agents, "agent", "`agents`")? {
            let names = list.names("move")?;
            if names.is_empty() {
                let error =
                    list.error(format!("`{}` has no move here", self.agents[agent as usize]));
                return Err(error.help("give it one, or leave it out of `moves`"));
            }
            moves.resize(agent as usize, Names::default());
            moves.push(names);
        }
        Ok(moves)
    }

    fn rule(&self, rule: Value<'a>, moves: &[Names]) -> Result<Rule, Diagnostic> {
        let (record, none) = (rule.record(["when", "to"])?, Names::default());
        let mut when = Vec::new();
        if let Some(map) = record.get("when") {
            for (agent, list) in map.map(&self.agents, "agent", "`agents`")? {
                when.push((agent, some_moves(list, moves.get(agent as usize).unwrap_or(&none))?));
            }
            if self.asynchronous && when.len() > 1 {
                let error = map.error("only one agent moves at a time in an asynchronous model");
                return Err(error.help("write a rule for each agent"));
            }
        }
        if let Some(&(agent, _)) = when.first().filter(|_| self.asynchronous) {
            let scheduler = self.agents.len();
            let turn = moves[scheduler].get_index_of(&self.agents[agent as usize]);
            when.push((scheduler as u32, turn.map(|at| at as u32).into_iter().collect()));
        }
        Ok(Rule { when, to: record.need("to")?.among(&self.states, "state", "`states`")? })
    }
}

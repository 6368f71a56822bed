//! Reads a model strictly: whatever could change its meaning is understood or refused.

use amc_base::Budget;
use amc_syntax::json::{Names, Record, Value, normalised};
use amc_syntax::{Diagnostic, MAX_AGENTS, Source};

use super::{FORMAT, MOST_WARNINGS, SCHEDULER, choices, fairness, observes};
use crate::model::{Model, Rule, State};

/// The names that a state can refer to.
pub(super) struct Scope<'a> {
    pub agents: Names<'a>,
    pub states: Names<'a>,
    pub propositions: Names<'a>,
    pub declared: bool,
    asynchronous: bool,
    pub warnings: Vec<Diagnostic>,
}

/// A model whose rules may still have gaps.
pub(super) struct Draft<'a> {
    pub model: Model,
    /// The list of each state's rules, or its `choices`.
    pub transitions: Vec<Value<'a>>,
    pub warnings: Vec<Diagnostic>,
}

/// Once the budget is spent, the result means nothing.
pub(super) fn model<'a>(source: &'a Source, budget: &Budget) -> Result<Draft<'a>, Diagnostic> {
    let whole = Value::parse(source)?;
    let version = version(source, whole)?;
    let top = whole.record([
        "format",
        "version",
        "agents",
        "propositions",
        "initial",
        "states",
        "scheduler",
        "fairness",
        "observes",
    ])?;
    if let Some(newer) = top.get("scheduler").or(top.get("fairness")).filter(|_| version == 1) {
        let error = newer.error("version 1 of the format has no fairness and no scheduler");
        return Err(error.help("write `\"version\": 2`"));
    }
    let (propositions, scheduler) = (top.get("propositions"), top.get("scheduler"));
    let mut scope = Scope {
        agents: agents(top.need("agents")?, scheduler.is_some())?,
        states: Names::default(),
        propositions: propositions.map_or(Ok(Names::default()), declared_propositions)?,
        declared: propositions.is_some(),
        asynchronous: scheduler.is_some(),
        warnings: Vec::new(),
    };
    let mut records = Vec::new();
    for state in top.need("states")?.list()?.into_iter().take_while(|_| budget.check().is_ok()) {
        let record = state.record(["name", "labels", "moves", "transitions", "choices"])?;
        record.need("name")?.define(&mut scope.states, "state")?;
        records.push(record);
    }
    let initial = top.need("initial")?.among(&scope.states, "state", "`states`")?;
    let (mut states, mut places) = (Vec::new(), Vec::new());
    for record in records.iter().take_while(|_| budget.check().is_ok()) {
        let transitions = record.get("choices").map_or_else(|| record.need("transitions"), Ok)?;
        let labels = record.get("labels").map_or(Ok(Vec::new()), |list| scope.labels(list))?;
        let (moves, rules) = match record.get("choices") {
            Some(map) => {
                needs_version_3(version, "choices", map)?;
                scope.admit_choices(record, map)?;
                choices::read(map, &scope, budget)?
            }
            None => scope.transitions(record)?,
        };
        let name = scope.states.name(states.len() as u32).to_owned();
        states.push(State {
            name,
            labels,
            moves: moves.iter().map(Names::to_vec).collect(),
            rules,
        });
        places.push(transitions);
    }
    let mut model = Model::new(scope.agents.to_vec(), scope.propositions.to_vec(), states);
    (model.initial, model.propositions_declared) = (initial, scope.declared);
    if budget.check().is_ok() {
        if let Some(list) = top.get("fairness") {
            model.fairness = fairness::constraints(list, &scope, &model.states)?;
        }
        if let Some(map) = top.get("observes") {
            needs_version_3(version, "observes", map)?;
            let names: Vec<_> = records.iter().filter_map(|it| it.get("name")).collect();
            model.observers = observes::read(map, &mut scope, (&model.states, &names), budget)?;
        }
        if let Some(policy) = scheduler {
            fairness::schedule(policy, &mut model)?;
        }
    }
    Ok(Draft { model, transitions: places, warnings: scope.warnings })
}

/// Looks at the format and the version first, as they explain whatever else is amiss.
fn version(source: &Source, whole: Value) -> Result<u8, Diagnostic> {
    let entries = whole.entries()?;
    let entry = |wanted: &str| {
        let found = entries.iter().find(|(key, _)| key.string().is_ok_and(|key| key == wanted));
        found.map(|&(_, value)| value)
    };
    let find = |wanted: &str| {
        let missing = || whole.error(format!("the key `{wanted}` is missing"));
        let cure = "a model starts with `{\"format\": \"amc-cgs\", \"version\": 1`";
        entry(wanted).ok_or_else(|| missing().help(cure))
    };
    if let Some(mark) = entry("jani-version").filter(|_| entry("format").is_none()) {
        let error = mark.error("this is a model in the JANI format, not one that amc reads");
        return Err(error.help("write it in the format `amc-cgs`, or in LCGS"));
    }
    if amc_syntax::is_automaton(source) {
        let error = find("format")?.error("this is an automaton, not a model");
        return Err(error.help("name the model first, as in `amc check MODEL AUTOMATON`"));
    }
    find("format")?.word(&[FORMAT])?;
    let version = find("version")?;
    [1, 2, 3].into_iter().find(|&known| version.number() == Some(known.into())).ok_or_else(|| {
        version
            .error("unknown version of the format")
            .help("this program reads the versions 1, 2 and 3")
    })
}

fn agents(list: Value<'_>, asynchronous: bool) -> Result<Names<'_>, Diagnostic> {
    let mut agents = Names::default();
    for item in list.list()? {
        let (at, is_new) = agents.insert(normalised(item.string()?));
        if !is_new {
            return Err(item.defined_twice("agent", agents.name(at)));
        }
    }
    if agents.is_empty() || agents.len() > MAX_AGENTS {
        let error = list.error(format!("the model has {} agents", agents.len()));
        return Err(error.help(format!("name between 1 and {MAX_AGENTS}")));
    }
    if asynchronous && agents.find(SCHEDULER).is_some() {
        let error = list.error(format!("an asynchronous model has its own agent `{SCHEDULER}`"));
        return Err(error.help("remove or rename this one"));
    }
    Ok(agents)
}

/// Two spellings of one name are one proposition, as they are in a formula.
fn declared_propositions(list: Value<'_>) -> Result<Names<'_>, Diagnostic> {
    list.names("proposition")?;
    let mut propositions = Names::default();
    for item in list.list()? {
        propositions.insert(normalised(item.string()?));
    }
    Ok(propositions)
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

/// Fails unless the version has a key of version 3.
fn needs_version_3(version: u8, key: &str, value: Value) -> Result<(), Diagnostic> {
    if version >= 3 {
        return Ok(());
    }
    let error = value.error(format!("version {version} of the format has no `{key}`"));
    Err(error.help("write `\"version\": 3`"))
}

impl<'a> Scope<'a> {
    /// The moves and rules of a state that lists them.
    fn transitions(
        &mut self,
        state: &Record<'a, 5>,
    ) -> Result<(Vec<Names<'a>>, Vec<Rule>), Diagnostic> {
        let mut moves = state.get("moves").map_or(Ok(Vec::new()), |map| self.moves(map))?;
        if self.asynchronous {
            moves.resize(self.agents.len(), Names::default());
            let enabled = self.agents.iter().zip(&moves).filter(|(_, moves)| !moves.is_empty());
            moves.push(enabled.map(|(agent, _)| agent).collect());
        }
        let rules = state.need("transitions")?.list()?.into_iter();
        let rules = rules.map(|rule| self.rule(rule, &moves)).collect::<Result<_, _>>()?;
        Ok((moves, rules))
    }

    /// Fails if a state that has `choices` may not.
    fn admit_choices(&self, state: &Record<'a, 5>, choices: Value) -> Result<(), Diagnostic> {
        if let Some(other) = state.get("moves").or(state.get("transitions")) {
            let error = other.error("a state with `choices` has no `moves` and no `transitions`");
            return Err(error.help("keep one way of giving its successors"));
        }
        if self.asynchronous {
            let error = choices.error("`choices` are made at once, so they allow no scheduler");
            return Err(error.help("write `moves` and `transitions`"));
        }
        Ok(())
    }

    fn labels(&mut self, list: Value<'a>) -> Result<Vec<u32>, Diagnostic> {
        subset(list, |name| match self.declared {
            true => name.among(&self.propositions, "proposition", "`propositions`"),
            false => Ok(self.propositions.insert(normalised(name.string()?)).0),
        })
    }

    fn moves(&self, map: Value<'a>) -> Result<Vec<Names<'a>>, Diagnostic> {
        let mut moves = Vec::new();
        for (agent, list) in map.map(&self.agents, "agent", "`agents`")? {
            let names = list.names("move")?;
            if names.is_empty() {
                let error = list.error(format!("`{}` has no move here", self.agents.name(agent)));
                return Err(error.help("give it one, or leave it out of `moves`"));
            }
            moves.resize(agent as usize, Names::default());
            moves.push(names);
        }
        Ok(moves)
    }

    fn rule(&mut self, rule: Value<'a>, moves: &[Names]) -> Result<Rule, Diagnostic> {
        let (record, none) = (rule.record(["when", "to"])?, Names::default());
        let mut when = Vec::new();
        if let Some(map) = record.get("when") {
            for (agent, list) in map.map(&self.agents, "agent", "`agents`")? {
                when.push((agent, some_moves(list, moves.get(agent as usize).unwrap_or(&none))?));
            }
            if map.may_have_free_key() {
                self.warn_of_skipped_conditions(map, moves)?;
            }
            if self.asynchronous && when.len() > 1 {
                let error = map.error("only one agent moves at a time in an asynchronous model");
                return Err(error.help("write a rule for each agent"));
            }
        }
        if let Some(&(agent, _)) = when.first().filter(|_| self.asynchronous) {
            let scheduler = self.agents.len();
            let turn = moves[scheduler].find(self.agents.name(agent));
            when.push((scheduler as u32, turn.into_iter().collect()));
        }
        Ok(Rule { when, to: record.need("to")?.among(&self.states, "state", "`states`")? })
    }

    /// A key of the user's own in a `when` is likely an agent if it lists moves of this state.
    fn warn_of_skipped_conditions(
        &mut self,
        when: Value,
        moves: &[Names],
    ) -> Result<(), Diagnostic> {
        for (key, value) in when.entries()? {
            let (name, Some(items)) = (key.string()?, value.strings()) else { continue };
            let has_all = |moves: &Names| items.iter().all(|item| moves.find(item).is_some());
            if self.agents.find(&name).is_none()
                && self.warnings.len() < MOST_WARNINGS
                && let Some((agent, _)) = self.agents.iter().zip(moves).find(|(_, it)| has_all(it))
            {
                let message =
                    format!("`{name}` is no agent, so it is read as a note, not a condition");
                let cure = format!(
                    "these are moves of `{agent}`: write that, or move the note out of `when`"
                );
                self.warnings.push(key.warning(message).help(cure));
            }
        }
        Ok(())
    }
}

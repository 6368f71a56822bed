//! A listed model in ISPL, with the requirements that its formulas can state.
//!
//! The Environment holds the state, which every agent sees, and has no choice. So a group of MCMAS
//! has the powers of the same coalition of ours.

mod formulas;
mod names;

use std::fmt::Write;

use amc_base::Budget;
use amc_cgs::{Model, Rule, State};
use amc_syntax::Spec;

use self::formulas::Stater;
use self::names::Namer;

/// The model and its requirements, and a note if some are left out. At a limit, the rest are.
pub fn write_ispl(model: &Model, spec: &Spec, budget: &Budget) -> (String, Option<String>) {
    let instantiated = amc_cgs::instantiate(spec, &mut &*model, budget);
    let spec = instantiated.as_deref().unwrap_or(spec);
    // MCMAS has one table for all names of a kind, and looks for a variable before a value.
    let mut namer = Namer::reserving(&["state", "idle", "always"]);
    let agents = namer.all("agent", model.agents());
    let propositions = namer.all("proposition", model.propositions.iter().map(String::as_str));
    let mut values = Namer::reserving(&["state"]);
    let states = values.all("state", model.states.iter().map(|state| &*state.name));
    let mut writer =
        Writer { model, agents: &agents, states, moves: Vec::new(), text: String::new() };
    for agent in 0..agents.len() {
        let mut namer = Namer::reserving(&["state", "idle"]);
        let moves = |state: &State| match state.moves.get(agent).filter(|it| !it.is_empty()) {
            Some(moves) => namer.all("move", moves.iter().map(String::as_str)),
            None => vec!["idle".to_owned()],
        };
        writer.moves.push(model.states.iter().map(moves).collect());
    }
    writer.environment();
    (0..agents.len()).for_each(|agent| writer.agent(agent));
    writer.labels(&propositions);

    let mut stater = Stater::new(model, &spec.formulas, &agents, &propositions);
    let is_plain = model.fairness.is_empty() && model.observers.is_empty();
    let (mut stated, mut head, mut left_out) = (String::new(), String::new(), Vec::new());
    for requirement in &spec.requirements {
        let may_state = is_plain && instantiated.is_ok() && budget.check().is_ok();
        let title =
            comment(&format!("{}: {}", requirement.name, spec.requirement_as_written(requirement)));
        match may_state.then(|| stater.requirement(requirement.formula)).flatten() {
            Some(lines) => {
                stated += &format!("  -- {title}\n");
                lines.iter().for_each(|line| stated += &format!("  {line};\n"));
            }
            None => {
                head += &format!("--   {title}\n");
                left_out.push(requirement.name.clone());
            }
        }
    }
    if spec.turn_based {
        head += "--   turn_based\n";
        left_out.push("turn_based".to_owned());
    }
    if !head.is_empty() {
        head = format!("-- Requirements that ISPL cannot state:\n{head}");
    }
    if !is_plain {
        head += "-- The model's fairness and what its agents observe are left out: they would mean something else here.\n";
    }
    for (kind, old, new) in namer.renamed() {
        head += &format!("-- The {kind} {} is called {new} here.\n", comment(old));
    }
    if stated.is_empty() {
        stated = "  -- ISPL needs a formula.\n  always;\n".to_owned();
    }
    let sections = stater.sections();
    let note = match left_out.len() {
        _ if !is_plain => Some(
            "ISPL cannot state the model's fairness or `observes`, so these and the requirements are left out."
                .to_owned(),
        ),
        0 => None,
        1 => Some(format!("`{}` is not stated in ISPL; a comment has it.", left_out[0])),
        count => {
            Some(format!("{count} requirements are not stated in ISPL; a comment lists them."))
        }
    };
    (format!("{head}{}{sections}Formulae\n{stated}end Formulae\n", writer.text), note)
}

/// The text on one line.
fn comment(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

struct Writer<'a> {
    model: &'a Model,
    agents: &'a [String],
    states: Vec<String>,
    /// By agent and state.
    moves: Vec<Vec<Vec<String>>>,
    text: String,
}

impl Writer<'_> {
    fn environment(&mut self) {
        let mut lines = String::new();
        for (at, state) in self.model.states.iter().enumerate() {
            for (place, rule) in state.rules.iter().enumerate().filter(|it| it.1.to as usize != at)
            {
                // The first rule that applies counts, where ISPL would let any line fire.
                let earlier =
                    state.rules[..place].iter().filter(|it| it.to != rule.to && overlap(it, rule));
                let mut parts = vec![format!("state = {}", self.states[at])];
                parts.extend(self.applies(rule, at));
                let denied: Option<Vec<String>> = earlier.map(|it| self.applies(it, at)).collect();
                let Some(denied) = denied else { continue };
                parts.extend(denied.iter().map(|it| format!("!({it})")));
                let target = &self.states[rule.to as usize];
                let _ = writeln!(lines, "    state = {target} if {};", parts.join(" and "));
            }
        }
        let _ = write!(
            self.text,
            "Agent Environment\n  Obsvars:\n    state : {{{}}};\n  end Obsvars\n  Actions = {{idle}};\n  \
             Protocol:\n    Other : {{idle}};\n  end Protocol\n  Evolution:\n{lines}  end Evolution\nend Agent\n",
            self.states.join(", ")
        );
    }

    /// The condition on the actions; none if there is none.
    fn applies(&self, rule: &Rule, state: usize) -> Option<String> {
        let clause = |(agent, moves): &(u32, Vec<u32>)| {
            let (name, own) = (&self.agents[*agent as usize], &self.moves[*agent as usize][state]);
            let tests = moves.iter().map(|&at| format!("{name}.Action = {}", own[at as usize]));
            let any = tests.collect::<Vec<_>>().join(" or ");
            if moves.len() > 1 { format!("({any})") } else { any }
        };
        (!rule.when.is_empty())
            .then(|| rule.when.iter().map(clause).collect::<Vec<_>>().join(" and "))
    }

    fn agent(&mut self, agent: usize) {
        let mut protocol = indexmap::IndexMap::<_, Vec<usize>>::new();
        for (state, moves) in self.moves[agent].iter().enumerate() {
            protocol.entry(moves).or_default().push(state);
        }
        let actions = indexmap::IndexSet::<&str>::from_iter(
            protocol.keys().flat_map(|it| it.iter().map(String::as_str)),
        );
        let line = |(moves, states): (&&Vec<String>, &Vec<usize>)| {
            format!("    {} : {{{}}};\n", self.is_among(states), moves.join(", "))
        };
        let lines: String = protocol.iter().map(line).collect();
        let _ = write!(
            self.text,
            "Agent {}\n  Vars:\n    state : boolean;\n  end Vars\n  Actions = {{{}}};\n  Protocol:\n{lines}  \
             end Protocol\n  Evolution:\n    state = true if state = true;\n  end Evolution\nend Agent\n",
            self.agents[agent],
            Vec::from_iter(actions).join(", ")
        );
    }

    fn is_among(&self, states: &[usize]) -> String {
        let tests = states.iter().map(|&at| format!("Environment.state = {}", self.states[at]));
        match states {
            [] => format!("{0} and !({0})", self.is_among(&[0])),
            _ => tests.collect::<Vec<_>>().join(" or "),
        }
    }

    fn labels(&mut self, propositions: &[String]) {
        let mut labelled = vec![Vec::new(); propositions.len()];
        for (at, state) in self.model.states.iter().enumerate() {
            state.labels.iter().for_each(|&label| labelled[label as usize].push(at));
        }
        let line = |(name, states): (&String, Vec<usize>)| {
            format!("  {name} if {};\n", self.is_among(&states))
        };
        let lines: String = propositions.iter().zip(labelled).map(line).collect();
        let start = self.is_among(&[self.model.initial as usize]);
        let rest: String = self.agents.iter().map(|it| format!(" and {it}.state = true")).collect();
        let _ = write!(
            self.text,
            "Evaluation\n{lines}  always if {start} or !({start});\nend Evaluation\n\
             InitStates\n  {start}{rest};\nend InitStates\n"
        );
    }
}

fn overlap(first: &Rule, second: &Rule) -> bool {
    first.when.iter().all(|(agent, moves)| {
        let theirs = second.when.iter().find(|(other, _)| other == agent);
        theirs.is_none_or(|(_, theirs)| moves.iter().any(|it| theirs.contains(it)))
    })
}

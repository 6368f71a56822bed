//! Writes an automaton in the format `amc-acg`, which `amc-syntax` reads.

use amc_syntax::{AUTOMATON_FORMAT, Spec, quoted_agent, quoted_label};
use serde_json::Value;

use crate::{Acg, Modality, State, StateId};

impl Acg {
    /// The automaton of a specification as a file. It must be translated with
    /// [`Shortcuts::Off`](crate::Shortcuts::Off), since the format has no shared strategies.
    pub fn to_json(&self, spec: &Spec) -> String {
        let formulas = &spec.formulas;
        let props: Vec<&str> = formulas.props().map(|p| formulas.prop_name(p)).collect();
        let is_taken = |stem: &str| {
            let is_number = |rest: &str| rest.bytes().all(|digit| digit.is_ascii_digit());
            props.iter().any(|name| name.strip_prefix(stem).is_some_and(is_number))
        };
        let mut stem = "q".to_owned();
        while is_taken(&stem) {
            stem.push('_');
        }
        let name = |q: &StateId| format!("{stem}{}", q.0);
        let joined = |parts: &[StateId], operator: &str, empty: &str| match parts {
            [] => empty.to_owned(),
            _ => Vec::from_iter(parts.iter().map(name)).join(operator),
        };
        let line = |q: StateId, state: &State| {
            let next = match state {
                &State::Literal(p, sign) => {
                    format!(
                        "{}{}",
                        if sign { "" } else { "!" },
                        quoted_label(formulas.prop_name(p))
                    )
                }
                State::All(parts) => joined(parts, " & ", "true"),
                State::Any(parts) => joined(parts, " | ", "false"),
                State::Coloured(_, next) => name(next),
                State::Atom(atom) => {
                    assert!(atom.strategy.is_none(), "the automaton has shared strategies");
                    let members = formulas.members(atom.coalition).iter();
                    let members = members.map(|&agent| quoted_agent(formulas.agent_name(agent)));
                    let (members, target) =
                        (Vec::from_iter(members).join(", "), name(&atom.target));
                    match atom.modality {
                        Modality::Box => format!("<<{members}>> X {target}"),
                        Modality::Diamond => format!("[[{members}]] X {target}"),
                    }
                }
            };
            let (name, colour, next) = (name(&q), state.colour().0, Value::from(next));
            format!("    {{\"name\": \"{name}\", \"colour\": {colour}, \"next\": {next}}}")
        };
        let mut lines: Vec<String> = self.ids().map(|q| line(q, &self[q])).collect();
        let initial = match self.roots[..] {
            [only] => only,
            _ => {
                let all = StateId(lines.len() as u32);
                lines.push(line(all, &State::All(self.roots.clone().into())));
                all
            }
        };
        let list = |names: Vec<&str>| {
            Vec::from_iter(names.into_iter().map(|name| Value::from(name).to_string())).join(", ")
        };
        format!(
            "{{\n  \"format\": \"{AUTOMATON_FORMAT}\",\n  \"version\": 1,\n  \"agents\": [{}],\n  \
             \"propositions\": [{}],\n{}  \"initial\": \"{}\",\n  \"states\": [\n{}\n  ]\n}}\n",
            list(spec.agents().collect()),
            list(props),
            if spec.turn_based { "  \"turn_based\": true,\n" } else { "" },
            name(&initial),
            lines.join(",\n"),
        )
    }
}

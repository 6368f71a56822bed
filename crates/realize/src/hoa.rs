//! The Hanoi Omega-Automata format, with the `controllable-AP` header that synthesis tools use.

use amc_base::deep;
use amc_syntax::{FormulaId, Formulas, Node};
use rustc_hash::FxHashMap;

use crate::machine::{Edge, Machine};

/// A longer expression gets an alias, since writing out shared ones can take exponential space.
const MAX_INLINE: usize = 2000;

struct Labels<'a> {
    formulas: &'a Formulas,
    texts: FxHashMap<FormulaId, String>,
    aliases: Vec<String>,
}

impl Labels<'_> {
    /// The text of a formula, as an operand of `&`.
    fn operand(&mut self, f: FormulaId) -> String {
        if let Some(known) = self.texts.get(&f) {
            return known.clone();
        }
        let node = &self.formulas[f];
        let parts: Vec<String> = deep(|| node.children().map(|g| self.operand(g)).collect());
        let mut text = match *node {
            Node::Literal(p, sign) => format!("{}{}", if sign { "" } else { "!" }, p.0),
            Node::And(_) => parts.join("&"),
            Node::Or(_) => format!("({})", parts.join(" | ")),
            _ => if f == FormulaId::TRUE { "t" } else { "f" }.to_owned(),
        };
        if text.len() > MAX_INLINE {
            let alias = format!("@a{}", self.aliases.len());
            self.aliases.push(format!("Alias: {alias} {text}"));
            text = alias;
        }
        self.texts.insert(f, text.clone());
        text
    }

    fn edge(&mut self, edge: &Edge, first_output: usize) -> String {
        let mut parts = Vec::new();
        if edge.when != FormulaId::TRUE || edge.sets.is_empty() {
            parts.push(self.operand(edge.when));
        }
        for (signal, &value) in (first_output..).zip(&edge.sets) {
            parts.push(match value {
                FormulaId::TRUE => signal.to_string(),
                FormulaId::FALSE => format!("!{signal}"),
                _ => format!(
                    "({signal}&{} | !{signal}&{})",
                    self.operand(value),
                    self.operand(!value)
                ),
            });
        }
        format!("[{}] {}", parts.join("&"), edge.target)
    }
}

impl Machine {
    pub fn to_hoa(&self) -> String {
        let (read, set) = (&self.interface.read, &self.interface.set);
        let mut labels =
            Labels { formulas: &self.formulas, texts: FxHashMap::default(), aliases: Vec::new() };
        let mut body = Vec::new();
        for (state, edges) in self.states.iter().enumerate() {
            body.push(format!("State: {state}"));
            body.extend(edges.iter().map(|edge| labels.edge(edge, read.len())));
        }
        let quoted =
            |name: &String| format!(" \"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""));
        let names: String = read.iter().chain(set).map(quoted).collect();
        let controlled: String = (0..set.len()).map(|at| format!(" {}", read.len() + at)).collect();
        let header = [
            "HOA: v1".to_owned(),
            format!("name: \"{}\"", self.interface.title()),
            format!("States: {}\nStart: 0", self.states.len()),
            format!("AP: {}{names}", read.len() + set.len()),
            "acc-name: all\nAcceptance: 0 t".to_owned(),
            "properties: trans-labels explicit-labels state-acc deterministic".to_owned(),
            format!("controllable-AP:{controlled}"),
        ];
        [&header[..], &labels.aliases, &["--BODY--".to_owned()], &body, &["--END--\n".to_owned()]]
            .concat()
            .join("\n")
    }
}

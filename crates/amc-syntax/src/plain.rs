//! A specification as text that has none of the forms that are expanded.

use std::fmt::Write;

use amc_base::Budget;
use rustc_hash::FxHashSet;

use crate::control::{Control, Power, valuation_count};
use crate::formula::{FormulaId, Formulas, Node};
use crate::instances::Instances;
use crate::print::{Printer, quoted_agent, quoted_label};
use crate::read::MAX_BYTES;
use crate::spec::{Role, Spec};

/// A subformula that is used more than once gets a `let` if it has more operators than this.
const LARGEST_REPEATED: usize = 24;
/// The least that a literal in a conjunction takes.
const LITERAL_BYTES: usize = 4;

impl Spec {
    /// The specification without parameters, indices, loops, variables, macros and includes, which
    /// has the same models. Claims are comments. `None` if it would be too large to be read.
    #[doc(hidden)]
    pub fn to_plain_text(&self) -> Option<String> {
        // As a formula, an automaton can be exponentially larger.
        if self.formulas.equations().len() > 0 {
            return None;
        }
        let mut instances = Instances::new(self);
        let listed = self.controls.iter().filter(|it| !is_plain(it));
        let size = |it: &Control| valuation_count(&Vec::from_iter(&it.factors)) * it.factors.len();
        if listed.map(size).sum::<usize>() > MAX_BYTES / LITERAL_BYTES {
            return None;
        }
        let has_variables =
            self.controls.iter().any(|it| it.power == Power::Controls && !is_plain(it));
        instances.complete(|power| power == Power::Owns || has_variables);
        let mut text = instances.implied(&Budget::unlimited()).ok()?.plain_statements(false)?;
        if let Some(with_claims) = &self.with_claims {
            let claims = with_claims.plain_statements(true)?;
            text.extend(claims.lines().map(|line| format!("# {line}\n")));
        }
        Some(text).filter(|text| text.len() <= MAX_BYTES)
    }

    fn plain_statements(&self, claims: bool) -> Option<String> {
        let store = &self.formulas;
        let as_statement =
            |at: usize| self.control(&self.requirements[at]).filter(|it| is_plain(it));
        let shown = (0..self.requirements.len())
            .filter(|&at| (self.requirements[at].role == Role::Claim) == claims);
        let formulas = shown.clone().filter(|&at| as_statement(at).is_none());
        let roots: Vec<FormulaId> = formulas.map(|at| self.requirements[at].formula).collect();

        let mut text = String::new();
        if !claims && (self.agents_declared || self.has_silent_agent()) {
            let agents: Vec<_> = self.agents().map(quoted_agent).collect();
            _ = writeln!(text, "agents {};", agents.join(", "));
        }
        if !claims && self.turn_based {
            text.push_str("turn_based;\n");
        }
        let lets = shared(store, &roots, if claims { "claimed" } else { "shared" });
        let mut printer = Printer::plain(store, &lets);
        for (name, f) in &lets {
            _ = writeln!(
                text,
                "let {name} = {};",
                printer.in_full(*f, MAX_BYTES.checked_sub(text.len())?)?
            );
            printer.abbreviate(name, *f);
        }
        for at in shown {
            let requirement = &self.requirements[at];
            if let Some(control) = as_statement(at) {
                let props: Vec<_> = control.props.iter().map(|&p| printer.prop(p)).collect();
                let agent = quoted_agent(store.agent_name(control.agent));
                _ = writeln!(text, "controls {agent}: {};", props.join(", "));
                continue;
            }
            text.push_str(if claims { "claim " } else { "" });
            if requirement.name != format!("#{}", at + 1) {
                _ = write!(text, "{}: ", quoted_label(&requirement.name));
            }
            let formula =
                printer.in_full(requirement.formula, MAX_BYTES.checked_sub(text.len())?)?;
            _ = writeln!(text, "{formula};");
        }
        if !claims && self.requirements.is_empty() {
            text.push_str("true;\n");
        }
        Some(text)
    }

    /// Whether some agent is left in no formula, as that of `<<a>> X true`.
    fn has_silent_agent(&self) -> bool {
        let store = &self.formulas;
        let mut mentioned = FxHashSet::default();
        for f in store.subformulas(self.requirements.iter().map(|it| it.formula)) {
            if let Node::Quantified(_, who, _) | Node::Strategic(_, who, _) = store[f] {
                mentioned.extend(store.members(who).iter().copied());
            }
        }
        self.named_agents().any(|agent| !mentioned.contains(&agent))
    }
}

/// Only a `controls` statement over propositions is plain.
fn is_plain(control: &Control) -> bool {
    control.power == Power::Controls
        && !control.props.is_empty()
        && control.factors.iter().all(|it| !it.is_variable)
}

/// Names for the closed subformulas that would be written out again and again, operands first.
fn shared(store: &Formulas, roots: &[FormulaId], stem: &str) -> Vec<(String, FormulaId)> {
    let pair = |f: FormulaId| f.index() / 2;
    let mut all = store.subformulas(roots.iter().copied());
    all.dedup_by_key(|f| pair(*f));
    let mut uses = vec![0_usize; store.id_bound() / 2];
    let operands = all.iter().flat_map(|&f| store[f].children());
    operands.chain(roots.iter().copied()).for_each(|f| uses[pair(f)] += 1);

    let (mut sizes, mut lets) = (vec![1_usize; uses.len()], Vec::new());
    let mut names = (1..).map(|n| format!("{stem}{n}")).filter(|it| store.find_prop(it).is_none());
    for f in all {
        let size = store[f].children().map(|g| sizes[pair(g)]).fold(1, usize::saturating_add);
        if uses[pair(f)] > 1 && size > LARGEST_REPEATED && store.is_closed(f) {
            lets.extend(names.next().map(|name| (name, f)));
        } else {
            sizes[pair(f)] = size;
        }
    }
    lets
}

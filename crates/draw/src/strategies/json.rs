//! Strategies as JSON, in the order of the requirements and with the states' own names.

use amc_cgs::strategy::{Kind, Position, Step, Strategy};
use serde_json::{Map, Value, json};

use super::Finding;

/// A list with an object for each requirement whose strategies are known.
pub fn json(findings: &[Finding]) -> String {
    let known = findings.iter().filter_map(|it| Some(requirement(it, it.strategies.as_deref()?)));
    format!("{:#}\n", known.collect::<Value>())
}

fn requirement(finding: &Finding, strategies: &[Strategy]) -> Value {
    let step = |Step { against, play, next }: &Step| {
        let against: Map<_, _> =
            against.iter().map(|(agent, moves)| (agent.clone(), json!(moves))).collect();
        let play: Map<_, _> =
            play.iter().map(|(agent, moves)| (agent.clone(), json!(moves[0]))).collect();
        json!({"against": against, "play": play, "next": next})
    };
    let position = |Position { state, labels, belief, goal, steps, .. }: &Position| {
        let steps: Value = steps.iter().map(step).collect();
        match belief {
            Some(belief) => json!({"observes": labels, "belief": belief, "steps": steps}),
            None => json!({"state": state, "labels": labels, "goal": goal, "steps": steps}),
        }
    };
    let strategy = |Strategy { claim, kind, starts, positions, .. }: &Strategy| {
        let (kind, coalition) = match kind {
            Kind::Trace => ("trace", None),
            Kind::Lasso => ("lasso", None),
            Kind::Winning(agents) => ("strategy", Some(agents)),
            Kind::Answer(agents) => ("answer", Some(agents)),
            Kind::Every(agents) => ("every_strategy", Some(agents)),
            Kind::Fixpoint => ("fixpoint", None),
            Kind::Observing(agents) => ("observed_strategy", Some(agents)),
            Kind::Misleading(agents) => ("observed_answer", Some(agents)),
        };
        let positions: Value = positions.iter().map(position).collect();
        json!({"claim": claim, "kind": kind, "coalition": coalition, "starts": starts, "positions": positions})
    };
    let strategies: Value = strategies.iter().map(strategy).collect();
    json!({"requirement": finding.name, "holds": finding.holds, "strategies": strategies})
}

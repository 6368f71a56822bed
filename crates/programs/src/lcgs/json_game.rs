//! CGAAL's JSON games, read into a [`Model`]. Agents, states and moves are named by their numbers,
//! and proposition 3 is `p3`.

use std::collections::BTreeMap;

use amc_base::deep;
use amc_base::{Budget, Stop};
use amc_cgs::{Model, Rule, State};
use amc_syntax::{Diagnostic, MAX_AGENTS, Source};
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::lcgs::json::{diagnose, offset};
use crate::lcgs::names::proposition_name;
use crate::lcgs::tokens::poll;

const FORM: &str = "a game has the number `player_count`, and the lists `labeling`, `moves` and \
                    `transitions` with an entry for each state";

/// Each move gets a name, so a game may have only this many more of them than bytes.
const SPARE_MOVES: usize = 1 << 22;

/// Parts stay unparsed at first, which keeps their places for errors.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct File<'a> {
    #[serde(borrow)]
    initial_state: Option<&'a RawValue>,
    player_count: &'a RawValue,
    labeling: Vec<Vec<u32>>,
    moves: &'a RawValue,
    transitions: &'a RawValue,
}

/// Whether a JSON text is meant as a game of CGAAL's rather than as an `amc-cgs` model.
pub fn is_json_game(source: &Source) -> bool {
    let text = source.text();
    let has = |key: &str| text.contains(&format!("\"{key}\""));
    if !has("player_count") && !has("labeling") {
        return false;
    }
    // The words may be names in a model of ours; only keys count where the text can be parsed.
    match serde_json::from_str::<BTreeMap<String, &RawValue>>(text) {
        Ok(keys) => keys.get("format").is_none_or(|format| format.get() != "\"amc-cgs\""),
        Err(_) => !has("amc-cgs"),
    }
}

/// Reads a game, and checks that its parts fit together.
pub fn read_json_game(source: &Source, budget: &Budget) -> Result<Result<Model, Diagnostic>, Stop> {
    let read = read_polling(source, budget);
    budget.check()?;
    Ok(read)
}

fn read_polling(source: &Source, budget: &Budget) -> Result<Model, Diagnostic> {
    let file: File<'_> = parse(source, source.text(), FORM)?;
    let players: usize = parse(source, file.player_count.get(), FORM)?;
    let mut reader = Reader { source, budget, states: file.labeling.len(), moves: 0 };
    if !(1..=MAX_AGENTS).contains(&players) {
        let cure = format!("give a number from 1 to {MAX_AGENTS}");
        return Err(reader.error(file.player_count, format!("there are {players} players"), &cure));
    }
    let moves: Vec<&RawValue> = reader.list(file.moves, reader.states, "state in `labeling`")?;
    let rows: Vec<&RawValue> =
        reader.list(file.transitions, reader.states, "state in `labeling`")?;
    if rows.is_empty() {
        return Err(reader.error(file.transitions, "the game has no state".into(), FORM));
    }
    let mut numbers = file.labeling.concat();
    numbers.sort_unstable();
    numbers.dedup();
    let mut states = Vec::new();
    for (at, labels) in file.labeling.iter().enumerate() {
        let place = |label| numbers.partition_point(|number| number < label) as u32;
        let mut labels: Vec<u32> = labels.iter().map(place).collect();
        labels.sort_unstable();
        labels.dedup();
        let (counts, mut rules) = (reader.move_counts(moves[at], players)?, Vec::new());
        reader.add_rules(rows[at], &counts, &mut Vec::new(), &mut rules)?;
        let names =
            |&count: &usize| (0..count).filter(|_| count > 1).map(|m| m.to_string()).collect();
        states.push(State {
            name: at.to_string(),
            labels,
            moves: counts.iter().map(names).collect(),
            rules,
        });
    }
    let agents = (0..players).map(|player| player.to_string()).collect();
    let mut model = Model::new(agents, numbers.into_iter().map(proposition_name).collect(), states);
    model.propositions_declared = false;
    model.initial = file.initial_state.map_or(Ok(0), |state| reader.state(state))?;
    Ok(model)
}

fn parse<'a, T: Deserialize<'a>>(
    source: &Source,
    part: &'a str,
    cure: &str,
) -> Result<T, Diagnostic> {
    serde_json::from_str(part).map_err(|error| diagnose(source, part, &error).help(cure))
}

struct Reader<'a> {
    source: &'a Source,
    budget: &'a Budget,
    states: usize,
    moves: usize,
}

impl<'a> Reader<'a> {
    fn error(&self, part: &RawValue, message: String, cure: &str) -> Diagnostic {
        let start = offset(self.source, part.get());
        Diagnostic::error(self.source, start..start + part.get().len(), message).help(cure)
    }

    fn list<T: Deserialize<'a>>(
        &self,
        part: &'a RawValue,
        length: usize,
        each: &str,
    ) -> Result<Vec<T>, Diagnostic> {
        let list: Vec<T> = parse(self.source, part.get(), FORM)?;
        if list.len() != length {
            let message = format!("this list should have {length} entries, but has {}", list.len());
            return Err(self.error(part, message, &format!("give one for each {each}")));
        }
        Ok(list)
    }

    fn state(&self, part: &RawValue) -> Result<u32, Diagnostic> {
        part.get().parse().ok().filter(|&state| (state as usize) < self.states).ok_or_else(|| {
            let cure = format!("write a number from 0 to {}", self.states - 1);
            self.error(part, "this is not a state".into(), &cure)
        })
    }

    fn move_counts(
        &mut self,
        part: &'a RawValue,
        players: usize,
    ) -> Result<Vec<usize>, Diagnostic> {
        let counts: Vec<usize> = self.list(part, players, "player")?;
        self.moves = counts.iter().fold(self.moves, |sum, &count| sum.saturating_add(count));
        if counts.contains(&0) {
            Err(self.error(part, "a player has no move".into(), "give each player at least 1"))
        } else if self.moves > SPARE_MOVES + self.source.text().len() {
            Err(self.error(
                part,
                "the game has too many moves".into(),
                "drop those that make no difference",
            ))
        } else {
            Ok(counts)
        }
    }

    /// Adds the rules for the joint moves that start with `chosen`.
    fn add_rules(
        &self,
        part: &'a RawValue,
        counts: &[usize],
        chosen: &mut Vec<(usize, u32)>,
        rules: &mut Vec<Rule>,
    ) -> Result<(), Diagnostic> {
        poll(self.budget)?;
        let player = chosen.len();
        if player == counts.len() || !part.get().starts_with('[') {
            let choosers = chosen.iter().filter(|&&(player, _)| counts[player] > 1);
            let when = choosers.map(|&(player, chosen)| (player as u32, vec![chosen])).collect();
            rules.push(Rule { when, to: self.state(part)? });
            return Ok(());
        }
        for (at, inner) in
            (0..).zip(self.list(part, counts[player], "move that `moves` gives this player")?)
        {
            chosen.push((player, at));
            deep(|| self.add_rules(inner, counts, chosen, rules))?;
            chosen.pop();
        }
        Ok(())
    }
}

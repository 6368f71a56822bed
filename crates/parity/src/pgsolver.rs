//! PGSolver's text formats: games and solutions.
//!
//! A game is `parity N;`, `start V;` (both optional), then `id priority owner successors "name";`
//! for each vertex. Tools differ on whether `N` is the count or the highest id, so it serves only to
//! notice a file that is cut short. Ids may come in any order and leave gaps, and of two definitions
//! of one vertex the last counts, as in PGSolver.

mod scanner;

use std::ops::Range;

use amc_base::{Budget, Stop};

use crate::game::{Game, Player, Vertex};
use crate::solution::Solution;
use scanner::Scanner;

const SHAPE: &str = "a vertex is written `id priority owner successors;`, as in `0 2 1 0,3;`";

/// So many redefined vertices get a warning each.
const MOST_WARNINGS: usize = 10;

/// What is wrong with a file, where, and how to mend it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    pub bytes: Range<usize>,
    pub message: String,
    pub cure: &'static str,
}

/// A game with the ids that its file gave the vertices.
#[derive(Clone, Debug)]
pub struct GameFile {
    pub game: Game,
    /// The vertex named by `start`, or else the one with the lowest id.
    pub start: Vertex,
    /// Each vertex's id, ascending.
    pub ids: Vec<u32>,
    /// What was read, but is likely to be a mistake.
    pub warnings: Vec<Mistake>,
}

enum Failure {
    Mistake(Mistake),
    Stop(Stop),
}

impl From<Mistake> for Failure {
    fn from(mistake: Mistake) -> Self {
        Self::Mistake(mistake)
    }
}

/// What a file says, before its ids are checked: edges lead to ids, not yet to vertices.
#[derive(Default)]
struct Statements {
    game: Game,
    ids: Vec<u32>,
    start: Option<u32>,
    /// The number in the header, and its bytes.
    header: Option<(u32, Range<usize>)>,
    /// Whether the text ends where a number or a list of successors could have gone on.
    ends_abruptly: bool,
}

/// The role of an id in the file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mention {
    Definition,
    Use,
}

impl GameFile {
    /// Reads a game. The outer error is a limit.
    pub fn parse(text: &str, budget: &Budget) -> Result<Result<Self, Mistake>, Stop> {
        match read_and_resolve(text, budget) {
            Ok(file) => Ok(Ok(file)),
            Err(Failure::Mistake(mistake)) => Ok(Err(mistake)),
            Err(Failure::Stop(why)) => Err(why),
        }
    }

    /// The solution as `paritysol N;` and then `id winner [successor];` for each of the N vertices.
    pub fn show(&self, solution: &Solution) -> String {
        let mut text = format!("paritysol {};\n", self.ids.len());
        let mut digits = itoa::Buffer::new();
        for vertex in self.game.vertices() {
            text.push_str(digits.format(self.ids[vertex.index()]));
            text.push_str(if solution.winner(vertex) == Player::Even { " 0" } else { " 1" });
            if let Some(choice) = solution.choice(vertex) {
                text.push(' ');
                let dense = self.ids.last() == Some(&(self.ids.len() as u32 - 1));
                text.push_str(digits.format(if dense {
                    choice.0
                } else {
                    self.ids[choice.index()]
                }));
            }
            text.push_str(";\n");
        }
        text
    }
}

impl Game {
    /// Renumbers the priorities, so that the highest decides where the lowest did.
    pub fn reverse_priorities(&mut self) {
        let mut old = self.priorities.clone();
        old.sort_unstable();
        old.dedup();
        // From the highest down, each gets the next number of its own parity.
        let mut new = vec![0; old.len()];
        let mut next = 0;
        for (at, priority) in old.iter().enumerate().rev() {
            next += (next ^ priority) & 1;
            new[at] = next;
        }
        for priority in &mut self.priorities {
            *priority = new[old.partition_point(|other| other < priority)];
        }
    }

    /// The game as a file, starting at vertex 0. Names must hold no `"` and no line break.
    pub fn to_pgsolver(&self, name: impl Fn(Vertex) -> String) -> String {
        let mut text = format!("parity {};\nstart 0;\n", self.vertex_count().saturating_sub(1));
        for vertex in self.vertices() {
            let successors: Vec<_> =
                self.successors(vertex).iter().map(|to| to.0.to_string()).collect();
            let (priority, owner) = (self.priority(vertex), self.owner(vertex) as u8);
            text += &format!(
                "{} {priority} {owner} {} \"{}\";\n",
                vertex.0,
                successors.join(","),
                name(vertex)
            );
        }
        text
    }
}

fn read(
    text: &str,
    budget: &Budget,
    mut see: impl FnMut(u32, Mention, Range<usize>) -> Result<(), Mistake>,
) -> Result<Statements, Failure> {
    let (mut input, mut found) = (Scanner::new(text), Statements::default());
    if u32::try_from(text.len() / 2).is_err() {
        let message = "the file is larger than 8 GiB".into();
        return Err(Mistake { bytes: 0..0, message, cure: "make the game smaller" }.into());
    }
    let mut id = |input: &mut Scanner, role, what| {
        let id = input.number(what, SHAPE)?;
        see(id, role, input.last_number()).map(|()| id)
    };
    if input.keyword("parity") {
        let size =
            input.number("the number of vertices", "begin with a line such as `parity 5;`")?;
        found.header = Some((size, input.last_number()));
        input.end_of_statement("end the header with `;`")?;
    }
    if input.keyword("start") {
        found.start = Some(id(&mut input, Mention::Use, "the start vertex")?);
        input.end_of_statement("end the line with `;`")?;
    }
    let game = &mut found.game;
    while found.ids.is_empty() || input.peek().is_some() {
        budget.check().map_err(Failure::Stop)?;
        found.ids.push(id(&mut input, Mention::Definition, "a vertex")?);
        game.priorities.push(input.number("a priority", SHAPE)?);
        let owner = input.number("an owner", SHAPE)?;
        if owner > 1 {
            let (bytes, message) = (input.last_number(), format!("there is no player {owner}"));
            return Err(Mistake { bytes, message, cure: "the owner is 0 (even) or 1 (odd)" }.into());
        }
        game.owners.push(Player::favoured_by(owner));
        let first = game.targets.len() as u32;
        let mut more = !matches!(input.peek(), Some(b';' | b'"') | None);
        while more {
            game.targets.push(Vertex(id(&mut input, Mention::Use, "a successor")?));
            more = input.take(b',');
        }
        game.spans.push([first, game.targets.len() as u32]);
        input.skip_name()?;
        input.end_of_statement("put `,` between successors and `;` after each vertex")?;
    }
    found.ends_abruptly = input.ends_abruptly();
    Ok(found)
}

/// Places are wanted only for a doubtful id, and then a second reading finds them.
fn read_and_resolve(text: &str, budget: &Budget) -> Result<GameFile, Failure> {
    let mut statements = read(text, budget, |_, _, _| Ok(()))?;
    let redefined = statements.sort();
    budget.check().map_err(Failure::Stop)?;
    let cut = statements.sign_of_a_cut(text);
    let mut file = match statements.resolve() {
        Ok(file) => file,
        Err(id) => return Err(undefined(text, id, cut.is_some(), budget)),
    };
    if !redefined.is_empty() {
        file.warnings = redefinitions(text, &redefined, budget)?;
    }
    file.warnings.extend(cut);
    Ok(file)
}

impl Statements {
    /// Puts the vertices in the order of their ids, and keeps the last definition of each. Returns
    /// the ids that had several, in ascending order.
    fn sort(&mut self) -> Vec<u32> {
        let (game, ids) = (&mut self.game, &self.ids);
        let mut redefined = Vec::new();
        if ids.is_sorted_by(|a, b| a < b) {
            return redefined;
        }
        let mut order: Vec<u32> = (0..ids.len() as u32).rev().collect();
        order.sort_by_cached_key(|&at| ids[at as usize]);
        order.dedup_by(|&mut earlier, &mut last| {
            let is_same = ids[earlier as usize] == ids[last as usize];
            if is_same {
                redefined.push(ids[last as usize]);
            }
            is_same
        });
        game.owners = reordered(&game.owners, &order);
        game.priorities = reordered(&game.priorities, &order);
        game.spans = reordered(&game.spans, &order);
        self.ids = reordered(ids, &order);
        redefined
    }

    /// A warning if the sorted file seems to have lost its end.
    fn sign_of_a_cut(&self, text: &str) -> Option<Mistake> {
        let highest = *self.ids.last()?;
        if let Some((size, bytes)) = &self.header
            && highest < size.saturating_sub(1)
        {
            return Some(Mistake {
                bytes: bytes.clone(),
                message: format!(
                    "the header says {size}, but the vertices end at {highest}; only those are solved"
                ),
                cure: "is the file cut short? If it is whole, put the highest id in the header",
            });
        }
        self.ends_abruptly.then(|| Mistake {
            bytes: text.len()..text.len(),
            message: "the file ends within a vertex, which is read as if it were complete".into(),
            cure: "is the file cut short? If it is whole, end it with `;`",
        })
    }

    /// Turns the ids in the edges into vertices, or names one that is not defined.
    fn resolve(self) -> Result<GameFile, u32> {
        let Self { mut game, ids, start, .. } = self;
        let dense = ids.last().is_some_and(|&last| last as usize == ids.len() - 1);
        let vertex = |id: u32| match dense && (id as usize) < ids.len() {
            true => Ok(Vertex(id)),
            false => ids.binary_search(&id).map(|at| Vertex(at as u32)).map_err(|_| id),
        };
        let start = start.map_or(Ok(Vertex(0)), vertex)?;
        for target in &mut game.targets {
            *target = vertex(target.0)?;
        }
        Ok(GameFile { game, start, ids, warnings: Vec::new() })
    }
}

fn reordered<T: Copy>(items: &[T], order: &[u32]) -> Vec<T> {
    order.iter().map(|&at| items[at as usize]).collect()
}

/// The error at the first use of an id that is not defined.
fn undefined(text: &str, wrong: u32, seems_cut: bool, budget: &Budget) -> Failure {
    let cure = match seems_cut {
        true => "the file seems to be cut short: get the whole of it",
        false => "add a line for it, or correct the id",
    };
    let mistake =
        |bytes| Mistake { bytes, message: format!("vertex {wrong} is not defined"), cure };
    let see = |id, _, bytes| if id == wrong { Err(mistake(bytes)) } else { Ok(()) };
    match read(text, budget, see) {
        Err(failure) => failure,
        Ok(_) => unreachable!("the first reading met this id"),
    }
}

/// A warning at each definition of these ids, which are sorted, that follows another.
fn redefinitions(text: &str, ids: &[u32], budget: &Budget) -> Result<Vec<Mistake>, Failure> {
    let mut is_defined = vec![false; ids.len()];
    let mut warnings = Vec::new();
    read(text, budget, |id, mention, bytes| {
        if mention == Mention::Definition
            && let Ok(at) = ids.binary_search(&id)
            && std::mem::replace(&mut is_defined[at], true)
            && warnings.len() < MOST_WARNINGS
        {
            let message =
                format!("vertex {id} is defined again, and only its last definition counts");
            let cure = "remove the earlier one, or give each vertex an id of its own";
            warnings.push(Mistake { bytes, message, cure });
        }
        Ok(())
    })?;
    Ok(warnings)
}

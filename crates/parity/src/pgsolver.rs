//! PGSolver's text formats: games and solutions.
//!
//! A game is `parity N;`, `start V;` (both optional), then `id priority owner successors "name";`
//! for each vertex. Tools differ on whether `N` is the count or the highest id, so it binds
//! nothing; ids may come in any order and leave gaps.

mod scanner;

use std::ops::Range;

use amc_limits::{Budget, Stop};

use crate::game::{Game, Player, Vertex};
use crate::solution::Solution;
use scanner::Scanner;

const SHAPE: &str = "a vertex is written `id priority owner successors;`, as in `0 2 1 0,3;`";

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
        // Places are wanted only for a bad id, and then a second reading finds them.
        let outcome = read(text, budget, |_, _, _| Ok(())).and_then(|statements| {
            resolve(statements).map_err(|(id, role)| locate(text, budget, id, role))
        });
        match outcome {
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
        input.number("the number of vertices", "begin with a line such as `parity 5;`")?;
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
    Ok(found)
}

/// Numbers the vertices in the order of their ids, or names an id that is wrong in some role.
fn resolve(
    Statements { mut game, mut ids, start }: Statements,
) -> Result<GameFile, (u32, Mention)> {
    if !ids.is_sorted() {
        let mut order: Vec<u32> = (0..ids.len() as u32).collect();
        order.sort_by_cached_key(|&at| ids[at as usize]);
        game.owners = reordered(&game.owners, &order);
        game.priorities = reordered(&game.priorities, &order);
        game.spans = reordered(&game.spans, &order);
        ids = reordered(&ids, &order);
    }
    if let Some(pair) = ids.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err((pair[0], Mention::Definition));
    }
    let dense = ids.last().is_some_and(|&last| last as usize == ids.len() - 1);
    let vertex = |id: u32| match dense && (id as usize) < ids.len() {
        true => Ok(Vertex(id)),
        false => ids.binary_search(&id).map(|at| Vertex(at as u32)).map_err(|_| (id, Mention::Use)),
    };
    let start = start.map_or(Ok(Vertex(0)), vertex)?;
    for target in &mut game.targets {
        *target = vertex(target.0)?;
    }
    Ok(GameFile { game, start, ids })
}

fn reordered<T: Copy>(items: &[T], order: &[u32]) -> Vec<T> {
    order.iter().map(|&at| items[at as usize]).collect()
}

/// The first use of an undefined id, or the second definition of one.
fn locate(text: &str, budget: &Budget, wrong: u32, role: Mention) -> Failure {
    let (mut allowed, problem, cure) = match role {
        Mention::Definition => (true, "is defined twice", "give each vertex an id of its own"),
        Mention::Use => (false, "is not defined", "add a line for it, or correct the id"),
    };
    let mistake = |bytes| Mistake { bytes, message: format!("vertex {wrong} {problem}"), cure };
    let see =
        |id, mention, bytes| match (id, mention) != (wrong, role) || std::mem::take(&mut allowed) {
            true => Ok(()),
            false => Err(mistake(bytes)),
        };
    read(text, budget, see).err().unwrap_or_else(|| mistake(0..0).into())
}

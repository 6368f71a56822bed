//! The part of a step that depends on the actions, for many joint moves at once.
//!
//! In a given state most of an update is known already. What is left is compiled to a short list
//! of instructions over rows, with one lane for each joint move, so that the cost of interpreting
//! an instruction is shared and the loops over lanes become vector code.

use crate::expr::{Bounds, Expr, ExprId, Exprs, Op};

const LANES: usize = 64;

type Row = [i32; LANES];

/// What an expression comes to in one state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slot {
    Fixed(i32),
    Row(u32),
}

impl Slot {
    pub fn row(self) -> Option<u32> {
        match self {
            Self::Fixed(_) => None,
            Self::Row(row) => Some(row),
        }
    }
}

/// Each instruction fills the next row.
#[derive(Clone, Copy)]
enum Instruction {
    Fill(i32),
    Binary(Op, u32, u32),
    Choice(u32, u32, u32),
}

/// The first rows hold each player's action.
pub(crate) struct Lanes {
    players: usize,
    code: Vec<Instruction>,
    rows: Vec<Row>,
}

impl Lanes {
    pub fn new(players: usize) -> Self {
        Self { players, code: Vec::new(), rows: vec![[0; LANES]; players] }
    }

    /// The number of instructions.
    pub fn len(&self) -> usize {
        self.code.len()
    }

    pub fn row(&self, row: u32) -> &Row {
        &self.rows[row as usize]
    }

    pub fn set_action(&mut self, player: usize, lane: usize, action: u32) {
        self.rows[player][lane] = action as i32;
    }

    /// Compiles `tape` for one state, whose other expressions are in `slots` already.
    pub fn compile(
        &mut self,
        exprs: &Exprs,
        tape: &[(ExprId, Expr)],
        enabled: &[Vec<u32>],
        slots: &mut [Slot],
    ) {
        self.code.clear();
        for &(e, expr) in tape {
            let of = |operand: ExprId| slots[operand.index()];
            slots[e.index()] = match expr {
                Expr::Action { player, action } => match enabled[player as usize][..] {
                    [only] => Slot::Fixed((only == action).into()),
                    ref all if all.binary_search(&action).is_err() => Slot::Fixed(0),
                    _ => self.emit_binary(Op::Equal, Slot::Row(player), Slot::Fixed(action as i32)),
                },
                Expr::Binary(op, a, b) => match (of(a), of(b)) {
                    (Slot::Fixed(a), Slot::Fixed(b)) => Slot::Fixed(op.apply(a, b)),
                    (Slot::Fixed(a), row)
                        if let Some(known) = fold(op, a, row, exprs.bounds(b)) =>
                    {
                        known
                    }
                    (row, Slot::Fixed(b))
                        if let Some(known) = fold(op, b, row, exprs.bounds(a)) =>
                    {
                        known
                    }
                    (a, b) => self.emit_binary(op, a, b),
                },
                Expr::Choice(test, a, b) => match of(test) {
                    Slot::Fixed(test) => of(if test != 0 { a } else { b }),
                    Slot::Row(test) => {
                        let (a, b) = (self.as_row(of(a)), self.as_row(of(b)));
                        Slot::Row(self.emit(Instruction::Choice(test, a, b)))
                    }
                },
                Expr::Constant(_) | Expr::Variable(_) => of(e),
            };
        }
        if self.rows.len() < self.players + self.code.len() {
            self.rows.resize(self.players + self.code.len(), [0; LANES]);
        }
    }

    fn emit(&mut self, instruction: Instruction) -> u32 {
        self.code.push(instruction);
        (self.players + self.code.len() - 1) as u32
    }

    fn emit_binary(&mut self, op: Op, a: Slot, b: Slot) -> Slot {
        let (a, b) = (self.as_row(a), self.as_row(b));
        Slot::Row(self.emit(Instruction::Binary(op, a, b)))
    }

    fn as_row(&mut self, slot: Slot) -> u32 {
        match slot {
            Slot::Fixed(value) => self.emit(Instruction::Fill(value)),
            Slot::Row(row) => row,
        }
    }

    /// Lets `load` set the actions of one lane after another until it has no joint move left, runs
    /// the instructions, and returns the number of lanes in use.
    pub fn run(&mut self, mut load: impl FnMut(&mut Self, usize) -> bool) -> usize {
        let count = (0..LANES).take_while(|&lane| load(self, lane)).count();
        match count {
            0 => {}
            1..=4 => self.run_on::<4>(),
            5..=16 => self.run_on::<16>(),
            _ => self.run_on::<LANES>(),
        }
        count
    }

    fn run_on<const N: usize>(&mut self) {
        for (at, &instruction) in self.code.iter().enumerate() {
            let (done, rest) = self.rows.split_at_mut(self.players + at);
            let (out, row) = (&mut rest[0][..N], |row: u32| &done[row as usize][..N]);
            match instruction {
                Instruction::Fill(value) => out.fill(value),
                // Each arm gets its own loop, with the operator known.
                Instruction::Binary(op, a, b) => match op {
                    Op::Add => apply(Op::Add, out, row(a), row(b)),
                    Op::Subtract => apply(Op::Subtract, out, row(a), row(b)),
                    Op::Multiply => apply(Op::Multiply, out, row(a), row(b)),
                    Op::Divide => apply(Op::Divide, out, row(a), row(b)),
                    Op::Min => apply(Op::Min, out, row(a), row(b)),
                    Op::Max => apply(Op::Max, out, row(a), row(b)),
                    Op::Less => apply(Op::Less, out, row(a), row(b)),
                    Op::Equal => apply(Op::Equal, out, row(a), row(b)),
                },
                Instruction::Choice(test, a, b) => {
                    for (lane, out) in out.iter_mut().enumerate() {
                        *out = if row(test)[lane] != 0 { row(a)[lane] } else { row(b)[lane] };
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn apply(op: Op, out: &mut [i32], a: &[i32], b: &[i32]) {
    for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
        *out = op.apply(a, b);
    }
}

/// The result of a commutative operator, where the known operand settles it.
#[inline]
fn fold(op: Op, known: i32, other: Slot, bounds: Bounds) -> Option<Slot> {
    match (op, known) {
        (Op::Add, 0) | (Op::Multiply, 1) => Some(other),
        (Op::Multiply, 0) => Some(Slot::Fixed(0)),
        (Op::Min, _) if known <= bounds.low => Some(Slot::Fixed(known)),
        (Op::Max, _) if known >= bounds.high => Some(Slot::Fixed(known)),
        (Op::Min, _) if known >= bounds.high => Some(other),
        (Op::Max, _) if known <= bounds.low => Some(other),
        _ => None,
    }
}

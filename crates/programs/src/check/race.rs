//! Several methods take turns on one core until the questions are answered.
//!
//! Each runs in a thread only so that it can pause in the middle of an operation and lose nothing.
//! One runs at a time, and turns change by work counted rather than by the clock, so the same
//! method wins on every run. The threads wait for each other, which tasks of a pool must not.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use amc_base::{Budget, Stop};
use amc_cgs::Halt;

use crate::tuning::{FAULT_SEARCH_WORK, LAGGARD_CHARGE, SHORTEST_TURN};
use crate::{Engine, Report};

/// The place of a method among those in the race.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Lane(pub usize);

pub(crate) struct Race {
    /// Cancelled when the race is over.
    pub budget: Budget,
    board: Mutex<Board>,
    turn_changed: Condvar,
}

pub(crate) struct Entrant {
    /// The lane starts once the others have been charged this much.
    pub handicap: u64,
    /// How many times over it is charged for its work.
    pub rate: u64,
    /// A lane that passes the same milestones.
    pub twin: Option<Lane>,
}

struct Runner {
    /// What decides whose turn it is; none once the lane has ended.
    charged: Option<u64>,
    rate: u64,
    work: u64,
    /// The work done at each milestone passed.
    milestones: Vec<u64>,
    twin: Option<Lane>,
}

impl Runner {
    /// Whether it took more work than its twin to get as far as both can be compared.
    fn lags(&self, twin: &Self) -> bool {
        let passed = self.milestones.len();
        match (twin.milestones.get(passed), twin.milestones.len().min(passed).checked_sub(1)) {
            (Some(&theirs), _) if self.work > theirs => true,
            _ if self
                .milestones
                .get(twin.milestones.len())
                .is_some_and(|&ours| twin.work > ours) =>
            {
                false
            }
            (_, common) => common.is_some_and(|at| self.milestones[at] > twin.milestones[at]),
        }
    }
}

struct Board {
    runners: Vec<Runner>,
    running: Lane,
    turn_ends: u64,
    verdicts: Vec<Option<bool>>,
    open: usize,
    /// The engine that gave the last verdict.
    engine: Engine,
    faults_ruled_out: bool,
    grace: u64,
    halt: Option<Halt>,
}

impl Race {
    /// The first lane has the first turn.
    pub fn new(
        entrants: impl Iterator<Item = Entrant>,
        goals: usize,
        faults_ruled_out: bool,
        budget: &Budget,
    ) -> Self {
        let runner = |Entrant { handicap, rate, twin }| Runner {
            charged: Some(handicap),
            rate,
            work: 0,
            milestones: Vec::new(),
            twin,
        };
        let board = Board {
            runners: entrants.map(runner).collect(),
            turn_ends: SHORTEST_TURN,
            running: Lane(0),
            verdicts: vec![None; goals],
            open: goals,
            engine: Engine::Explicit,
            faults_ruled_out,
            grace: FAULT_SEARCH_WORK,
            halt: None,
        };
        Self { budget: budget.child(), board: Mutex::new(board), turn_changed: Condvar::new() }
    }

    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs a method in its turns.
    pub fn run(&self, lane: Lane, method: impl FnOnce() -> Result<(), Halt>) {
        /// Passes the turn on even after a panic, which would otherwise hang the others.
        struct Leave<'a>(&'a Race, Lane);
        impl Drop for Leave<'_> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    self.0.budget.cancel();
                }
                self.0.leave(self.1);
            }
        }
        let _leave = Leave(self, lane);
        self.wait(self.board(), lane);
        if let Err(halt) = self.budget.check().map_err(Halt::Stop).and_then(|()| method()) {
            let mut board = self.board();
            if !matches!(halt, Halt::Stop(_)) {
                board.halt = None;
                self.budget.cancel();
            }
            board.halt.get_or_insert(halt);
        }
    }

    /// Takes a lane out of the race.
    pub fn leave(&self, lane: Lane) {
        let mut board = self.board();
        board.runners[lane.0].charged = None;
        if board.running == lane {
            self.pass_turn(&mut board);
        }
    }

    pub fn pass_milestone(&self, lane: Lane) {
        let runner = &mut self.board().runners[lane.0];
        runner.milestones.push(runner.work);
    }

    /// Counts work, and pauses if the lane's turn is up.
    pub fn charge(&self, lane: Lane, work: u64) {
        let mut board = self.board();
        if board.open == 0 {
            board.grace = board.grace.saturating_sub(work);
            self.end_if_done(&board);
        }
        let runner = &board.runners[lane.0];
        let lags = runner.twin.is_some_and(|twin| runner.lags(&board.runners[twin.0]));
        let charged = runner
            .charged
            .map(|charged| charged + work * runner.rate * if lags { LAGGARD_CHARGE } else { 1 });
        let runner = &mut board.runners[lane.0];
        (runner.charged, runner.work) = (charged, runner.work + work);
        if charged >= Some(board.turn_ends) && self.budget.check().is_ok() {
            self.pass_turn(&mut board);
            self.wait(board, lane);
        }
    }

    fn pass_turn(&self, board: &mut Board) {
        let waiting =
            board.runners.iter().enumerate().filter_map(|(at, it)| Some((it.charged?, at)));
        if let Some((charged, at)) = waiting.min() {
            // Longer turns later on keep the processor's caches warm.
            (board.running, board.turn_ends) = (Lane(at), charged + SHORTEST_TURN.max(charged / 8));
            self.turn_changed.notify_all();
        }
    }

    fn wait(&self, board: MutexGuard<'_, Board>, lane: Lane) {
        drop(self.turn_changed.wait_while(board, |board| board.running != lane));
    }

    pub fn is_open(&self, goal: usize) -> bool {
        self.board().verdicts[goal].is_none()
    }

    pub fn faults_ruled_out(&self) -> bool {
        self.board().faults_ruled_out
    }

    pub fn answer(&self, goal: usize, verdict: bool, engine: Engine) {
        let mut board = self.board();
        if board.verdicts[goal].is_none() {
            (board.verdicts[goal], board.engine) = (Some(verdict), engine);
            board.open -= 1;
        }
        self.end_if_done(&board);
    }

    pub fn rule_out_faults(&self) {
        let mut board = self.board();
        board.faults_ruled_out = true;
        self.end_if_done(&board);
    }

    fn end_if_done(&self, board: &Board) {
        if board.open == 0 && (board.faults_ruled_out || board.grace == 0) {
            self.budget.cancel();
        }
    }

    /// The result, once every lane has ended. A fault overrules the verdicts; a limit does not.
    pub fn outcome(&self) -> Result<Report, Halt> {
        let mut board = self.board();
        match (board.halt.take(), board.verdicts.iter().copied().collect()) {
            (Some(fault @ (Halt::Fault(_) | Halt::Bug(_))), _) => Err(fault),
            (_, Some(verdicts)) => Ok(Report {
                verdicts,
                engine: board.engine,
                faults_ruled_out: board.faults_ruled_out,
            }),
            // A lane that could not even start ends without a reason of its own.
            (halt, None) => Err(halt.unwrap_or(Stop::Memory.into())),
        }
    }
}

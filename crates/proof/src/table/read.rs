//! The lines that define formulas and automata.

use super::{Entry, Operand, Operator, Table};
use crate::terms::Term;
use crate::tokens::Tokens;
use crate::{Checked, flaw, require};

/// A condition, a colour and a target.
pub type Edge = (Operand, u32, Operand);

impl<'a> Table<'a> {
    /// Whether the line is a definition.
    pub fn reads(tokens: &Tokens) -> bool {
        tokens.peek().starts_with('$') || tokens.peek() == "automaton"
    }

    pub fn read(&mut self, mut tokens: Tokens<'a>, line: usize) -> Checked<()> {
        if tokens.eat("automaton") {
            self.automaton(&mut tokens, line)?;
        } else {
            self.expect_next_number(&mut tokens, 0)?;
            tokens.expect("=")?;
            self.formula(&mut tokens, line)?;
            self.names.numbered.push(self.entries.len() - 1);
        }
        tokens.finish()
    }

    fn expect_next_number(&self, tokens: &mut Tokens<'a>, ahead: usize) -> Checked<()> {
        let due = self.names.numbered.len() + 1 + ahead;
        if tokens.formula_number()? as usize == due {
            return Ok(());
        }
        flaw(format!("the next formula must be `${due}`"))
    }

    /// `automaton universal $4: EDGE, EDGE; $5: EDGE`. An edge is a condition, a colour and a target.
    fn automaton(&mut self, tokens: &mut Tokens<'a>, line: usize) -> Checked<()> {
        let is_universal = tokens.eat("universal");
        if !is_universal {
            tokens.expect("nondeterministic")?;
        }
        // The states get their numbers at the end, so no condition can mention one of them.
        let (first_number, first_entry) = (self.names.numbered.len() + 1, self.entries.len());
        let mut highest = first_number;
        let mut target = |tokens: &mut Tokens<'a>| -> Checked<Operand> {
            for (word, constant) in [("true", Term::TRUE), ("false", Term::FALSE)] {
                if tokens.eat(word) {
                    return Ok(Operand::Term(constant));
                }
            }
            let number = tokens.formula_number()? as usize;
            require(number >= first_number, "an edge leaves its automaton")?;
            highest = highest.max(number);
            Ok(Operand::Entry(first_entry + number - first_number, false))
        };
        tokens.list(";", |tokens| {
            self.expect_next_number(tokens, self.entries.len() - first_entry)?;
            tokens.expect(":")?;
            let edge = |tokens: &mut Tokens<'a>| {
                Ok((self.names.operand(tokens)?, tokens.number()?, target(tokens)?))
            };
            let edges = tokens.list(",", edge)?;
            self.push(Operator::State(self.states.len() as u32), Vec::new(), false, line);
            self.states.push((line, is_universal, edges));
            Ok(())
        })?;
        self.names.numbered.extend(first_entry..self.entries.len());
        require(highest <= self.names.numbered.len(), "an edge leaves its automaton")
    }

    /// What follows `$N =`. The last entry that it adds is the formula.
    fn formula(&mut self, tokens: &mut Tokens<'a>, line: usize) -> Checked<()> {
        let (is_box, agents) = if tokens.eat("A") {
            (true, Vec::new())
        } else if tokens.eat("E") {
            (false, Vec::new())
        } else if tokens.eat("<<") {
            (true, self.names.agents(tokens, ">>")?)
        } else if tokens.eat("[[") {
            (false, self.names.agents(tokens, "]]")?)
        } else {
            return self.unquantified(tokens, line);
        };
        let strategy = if tokens.eat("with") { Some(tokens.number()?) } else { None };
        let path = if tokens.eat("X") {
            let later = self.names.operand(tokens)?;
            self.push(Operator::Next, vec![later], false, line)
        } else {
            self.names.operand(tokens)?
        };
        self.push(Operator::Quantified(is_box, agents, strategy), vec![path], false, line);
        Ok(())
    }

    fn unquantified(&mut self, tokens: &mut Tokens<'a>, line: usize) -> Checked<()> {
        let word = tokens.peek();
        // A dual operator is the negation of another, over the negated operands.
        let (operator, operands, is_dual) = if tokens.eat("variable") {
            (self.variable(tokens)?, Vec::new(), false)
        } else if tokens.eat("mu") || tokens.eat("nu") {
            self.bind(tokens)?;
            tokens.expect(".")?;
            (Operator::Least, vec![self.names.operand(tokens)?], word == "nu")
        } else if tokens.eat("X") {
            (Operator::Next, vec![self.names.operand(tokens)?], false)
        } else if tokens.eat("F") {
            (Operator::Until, vec![Operand::Term(Term::TRUE), self.names.operand(tokens)?], false)
        } else if tokens.eat("G") {
            (Operator::Until, vec![Operand::Term(Term::FALSE), self.names.operand(tokens)?], true)
        } else if tokens.eat("colour") {
            (Operator::Coloured(tokens.number()?), vec![self.names.operand(tokens)?], false)
        } else {
            let mut operands = vec![self.names.operand(tokens)?];
            let infix = tokens.peek();
            if tokens.eat("U") || tokens.eat("R") {
                operands.push(self.names.operand(tokens)?);
                (Operator::Until, operands, infix == "R")
            } else if tokens.eat("&") || tokens.eat("|") {
                operands.extend(tokens.list(infix, |tokens| self.names.operand(tokens))?);
                (Operator::And, operands, infix == "|")
            } else {
                return tokens.expected("an operator");
            }
        };
        let operands = operands.into_iter().map(|operand| operand.negated_if(is_dual)).collect();
        self.push(operator, operands, is_dual, line);
        Ok(())
    }

    /// What follows `variable`: nothing, or the name of a state of the specification.
    fn variable(&self, tokens: &mut Tokens<'a>) -> Checked<Operator> {
        if tokens.is_at_end() {
            return Ok(Operator::Variable(None));
        }
        let name = tokens.name("a state")?;
        match self.names.formulas.find_equation(&name) {
            Some(q) => Ok(Operator::Equation(q.0 / 2)),
            None => flaw(format!("the specification has no state `{name:.40}`")),
        }
    }

    /// Reads a variable, and lets it stand for the entry that is pushed next.
    fn bind(&mut self, tokens: &mut Tokens<'a>) -> Checked<()> {
        let binder = self.entries.len();
        if let Operand::Entry(place, false) = self.names.operand(tokens)?
            && let Operator::Variable(unbound @ None) = &mut self.entries[place].operator
        {
            *unbound = Some((binder, false));
            return Ok(());
        }
        flaw("a binder needs a variable that is not bound yet")
    }

    fn push(
        &mut self,
        operator: Operator,
        operands: Vec<Operand>,
        negated: bool,
        line: usize,
    ) -> Operand {
        self.entries.push(Entry { operator, operands, negated, line });
        Operand::Entry(self.entries.len() - 1, false)
    }
}

//! The AIGER formats, ASCII and binary, with a symbol table.

use crate::Circuit;
use crate::circuit::Wire;

impl Circuit {
    pub fn to_aiger(&self) -> String {
        let mut text = self.header("aag");
        let mut wires = (2u32..).step_by(2);
        for wire in wires.by_ref().take(self.interface.read.len()) {
            text += &format!("{wire}\n");
        }
        for (next, wire) in self.latches.iter().zip(&mut wires) {
            text += &format!("{wire} {next}\n");
        }
        text += &lines(&self.outputs);
        for ([a, b], wire) in self.gates.iter().zip(wires) {
            text += &format!("{wire} {a} {b}\n");
        }
        text + &self.symbols()
    }

    /// Inputs, latches and gates are known by their places, and a gate's operands by differences.
    pub fn to_binary_aiger(&self) -> Vec<u8> {
        let text = self.header("aig") + &lines(&self.latches) + &lines(&self.outputs);
        let mut bytes = text.into_bytes();
        let first_gate = 1 + (self.interface.read.len() + self.latches.len()) as u32;
        for (&[larger, smaller], node) in self.gates.iter().zip(first_gate..) {
            push_number(&mut bytes, 2 * node - larger);
            push_number(&mut bytes, larger - smaller);
        }
        bytes.extend(self.symbols().bytes());
        bytes
    }

    fn header(&self, format: &str) -> String {
        let (inputs, latches, gates) =
            (self.interface.read.len(), self.latches.len(), self.gates.len());
        let nodes = inputs + latches + gates;
        format!("{format} {nodes} {inputs} {latches} {} {gates}\n", self.outputs.len())
    }

    /// The symbol table and the comment.
    fn symbols(&self) -> String {
        let mut text = String::new();
        for (kind, names) in [('i', &self.interface.read), ('o', &self.interface.set)] {
            for (at, name) in names.iter().enumerate() {
                text += &format!("{kind}{at} {}\n", name.replace('\n', " "));
            }
        }
        text + &format!("c\n{} written by amc\n", self.interface.title())
    }
}

fn lines(wires: &[Wire]) -> String {
    wires.iter().map(|wire| format!("{wire}\n")).collect()
}

/// Seven bits to a byte, the lowest first. The highest bit says that more follow.
fn push_number(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

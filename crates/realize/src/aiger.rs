//! The ASCII AIGER format, with a symbol table.

use crate::Circuit;

impl Circuit {
    pub fn to_aiger(&self) -> String {
        let (inputs, latches, gates) =
            (self.interface.read.len(), self.latches.len(), self.gates.len());
        let nodes = inputs + latches + gates;
        let mut lines =
            vec![format!("aag {nodes} {inputs} {latches} {} {gates}", self.outputs.len())];
        let mut wires = (2..).step_by(2);
        lines.extend(wires.by_ref().take(inputs).map(|wire: u32| wire.to_string()));
        lines.extend(
            self.latches.iter().zip(&mut wires).map(|(next, wire)| format!("{wire} {next}")),
        );
        lines.extend(self.outputs.iter().map(u32::to_string));
        lines.extend(self.gates.iter().zip(wires).map(|([a, b], wire)| format!("{wire} {a} {b}")));
        for (kind, names) in [('i', &self.interface.read), ('o', &self.interface.set)] {
            let symbol =
                |(at, name): (usize, &String)| format!("{kind}{at} {}", name.replace('\n', " "));
            lines.extend(names.iter().enumerate().map(symbol));
        }
        lines.push(format!("c\n{} written by amc\n", self.interface.title()));
        lines.join("\n")
    }
}

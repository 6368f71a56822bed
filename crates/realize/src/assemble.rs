//! Circuits put side by side, and the part of a circuit that some outputs depend on.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::circuit::{Circuit, Interface, Port, Wire};

impl Circuit {
    /// One circuit that runs all the `parts`, which set different signals. Those that none sets
    /// are constant.
    pub(crate) fn side_by_side(
        interface: Interface,
        parts: &[Self],
        constant: impl Fn(usize) -> bool,
    ) -> Self {
        let [read, set] = [&interface.read, &interface.set]
            .map(|names| FxHashMap::from_iter(names.iter().map(String::as_str).zip(0usize..)));
        let first_latch = 1 + read.len();
        let first_gate = first_latch + parts.iter().map(Self::latch_count).sum::<usize>();
        let mut outputs: Vec<Wire> = (0..set.len()).map(|at| constant(at).into()).collect();
        let (mut latches, mut gates, mut order) = (Vec::new(), Vec::new(), Vec::new());
        for part in parts {
            let read: Vec<usize> = part.interface.read.iter().map(|n| read[n.as_str()]).collect();
            let set: Vec<usize> = part.interface.set.iter().map(|n| set[n.as_str()]).collect();
            let nodes: Vec<usize> = (std::iter::once(0).chain(read.iter().map(|at| 1 + at)))
                .chain((first_latch + latches.len()..).take(part.latches.len()))
                .chain((first_gate + gates.len()..).take(part.gates.len()))
                .collect();
            let moved = |wire: Wire| 2 * nodes[wire as usize / 2] as Wire + wire % 2;
            order.extend(part.order.iter().map(|&port| match port {
                Port::Read(at) => Port::Read(read[at]),
                Port::Latch(at) => Port::Latch(latches.len() + at),
                Port::Set(at) => Port::Set(set[at]),
            }));
            latches.extend(part.latches.iter().copied().map(moved));
            gates.extend(part.gates.iter().map(|gate| gate.map(moved)).map(larger_first));
            for (&at, &wire) in set.iter().zip(&part.outputs) {
                outputs[at] = moved(wire);
            }
        }
        order.extend((0..read.len()).map(Port::Read).chain((0..set.len()).map(Port::Set)));
        let mut placed = FxHashSet::default();
        order.retain(|&port| placed.insert(port));
        Self { interface, latches, outputs, gates, order }
    }

    /// For each list of ports, the circuit with those and with all that they depend on.
    pub(crate) fn cones(&self, wanted: Vec<Vec<Port>>) -> impl Iterator<Item = Self> {
        let rank: FxHashMap<Port, usize> = self.order.iter().copied().zip(0..).collect();
        wanted.into_iter().map(move |ports| self.cone(&ports, &rank))
    }

    fn cone(&self, ports: &[Port], rank: &FxHashMap<Port, usize>) -> Self {
        let first_latch = 1 + self.interface.read.len();
        let first_gate = first_latch + self.latches.len();
        let (mut set, mut open) = (Vec::new(), vec![0]);
        for &port in ports {
            open.push(match port {
                Port::Read(at) => 1 + at,
                Port::Latch(at) => first_latch + at,
                Port::Set(at) => {
                    set.push(at);
                    self.outputs[at] as usize / 2
                }
            });
        }
        let mut needed = FxHashSet::default();
        while let Some(node) = open.pop() {
            if !needed.insert(node) || node < first_latch {
                continue;
            }
            match node.checked_sub(first_gate) {
                Some(gate) => open.extend(self.gates[gate].map(|wire| wire as usize / 2)),
                None => open.push(self.latches[node - first_latch] as usize / 2),
            }
        }
        let mut nodes = Vec::from_iter(needed);
        nodes.sort_unstable();
        let moved = |wire: Wire| {
            2 * nodes.partition_point(|&node| node < wire as usize / 2) as Wire + wire % 2
        };
        let among = |first: usize, end: usize| {
            nodes.iter().filter(move |node| (first..end).contains(node)).map(move |n| n - first)
        };
        let (read, latches) = (among(1, first_latch), among(first_latch, first_gate));
        let mut order: Vec<_> = (read.clone().zip(0..).map(|(a, b)| [a, b].map(Port::Read)))
            .chain(latches.clone().zip(0..).map(|(a, b)| [a, b].map(Port::Latch)))
            .chain(set.iter().zip(0..).map(|(&a, b)| [a, b].map(Port::Set)))
            .collect();
        order.sort_by_key(|[old, _]| rank[old]);
        let Interface { side, moves_first, .. } = self.interface;
        Self {
            interface: Interface {
                side,
                moves_first,
                read: read.map(|at| self.interface.read[at].clone()).collect(),
                set: set.iter().map(|&at| self.interface.set[at].clone()).collect(),
            },
            latches: latches.map(|at| moved(self.latches[at])).collect(),
            outputs: set.iter().map(|&at| moved(self.outputs[at])).collect(),
            gates: among(first_gate, usize::MAX).map(|at| self.gates[at].map(moved)).collect(),
            order: order.into_iter().map(|[_, new]| new).collect(),
        }
    }
}

fn larger_first([a, b]: [Wire; 2]) -> [Wire; 2] {
    [a.max(b), a.min(b)]
}

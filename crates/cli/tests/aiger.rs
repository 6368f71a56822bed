//! The binary AIGER that `amc realize` writes, as ABC reads it.

mod common;

use std::process::Command;

use common::{Scratch, amc};

/// An ASCII AIGER file in BLIF, since ABC reads only the binary format.
fn blif(aag: &str) -> String {
    let mut lines = aag.lines();
    let numbers = |line: &str| -> Vec<u32> { line.split(' ').flat_map(str::parse).collect() };
    let [_, inputs, latches, outputs, gates] = numbers(lines.next().unwrap())[..] else { panic!() };
    let mut take = |count| lines.by_ref().take(count as usize).map(numbers).collect::<Vec<_>>();
    let [inputs, latches, outputs, gates] = [inputs, latches, outputs, gates].map(&mut take);
    let names: Vec<&str> = lines.filter_map(|line| Some(line.split_once(' ')?.1)).collect();
    let (read, set) = names[..inputs.len() + outputs.len()].split_at(inputs.len());

    // The conjunction of some literals.
    let gate = |operands: &[u32], name: &str| {
        let nodes: String = operands.iter().map(|literal| format!("n{} ", literal / 2)).collect();
        let row: String = operands.iter().map(|literal| (1 - literal % 2).to_string()).collect();
        format!(".names {nodes}{name}\n{row} 1\n")
    };
    let mut text =
        format!(".model m\n.inputs {}\n.outputs {}\n.names n0\n", read.join(" "), set.join(" "));
    for (input, name) in inputs.iter().zip(read) {
        text += &format!(".names {name} n{}\n1 1\n", input[0] / 2);
    }
    for latch in &latches {
        text += &format!(".latch next{0} n{0} 0\n", latch[0] / 2);
        text += &gate(&latch[1..], &format!("next{}", latch[0] / 2));
    }
    text.extend(outputs.iter().zip(set).map(|(output, name)| gate(output, name)));
    text.extend(gates.iter().map(|and| gate(&and[1..], &format!("n{}", and[0] / 2))));
    text + ".end\n"
}

#[test]
fn abc_finds_the_two_formats_equivalent() {
    if Command::new("berkeley-abc").args(["-c", "quit"]).output().is_err() {
        return eprintln!("berkeley-abc is absent, so nothing is checked");
    }
    let scratch = Scratch::new();
    let is_equivalent = |blif: &str| {
        scratch.write("m.blif", blif);
        let mut abc = Command::new("berkeley-abc");
        let output = abc.args(["-c", "dsec m.blif m.aig"]).current_dir(&scratch.0).output();
        String::from_utf8(output.unwrap().stdout).unwrap().contains("Networks are equivalent")
    };
    // The larger arbiter has gates whose operands are more than a byte away.
    for problem in [
        &["examples/arbiter.tlsf", "--param", "n=3"][..],
        &["examples/arbiter.tlsf", "--param", "n=30", "--bus-delimiter", "_"],
        &["-e", "G (i <-> X X o) & G p & (G F i <-> G F q)", "--ins", "i"],
        &["-e", "G (o <-> X i)", "--ins", "i"],
    ] {
        for name in ["m.aag", "m.aig"] {
            amc(&[&["realize", "-o", &scratch.path(name)], problem].concat()).verdict();
        }
        let blif = blif(&scratch.read("m.aag"));
        assert!(is_equivalent(&blif), "{problem:?}");
        assert!(!is_equivalent(&blif.replace("\n0 1\n", "\n- 0\n").replace("\n1 1\n", "\n0 1\n")));
    }
}

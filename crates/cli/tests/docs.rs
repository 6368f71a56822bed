//! Every command in a `console` block of the README and the docs gives the output shown there.
//!
//! A page runs in its own copy of `examples` and `docs`, so its commands may write files and read
//! them later. The output is standard output, then standard error. In what is expected, `[..]`
//! stands for any text within a line and a line `...` for any number of lines. A status other than 0
//! is shown by a following `$ echo $?`.

mod common;

use std::fs;

use common::{Run, Scratch, command, copy_folder, root};

struct Example {
    line: usize,
    command: String,
    expected: Vec<String>,
}

fn examples(page: &str) -> Vec<Example> {
    let mut found: Vec<Example> = Vec::new();
    let mut indent = None;
    for (at, line) in page.lines().enumerate() {
        let fence = line.trim();
        let Some(width) = indent.filter(|_| fence != "```") else {
            indent = line.find("```console").filter(|_| fence == "```console");
            continue;
        };
        let line = line.get(width..).unwrap_or_default();
        match (line.strip_prefix("$ "), found.last_mut()) {
            (Some(command), _) => {
                found.push(Example { line: at + 1, command: command.into(), expected: Vec::new() })
            }
            (None, Some(last)) if last.command.ends_with('\\') => {
                last.command += &format!("\n{line}")
            }
            (None, Some(last)) => last.expected.push(line.trim_end().into()),
            (None, None) => panic!("line {}: output without a command", at + 1),
        }
    }
    found
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((head, rest)) = pattern.split_once("[..]") else { return pattern == line };
    line.strip_prefix(head).is_some_and(|tail| {
        (0..=tail.len()).filter_map(|at| tail.get(at..)).any(|end| line_matches(rest, end))
    })
}

fn matches(patterns: &[String], lines: &[&str]) -> bool {
    match (patterns, lines) {
        ([], _) => lines.iter().all(|line| line.is_empty()),
        ([first, rest @ ..], _) if first.trim() == "..." => {
            (0..=lines.len()).any(|at| matches(rest, &lines[at..]))
        }
        ([first, rest @ ..], [line, more @ ..]) => line_matches(first, line) && matches(rest, more),
        (_, []) => patterns.iter().all(String::is_empty),
    }
}

fn execute(line: &str, scratch: &Scratch, last_status: i32) -> Run {
    let words = shlex::split(line).unwrap_or_default();
    let printed = |stdout| Run { status: 0, stdout, stderr: String::new() };
    match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["amc", args @ ..] => command(args).current_dir(&scratch.0).output().unwrap().into(),
        ["cat", file] => printed(scratch.read(file)),
        ["echo", "$?"] => printed(last_status.to_string()),
        _ => panic!("only `amc`, `cat FILE` and `echo $?` can be run, not `{line}`"),
    }
}

/// Runs a page and describes each command that behaves otherwise than it shows.
fn mismatches(name: &str, examples: &[Example]) -> Vec<String> {
    let scratch = Scratch::new();
    for folder in ["examples", "docs"] {
        copy_folder(&root().join(folder), &scratch.0.join(folder));
    }
    let (mut found, mut status) = (Vec::new(), 0);
    for (at, Example { line, command, expected }) in examples.iter().enumerate() {
        let run = execute(command, &scratch, status);
        status = run.status;
        let output = run.stdout + &run.stderr;
        let lines: Vec<&str> = output.lines().map(str::trim_end).collect();
        let status_shown = examples.get(at + 1).is_some_and(|next| next.command == "echo $?");
        if !matches(expected, &lines) || (status != 0 && !status_shown) {
            found.push(format!(
                "{name}:{line}: `{command}` exits with {status} and prints\n{output}"
            ));
        }
    }
    found
}

#[test]
fn every_command_in_the_docs_prints_what_is_shown() {
    let docs = fs::read_dir(root().join("docs")).unwrap();
    let names = docs.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let pages = names.filter(|name| name.ends_with(".md")).chain(["README.md".to_owned()]);
    let (mut count, mut failures) = (0, Vec::new());
    for name in pages.filter(|name| root().join(name).exists()) {
        let examples = examples(&fs::read_to_string(root().join(&name)).unwrap());
        count += examples.len();
        failures.extend(mismatches(&name, &examples));
    }
    assert!(count > 0, "no command was found");
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn a_wrong_output_or_a_hidden_failure_is_caught() {
    let failures =
        |block: &str| mismatches("page", &examples(&format!("```console\n{block}\n```"))).len();
    assert_eq!(failures("$ amc --version\namc [..].[..]"), 0);
    assert_eq!(failures("$ amc --version\namc"), 1);
    assert_eq!(failures("$ amc --version"), 1);
    assert_eq!(failures("$ amc --wrong\n..."), 1);
    assert_eq!(failures("$ amc --wrong\nerror: [..]\n...\n$ echo $?\n2"), 0);
}

//! What all commands share: exit statuses, several files, limits, pipes, signals and output files.

mod common;

use std::io::Write;

use common::{Run, Scratch, amc, command};

const SAT: &str = "examples/train_gate.amc";
const UNSAT: &str = "examples/clairvoyant.amc";

/// Runs `amc` with a standard input that stays open and silent.
fn with_blocked_input(args: &[&str]) -> Run {
    let mut child = command(args).spawn().unwrap();
    let _open = child.stdin.take();
    child.wait_with_output().unwrap().into()
}

#[test]
fn bad_input_and_bad_usage_get_status_2_and_their_cause() {
    let scratch = Scratch::new();
    for (args, cause) in [
        (&["sat", "missing.amc"][..], "no such file"),
        (&["sat", "AG p"], "with `-e`"),
        (&["sat", "examples"], "directory"),
        (&["sat", &scratch.write("empty.amc", "")], "empty"),
        (&["sat", env!("CARGO_BIN_EXE_amc")], "binary"),
        (&["sat", "examples/train_gate.json"], "is this a model?"),
        (
            &["sat", &scratch.write("two.amc", "a: p\nb: q\n")],
            "two.amc:1:5: error: a `;` is missing",
        ),
        (&["sat"], "required"),
        (&["sat", "-", "-"], "only once"),
        (&["sat", SAT, "--expect", "holds"], "`satisfiable` or `unsatisfiable`"),
        (&["sat", SAT, "--timeout", "-1"], "number of seconds"),
        (&["sat", SAT, "--timeout", "NaN"], "number of seconds"),
        (&["sat", SAT, "--threads", "0"], "--threads"),
    ] {
        let run = amc(args);
        run.assert_refused(cause);
        assert_eq!(run.stdout, "");
    }
    let error = amc(&["sat", "--json", "-e", "p &"]).json();
    assert_eq!((error["verdict"].as_str(), error["column"].as_u64()), (Some("error"), Some(4)));
}

#[test]
fn a_file_in_another_format_is_called_by_its_name() {
    let scratch = Scratch::new();
    for (text, name) in [
        ("HOA: v1\nStates: 1\n", "the HOA format"),
        ("-- a counter\nMODULE main\nVAR x : boolean;\n", "the SMV language"),
        ("mdp\nmodule m\n  x : [0..1] init 0;\nendmodule\n", "the PRISM language"),
        ("aag 1 1 0 1 0\n2\n2\n", "the AIGER format"),
    ] {
        let file = scratch.write("input", text);
        for args in [&["check", &file, "-e", "p"][..], &["realize", &file], &["parity", &file]] {
            amc(args).assert_refused(name);
        }
    }
    let unknown = scratch.write("unknown", "states 3\n");
    let jani = scratch.write("jani", r#"{"jani-version": 1}"#);
    for (args, words) in [
        (&["check", &unknown, "-e", "p"][..], "the formats for models are"),
        (&["check", &jani, "-e", "p"], "JANI"),
        (&["check", "examples/arbiter.tlsf", "-e", "p"], "`amc realize FILE`"),
        (&["realize", "examples/game.pg"], "`amc parity FILE`"),
        (&["realize", "examples/channel.ispl"], "a model in ISPL"),
        (&["parity", "examples/tank.lcgs"], "`amc check MODEL SPEC`"),
        // A faulty file in the right format keeps its own message.
        (&["parity", "-e", "parity 1; 0 1 2 0;"], "no player 2"),
        (&["realize", "-e", "INFO { }"], "no `SEMANTICS`"),
        (&["check", &scratch.write("a", "template t\nendtemplate"), "-e", "p"], "no player"),
        (&["check", &scratch.write("b", r#"{"a": 1}"#), "-e", "p"], "`format` is missing"),
    ] {
        amc(args).assert_refused(words);
    }
}

#[test]
fn warnings_and_statistics_stay_off_standard_output() {
    let run = amc(&["sat", "--stats", "-e", "agents a; let spare = q; p"]);
    assert_eq!((run.status, run.stdout.as_str()), (0, "satisfiable\n"));
    assert!(run.stderr.contains("warning: `spare`") && run.stderr.contains("total"), "{run:#?}");
}

#[test]
fn several_files_get_a_line_each_in_the_order_given() {
    let run = amc(&["sat", SAT, "missing.amc", UNSAT, SAT]);
    let lines = format!(
        "{SAT}: satisfiable\nmissing.amc: error\n{UNSAT}: unsatisfiable\n{SAT}: satisfiable\n"
    );
    assert_eq!((run.status, run.stdout), (2, lines));
    let objects = amc(&["synth", "--json", UNSAT, SAT]).stdout;
    let file = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["file"].clone();
    assert!(objects.lines().map(file).eq([UNSAT, SAT]));
}

#[test]
fn the_gravest_status_counts_and_unknown_is_never_unexpected() {
    let status = |files: &[&str]| {
        with_blocked_input(&[&["sat", "--expect", "satisfiable", "--timeout", "1"], files].concat())
            .status
    };
    assert_eq!(status(&[SAT]), 0);
    assert_eq!(status(&[SAT, "-"]), 3);
    assert_eq!(status(&["-", UNSAT]), 1);
    assert_eq!(status(&[UNSAT, "missing.amc"]), 2);
}

#[test]
fn the_time_limit_ends_a_blocked_read_and_each_file_has_its_own_time() {
    let run = with_blocked_input(&["sat", "--timeout", "0.05", "-"]);
    assert_eq!((run.status, run.stdout.as_str()), (3, "unknown\nthe time limit was reached\n"));
    let run = with_blocked_input(&["sat", "--threads", "1", "--timeout", "1", "-", SAT]);
    assert_eq!(run.stdout, format!("-: unknown\n{SAT}: satisfiable\n"));
}

#[test]
fn the_memory_limit_ends_an_endless_read() {
    let mut child = command(&["sat", "--json", "--memory", "50", "-"]).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    while input.write_all(&[b' '; 1 << 16]).is_ok() {}
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!(
        (run.status, run.json()["reason"].as_str()),
        (3, Some("the memory limit was reached"))
    );
}

#[test]
fn version_help_and_completions_are_there() {
    assert_eq!(amc(&["--version"]).verdict(), concat!("amc ", env!("CARGO_PKG_VERSION")));
    for name in ["sat", "synth", "valid", "check", "realize", "parity", "dump"] {
        assert!(amc(&[name, "--help"]).stdout.contains(&format!("\n  amc {name} ")), "{name}");
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(amc(&["completions", shell]).stdout.contains("smallest"), "{shell}");
    }
}

#[cfg(unix)]
mod unix {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use super::*;

    #[test]
    fn a_file_that_needs_too_much_memory_does_not_spoil_the_others() {
        let scratch = Scratch::new();
        let huge = scratch.write("huge.amc", "p & ".repeat(4 << 20) + "p");
        let run = amc(&["sat", "--memory", "40", "--threads", "2", SAT, &huge, UNSAT, &huge, SAT]);
        let verdicts: Vec<_> =
            run.stdout.lines().filter_map(|line| line.rsplit(": ").next()).collect();
        assert_eq!(verdicts, ["satisfiable", "unknown", "unsatisfiable", "unknown", "satisfiable"]);
        assert_eq!(run.status, 3);
    }

    fn under_ulimit(limit: &str, args: &[&str]) -> Run {
        let script = format!("ulimit {limit}; exec \"$@\"");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, "sh", env!("CARGO_BIN_EXE_amc")]).args(args);
        shell.current_dir(common::root()).output().unwrap().into()
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn every_command_works_under_a_ulimit() {
        for limit in ["-v 2097152", "-d 2097152", "-v 300000"] {
            for (args, verdict) in [
                (
                    &["check", "examples/tank.lcgs", "-e", "EF !safe", "--engine", "symbolic"][..],
                    "holds",
                ),
                (&["check", "examples/train_gate.json", SAT, "--engine", "symbolic"], "holds"),
                (&["synth", SAT, "--threads", "2"], "satisfiable"),
                (&["realize", "examples/arbiter.tlsf"], "realizable"),
                (&["parity", "examples/game.pg"], "even"),
            ] {
                assert_eq!(under_ulimit(limit, args).verdict(), verdict, "{limit} {args:?}");
            }
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_ulimit_that_is_reached_gives_unknown() {
        let scratch = Scratch::new();
        let wide = scratch.write("wide.amc", "p & ".repeat(4 << 20) + "p");
        let run = under_ulimit("-d 60000", &["sat", SAT, &wide, UNSAT]);
        let lines = format!("{SAT}: satisfiable\n{wide}: unknown\n{UNSAT}: unsatisfiable\n");
        assert_eq!((run.status, run.stdout), (3, lines));
        // This one needs stack rather than heap.
        let text = format!("INFO {{ SEMANTICS: Mealy }} MAIN {{ ASSERT {{ {}", "(".repeat(240_000));
        let run = under_ulimit("-d 60000", &["realize", &scratch.write("deep.tlsf", text)]);
        assert_eq!((run.status, run.stderr.as_str()), (3, ""));
    }

    #[test]
    fn no_command_writes_over_an_input_by_any_name() {
        let scratch = Scratch::new();
        let input = scratch.write("in.dot", "p");
        symlink("in.dot", scratch.path("soft.dot")).unwrap();
        symlink(".", scratch.path("here")).unwrap();
        fs::hard_link(&input, scratch.path("hard.dot")).unwrap();
        for output in ["in.dot", "./in.dot", "soft.dot", "hard.dot", "here/in.dot"] {
            for args in [
                &["synth", &input][..],
                &["synth", "-"],
                &["valid", &input],
                &["valid", "-e", "q", "--assume", &input],
                &["check", &input, "-e", "p"],
                &["check", "examples/train_gate.json", &input],
                &["realize", &input, "--outs", "p"],
                &["parity", &scratch.path("soft.dot")],
                &["dump", "acg", &input],
            ] {
                let mut command = command(&[args, &["-o", &scratch.path(output)]].concat());
                let run = command.stdin(fs::File::open(&input).unwrap()).output().unwrap();
                Run::from(run).assert_refused("this is the input");
            }
        }
        assert_eq!(scratch.read("in.dot"), "p");
    }

    #[test]
    fn an_output_that_cannot_be_written_is_reported_before_the_input_is_read() {
        let scratch = Scratch::new();
        let locked = scratch.write("locked.json", "old");
        fs::set_permissions(&locked, fs::Permissions::from_mode(0o444)).unwrap();
        symlink("nowhere/m.json", scratch.path("dangling.json")).unwrap();
        symlink("loop.json", scratch.path("loop.json")).unwrap();
        let long = "m".repeat(300) + ".json";
        let names = ["locked.json", "dangling.json", "loop.json", "locked.json/m.json", &long];
        for output in
            names.map(|name| scratch.path(name)).into_iter().chain(["/proc/m.json".into()])
        {
            let run = with_blocked_input(&["synth", "-", "--timeout", "5", "-o", &output]);
            run.assert_refused("cannot write it");
        }
        assert_eq!(fs::read_dir(&scratch.0).unwrap().count(), 3);
    }

    #[test]
    fn a_closed_pipe_is_no_error() {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::from(command(&["synth", SAT]).stdout(writer).output().unwrap());
        assert_eq!((run.status, run.stderr.as_str()), (0, ""));
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_whole_and_no_other() {
        let scratch = Scratch::new();
        let old = scratch.write("m.html", "old");
        let limited = ["-c", "ulimit -f 1; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_amc")];
        let mut shell = Command::new("sh");
        shell.args(limited).args(["synth", "-e", "p", "-o", &old]);
        Run::from(shell.output().unwrap()).assert_refused("cannot write it");
        assert_eq!(scratch.read("m.html"), "old");
        assert_eq!(fs::read_dir(&scratch.0).unwrap().count(), 1);
    }

    #[test]
    fn writing_keeps_a_link_and_the_permissions() {
        let scratch = Scratch::new();
        let (real, link) = (scratch.write("real.json", "old"), scratch.path("link.json"));
        fs::set_permissions(&real, fs::Permissions::from_mode(0o600)).unwrap();
        symlink(&real, &link).unwrap();
        assert_eq!(amc(&["synth", SAT, "-o", &link]).verdict(), "satisfiable");
        assert!(scratch.read("real.json").contains("amc-cgs"));
        assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o600);
    }

    #[test]
    fn a_signal_ends_a_run_and_leaves_no_file() {
        let scratch = Scratch::new();
        let mut child = command(&["synth", "-", "-o", &scratch.path("m.json")]).spawn().unwrap();
        let _open = child.stdin.take();
        // Not SIGINT, which a test run in the background inherits as ignored.
        let kill = format!("kill -TERM {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(child.wait().unwrap().signal(), Some(15));
        assert_eq!(fs::read_dir(&scratch.0).unwrap().count(), 0);
    }
}

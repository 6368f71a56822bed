"""Model checking on CGAAL's examples, against CGAAL, on one core each."""
from session import AMC, Instance, Record, Session, answers
from tables import against_peers, grouped, listed, summary, table, unsolved

VERDICTS = {"true": "holds", "false": "fails"}
CGAAL_VERDICT = answers(r"Model satisfies formula: (true|false)", VERDICTS)
ANSWERED, TIMED_OUT = "answered by CGAAL", "time-outs of CGAAL"


def measure(session: Session) -> None:
    folder, rows = session.corpus_rows("cgaal")
    for row in rows:
        model, formula, expected = folder / row["model"], folder / row["formula"], VERDICTS.get(row["result"])
        name = f"{model.parent.name}/{model.name} {formula.name}"
        if not session.wants(instance := Instance(ANSWERED if expected else TIMED_OUT, name, expected)):
            continue
        arguments = ["check", str(model), str(formula)]
        ours = session.amc(instance, arguments, threads=1)
        if "CGAAL" not in session.binaries:
            continue
        if session.quick and not expected:
            session.skip(instance, "CGAAL")
            continue
        theirs = session.peer(instance, "CGAAL", arguments, CGAAL_VERDICT)
        if ours.solved and theirs.solved and ours.answer != theirs.answer:
            ours.outcome = "wrong"


def report(records: list[Record]) -> str:
    groups = grouped((r for r in records if r.tool == AMC), lambda r: r.group)
    counts = table(["recorded in the corpus as", "checks", "amc answers", "amc refuses"], (
        [group, len(runs), sum(r.solved for r in runs), sum(r.outcome == "error" for r in runs)]
        for group, runs in groups.items()))
    skipped = ["CGAAL on the checks that the corpus records as its time-outs"]
    return (summary(records) + listed("Not run", skipped * any(r.outcome == "skipped" for r in records)) + counts
            + against_peers(records) + unsolved(records))

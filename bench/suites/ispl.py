"""Model checking on files in ISPL, against MCMAS, on one core each. Ratios are of CPU time."""
import re
import statistics

from measure import Run
from session import AMC, Instance, Record, Session
from tables import summary, table, unsolved

ANSWERED, TIMED_OUT = "answered by MCMAS", "time-outs of MCMAS"
# Below this many seconds, MCMAS's time is mostly that of starting.
SLOW = 0.1


def our_results(result: Run) -> str | None:
    found = re.findall(r"^  (holds|fails)  #\d+$", result.output, re.MULTILINE)
    return "".join("T" if verdict == "holds" else "F" for verdict in found) or None


def their_results(result: Run) -> str | None:
    is_done = "formulae successfully read and checked" in result.output
    return "".join(re.findall(r", is ([TF])(?:RUE|ALSE) in the model", result.output)) if is_done else None


def measure(session: Session) -> None:
    folder, rows = session.corpus_rows("ispl")
    for row in rows:
        expected = None if "?" in row["results"] else row["results"]
        instance = Instance(ANSWERED if expected else TIMED_OUT, row["file"], expected)
        if expected == "error" or not session.wants(instance):
            continue
        path = str(folder / row["file"])
        ours = session.amc(instance, ["check", path], threads=1, read=our_results)
        if "MCMAS" not in session.binaries:
            continue
        if session.quick and not expected:
            session.skip(instance, "MCMAS")
            continue
        options = ["-atlk", "1"] if "-atlk 1" in row["notes"] else []
        theirs = session.peer(instance, "MCMAS", [*options, path], their_results)
        if ours.solved and theirs.solved and ours.answer != theirs.answer:
            ours.outcome = "wrong"


def report(records: list[Record]) -> str:
    ours = {r.name: r for r in records if r.tool == AMC}
    pairs = [(ours[r.name], r) for r in records if r.tool == "MCMAS" and r.solved and ours[r.name].solved]
    ratios = {own.name: peer.cpu_seconds / max(own.cpu_seconds, 1e-4) for own, peer in pairs}
    slow = [(own, peer) for own, peer in pairs if peer.cpu_seconds >= SLOW]
    text = summary(records)
    if slow:
        mean = statistics.geometric_mean(ratios[own.name] for own, _ in slow)
        text += (f"On the {len(slow)} files that take MCMAS {SLOW} s or more, amc is {mean:.1f} times as fast (geometric"
                 f" mean). The least ratio on any file is {min(ratios.values()):.1f}.\n\n")
        text += table(["file", "amc, s", "MCMAS, s", "ratio"], (
            [own.name, f"{own.cpu_seconds:.3f}", f"{peer.cpu_seconds:.2f}", f"{ratios[own.name]:.1f}"]
            for own, peer in slow))
    text += table([TIMED_OUT, "amc", "s", "MiB"], (
        [r.name, r.answer or r.outcome, f"{r.cpu_seconds:.2f}", f"{r.mib:.0f}"]
        for r in ours.values() if r.group == TIMED_OUT))
    return text + unsolved(records)

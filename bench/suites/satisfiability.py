"""The families, against TATL and MLSolver."""
import translate
from families import FAMILIES
from session import AMC, Instance, Record, Session, answers
from tables import against_peers, best_peer, grouped, largest, listed, summary, table

TATL_VERDICT = answers(r"\b((?:un)?satisfiable)\b")
MLSOLVER_VERDICT = answers(r"Formula is ((?:un)?satisfiable)")
READERS = {"TATL": ("atl", "atlstar", "ctlstar"), "MLSolver": ("mu", "ctlstar")}


def ask_peer(session: Session, instance: Instance, peer: str, logic: str, text: str) -> Record:
    if peer == "TATL":
        return session.peer(instance, peer, ["-o", "-f", translate.tatl(text)], TATL_VERDICT)
    question = ["-sat", "mmc" if logic == "mu" else "ctlstar", translate.mlsolver(text, logic == "mu")]
    options = ["-pgs", "recursive", "-opt", "comp", "-opt", "litpro"]
    return session.peer(instance, peer, question + options, MLSOLVER_VERDICT)


def measure(session: Session) -> None:
    for name, family in FAMILIES.items():
        for instance, path in session.growing(name, family):
            session.amc(instance, ["sat", str(path)])
            for peer in (p for p, logics in READERS.items() if p in session.binaries and family.logic in logics):
                if session.is_given_up(instance, peer):
                    session.skip(instance, peer)
                else:
                    ask_peer(session, instance, peer, family.logic, path.read_text())


def report(records: list[Record]) -> str:
    best, ours = best_peer(records), [r for r in records if r.tool == AMC]

    def counts(title: str, runs: list[Record]) -> list[object]:
        return [title, len(runs), sum(r.solved for r in runs), sum(r.name in best for r in runs)]

    def row(family: str, runs: list[Record]) -> list[object]:
        solved, theirs = [r for r in runs if r.solved], [best[r.name] for r in runs if r.name in best]
        return [family, FAMILIES[family].logic, f"{len(solved)} of {len(runs)}", largest(solved),
                f"{max((r.mib for r in solved), default=0):.0f} MiB", len(theirs), largest(theirs)]

    starred = [r for r in ours if FAMILIES[r.group].logic.endswith("star")]
    totals = [counts("all", ours), counts("ATL* and CTL*", starred),
              counts("the others", [r for r in ours if r not in starred])]
    skipped = ["a peer is stopped on a family at its first time-out"] * any(r.outcome == "skipped" for r in records)
    head = ["family", "logic", "amc solves", "largest", "peak memory", "a peer solves", "largest"]
    return (summary(records) + listed("Not run", skipped)
            + table(["instances", "count", "amc solves", "a peer solves"], totals) + against_peers(records)
            + table(head, (row(*family) for family in grouped(ours, lambda r: r.group).items())))

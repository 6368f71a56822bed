"""The public LTL formulas, against Aalta."""
import translate
from families import SAT, UNSAT
from session import Instance, Record, Session, answers
from tables import against_peers, summary, unsolved

AALTA_VERDICT = answers(r"^((?:un)?sat)$", {"sat": SAT, "unsat": UNSAT})


def measure(session: Session) -> None:
    folder, rows = session.corpus_rows("ltl")
    for row in rows:
        instance, path = Instance("ltl", row["file"], row["verdict"]), folder / row["file"]
        if session.wants(instance):
            session.amc(instance, ["sat", str(path)])
            if "Aalta" in session.binaries:
                formula = session.write_input("aalta.ltl", translate.aalta(path.read_text()))
                session.peer(instance, "Aalta", [], AALTA_VERDICT, formula)


def report(records: list[Record]) -> str:
    return summary(records) + against_peers(records) + unsolved(records)

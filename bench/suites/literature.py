"""Families after other people's benchmarks, against CEGARBox on the modal ones; and short formulas that are hard."""
import translate
from families import SAT, UNSAT
from literature import FAMILIES
from session import AMC, Instance, Record, Session, answers
from tables import against_peers, grouped, largest, summary, table

CEGARBOX_VERDICT = answers(r"\b((?:Uns|S)atisfiable)\b", {"Satisfiable": SAT, "Unsatisfiable": UNSAT})
# The options for each family's logic: K or S4.
MODAL = {"k_branch_n": [], "k_branch_p": [], "s4_ipc": ["-t", "-4"]}
SHORT = [
    (SAT, "agents a, b; AG <<a>> F (p & XXXXXXXXXXXXXXXXXX q)"),
    (SAT, "agents a, b; AG <<a>> (GF p <-> GF q <-> GF r <-> GF s <-> GF t <-> GF u)"),
    (SAT, "agents a, b; AG <<a>> ((s & F p) U G (F (!p R F ((r | (F !q U !s)) R (s R !r))) W q))"),
    (SAT, "controls a: p, q, r, s, t, u, v, w; controls b: c, d, e, f, g, h, i, j; AF (p & c)"),
    (UNSAT, "let f = G (p -> XXXXXXXXXX q); <<a>> f & <<b>> !f"),
    (UNSAT, "let f = GF p <-> GF q <-> GF r <-> GF s; EF (<<a>> f & <<b>> !f)"),
]


def measure(session: Session) -> None:
    for name, family in FAMILIES.items():
        for instance, path in session.growing(name, family):
            session.sat_unless_given_up(instance, path)
            if name not in MODAL or "CEGARBox" not in session.binaries:
                continue
            if session.is_given_up(instance, "CEGARBox"):
                session.skip(instance, "CEGARBox")
            else:
                theirs = session.write_input(f"{path.stem}.modal", translate.cegarbox(path.read_text()))
                session.peer(instance, "CEGARBox", ["-f", str(theirs), *MODAL[name]], CEGARBOX_VERDICT)
    for number, (verdict, text) in enumerate(SHORT, 1):
        if session.wants(instance := Instance("short", f"short {number}", verdict)):
            session.amc(instance, ["sat", "-e", text])


def report(records: list[Record]) -> str:
    def row(family: str, runs: list[Record]) -> list[object]:
        ours, theirs = [r for r in runs if r.tool == AMC], [r for r in runs if r.tool != AMC]
        return [family, f"{sum(r.solved for r in ours)} of {len(ours)}", largest(ours), largest(theirs)]

    rows = (row(*family) for family in grouped(records, lambda r: r.group).items())
    return summary(records) + against_peers(records) + table(["family", "amc solves", "largest", "CEGARBox"], rows)

"""What a checked proof costs, on the unsatisfiable instances that `sat` decides quickly."""
from dataclasses import replace
from statistics import geometric_mean

import families
import literature
import protocols
from session import AMC, Record, Session
from tables import SLOW_SECONDS, listed, of_tool, table

PROOF = "amc with a proof"
QUICK_SECONDS, PROOF_SECONDS = 3.0, 30.0


def measure(session: Session) -> None:
    quick, patient = replace(session, seconds=QUICK_SECONDS), replace(session, seconds=PROOF_SECONDS)
    for name, family in (families.FAMILIES | literature.FAMILIES | protocols.FAMILIES).items():
        for instance, path in session.growing(name, family) if family.verdict == families.UNSAT else ():
            if not session.is_given_up(instance, AMC) and quick.amc(instance, ["sat", str(path)]).solved:
                patient.amc(instance, ["sat", str(path), "--proof", str(session.input_path("proof"))], tool=PROOF)


def report(records: list[Record]) -> str:
    verdicts = of_tool(records, AMC)
    pairs = [(verdicts[name], proof) for name, proof in of_tool(records, PROOF).items()]
    ratios = [proof.seconds / alone.seconds for alone, proof in pairs if proof.solved and alone.seconds >= SLOW_SECONDS]
    head = [f"decided in {QUICK_SECONDS:g} s", f"proved and checked in {PROOF_SECONDS:g} s",
            f"of those, decided in {SLOW_SECONDS} s or more", "times the time (geometric mean)"]
    row = [len(pairs), sum(proof.solved for _, proof in pairs), len(ratios),
           f"{geometric_mean(ratios):.2f}" if ratios else "-"]
    return table(head, [row]) + listed("Not proved", [proof.name for _, proof in pairs if not proof.solved])

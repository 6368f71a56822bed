"""Protocols for n parties: the verdict, and a checked model where there is one. No peer reads them."""
import re

from families import SAT
from measure import Run
from protocols import FAMILIES
from session import AMC, Instance, Record, Session
from tables import grouped, largest, table

SYNTH = "amc synth"


def measure(session: Session) -> None:
    states: list[str] = []

    def read_model(result: Run) -> str | None:
        states.extend(re.findall(r"^Wrote a model with (\d+) state", result.output, re.MULTILINE))
        return SAT if result.status == 0 and states else None

    for name, family in FAMILIES.items():
        for instance, path in session.growing(name, family):
            session.sat_unless_given_up(instance, path)
            if family.verdict != SAT:
                continue
            if session.is_given_up(instance, AMC) or session.is_given_up(instance, SYNTH):
                session.skip(instance, SYNTH)
                continue
            states.clear()
            arguments = ["synth", str(path), "-o", str(session.input_path("model.json"))]
            record = session.amc(Instance(name, instance.name), arguments, tool=SYNTH, read=read_model)
            record.answer = f"{states[-1]} states" if record.solved else record.answer


def report(records: list[Record]) -> str:
    def row(family: str, runs: list[Record]) -> list[object]:
        verdicts, models = ([r for r in runs if r.tool == tool] for tool in (AMC, SYNTH))
        built = [r for r in models if r.solved]
        return [family, f"{sum(r.solved for r in verdicts)} of {len(verdicts)}", largest(verdicts),
                f"{len(built)} of {len(models)}", largest(models), ", ".join(r.answer.split()[0] for r in built)]

    head = ["family", "`sat` decides", "largest", "`synth` builds", "largest", "states of the models"]
    totals = [[tool, f"{sum(r.solved for r in runs)} of {len(runs)}"]
              for tool, runs in grouped(records, lambda r: r.tool).items()]
    families = grouped(records, lambda r: r.group)
    return table(["tool", "solved"], totals) + table(head, (row(*family) for family in families.items()))

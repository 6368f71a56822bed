"""TLSF files: the public sample, and a list of hard ones from SYNTCOMP with ltlsynt as the peer."""
import re
import subprocess
from dataclasses import replace
from pathlib import Path

from session import Instance, Record, Session, answers
from tables import against_peers, grouped, summary, unsolved

SAMPLE, HARD = "sample", "hard"
PEER, CONVERTERS = "ltlsynt", ("tlsf2ltl", "tlsfinfo")
VERDICTS = ("realizable", "unrealizable")


def measure(session: Session) -> None:
    folder, rows = session.corpus_rows("tlsf")
    for row in rows:
        if session.wants(instance := Instance(SAMPLE, row["file"], row["status"])):
            session.amc(instance, ["realize", str(folder / row["file"])])
    if session.syntcomp:
        measure_hard(session, *session.syntcomp)


def measure_hard(session: Session, listing: Path, folder: Path) -> None:
    for line in listing.read_text().splitlines()[1:]:
        file, parameters, status = line.split("\t")[:3]
        values = [] if parameters == "-" else parameters.split(",")
        instance = Instance(HARD, " ".join([Path(file).stem, *values]), status if status in VERDICTS else None)
        if not session.wants(instance):
            continue
        ours = session.amc(instance, ["realize", str(folder / file), *(f"--param={value}" for value in values)])
        if all(tool in session.binaries for tool in (PEER, *CONVERTERS)):
            # Where no status is recorded, a difference shows as the peer's; a checked strategy settles it.
            expected = instance.expected or (ours.answer if ours.solved else None)
            measure_peer(session, Instance(HARD, instance.name, expected), with_values(folder / file, values))


def with_values(path: Path, values: list[str]) -> str:
    """The file with other values for its parameters, since `tlsfinfo` has no option for that."""
    head, word, rest = path.read_text().partition("PARAMETERS")
    for name, value in (assignment.split("=") for assignment in values):
        rest = re.sub(rf"\b{name}\s*=[^;]*;", f"{name} = {value};", rest, count=1)
    return head + word + rest


def measure_peer(session: Session, instance: Instance, text: str) -> None:
    """The conversion to LTL is not timed."""
    file = session.write_input("hard.tlsf", text)

    def convert(tool: str, *options: str) -> str:
        command = [str(session.binaries[tool]), *options, str(file)]
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout.strip()

    try:
        formula = session.write_input("hard.ltl", convert("tlsf2ltl"))
        # `tlsf2ltl` lowers the case of names.
        outputs, target = convert("tlsfinfo", "--expanded-outs").lower(), convert("tlsfinfo", "--target")
    except subprocess.SubprocessError:
        return session.skip(instance, PEER)
    read = answers(r"^((?:UN)?REALIZABLE)$", {verdict.upper(): verdict for verdict in VERDICTS})
    arguments = ["--realizability", f"--semantics={target}", f"--outs={outputs}", "-F", str(formula)]
    # Its exit status is 1 for `UNREALIZABLE`.
    session.peer(instance, PEER, arguments, lambda run: read(replace(run, status=0)))


def report(records: list[Record]) -> str:
    return "".join(f"### {group}\n\n{summary(runs)}{against_peers(runs)}{unsolved(runs)}"
                   for group, runs in grouped(records, lambda r: r.group).items())

"""Parity games against Oink, reading and writing included. Answers are compared by winning region."""
import hashlib
import re
import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from games import Vertex, arbiter_game, path_game, pgsolver, random_game
from measure import Run
from session import AMC, Instance, Record, Session
from tables import cell, duration, grouped, of_tool, summary, table

SOLVERS, DEFAULT_SOLVER = ("--zlk", "--tl", "--npp"), "--tl"
PUBLIC, RANDOM, SYNTHESIS, PATH, GIVEN, WORST = "public", "random", "synthesis", "path", "given", "worst case"
GENERATED: dict[str, tuple[str, Callable[[], Iterator[Vertex]]]] = {
    "random 100k, degree 1-2": (RANDOM, partial(random_game, 10 ** 5, 10 ** 5, 1, 2)),
    "random 100k, degree 2-30": (RANDOM, partial(random_game, 10 ** 5, 10 ** 5, 2, 30)),
    "random 100k, local edges": (RANDOM, partial(random_game, 10 ** 5, 100, 2, 3, 20)),
    "random 300k, degree 2": (RANDOM, partial(random_game, 3 * 10 ** 5, 3 * 10 ** 5, 2, 2)),
    "random 1M, 8 priorities": (RANDOM, partial(random_game, 10 ** 6, 8, 1, 4)),
    "random 1M, degree 2-5": (RANDOM, partial(random_game, 10 ** 6, 10 ** 6, 2, 5)),
    "arbiter 6": (SYNTHESIS, partial(arbiter_game, 6, False)),
    "arbiter 6, withdrawing": (SYNTHESIS, partial(arbiter_game, 6, True)),
    "path 1k": (PATH, partial(path_game, 10 ** 3)),
    "path 10k": (PATH, partial(path_game, 10 ** 4)),
}
LEAST_GIVEN_BYTES = 10 ** 6
WORST_CASE_SIZES = (5, 10, 15, 20, 50, 200, 1000)


def solve(session: Session, instance: Instance, game: Path, solvers: tuple[str, ...]) -> list[Record]:
    solution = session.input_path("solution.txt")

    def region(result: Run) -> str | None:
        """The digest of the ascending ids that even wins."""
        if result.status != 0 or not solution.exists():
            return None
        won = sorted(map(int, re.findall(r"^(\d+) 0\b", solution.read_text(), re.MULTILINE)))
        solution.unlink()
        return hashlib.sha256(",".join(map(str, won)).encode()).hexdigest()

    theirs = [session.peer(instance, "Oink", [solver, str(game), str(solution)], region, tool=f"Oink {solver}")
              for solver in solvers if "Oink" in session.binaries]
    expected = instance.expected or next((r.answer for r in theirs if r.solved), None)
    arguments = ["parity", str(game), "-o", str(solution)]
    return [session.amc(Instance(instance.group, instance.name, expected), arguments, read=region), *theirs]


def measure(session: Session) -> None:
    folder, rows = session.corpus_rows("parity")
    files = [(Instance(PUBLIC, row["file"], row["sha256"]), folder / row["file"]) for row in rows]
    for name, (group, generate) in GENERATED.items():
        path = session.input_path(re.sub(r"\W+", "_", name) + ".pg")
        if session.wants(Instance(group, name)) and not path.exists():
            session.write_input("partial.pg", pgsolver(generate())).rename(path)
        files.append((Instance(group, name), path))
    given = sorted(session.games.glob("*.pg")) if session.games else []
    files += [(Instance(GIVEN, path.name), path) for path in given if path.stat().st_size >= LEAST_GIVEN_BYTES]
    for instance, path in files:
        if session.wants(instance):
            solve(session, instance, path, SOLVERS)
    if session.generators:
        for generator in sorted([*session.generators.glob("counter_*"), *session.generators.glob("tc*")]):
            measure_worst_case(session, generator)


def measure_worst_case(session: Session, generator: Path) -> None:
    """Grows a family until some tool is past the limits or near them."""
    for n in WORST_CASE_SIZES:
        if session.wants(instance := Instance(f"{WORST} {generator.name}", f"{generator.name} {n}")):
            text = subprocess.run([generator, str(n)], capture_output=True, text=True, check=True).stdout
            runs = solve(session, instance, session.write_input("worst.pg", text), (DEFAULT_SOLVER,))
            if not all(r.solved and r.seconds < session.seconds / 10 for r in runs):
                return


def report(records: list[Record]) -> str:
    tools = [AMC, *(f"Oink {solver}" for solver in SOLVERS)]
    runs = {tool: of_tool(records, tool) for tool in tools}
    ours = [r for r in runs[AMC].values() if not r.group.startswith(WORST)]
    large = [r for r in ours if r.group != PUBLIC]

    def total(title: str, games: list[Record]) -> list[object]:
        """A run that reached a limit counts with the time that it had used."""
        best = sum(min((runs[t][g.name].seconds for t in tools[1:] if g.name in runs[t]), default=0) for g in games)
        sums = [sum(runs[t][g.name].seconds for g in games if g.name in runs[t]) for t in tools]
        return [title, f"{sum(g.solved for g in games)} of {len(games)}", *map(duration, sums), duration(best),
                f"{best / sums[0]:.2f}"]

    groups = grouped(ours, lambda r: r.group) | ({"all but public": large} if large else {})
    worst = grouped((r for r in runs[AMC].values() if r.group.startswith(WORST)), lambda r: r.group)
    default = runs[f"Oink {DEFAULT_SOLVER}"]
    return (summary(records)
            + table(["games", "amc solves", *tools, "Oink's best on each", "times faster"],
                    (total(*group) for group in groups.items()))
            + table(["game", *tools, "amc's memory"],
                    ([g.name, *(cell(runs[t].get(g.name)) for t in tools), f"{g.mib:.0f} MiB"] for g in large))
            + table(["worst-case family, largest size run", AMC, "Oink's default"],
                    ([sizes[-1].name, cell(sizes[-1]), cell(default.get(sizes[-1].name))] for sizes in worst.values())))

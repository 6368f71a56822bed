"""Two threads against one, on the instances of other suites that took long in their last run."""
from statistics import geometric_mean

from session import AMC, Instance, Record, Session
from tables import cell, grouped, of_tool, table

SOURCES = ("protocols", "literature", "families", "ltl", "tlsf")
ONE, TWO = "amc, 1 thread", "amc, 2 threads"
LONG_SECONDS = 1.0


def measure(session: Session) -> None:
    for source in SOURCES:
        for earlier in session.load(source)[1]:
            instance = Instance(source, earlier.name, earlier.answer)
            if earlier.tool == AMC and earlier.solved and earlier.seconds > LONG_SECONDS / 2 and session.wants(instance):
                if session.amc(instance, earlier.arguments, 1, ONE).seconds > LONG_SECONDS:
                    session.amc(instance, earlier.arguments, 2, TWO)


def report(records: list[Record]) -> str:
    one = of_tool(records, ONE)
    pairs = [(one[name], two) for name, two in of_tool(records, TWO).items()]
    if not pairs:
        return f"No solved run took over {LONG_SECONDS:g} s.\n\n"
    rows = [[a.name, cell(a), cell(b), f"{a.seconds / b.seconds:.2f}"] for a, b in pairs]
    commands = grouped((two for _, two in pairs), lambda r: r.arguments[0])
    gains = {command: [one[r.name].seconds / r.seconds for r in runs] for command, runs in commands.items()}
    means = [[f"geometric mean for `{command}`", "", "", f"{geometric_mean(it):.2f}"] for command, it in gains.items()]
    return table([f"runs over {LONG_SECONDS:g} s", "1 thread", "2 threads", "times faster"], rows + means)

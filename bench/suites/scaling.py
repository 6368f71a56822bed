"""How time and memory grow with the size of the model, and with the length of the specification."""
from collections.abc import Callable

from families import FAMILIES, SAT
from games import path_game, pgsolver
from session import Instance, Record, Session
from tables import cell, grouped, table


def independent(*shapes: str) -> Callable[[int], str]:
    """Requirements of these shapes in turn, each over propositions of its own."""
    return lambda n: "agents a, b;\n" + "".join(
        shapes[i % len(shapes)].format(p=f"p{i}", q=f"q{i}") + ";\n" for i in range(n))


RESPONSE = "AG ({p} -> <<a>> F {q})"
MIXED = (RESPONSE, "!{p} & <<b>> F {p}", "<<a>> G ({p} | {q})", "{p} & AX !{p}", "EF {p} & AG !({p} & {q})")
SERIES: dict[str, tuple[Callable[[int], str], tuple[int, int]]] = {
    "counter": (FAMILIES["counter"].text, (12, 16)),
    "responses": (independent(RESPONSE), (1_000, 10_000)),
    "mixed": (independent(*MIXED), (1_000, 10_000)),
}
WIRES = """INFO { SEMANTICS: Mealy } GLOBAL { PARAMETERS { n = 1; } }
MAIN { INPUTS { i[n]; } OUTPUTS { o[n]; } GUARANTEE { &&[0 <= k < n] G (i[k] <-> o[k]); } }
"""


def measure(session: Session) -> None:
    measure_specifications(session)
    for n in (200, 2_000):
        if session.wants(instance := Instance("realize wires", f"realize wires {n}", "realizable")):
            file, circuit = session.write_input("wires.tlsf", WIRES), session.input_path("wires.aag")
            session.amc(instance, ["realize", str(file), f"--param=n={n}", "-o", str(circuit)])
    for n in (10_000, 100_000):
        if session.wants(instance := Instance("parity path", f"parity path {n}", "odd")):
            file, solution = session.write_input("path.pg", pgsolver(path_game(n))), session.input_path("path.sol")
            session.amc(instance, ["parity", str(file), "-o", str(solution)])


def measure_specifications(session: Session) -> None:
    commands = {"sat": [], "synth": ["-o", str(session.input_path("model.json"))]}
    for series, (text, sizes) in SERIES.items():
        for command, options in commands.items():
            for n in sizes:
                if session.wants(instance := Instance(f"{command} {series}", f"{command} {series} {n}", SAT)):
                    session.amc(instance, [command, str(session.write_input(f"{series}_{n}.amc", text(n))), *options])


def report(records: list[Record]) -> str:
    def row(small: Record, large: Record) -> list[object]:
        ratios = (large.seconds / small.seconds, large.mib / small.mib)
        time, memory = (f"{ratio:.1f}" if small.solved and large.solved else "-" for ratio in ratios)
        return [f"{small.name} to {large.name.split()[-1]}", cell(small), cell(large), time,
                f"{small.mib:.0f} MiB", f"{large.mib:.0f} MiB", memory]

    return table(["series", "smaller", "larger", "times the time", "smaller", "larger", "times the memory"],
                 (row(*pair) for pair in grouped(records, lambda r: r.group).values() if len(pair) == 2))

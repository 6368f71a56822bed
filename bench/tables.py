"""Markdown tables, and the sums and ratios that several suites report."""
from collections.abc import Callable, Iterable, Sequence
from statistics import geometric_mean

from session import AMC, Record

# Below this, a peer's time is mostly start-up, and a ratio says little.
SLOW_SECONDS = 0.1


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines: list[Sequence[object]] = [head, ["---"] * len(head), *rows]
    return "".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |\n" for line in lines) + "\n"


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 0.1 else f"{seconds:.2f} s"


def cell(record: Record | None) -> str:
    return "-" if record is None else duration(record.seconds) if record.solved else record.outcome


def largest(runs: list[Record]) -> str:
    """The last instance of a family that was solved."""
    solved = [r for r in runs if r.solved]
    return f"n = {solved[-1].name.split()[1]} in {cell(solved[-1])}" if solved else "-"


def grouped(records: Iterable[Record], key: Callable[[Record], str]) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    return groups


def of_tool(records: Iterable[Record], tool: str) -> dict[str, Record]:
    return {r.name: r for r in records if r.tool == tool}


def best_peer(records: Iterable[Record]) -> dict[str, Record]:
    """For each instance that some peer solved, the quickest such run."""
    solved = grouped((r for r in records if r.solved and r.tool != AMC), lambda r: r.name)
    return {name: min(runs, key=lambda r: r.seconds) for name, runs in solved.items()}


def summary(records: list[Record]) -> str:
    def row(tool: str, runs: list[Record]) -> list[object]:
        solved = [r for r in runs if r.solved]
        counts = [sum(r.outcome == outcome for r in runs) for outcome in ("wrong", "error", "skipped")]
        return [tool, f"{len(solved)} of {len(runs)}", *counts, duration(sum(r.seconds for r in solved)),
                f"{max((r.mib for r in solved), default=0):.0f} MiB"]

    head = ["tool", "solved", "wrong", "errors", "not run", "time on the solved", "peak memory on the solved"]
    return table(head, (row(*group) for group in grouped(records, lambda r: r.tool).items()))


def listed(title: str, items: list[str]) -> str:
    return f"{title}:\n\n" + "".join(f"- {item}\n" for item in items) + "\n" if items else ""


def faults(records: list[Record]) -> str:
    return listed("Wrong answers and errors", [
        f"{r.tool} on {r.name}: {r.outcome}, `{r.answer.replace('`', '')}`"
        for r in records if r.outcome in ("wrong", "error")])


def unsolved(records: list[Record]) -> str:
    return listed("Beyond amc's limits", [
        f"{r.name} ({r.outcome})" for r in records if r.tool == AMC and r.outcome in ("timeout", "memory")])


def against_peers(records: list[Record]) -> str:
    """Speed against the quickest peer on each instance that a peer solved."""
    ours = of_tool(records, AMC)
    pairs = [(ours[name], theirs) for name, theirs in best_peer(records).items()]
    if not pairs:
        return ""

    def row(title: str, chosen: list[tuple[Record, Record]]) -> list[object]:
        both = [(a, b) for a, b in chosen if a.solved]
        mean = f"{geometric_mean(b.seconds / a.seconds for a, b in both):.1f}" if both else "-"
        return [title, len(chosen), len(both), sum(a.seconds < b.seconds for a, b in both),
                duration(sum(a.seconds for a, _ in both)), duration(sum(b.seconds for _, b in both)), mean]

    head = ["the quickest peer needs", "instances", "amc solves", "amc is faster", "amc's time", "the peer's time",
            "times faster (geometric mean)"]
    rows = [row(f"{SLOW_SECONDS} s or more", [p for p in pairs if p[1].seconds >= SLOW_SECONDS]),
            row("less", [p for p in pairs if p[1].seconds < SLOW_SECONDS]), row("any time", pairs)]
    behind = sorted((p for p in pairs if not p[0].solved or p[0].seconds >= p[1].seconds),
                    key=lambda p: p[1].seconds - p[0].seconds)
    return table(head, rows) + listed(f"A peer is ahead on {len(behind)}, by most on", [
        f"{a.name}: amc {cell(a)}, {b.tool} {cell(b)}" for a, b in behind[:12]])

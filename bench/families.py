#!/usr/bin/env python3
"""Specifications that grow with n and whose verdict follows from how they are built.

    families.py            lists the families: name, logic, verdict, sizes
    families.py NAME N     prints one specification
"""
import random
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations

SAT, UNSAT = "satisfiable", "unsatisfiable"

Statements = Iterator[str]
Builder = Callable[[int], Statements]


@dataclass
class Family:
    build: Builder
    logic: str
    verdict: str
    sizes: tuple[int, ...]

    def text(self, n: int) -> str:
        return "".join(f"{line};\n" for line in self.build(n))


FAMILIES: dict[str, Family] = {}


def family(logic: str, verdict: str, *sizes: int) -> Callable[[Builder], Builder]:
    def register(build: Builder) -> Builder:
        FAMILIES[build.__name__] = Family(build, logic, verdict, sizes)
        return build
    return register


def every(parts: Iterable[str]) -> str:
    return "(" + (" & ".join(parts) or "true") + ")"


def some(parts: Iterable[str]) -> str:
    return "(" + (" | ".join(parts) or "false") + ")"


def numbered(stem: str, n: int) -> list[str]:
    return [f"{stem}{i}" for i in range(n)]


def agents(names: list[str]) -> str:
    return "agents " + ", ".join(names)


def exclusive(names: list[str]) -> str:
    return every(f"!({p} & {q})" for p, q in combinations(names, 2))


def counting(stem: str, n: int, step: str) -> Statements:
    """An n-bit counter that starts at zero; `step` is the modality under which it advances."""
    bits = numbered(stem, n)
    yield every(f"!{b}" for b in bits)
    for i, b in enumerate(bits):
        flips = every(bits[:i])
        yield f"AG (({b} <-> {flips}) -> {step} !{b})"
        yield f"AG (!({b} <-> {flips}) -> {step} {b})"


def parity_win(colours: list[str], step: str, stem: str = "x", shift: int = 0) -> str:
    """The highest colour seen infinitely often is even (odd, with shift 1), whatever `step` leaves open."""
    binders = "".join(f"{'mu' if (i + shift) % 2 else 'nu'} {stem}{i}. " for i in reversed(range(len(colours))))
    return f"({binders}{some(f'({c} & {step} {stem}{i})' for i, c in enumerate(colours))})"


def coloured(n: int) -> tuple[list[str], str]:
    colours = numbered("c", n)
    return colours, f"AG ({some(colours)} & {exclusive(colours)})"


@family("atl", UNSAT, 2, 4, 6, 8, 12, 16, 32, 64)
def joint_safety(n: int) -> Statements:
    """Disjoint coalitions can play their strategies together."""
    yield agents(numbered("a", n))
    yield from (f"<<a{i}>> G p{i}" for i in range(n))
    yield f"AF !{every(numbered('p', n))}"


@family("atl", SAT, 2, 3, 4, 6, 8, 12, 16, 24)
def overlapping_safety(n: int) -> Statements:
    """Neighbouring coalitions share an agent, so their goals may clash."""
    yield agents(numbered("a", n + 1))
    yield from (f"<<a{i},a{i + 1}>> G p{i}" for i in range(n))
    yield from (f"AX !(p{i} & p{i + 1})" for i in range(n - 1))


@family("atl", SAT, 2, 3, 4, 6, 8, 10, 12, 14, 16)
def counter(n: int) -> Statements:
    """Every model has 2^n states."""
    yield "agents a, b"
    yield from counting("b", n, "AX")
    yield f"<<a>> F {every(numbered('b', n))}"


@family("atl", UNSAT, 2, 3, 4, 6, 8, 10, 12, 14, 16)
def counter_overflow(n: int) -> Statements:
    yield "agents a, b"
    yield from counting("b", n, "AX")
    yield f"<<a>> G !{every(numbered('b', n))}"


@family("atl", UNSAT, 2, 3, 4, 8, 16, 32, 64)
def early_conflict(n: int) -> Statements:
    """A short liveness conflict beside a counter that plays no part in it."""
    yield "agents a, b"
    yield from counting("b", n, "AX")
    yield "<<a>> X <<a>> G (p & !q)"
    yield "<<b>> X <<b>> (p U q)"


def clients(n: int) -> Statements:
    yield agents(["arbiter"] + numbered("c", n))
    yield from (f"AG (<<c{i}>> X r{i} & <<c{i}>> X !r{i})" for i in range(n))
    yield from (f"AG (r{i} -> <<arbiter>> F g{i})" for i in range(n))
    yield f"AG {exclusive(numbered('g', n))}"


@family("atl", SAT, 2, 3, 4, 5, 6, 8)
def arbiter(n: int) -> Statements:
    yield from clients(n)


@family("atl", UNSAT, 2, 3, 4, 5, 6, 8, 10)
def greedy_arbiter(n: int) -> Statements:
    """Client 0 never gives a grant back."""
    yield from clients(n)
    yield "AG (g0 -> AX g0)"


@family("atl", UNSAT, 2, 4, 6, 8, 16, 32, 64, 128)
def induction(n: int) -> Statements:
    yield "agents a, b"
    yield "p0"
    yield from (f"AG (p{i} -> <<a>> X p{(i + 1) % n})" for i in range(n))
    yield f"!<<a>> G {some(numbered('p', n))}"


@family("atl", SAT, 2, 3, 4, 6, 8, 12, 16, 32)
def recurring_goals(n: int) -> Statements:
    yield "agents a, b"
    yield from (f"AG <<{'ab'[i % 2]}>> F p{i}" for i in range(n))
    yield f"AG {exclusive(numbered('p', n))}"


@family("atl", UNSAT, 2, 4, 8, 16, 32, 64, 128)
def nested_until(n: int) -> Statements:
    yield "agents a, b"
    yield "".join(f"<<a>> (p{i} U " for i in range(n)) + "goal" + ")" * n
    yield "<<b>> G !goal"


@family("atl", UNSAT, 2, 3, 4, 5, 6, 7)
def pigeons(n: int) -> Statements:
    """Each of n + 1 agents can claim one of n holes."""
    yield agents(numbered("a", n + 1))
    yield from (some(f"<<a{i}>> X p{i}h{h}" for h in range(n)) for i in range(n + 1))
    yield from (f"AX {exclusive([f'p{i}h{h}' for i in range(n + 1)])}" for h in range(n))


@family("atl", SAT, 4, 8, 12, 16, 24, 32, 64, 128)
def planted(n: int) -> Statements:
    """n random three-literal rules, kept where they hold in a hidden six-state game of two agents."""
    rng, props, states = random.Random(n), numbered("p", max(3, n // 4)), range(6)
    label = {p: {s for s in states if rng.random() < 0.5} for p in props}
    table = [[[rng.choice(states) for _ in "01"] for _ in "01"] for _ in states]

    def literal() -> tuple[str, set[int]]:
        p, positive = rng.choice(props), rng.random() < 0.5
        return (p, label[p]) if positive else (f"!{p}", set(states) - label[p])

    def power() -> tuple[str, set[int]]:
        (text, goal), agent, operator = literal(), rng.choice("ab"), rng.choice("XXFG")

        def pre(z: set[int]) -> set[int]:
            return {s for s in states if any(set(row) <= z for row in (table[s] if agent == "a" else zip(*table[s])))}

        region = pre(goal) if operator == "X" else goal
        for _ in states if operator != "X" else ():
            region = goal | pre(region) if operator == "F" else goal & pre(region)
        text = f"<<{agent}>> {operator} {text}"
        return (text, region) if rng.random() < 0.7 else (f"!{text}", set(states) - region)

    yield "agents a, b"
    kept = 0
    while kept < n:
        texts, regions = zip(literal(), power(), power())
        if set().union(*regions) == set(states):
            kept += 1
            yield f"AG {some(texts)}"


def exchange(n: int) -> Statements:
    parties = numbered("a", n)
    yield agents(parties)
    yield from (f"let can{i} = <<a{i}>> F has{i}" for i in range(n))
    yield every(f"!can{i}" for i in range(n))
    yield f"EF {every(numbered('has', n))}"
    yield from (f"AG (can{i} -> can{(i + 1) % n})" for i in range(n))


@family("atl", SAT, 2, 3, 4, 6, 8, 12, 16)
def simultaneous_exchange(n: int) -> Statements:
    """Fair n-party contract signing is possible when parties move at the same instant."""
    yield from exchange(n)


@family("turn_based", UNSAT, 2, 3, 4, 6, 8, 12, 16)
def exchange_in_turns(n: int) -> Statements:
    """It is impossible when they take turns."""
    yield "turn_based"
    yield from exchange(n)


@family("amc", UNSAT, 2, 3, 4, 5, 6, 8, 10)
def both_win_parity(n: int) -> Statements:
    colours, axiom = coloured(n)
    yield from ("agents a, b", axiom, parity_win(colours, "<<a>> X"), parity_win(colours, "<<b>> X", "y", 1))


@family("amc", SAT, 2, 3, 4, 5, 6, 8, 10)
def nobody_wins_parity(n: int) -> Statements:
    """Concurrent games are not determined."""
    colours, axiom = coloured(n)
    yield from ("agents a, b", axiom, "!" + parity_win(colours, "<<a>> X"), "!" + parity_win(colours, "<<b>> X", "y", 1))


@family("turn_based", UNSAT, 2, 3, 4, 5, 6, 8)
def determinacy(n: int) -> Statements:
    """Turn-based games are."""
    yield "turn_based"
    yield from nobody_wins_parity(n)


@family("mu", UNSAT, 2, 3, 4, 5, 6, 8, 10)
def parity_to_buchi(n: int) -> Statements:
    """On a path that wins the parity condition, some even colour recurs and no higher one does."""
    colours, axiom = coloured(n)
    yield from ("agents a", axiom, parity_win(colours, "<>"))
    for i in range(0, n, 2):
        yield f"!(mu u. <> u | (nu v. mu w. ({colours[i]} & <> v) | ({some(colours[:i])} & <> w)))"


def nest(n: int, weaken: Callable[[str], str]) -> str:
    body = "true"
    for i in reversed(range(n)):
        body = f"({weaken(f'q{i}')} | <> (x{i} & {body}))" if i % 2 == 0 else f"({weaken(f'q{i}')} & [] (x{i} | {body}))"
    return "(" + "".join(f"{'nu' if i % 2 else 'mu'} x{i}. " for i in range(n)) + body + ")"


@family("mu", UNSAT, 2, 3, 4, 5, 6, 8, 10)
def nester(n: int) -> Statements:
    """n alternating fixpoints imply a weaker copy of themselves."""
    yield from ("agents a", nest(n, str), "!" + nest(n, lambda q: f"({q} | r)"))


@family("mu", UNSAT, 2, 4, 8, 16, 32, 64, 128)
def period(n: int) -> Statements:
    """p at every n-th step of all paths means p infinitely often on all paths."""
    yield from ("agents a", f"nu x. p & {'[] ' * n}x", "!(nu y. mu z. (p & [] y) | [] z)")


@family("mu", SAT, 2, 3, 4, 6, 8, 12, 16)
def fair_paths(n: int) -> Statements:
    """For each i one path sees p_i for ever again, and none sees it at every step."""
    yield from ("agents a", f"AG {exclusive(numbered('p', n))}")
    yield from (f"AG (nu x. mu y. (p{i} & <> x) | <> y)" for i in range(n))
    yield from (f"AG AF !p{i}" for i in range(n))


@family("atlstar", UNSAT, 1, 2, 3, 4, 6, 8, 12)
def generalised_buchi(n: int) -> Statements:
    yield "agents a, b"
    yield f"<<a>> {every(f'G F p{i}' for i in range(n))}"
    yield f"<<b>> {some(f'F G !p{i}' for i in range(n))}"


def streett(n: int) -> Statements:
    yield "agents a, b"
    yield f"<<a>> {every(f'(G F r{i} -> G F g{i})' for i in range(n))}"
    yield f"AG {exclusive(numbered('g', n))}"


@family("atlstar", SAT, 1, 2, 3, 4, 5, 6)
def strong_fairness(n: int) -> Statements:
    yield from streett(n)
    yield f"<<b>> {every(f'G F r{i}' for i in range(n))}"


@family("atlstar", UNSAT, 1, 2, 3, 4, 5, 6)
def starvation(n: int) -> Statements:
    yield from streett(n)
    yield f"<<b>> ({every(f'G F r{i}' for i in range(n))} & {some(f'F G !g{i}' for i in range(n))})"


@family("ctlstar", UNSAT, 1, 2, 3, 4, 6, 8, 12, 16)
def response_chain(n: int) -> Statements:
    yield "agents a"
    yield from (f"A G (p{i} -> F p{i + 1})" for i in range(n))
    yield f"E (G F p0 & F G !p{n})"


if __name__ == "__main__":
    if len(sys.argv) == 3:
        print(FAMILIES[sys.argv[1]].text(int(sys.argv[2])), end="")
    else:
        for name, f in FAMILIES.items():
            print(name, f.logic, f.verdict, " ".join(map(str, f.sizes)), sep="\t")

"""Large parity games in PGSolver's format, the same on every run."""
import random
from collections.abc import Iterator

Vertex = tuple[int, int, list[int]]
Order = tuple[int, ...]


def pgsolver(vertices: Iterator[Vertex]) -> str:
    lines = [f"{i} {priority} {owner} {','.join(map(str, successors))};\n"
             for i, (priority, owner, successors) in enumerate(vertices)]
    return f"parity {len(lines)};\n" + "".join(lines)


def random_game(size: int, priorities: int, least: int, most: int, reach: int = 0) -> Iterator[Vertex]:
    """Uniform owners, priorities and degrees, and no loops. Edges span at most `reach` ids, if given."""
    rng = random.Random(f"{size} {priorities} {least} {most} {reach}")
    offsets = [*range(-reach, 0), *range(1, reach + 1)] if reach else range(1, size)
    for vertex in range(size):
        successors = {(vertex + offset) % size for offset in rng.choices(offsets, k=rng.randint(least, most))}
        yield rng.randrange(priorities), rng.getrandbits(1), sorted(successors)


def path_game(size: int) -> Iterator[Vertex]:
    """Vertex i has priority i, belongs to the player whom that favours, and has edges to i - 1 and i + 1."""
    for vertex in range(size):
        yield vertex, vertex % 2, [other for other in (vertex - 1, vertex + 1) if 0 <= other < size]


def arbiter_game(clients: int, stubborn: bool) -> Iterator[Vertex]:
    """The synthesis game of an arbiter that must grant infinitely often to whoever asks infinitely often.

    In a round the environment (odd) lets one client ask, and the arbiter (even) grants one pending request
    or waits. A stubborn client 0 may also withdraw. The Streett condition becomes a parity condition through
    a record of the clients, most recently granted first.
    """
    Position = tuple[bool, int, Order, int]
    positions: list[Position] = [(False, 0, tuple(range(clients)), 0)]
    ids = {positions[0]: 0}

    def vertex(position: Position) -> int:
        if ids.setdefault(position, len(positions)) == len(positions):
            positions.append(position)
        return ids[position]

    for arbiters_turn, pending, order, priority in positions:
        if arbiters_turn:
            moves = [(False, pending & ~(1 << c), (c, *order[:at], *order[at + 1:]), 2 * at + 2)
                     for at, c in enumerate(order) if pending >> c & 1] + [(False, pending, order, 0)]
        else:
            moves = [(True, pending | 1 << c, order, 2 * at + 1) for at, c in enumerate(order)]
            moves += [(False, pending & ~1, order, 0)] if stubborn and pending & 1 else []
        yield priority, 0 if arbiters_turn else 1, [vertex(move) for move in moves]

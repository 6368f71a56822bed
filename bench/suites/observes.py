"""Model checking under incomplete information, on games with far more beliefs than could be listed."""
import json
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from session import Instance, Record, Session
from tables import cell, table

Json = dict[str, object]
RING = 1000


def state(name: str, labels: list[str], agent: str, moves: Mapping[str, str]) -> Json:
    """A state in which one agent picks the next."""
    groups: dict[str, list[str]] = {}
    for move, target in moves.items():
        groups.setdefault(target, []).append(move)
    *listed, last = sorted(groups, key=lambda target: len(groups[target]))
    rules: list[Json] = [{"when": {agent: groups[target]}, "to": target} for target in listed]
    return {"name": name, "labels": labels, "moves": {agent: list(moves)}, "transitions": [*rules, {"to": last}]}


def game(starts: Sequence[str], observed: list[str], states: list[Json]) -> str:
    """The other side picks where the player starts. The play may end in `won` or `lost`."""
    ends: list[Json] = [{"name": end, "labels": [end], "transitions": [{"to": end}]} for end in ("won", "lost")]
    start = state("start", [], "other", {target: target for target in starts})
    return json.dumps({"format": "amc-cgs", "version": 3, "agents": ["player", "other"], "initial": "start",
                       "observes": {"player": observed}, "states": [start, *states, *ends]})


def hidden_card(cards: int, rounds: int, questions: int, answer: Callable[[int, int], bool]) -> str:
    """The player asks some questions about a card, hears the answers, and must then name it."""
    states = []
    for card in range(cards):
        for turn in range(rounds):
            asks = {f"q{k}": f"c{card}_{turn + 1}_{answer(card, k):d}" for k in range(questions)}
            for heard in range(2 if turn else 1):
                states.append(state(f"c{card}_{turn}_{heard}", ["asking"] + ["yes"] * heard, "player", asks))
        names = {f"c{k}": "won" if k == card else "lost" for k in range(cards)}
        states += [state(f"c{card}_{rounds}_{heard}", ["naming"] + ["yes"] * heard, "player", names)
                   for heard in range(2)]
    return game([f"c{card}_0_0" for card in range(cards)], ["asking", "naming", "yes"], states)


def ring(starts: Sequence[int], **moves: Callable[[int], int]) -> str:
    """The player sees nothing of where it is. It may stop, which wins at the top and loses elsewhere."""
    def place(at: int) -> Json:
        steps = {name: f"r{move(at) % RING}" for name, move in moves.items()}
        return state(f"r{at}", ["walking"] + ["top"] * (at == 0), "player", {**steps, "stop": "lost" if at else "won"})

    return game([f"r{at}" for at in starts], ["walking"], [place(at) for at in range(RING)])


CARDS: dict[str, tuple[Callable[[], str], str]] = {
    "is it this one": (partial(hidden_card, 71, 70, 71, lambda card, k: card == k), "holds"),
    "is it lower": (partial(hidden_card, 100, 50, 100, lambda card, k: card < k), "holds"),
    "bits": (partial(hidden_card, 512, 9, 9, lambda card, k: card >> k & 1 == 1), "holds"),
    "bits, one question short": (partial(hidden_card, 600, 9, 10, lambda card, k: card >> k & 1 == 1), "fails"),
}
WALK = partial(ring, left=lambda at: at - 1, right=lambda at: at + 1)
ANYWHERE, SCATTERED = range(RING), [at for at in range(RING) if at * at % 7 < 2]
RINGS: dict[str, tuple[Callable[[], str], str, str]] = {
    "pass the top": (partial(WALK, ANYWHERE), "<<player>> F top", "holds"),
    "pass the top, from scattered places": (partial(WALK, SCATTERED), "<<player>> F top", "holds"),
    "pass the top, from every state": (partial(WALK, ANYWHERE), "AG (walking -> <<player>> F top)", "holds"),
    "stop at the top": (partial(WALK, SCATTERED), "<<player>> F won", "fails"),
    "avoid the top": (partial(WALK, range(1, RING)), "<<player>> G (!top & !lost)", "fails"),
    "stop at the top, with a wall": (
        partial(ring, ANYWHERE, left=lambda at: max(at - 1, 0), right=lambda at: at + 1), "<<player>> F won", "holds"),
    "pass the top again and again": (partial(WALK, ANYWHERE), "<<player>> G F top", "holds"),
}


def measure(session: Session) -> None:
    cards = [("hidden card", name, model, "<<player>> F won", verdict) for name, (model, verdict) in CARDS.items()]
    for group, name, model, formula, verdict in cards + [("blind walk", name, *rest) for name, rest in RINGS.items()]:
        if session.wants(instance := Instance(group, f"{group}: {name}", verdict)):
            session.amc(instance, ["check", str(session.write_input("observes.json", model())), "-e", formula])


def report(records: list[Record]) -> str:
    return table(["instance", "formula", "verdict", "time", "memory"], (
        [r.name, f"`{r.arguments[-1]}`", r.answer, cell(r), f"{r.mib:.0f} MiB"] for r in records))

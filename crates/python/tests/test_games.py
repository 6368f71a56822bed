"""Realisability and parity games."""

import re
from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree

import pytest

import amc

EXAMPLES = Path(__file__).parents[3] / "examples"
ARBITER = EXAMPLES / "arbiter.tlsf"
ECHO = "G (o <-> i)"


def test_only_a_mealy_controller_can_echo() -> None:
    mealy, moore = amc.realize(ECHO, ins=["i"]), amc.realize(ECHO, outs=["o"], moore=True)
    assert (mealy.verdict, moore.verdict) == ("realizable", "unrealizable") and mealy and not moore
    assert mealy.strategy is not None and mealy.strategy.is_controller
    assert moore.strategy is not None and not moore.strategy.is_controller
    assert amc.realize("[](i -> Xo)", ins=["i"], syntax="spot", strategy=False).strategy is None


def test_a_strategy_has_every_format() -> None:
    answer = amc.realize(ECHO, ins=["i"], outs=["o"])
    strategy = answer.strategy
    assert strategy is not None
    assert strategy.render("aiger").startswith("aag 1 1 0 1 0\n")
    assert strategy.binary_aiger().startswith(b"aig 1 1 0 1 0\n")
    assert strategy.render("hoa").startswith("HOA: v1") and strategy.render("dot").startswith("digraph")
    assert str(strategy) + "\n" == strategy.render("table")
    assert ElementTree.fromstring(strategy.render("svg")).tag.endswith("svg")
    assert strategy.render("svg") in (answer._repr_html_() or "")


def test_tlsf_takes_parameters_and_a_bus_delimiter() -> None:
    strategy = amc.realize(ARBITER, params={"n": 3}, bus_delimiter="_").strategy
    assert strategy is not None and "grant_2" in strategy.render("aiger")
    assert amc.realize(ARBITER.read_text(encoding="utf-8"))


def test_the_core_has_the_guarantees_as_written() -> None:
    answer = amc.realize(EXAMPLES / "door.tlsf", core=True)
    assert (answer.core, answer.minimal) == (["G (fire -> unlock)", "G (!badge -> !unlock)"], True)
    assert "(#3): G (!badge -> !unlock)" in (answer.explanation or "")
    assert amc.realize(ARBITER, core=True).core is None


def test_likely_mistakes_are_warnings() -> None:
    with pytest.warns(amc.InputWarning, match="whatever the controller does"):
        assert amc.realize("G i & F !i -> G o", ins=["i"])
    with pytest.warns(amc.InputWarning):
        assert not amc.parity("0 2 0 0; 0 1 0 0;")


def test_a_parity_game_is_solved_under_the_ids_of_its_text() -> None:
    game = "10 1 0 10,20; 20 2 1 10; 30 3 1 20,30;"
    answer = amc.parity(game)
    assert answer.verdict == "even" and answer and answer.solution is not None
    assert answer.solution.winners == {10: "even", 20: "even", 30: "odd"}
    assert answer.solution.choices == {10: 20, 30: 30}
    assert str(answer.solution) == "paritysol 3;\n10 0 20;\n20 0;\n30 1 30;"
    assert amc.parity(game, min_parity=True).verdict == "odd"
    assert amc.parity(EXAMPLES / "game.pg").agents == ["even", "odd"]


def test_a_limit_gives_unknown() -> None:
    assert amc.realize(ARBITER, params={"n": 300}, timeout=0).verdict == "unknown"
    ring = "".join(f"{v} {v} 0 {(v + 1) % 50_000};" for v in range(50_000))
    assert amc.parity(ring, timeout=0).verdict == "unknown"


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: amc.realize(ECHO), "`ins` or `outs`"),
        (lambda: amc.realize(ECHO, ins=["i"], outs=[]), "`o` is neither"),
        (lambda: amc.realize(ECHO, ins=["i"], params={"n": 1}), "no parameters"),
        (lambda: amc.realize(ARBITER, moore=True), "declares its own"),
        (lambda: amc.realize(ARBITER, params={"m": 1}), "`m`"),
        (lambda: amc.realize("arbiter.tlsf"), "pathlib.Path"),
        (lambda: amc.parity("game.pg"), "pathlib.Path"),
        (lambda: amc.parity("0 1 0 7;"), "<game>:1"),
    ],
)
def test_bad_input_names_its_cause(call: Callable[[], amc.Answer], words: str) -> None:
    with pytest.raises(amc.InputError, match=re.escape(words)):
        call()

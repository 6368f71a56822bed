"""The installed wheel, used as a Python programmer would use it."""

import doctest
import json
import re
import signal
import threading
import time
import warnings
from collections.abc import Callable
from importlib import metadata, resources
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pytest

import amc

ROOT = Path(__file__).parents[3]
EXAMPLES = ROOT / "examples"
PENNIES = "agents a, b; p: !<<a>> X same; q: !<<b>> X !same"


def pigeons(holes: int) -> str:
    """One pigeon more than holes: every proof by resolution is exponentially long."""
    birds = range(holes + 1)
    placed = [" | ".join(f"p{b}_{h}" for h in range(holes)) for b in birds]
    apart = [f"!p{a}_{h} | !p{b}_{h}" for h in range(holes) for b in birds for a in range(b)]
    return ";\n".join(placed + apart)


ENDLESS = pigeons(20)


def model_of(spec: str | Path) -> amc.Model:
    model = amc.synth(spec, threads=1).model
    assert model is not None
    return model


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("contract_*.amc")), ids=lambda path: path.stem)
def test_examples_get_their_verdict_and_models_pass_the_checker(path: Path) -> None:
    answer = amc.synth(path)
    assert path.read_text(encoding="utf-8").startswith(f"# expect: {answer.verdict}\n")
    assert bool(answer) == (answer.model is not None) == bool(amc.sat(path))
    if answer.model is not None:
        assert amc.check(answer.model, path)
        assert amc.check(answer.model.render("json"), path)


def test_options_act_as_the_statements_do() -> None:
    undecided = "!<<a>> X p & !<<a>> X !p"
    assert not amc.sat(undecided)
    assert amc.sat(undecided, agents=["a", "b"]).agents == ["a", "b"]
    assert amc.sat(undecided, agents=["a", "b"])
    assert amc.sat(PENNIES) and not amc.sat(PENNIES, turn_based=True)
    assert not amc.sat("<<1>> X p /\\ <<2>> X ~p", syntax="tatl")


def test_spots_syntax_is_read_by_every_question() -> None:
    assert not amc.sat("[]a && <>!a", syntax="spot")
    assert amc.valid("GFa", assume="FGa", syntax="spot")
    assert not amc.check(EXAMPLES / "train_gate.json", "[]!in_gate", syntax="spot")
    with pytest.warns(amc.InputWarning, match="next state"):
        assert amc.check(EXAMPLES / "train_gate.json", "[]!in_gate")


def test_a_claim_sees_the_assumed_lets_and_is_told_if_nothing_meets_them() -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert amc.valid("EF both", assume="let both = p & q; EX (p & q)")
    with pytest.warns(amc.InputWarning, match="assumptions cannot hold"):
        assert amc.valid("false", assume=EXAMPLES / "contract_in_turns.amc")


def test_a_core_and_its_explanation_name_the_requirements() -> None:
    answer = amc.sat(EXAMPLES / "contract_in_turns.amc", explain=True)
    assert (answer.core, answer.minimal) == (["start", "viable", "fair"], True)
    assert answer.explanation is not None and "alice_can" in answer.explanation


def test_the_smallest_model_is_proved_so() -> None:
    answer = amc.synth(EXAMPLES / "train_gate.amc", smallest=True)
    assert answer.model is not None and len(answer.model.states) == 2
    assert answer.minimal and answer.move_bound is not None


def test_a_countermodel_meets_the_assumption_and_fails_the_claim() -> None:
    assert amc.valid("<<a>> F p", assume="<<a>> X p").verdict == "valid"
    answer = amc.valid("<<a>> X p", assume="<<a>> F p")
    assert answer.verdict == "invalid" and not answer and answer.model is not None
    checked = amc.check(answer.model, "assumed: <<a>> F p; claimed: <<a>> X p")
    assert (checked.verdict, checked.requirements) == ("fails", {"assumed": True, "claimed": False})


def test_a_model_can_be_played() -> None:
    model = model_of(PENNIES)
    moves = model.moves(model.initial)
    for mine in moves["a"]:
        after = [model.successor(model.initial, {"a": mine, "b": yours}) for yours in moves["b"]]
        assert any("same" not in model.labels(state) for state in after)
    with pytest.raises(ValueError, match='the moves of "b" are'):
        model.successor(model.initial, {"a": moves["a"][0]})
    with pytest.raises(ValueError, match='no agent is named "c"'):
        model.successor(model.initial, {"a": moves["a"][0], "b": moves["b"][0], "c": "x"})
    with pytest.raises(KeyError, match="nowhere"):
        model.labels("nowhere")


def test_models_draw_themselves_and_names_stay_text() -> None:
    answer = amc.synth('"</script>&" & AX !"</script>&"')
    assert answer.model is not None
    picture = answer.model._repr_svg_()
    assert "</script>&" in ElementTree.fromstring(picture).itertext()
    assert picture in (answer._repr_html_() or "")
    assert amc.sat("p")._repr_html_() is None
    assert json.loads(answer.model.render("json"))["propositions"] == ["</script>&"]
    assert answer.model.render("html").count("</script>") == 2
    assert answer.model.render("dot").startswith("digraph")


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: amc.sat("p &\n& q"), amc.InputError, "<spec>:2:1"),
        (lambda: amc.sat(""), amc.InputError, "empty"),
        (lambda: amc.sat("contract.amc"), amc.InputError, "pathlib.Path"),
        (lambda: amc.sat(EXAMPLES / "absent.amc"), amc.InputError, "no such file"),
        (lambda: amc.sat(EXAMPLES), amc.InputError, "directory"),
        (lambda: amc.valid("p", assume="("), amc.InputError, "<assume>:1"),
        (lambda: amc.check("{}", "p"), amc.InputError, "<model>"),
        (lambda: amc.check(EXAMPLES / "train_gate.json", "in_gat"), amc.InputError, "in_gate"),
        (lambda: amc.sat("p", timeout=-1), ValueError, "timeout"),
        (lambda: amc.sat("p", threads=0), ValueError, "threads"),
    ],
)
def test_bad_input_names_its_cause(call: Callable[[], Any], error: type[Exception], words: str) -> None:
    with pytest.raises(error, match=re.escape(words)):
        call()


def test_likely_mistakes_are_python_warnings() -> None:
    with pytest.warns(amc.InputWarning, match="unused"):
        assert amc.sat("let unused = q; p")
    with warnings.catch_warnings(), pytest.raises(amc.InputWarning):
        warnings.simplefilter("error")
        amc.sat("let unused = q; p")


def test_deep_nesting_does_not_end_the_interpreter() -> None:
    assert amc.sat("(" * 10_000 + "p" + ")" * 10_000)


@pytest.mark.parametrize(("limit", "words"), [({"timeout": 0.1}, "time"), ({"memory": 1}, "memory")])
def test_a_limit_gives_an_unknown_that_is_neither_true_nor_false(limit: dict[str, Any], words: str) -> None:
    answer = amc.sat(ENDLESS, **limit)
    assert answer.verdict == "unknown" and words in (answer.reason or "")
    with pytest.raises(ValueError, match="unknown"):
        bool(answer)


def test_another_thread_runs_meanwhile_and_ctrl_c_ends_the_search() -> None:
    # A process that a shell starts in the background inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer can raise the signal only if the search has released the GIL.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    patience, start = 60, time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        amc.sat(ENDLESS, timeout=patience)
    while time.monotonic() - start < patience:
        used = time.process_time()
        time.sleep(0.2)
        if time.process_time() - used < 0.005:
            assert amc.sat("p")
            return
    pytest.fail("the search went on until its time limit")


def test_the_wheel_is_typed_and_has_one_version() -> None:
    assert resources.files(amc).joinpath("py.typed").is_file()
    assert amc.__version__ == metadata.version("amc")
    assert f'\nversion = "{amc.__version__}"\n' in (ROOT / "Cargo.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", ["python.md", "tutorial.md"])
def test_the_documented_sessions_are_true(page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "examples").symlink_to(EXAMPLES)
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    session = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    test = doctest.DocTestParser().get_doctest(session, {}, page, page, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert results.attempted > 0 and results.failed == 0


def test_ispl_is_checked_by_its_own_formulas_and_written() -> None:
    assert amc.check(ROOT / "examples" / "channel.ispl").verdict == "fails"
    assert amc.check(ROOT / "examples" / "channel.ispl", "AF received")
    model = amc.synth("<<a>> X p & <<a>> X !p").model
    assert model is not None and amc.check(model.render("ispl"))


def test_check_warns_about_the_model() -> None:
    model = """{"format": "amc-cgs", "version": 1, "agents": ["a"], "initial": "s",
        "states": [{"name": "s", "transitions": [{"to": "s"}, {"to": "s"}]}]}"""
    with pytest.warns(amc.InputWarning) as caught:
        assert amc.check(model, "AG !crash")
    dead_rule, no_state = (str(warning.message) for warning in caught)
    assert "can never apply" in dead_rule
    assert "`crash` labels no state" in no_state


def test_parameters_claims_and_comparisons() -> None:
    spec = "param n = 1; var t: 0..n; claim small: AG t < 2; claim natural: t >= 0"
    assert amc.valid(spec).requirements == {"small": True, "natural": True}
    assert amc.valid(spec, params={"n": 2}).requirements == {"small": False, "natural": True}
    assert amc.check(EXAMPLES / "asw.lcgs", "param k = 0; AG aborted + resolved <= k", params={"k": 1})
    with pytest.raises(amc.InputError, match="no parameter `m`"):
        amc.sat(spec, params={"m": 2})


def test_automata_incomplete_information_and_game_logic() -> None:
    handshake, automaton = EXAMPLES / "handshake.json", EXAMPLES / "served_again.json"
    assert amc.sat(automaton) and amc.check(handshake, automaton)
    assert amc.check(EXAMPLES / "blind_signer.json", "!<<alice>> (!asked U (signed | withdrawn & contacted))")
    answer = amc.check(handshake, EXAMPLES / "handshake.amc")
    assert answer.requirements == {"robust": True, "permissive": True, "reachable": False}
    for question in (amc.sat, amc.synth, amc.valid):
        with pytest.raises(amc.InputError, match="game logic"):
            question("exists<<a>> EF p")

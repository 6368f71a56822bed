"""Proofs, and the reasons that `valid` can give."""

from pathlib import Path

import pytest

import amc

EXAMPLES = Path(__file__).parents[3] / "examples"
CLASH = "agents a, b; keep: <<a>> G p; end: <<b>> F !p"
DESIGN = "agents a, b; now: <<a>> X p; other: AG q"


def test_a_proof_is_verified_against_its_specification_only(tmp_path: Path) -> None:
    proof = amc.sat(CLASH, proof=True).proof
    assert proof is not None
    (tmp_path / "clash.proof").write_text(proof, encoding="utf-8")
    assert amc.verify(CLASH, proof).verdict == "verified"
    assert amc.verify(CLASH + "; more: EF q", tmp_path / "clash.proof")
    rejected = amc.verify(CLASH.replace("<<b>>", "<<a>>"), proof)
    assert rejected.verdict == "rejected" and not rejected and rejected.reason
    assert rejected.line is not None and 1 <= rejected.line <= len(proof.splitlines())
    assert not amc.verify(CLASH, proof[: len(proof) // 2])


def test_there_is_a_proof_only_if_it_is_asked_for_and_there_is_no_model() -> None:
    assert amc.sat(CLASH).proof is None
    assert amc.sat("p", proof=True).proof is None
    assert amc.valid("p", proof=True).proof is None


def test_a_proof_rests_on_the_options_that_shape_the_specification() -> None:
    pennies = "!<<a>> X same; !<<b>> X !same"
    answer = amc.sat(pennies, agents=["a", "b"], turn_based=True, core=True, proof=True)
    assert answer.proof is not None and answer.core == ["#1", "#2"]
    assert amc.verify(pennies, answer.proof, agents=["a", "b"], turn_based=True)
    assert not amc.verify(pennies, answer.proof, agents=["a", "b"])


def test_validity_has_a_core_of_assumptions_an_explanation_and_a_proof() -> None:
    answer = amc.valid("<<a>> F p", assume=DESIGN, explain=True, proof=True)
    assert (answer.verdict, answer.core, answer.minimal) == ("valid", ["now"], True)
    assert answer.explanation and answer.proof is not None
    assert amc.verify("<<a>> F p", answer.proof, assume=DESIGN)
    assert not amc.verify("<<a>> F p", answer.proof, valid=True, agents=["a", "b"])

    plain = amc.valid("AG p -> AX p", core=True, proof=True)
    assert plain.core == [] and plain.explanation is None and plain.proof is not None
    assert amc.verify("AG p -> AX p", plain.proof, valid=True)
    assert not amc.verify("AG p -> AX p", plain.proof)


def test_the_smallest_countermodel_meets_its_lower_bound() -> None:
    answer = amc.valid("p -> AX p", smallest=True)
    assert answer.model is not None and len(answer.model.states) == 2
    assert (answer.minimal, answer.lower_bound) == (True, 2)
    assert amc.valid("p -> AX p").lower_bound is None


def test_a_file_name_is_not_taken_for_a_proof() -> None:
    with pytest.raises(amc.InputError, match=r"pathlib\.Path"):
        amc.verify(CLASH, "clash.proof")
    with pytest.raises(amc.InputError, match="no such file"):
        amc.verify(CLASH, EXAMPLES / "absent.proof")

"""Satisfiability, synthesis and model checking for the alternating-time mu-calculus, ATL and ATL*."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Literal, TypeAlias, final

__all__ = [
    "Answer",
    "InputError",
    "InputWarning",
    "Model",
    "SelfCheckError",
    "Solution",
    "Strategy",
    "__version__",
    "check",
    "parity",
    "realize",
    "sat",
    "synth",
    "valid",
    "verify",
]
__version__: str

# A `str` is the text itself; a path names a file.
_Input: TypeAlias = str | PathLike[str]
_Syntax: TypeAlias = Literal["amc", "tatl", "mlsolver", "spot"]

class InputError(ValueError): ...
class InputWarning(UserWarning): ...
class SelfCheckError(RuntimeError): ...

@final
class Model:
    @property
    def agents(self) -> list[str]: ...
    @property
    def states(self) -> list[str]: ...
    @property
    def initial(self) -> str: ...
    def labels(self, state: str) -> list[str]: ...
    def moves(self, state: str) -> dict[str, list[str]]: ...
    def successor(self, state: str, moves: Mapping[str, str]) -> str: ...
    def render(self, format: Literal["table", "json", "dot", "svg", "html", "ispl"]) -> str: ...
    def _repr_svg_(self) -> str: ...

@final
class Strategy:
    @property
    def is_controller(self) -> bool: ...
    def render(self, format: Literal["table", "aiger", "hoa", "dot", "svg"], *, timeout: float | None = None) -> str: ...
    def binary_aiger(self) -> bytes: ...
    def _repr_svg_(self) -> str | None: ...

@final
class Solution:
    @property
    def winners(self) -> dict[int, Literal["even", "odd"]]: ...
    @property
    def choices(self) -> dict[int, int]: ...

@final
class Answer:
    @property
    def verdict(
        self,
    ) -> Literal[
        "satisfiable",
        "unsatisfiable",
        "valid",
        "invalid",
        "holds",
        "fails",
        "verified",
        "rejected",
        "realizable",
        "unrealizable",
        "even",
        "odd",
        "unknown",
    ]: ...
    @property
    def reason(self) -> str | None: ...
    @property
    def agents(self) -> list[str]: ...
    @property
    def model(self) -> Model | None: ...
    @property
    def core(self) -> list[str] | None: ...
    @property
    def explanation(self) -> str | None: ...
    @property
    def minimal(self) -> bool | None: ...
    @property
    def move_bound(self) -> int | None: ...
    @property
    def lower_bound(self) -> int | None: ...
    @property
    def proof(self) -> str | None: ...
    @property
    def line(self) -> int | None: ...
    @property
    def strategy(self) -> Strategy | None: ...
    @property
    def solution(self) -> Solution | None: ...
    @property
    def requirements(self) -> dict[str, bool] | None: ...
    def __bool__(self) -> bool: ...
    def _repr_html_(self) -> str | None: ...

def sat(
    spec: _Input,
    *,
    core: bool = False,
    explain: bool = False,
    proof: bool = False,
    agents: Sequence[str] | None = None,
    turn_based: bool = False,
    params: Mapping[str, int] | None = None,
    syntax: _Syntax = "amc",
    timeout: float | None = None,
    memory: int | None = None,
    threads: int | None = None,
) -> Answer: ...
def synth(
    spec: _Input,
    *,
    smallest: bool = False,
    agents: Sequence[str] | None = None,
    turn_based: bool = False,
    params: Mapping[str, int] | None = None,
    syntax: _Syntax = "amc",
    timeout: float | None = None,
    memory: int | None = None,
    threads: int | None = None,
) -> Answer: ...
def valid(
    spec: _Input,
    *,
    assume: _Input | None = None,
    core: bool = False,
    explain: bool = False,
    proof: bool = False,
    smallest: bool = False,
    agents: Sequence[str] | None = None,
    turn_based: bool = False,
    params: Mapping[str, int] | None = None,
    syntax: _Syntax = "amc",
    timeout: float | None = None,
    memory: int | None = None,
    threads: int | None = None,
) -> Answer: ...
def verify(
    spec: _Input,
    proof: _Input,
    *,
    valid: bool = False,
    assume: _Input | None = None,
    agents: Sequence[str] | None = None,
    turn_based: bool = False,
    params: Mapping[str, int] | None = None,
    syntax: _Syntax = "amc",
    timeout: float | None = None,
    memory: int | None = None,
) -> Answer: ...
def realize(
    spec: _Input,
    *,
    ins: Sequence[str] | None = None,
    outs: Sequence[str] | None = None,
    moore: bool = False,
    syntax: Literal["amc", "spot"] = "amc",
    params: Mapping[str, int] | None = None,
    bus_delimiter: str | None = None,
    core: bool = False,
    strategy: bool = True,
    timeout: float | None = None,
    memory: int | None = None,
) -> Answer: ...
def parity(
    game: _Input,
    *,
    min_parity: bool = False,
    timeout: float | None = None,
    memory: int | None = None,
) -> Answer: ...
def check(
    model: Model | _Input,
    spec: _Input | None = None,
    *,
    params: Mapping[str, int] | None = None,
    syntax: _Syntax = "amc",
    timeout: float | None = None,
    memory: int | None = None,
) -> Answer: ...

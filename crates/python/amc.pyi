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
    "__version__",
    "check",
    "sat",
    "synth",
    "valid",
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
    def render(self, format: Literal["table", "json", "dot", "svg", "html"]) -> str: ...
    def _repr_svg_(self) -> str: ...

@final
class Answer:
    @property
    def verdict(
        self,
    ) -> Literal["satisfiable", "unsatisfiable", "valid", "invalid", "holds", "fails", "unknown"]: ...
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
    def requirements(self) -> dict[str, bool] | None: ...
    def __bool__(self) -> bool: ...
    def _repr_html_(self) -> str | None: ...

def sat(
    spec: _Input,
    *,
    core: bool = False,
    explain: bool = False,
    agents: Sequence[str] | None = None,
    turn_based: bool = False,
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
    syntax: _Syntax = "amc",
    timeout: float | None = None,
    memory: int | None = None,
    threads: int | None = None,
) -> Answer: ...
def valid(
    spec: _Input,
    *,
    assume: _Input | None = None,
    agents: Sequence[str] | None = None,
    turn_based: bool = False,
    syntax: _Syntax = "amc",
    timeout: float | None = None,
    memory: int | None = None,
    threads: int | None = None,
) -> Answer: ...
def check(
    model: Model | _Input,
    spec: _Input,
    *,
    syntax: _Syntax = "amc",
    timeout: float | None = None,
    memory: int | None = None,
) -> Answer: ...

"""The families' specifications in the syntax of the peers.

This reads only as much of the language as the families use. Everything is written in full
parentheses, since each peer has its own precedence.
"""
import re
import sys
from dataclasses import dataclass

TOKEN = re.compile(r"<<[\w,]*>>|<->|->|<>|\[\]|\w+|\S")
BINARY = ["<->", "->", "|", "&", "U"]
sys.setrecursionlimit(20_000)


@dataclass(frozen=True)
class Formula:
    """An operator over its parts; `name` holds a proposition, a variable or a coalition."""
    operator: str
    parts: tuple["Formula", ...] = ()
    name: str = ""


TRUE = Formula("true")


class Specification:
    def __init__(self, text: str) -> None:
        self.agents: list[str] = []
        self.requirements: list[Formula] = []
        self.names: dict[str, Formula] = {}
        for statement in filter(str.strip, text.split(";")):
            self.tokens = TOKEN.findall(statement)[::-1]
            if self.take("agents"):
                self.agents = self.tokens[::-2]
            elif self.take("let"):
                name, _ = self.tokens.pop(), self.tokens.pop()
                self.names[name] = self.binary(0)
            else:
                self.requirements.append(self.binary(0))
                assert not self.tokens, statement

    def take(self, token: str) -> bool:
        return self.tokens[-1:] == [token] and bool(self.tokens.pop())

    def binary(self, level: int) -> Formula:
        if level == len(BINARY):
            return self.unary()
        parts = [self.binary(level + 1)]
        while self.take(BINARY[level]):
            parts.append(self.binary(level + 1))
        assert len(parts) <= 2 or BINARY[level] in "&|"
        return parts[0] if len(parts) == 1 else Formula(BINARY[level], tuple(parts))

    def unary(self) -> Formula:
        token = self.tokens.pop()
        if token == "(":
            inner = self.binary(0)
            self.tokens.pop()
            return inner
        if token in ("mu", "nu"):
            name, _ = self.tokens.pop(), self.tokens.pop()
            self.names[name] = Formula("variable", name=name)
            return Formula(token, (self.binary(0),), name)
        if token.startswith("<<"):
            return Formula("can", (self.unary(),), token[2:-2])
        if re.fullmatch(r"[AEXFG]+|!|<>|\[\]", token):
            formula = self.unary()
            for operator in reversed({"<>": "EX", "[]": "AX"}.get(token, token)):
                formula = Formula(operator, (formula,))
            return formula
        return Formula(token) if token in ("true", "false") else self.names.get(token, Formula("atom", name=token))


def folded(f: Formula) -> Formula:
    """Without the uses of `true` that a peer with no constants would have to pay for."""
    parts = tuple(map(folded, f.parts))
    if f.operator in ("<->", "A", "G") and parts[-1] == TRUE:
        return parts[0]
    return Formula(f.operator, parts, f.name)


def tatl(text: str) -> str:
    """TATL has no constants, numbers its agents, and knows only those that the formula mentions."""
    spec = Specification(text)
    number = {agent: str(i + 1) for i, agent in enumerate(spec.agents)}
    mentioned: set[str] = set()
    words = {"&": "/\\", "|": "\\/", "!": "~", "A": "<<>>", "E": "[[]]"}

    def show(f: Formula) -> str:
        parts, word = [show(part) for part in f.parts], words.get(f.operator, f.operator)
        if f.operator == "can":
            mentioned.update(f.name.split(","))
            word = "<<" + ",".join(number[agent] for agent in f.name.split(",")) + ">>"
        if not parts:
            return {"true": "(t \\/ ~t)", "false": "(t /\\ ~t)"}.get(f.operator, f.name)
        return f"({word} {parts[0]})" if len(parts) == 1 else "(" + f" {word} ".join(parts) + ")"

    shown = [show(f) for f in map(folded, spec.requirements) if f != TRUE]
    if idle := [number[agent] for agent in spec.agents if agent not in mentioned]:
        shown.append(f"(<<{','.join(idle)}>> X (t \\/ ~t))")
    return " /\\ ".join(shown)


def mlsolver(text: str, mu_calculus: bool) -> str:
    """As CTL*, or as a formula of MLSolver's mu-calculus with its dead ends ruled out."""
    words = {"->": "==>", "<->": "<==>", "true": "tt", "false": "ff"}
    fresh = iter(range(len(text)))

    def quantified(quantifier: str, path: Formula) -> str:
        step, inner, z = "[]" if quantifier == "A" else "<>", show(path.parts[0]), f"Z{next(fresh)}"
        return {"X": f"({step}{inner})", "G": f"(nu {z}.({inner} & {step}{z}))",
                "F": f"(mu {z}.({inner} | {step}{z}))"}[path.operator]

    def show(f: Formula) -> str:
        if mu_calculus and f.operator in ("A", "E"):
            return quantified(f.operator, f.parts[0])
        parts, word = [show(part) for part in f.parts], words.get(f.operator, f.operator)
        if f.operator in ("mu", "nu"):
            word = f"{word} V{f.name}."
        if not parts:
            return f"V{f.name}" if f.operator == "variable" else f.name or word
        return f"({word} {parts[0]})" if len(parts) == 1 else "(" + f" {word} ".join(parts) + ")"

    serial = ["(nu Z.(<>tt & []Z))"] if mu_calculus else []
    return " & ".join([show(f) for f in Specification(text).requirements] + serial)


def aalta(text: str) -> str:
    """A formula of the LTL collection, on one line and with Aalta's arrows."""
    return " ".join(text.replace("=>", "->").split()) + "\n"


def cegarbox(text: str) -> str:
    """A modal formula. K's worlds are the states marked `w`, and S4's box is `AG`."""
    words = {"->": "=>", "<->": "<=>", "!": "~"}

    def show(f: Formula) -> str:
        if f.operator in ("A", "E"):
            inner = f.parts[0].parts[0]
            if f.parts[0].operator == "X":
                inner = Formula("&", inner.parts[1:])
            return f"({'[]' if f.operator == 'A' else '<>'}{show(inner)})"
        parts, word = [show(part) for part in f.parts], words.get(f.operator, f.operator)
        if not parts:
            return f.name or f"${word}"
        return f"(~{parts[0]})" if f.operator == "!" else "(" + f" {word} ".join(parts) + ")"

    return " & ".join(map(show, Specification(text).requirements)) + "\n"

"""What all suites share: the options, running a tool on an instance, and the raw results."""
import json
import os
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path

from families import Family
from measure import Limits, Run, run

AMC = "amc"


@dataclass(frozen=True)
class Instance:
    group: str
    name: str
    expected: str | None = None


@dataclass
class Record:
    """One tool on one instance. The outcome is solved, wrong, timeout, memory, error or skipped."""
    group: str
    name: str
    tool: str
    outcome: str
    answer: str = ""
    seconds: float = 0
    cpu_seconds: float = 0
    mib: float = 0
    arguments: list[str] = field(default_factory=list)

    @property
    def solved(self) -> bool:
        return self.outcome == "solved"


Reader = Callable[[Run], str | None]


def answers(pattern: str, meanings: dict[str, str] | None = None) -> Reader:
    """Finds the answer as the pattern's group, in the words of `meanings` if given."""
    def read(result: Run) -> str | None:
        found = re.search(pattern, result.output, re.MULTILINE) if result.status == 0 else None
        return None if found is None else meanings[found[1]] if meanings else found[1]
    return read


AMC_VERDICT = answers(r"^((?:un)?(?:satisfiable|realizable)|holds|fails|even|odd)$")


@dataclass
class Session:
    binaries: dict[str, Path]
    out: Path
    corpus: Path | None
    games: Path | None
    generators: Path | None
    seconds: float
    mib: int
    threads: int
    quick: bool
    only: str
    records: list[Record] = field(default_factory=list)
    # A list of TLSF files, and the directory that its paths start from.
    syntcomp: tuple[Path, Path] | None = None

    def wants(self, instance: Instance) -> bool:
        return re.search(self.only, instance.name) is not None

    def input_path(self, name: str) -> Path:
        path = self.out / "inputs" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def write_input(self, name: str, text: str) -> Path:
        path = self.input_path(name)
        path.write_text(text)
        return path

    def growing(self, name: str, family: Family) -> Iterator[tuple[Instance, Path]]:
        """The wanted instances of a family, each with its file."""
        for n in family.sizes:
            if self.wants(instance := Instance(name, f"{name} {n}", family.verdict)):
                yield instance, self.write_input(f"{name}_{n}.amc", family.text(n))

    def is_given_up(self, instance: Instance, tool: str) -> bool:
        """With `--quick`, whether the tool has reached a limit on the instance's family."""
        return self.quick and any(
            (r.group, r.tool) == (instance.group, tool) and r.outcome in ("timeout", "memory") for r in self.records)

    def sat_unless_given_up(self, instance: Instance, path: Path) -> None:
        if self.is_given_up(instance, AMC):
            self.skip(instance, AMC)
        else:
            self.amc(instance, ["sat", str(path)])

    def corpus_rows(self, name: str) -> tuple[Path, list[dict[str, str]]]:
        """A corpus's directory and the rows of its `expected.tsv`; none without `--corpus`."""
        if self.corpus is None:
            return Path(), []
        head, *rows = (line.split("\t") for line in (self.corpus / name / "expected.tsv").read_text().splitlines())
        return self.corpus / name, [dict(zip(head, row)) for row in rows]

    def amc(self, instance: Instance, arguments: list[str], threads: int | None = None, tool: str = AMC,
            read: Reader = AMC_VERDICT) -> Record:
        threads = threads or self.threads
        command = [str(self.binaries[AMC]), *arguments, "--threads", str(threads)]
        record = self.judge(instance, tool, run(command, self.limits(threads)), read)
        record.arguments = arguments
        return record

    def peer(self, instance: Instance, peer: str, arguments: list[str], read: Reader, stdin: Path | None = None,
             tool: str | None = None) -> Record:
        result = run([str(self.binaries[peer]), *arguments], self.limits(1), stdin)
        return self.judge(instance, tool or peer, result, read)

    def skip(self, instance: Instance, tool: str) -> None:
        self.records.append(Record(instance.group, instance.name, tool, "skipped"))

    def limits(self, threads: int) -> Limits:
        return Limits(self.seconds, self.mib, frozenset(sorted(os.sched_getaffinity(0))[-threads:]))

    def judge(self, instance: Instance, tool: str, result: Run, read: Reader) -> Record:
        outcome: str
        if result.limit:
            outcome, answer = result.limit, ""
        elif (found := read(result)) is None:
            outcome, answer = "error", f"exit {result.status}: " + " ".join(result.output.split())[:160]
        else:
            outcome, answer = "solved" if instance.expected in (None, found) else "wrong", found
        record = Record(instance.group, instance.name, tool, outcome, answer, result.seconds, result.cpu_seconds,
                        result.mib)
        self.records.append(record)
        print(f"{instance.name:44} {tool:12} {outcome:8} {result.seconds:8.4f} s {result.cpu_seconds:7.3f} s cpu"
              f" {result.mib:7.1f} MiB", file=sys.stderr)
        return record

    def save(self, suite: str) -> None:
        settings = (f"{self.seconds:g} s and {self.mib} MiB an instance; amc with `--threads {self.threads}` unless"
                    " stated, peers on one core." + (f" Only instances that match `{self.only}`." if self.only else ""))
        rows = [{"settings": settings}, *map(asdict, self.records)]
        (self.out / f"{suite}.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))

    def load(self, suite: str) -> tuple[str, list[Record]]:
        """The settings and the records of the suite's last run, if there was one."""
        path = self.out / f"{suite}.jsonl"
        if not path.exists():
            return "", []
        head, *rows = map(json.loads, path.read_text().splitlines())
        return head["settings"], [Record(**row) for row in rows]

#!/usr/bin/env python3
"""Benchmarks amc beside its peers, checks every verdict, and prints Markdown.

Progress goes to standard error. The output directory gets the report, each suite's raw results as
JSON lines, and cactus plots. The exit status is 1 if amc gave a wrong answer.
"""
import argparse
import os
import subprocess
import sys
from pathlib import Path

from cactus import cactus
from session import AMC, Record, Session
from suites import (cgaal, ispl, literature, ltl, observes, parity, proofs, protocols, satisfiability, scaling, threads,
                    tlsf)
from tables import best_peer, faults, grouped

ROOT = Path(__file__).resolve().parent.parent
SUITES = {"protocols": protocols, "literature": literature, "families": satisfiability, "proofs": proofs, "ltl": ltl,
          "tlsf": tlsf, "parity": parity, "cgaal": cgaal, "ispl": ispl, "observes": observes,
          "scaling": scaling, "threads": threads}
PLOTTED = ("families", "ltl", "tlsf", "cgaal", "ispl")
PEERS = ("TATL", "MLSolver", "Aalta", "CEGARBox", "Oink", "CGAAL", "MCMAS", "ltlsynt", "tlsf2ltl", "tlsfinfo")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)} (default: all)")
    add("--amc", type=Path, metavar="FILE", help="the binary to measure (default: make a release build)")
    for peer in PEERS:
        add(f"--{peer.lower()}", type=Path, metavar="FILE", help=f"{peer}'s binary")
    add("--peers", type=Path, metavar="DIR", help="holds peers' binaries, named as their options are")
    add("--corpus", type=Path, metavar="DIR", help="holds ltl, tlsf, parity, cgaal and ispl, each with an expected.tsv")
    add("--games", type=Path, metavar="DIR", help="more parity games: its *.pg files of 1 MB or more")
    add("--generators", type=Path, metavar="DIR", help="holds Oink's worst-case generators, counter_* and tc*")
    add("--syntcomp", type=Path, nargs=2, metavar=("LIST", "DIR"), help="more TLSF files: a table, and where they are")
    add("--quick", action="store_true",
        help="stop a tool on a family at its first time-out, and skip CGAAL and MCMAS on their recorded time-outs")
    add("--only", default="", metavar="REGEX", help="only the instances whose names match")
    add("--timeout", type=float, default=10, metavar="SECONDS", help="for each run (default: 10)")
    add("--memory", type=int, default=2048, metavar="MIB", help="resident, for each run (default: 2048)")
    add("--threads", type=int, default=1, metavar="N", help="threads and cores for amc (default: 1)")
    add("--out", type=Path, default=ROOT / "target" / "bench", metavar="DIR", help="(default: target/bench)")
    add("--report-only", action="store_true", help="run nothing; report the results kept in the output directory")
    options = parser.parse_args()
    if unknown := set(options.suites) - set(SUITES):
        parser.error(f"no suite {min(unknown)}; there are {', '.join(SUITES)}")
    for name, path in vars(options).items():
        if isinstance(path, Path) and name != "out" and not path.exists():
            parser.error(f"--{name}: {path} does not exist")
    return options


def find_binaries(options: argparse.Namespace) -> dict[str, Path]:
    if options.amc is None and not options.report_only:
        subprocess.run(["cargo", "build", "--release", "-p", "amc-cli"], cwd=ROOT, check=True)
    found = {AMC: options.amc or ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "amc"}
    for peer in PEERS:
        path = getattr(options, peer.lower()) or options.peers and options.peers / peer.lower()
        if path and path.exists():
            found[peer] = path
    return {tool: path.resolve() for tool, path in found.items()}


def plot(suite: str, records: list[Record]) -> str:
    times = {tool: [r.seconds for r in runs if r.solved] for tool, runs in grouped(records, lambda r: r.tool).items()}
    if len(times) > 2:
        times["the better peer"] = [r.seconds for r in best_peer(records).values()]
    count = sum(r.tool == AMC for r in records)
    return cactus(f"Time for each instance: {suite} ({count})", times, count)


def main() -> int:
    options = parse_arguments()
    corpus, games, generators = (p and p.resolve() for p in (options.corpus, options.games, options.generators))
    session = Session(find_binaries(options), options.out.resolve(), corpus, games, generators, options.timeout,
                      options.memory, options.threads, options.quick, options.only)
    session.syntcomp = options.syntcomp and (options.syntcomp[0].resolve(), options.syntcomp[1].resolve())
    session.out.mkdir(parents=True, exist_ok=True)
    # Aalta leaves a file where it runs.
    os.chdir(session.out)
    report, wrong = "", False
    for name, suite in SUITES.items():
        chosen = name in (options.suites or SUITES)
        if chosen and not options.report_only:
            session.records = []
            suite.measure(session)
            session.save(name)
        settings, records = session.load(name)
        body = f"{settings}\n\n{suite.report(records)}{faults(records)}" if records else "Nothing was run.\n\n"
        report += f"## {name}\n\n{body}"
        if records and name in PLOTTED:
            (session.out / f"{name}.svg").write_text(plot(name, records))
        if chosen:
            print(f"## {name}\n\n{body}", end="", flush=True)
            wrong |= any(r.tool.startswith(AMC) and r.outcome == "wrong" for r in records)
    (session.out / "report.md").write_text(report)
    return int(wrong)


if __name__ == "__main__":
    sys.exit(main())

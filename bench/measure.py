"""Runs one command under limits, and measures its time and peak memory. Linux only.

A child of this process would report our own memory as its peak, and starting it would cost more
than a short run takes. So a small shell forks the child and leaves it to us; the child waits at a
gate until the clock starts.
"""
import ctypes
import os
import select
import shutil
import signal
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

PR_SET_CHILD_SUBREAPER = 36
GATE = 'exec 3<&0; input=$1; shift; (read -r _ <&3 && exec "$@" <"$input" >&2 3<&-) & echo $!'
POLL_SECONDS = 0.02
# A short run is repeated until either of these is reached, and the median counts.
REPEAT_SECONDS, REPEAT_COUNT = 0.2, 9


@dataclass(frozen=True)
class Limits:
    seconds: float
    mib: int
    cores: frozenset[int]


@dataclass(frozen=True)
class Run:
    limit: Literal["timeout", "memory"] | None
    status: int
    output: str
    seconds: float
    cpu_seconds: float
    mib: float


def run_once(command: list[str], limits: Limits, stdin: Path | None = None) -> Run:
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    shell = [shutil.which("dash") or "sh", "-c", GATE, "sh", str(stdin or os.devnull), *command]
    with tempfile.TemporaryFile() as output, subprocess.Popen(
            shell, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=output, bufsize=0) as starter:
        assert starter.stdin and starter.stdout
        pid = int(starter.stdout.readline())
        starter.wait()
        os.sched_setaffinity(pid, limits.cores)
        handle = os.pidfd_open(pid)
        try:
            start = time.perf_counter()
            starter.stdin.write(b"\n")
            limit = watch(pid, handle, start + limits.seconds, limits.mib)
            seconds = time.perf_counter() - start
        finally:
            os.kill(pid, signal.SIGKILL)
            _, status, usage = os.wait4(pid, 0)
            os.close(handle)
        output.seek(0)
        text = output.read(1 << 20).decode(errors="replace")
    mib = usage.ru_maxrss / 1024
    limit = limit or ("memory" if mib > limits.mib else None)
    return Run(limit, os.waitstatus_to_exitcode(status), text, seconds, usage.ru_utime + usage.ru_stime, mib)


def watch(pid: int, handle: int, deadline: float, mib: int) -> Literal["timeout", "memory"] | None:
    """Waits for the process to end or to pass a limit. Memory is resident, not reserved, memory."""
    while (left := deadline - time.perf_counter()) > 0:
        if select.select([handle], [], [], min(left, POLL_SECONDS))[0]:
            return None
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        if pages * os.sysconf("SC_PAGE_SIZE") > mib << 20:
            return "memory"
    return "timeout"


def run(command: list[str], limits: Limits, stdin: Path | None = None) -> Run:
    """Like `run_once`, with the median times of several runs if one is short."""
    runs = [run_once(command, limits, stdin)]
    while not runs[-1].limit and len(runs) < REPEAT_COUNT and sum(r.seconds for r in runs) < REPEAT_SECONDS:
        runs.append(run_once(command, limits, stdin))
    return replace(runs[-1], seconds=statistics.median(r.seconds for r in runs),
                   cpu_seconds=statistics.median(r.cpu_seconds for r in runs))

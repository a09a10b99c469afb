#!/usr/bin/env python3
"""Print how much of a run is serial, and how long its longest chain of work is. Needs NumPy, Linux and two cores.

The serial share is by Amdahl's law, from the times on one thread and on two.

For the chain, 32 threads share one core, so that all which have work go on at one pace. With a core for each, a short
interval would have taken as long as its busiest thread ran. The sum of that is the estimate. It is too high where
threads wait for their turn, and too low where the chain passes from one thread to another within an interval.
"""

import argparse
import os
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from measure_scaling import ROOT, WITHIN, write_ring

THREADS = 32
# In seconds. Each thread should get a turn in every interval.
INTERVAL = 0.1


def seconds_on(threads: int, command: list[str]) -> float:
    """The lesser of two runs."""

    def once() -> float:
        start = time.perf_counter()
        subprocess.run([*command, "--threads", str(threads)], check=True)
        return time.perf_counter() - start

    return min(once(), once())


def thread_times(process: int) -> dict[str, int]:
    """For how many nanoseconds each thread has run."""
    times = {}
    # A thread, or the whole process, may end at any moment.
    with suppress(OSError, IndexError):
        for task in Path(f"/proc/{process}/task").iterdir():
            times[task.name] = int((task / "schedstat").read_text().split()[0])
    return times


def chain_share(command: list[str]) -> float:
    core = str(min(os.sched_getaffinity(0)))
    chain, total = 0, 0
    before: dict[str, int] = {}
    with subprocess.Popen(["taskset", "--cpu-list", core, *command, "--threads", str(THREADS)]) as process:
        while process.poll() is None:
            time.sleep(INTERVAL)
            now = thread_times(process.pid)
            steps = [nanoseconds - before.get(thread, 0) for thread, nanoseconds in now.items()]
            chain, total, before = chain + max(steps, default=0), total + sum(steps), before | now
    if process.returncode != 0:
        raise SystemExit(f"{command} has failed")
    return chain / total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--tetcham", type=Path, default=ROOT / "target/release/tetcham")
    tetcham = parser.parse_args().tetcham.resolve()
    print("| Run | Seconds on one thread | Speed-up on two | Serial share | Longest chain |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        ring, bracket = f"{folder}/ring.stl", str(ROOT / "datasets/bracket.stl")
        write_ring(Path(ring), 100_000)
        runs = {
            "Ring of 100,000 triangles": [ring],
            "The same, `--tolerance 0.1%`": [ring, *WITHIN],
            "Bracket, `--max-edge 0.77`": [bracket, "--max-edge", "0.77"],
            "Bracket, `--max-edge 0.45`": [bracket, "--max-edge", "0.45"],
        }
        for name, arguments in runs.items():
            command = [str(tetcham), "mesh", *arguments, "--quiet", "-o", f"{folder}/mesh.vtu"]
            one, two = seconds_on(1, command), seconds_on(2, command)
            figures = f"{one:.1f} | {one / two:.2f} | {2 * two / one - 1:.0%} | {chain_share(command):.0%}"
            print(f"| {name} | {figures} |", flush=True)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Measures gsac's speed and memory against its targets. Needs Linux, GNU time and Icarus.

Each figure is a ratio of medians from one run in which gsac and its peer take turns.
"""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import by_hand
import harness
from lsp_client import DOCUMENT, Client, position
from shapes import ladder, with_data, with_every_form

SMALL, LARGE = 10_000, 100_000
ROUNDS = 21
EDITS = 200
SESSION_EDITS = 10_000
SCREEN_LINES = 60

Command = Sequence[str | Path]


def timed(action: Callable[[], object]) -> float:
    """Milliseconds."""
    start = time.perf_counter()
    action()
    return 1000 * (time.perf_counter() - start)


def execute(command: Command, source: Path | None = None) -> None:
    with open(source or os.devnull, "rb") as standard_input:
        environment = {**os.environ, "LC_ALL": "C"}
        subprocess.run(
            command,
            stdin=standard_input,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=environment,
            check=True,
        )


def medians(rounds: int, *actions: Callable[[], object]) -> list[float]:
    samples = [[timed(action) for action in actions] for _ in range(rounds)]
    return [statistics.median(times) for times in zip(*samples, strict=True)]


def peak_memory(command: Command, source: Path) -> int:
    """Bytes. A child of this large process would inherit its peak, hence GNU time."""
    report = source.with_suffix(".peak")
    execute(["time", "-f", "%M", "-o", report, *command], source)
    return 1024 * int(report.read_text())


class Targets:
    def __init__(self) -> None:
        self.missed: list[str] = []
        harness.print_header("Measure", "Figures", "Ratio", "Target")

    def ratio(self, measure: str, one: float, other: float, unit: str, target: str) -> None:
        ratio = one / other
        relation, bound = target.split()
        if (ratio > float(bound)) if relation == "≤" else (ratio < float(bound)):
            self.missed.append(f"{measure}: {ratio:.2f}, against {target}")
        harness.print_row(measure, f"{one:.1f} / {other:.1f} {unit}", f"{ratio:.2f}", target)

    def memory(self, measure: str, one: int, other: int, target: str) -> None:
        self.ratio(measure, one / 1e6, other / 1e6, "MB", target)


class Typist:
    """Misspells a microoperation in the middle of a file and mends it, by turns."""

    def __init__(self, binary: Path, source: Path) -> None:
        text = source.read_text()
        lines = text.splitlines()
        vertices = [number for number, line in enumerate(lines) if re.match(r"\w+: y", line)]
        self.line = vertices[len(vertices) // 2]
        self.column = lines[self.line].index("y")
        self.is_broken = False
        self.client = Client(binary)
        self.client.open(text)

    def type(self) -> None:
        self.is_broken = not self.is_broken
        letter = "q" if self.is_broken else "y"
        found = self.client.edit(self.line, self.column, self.column + 1, letter)
        if any(diagnostic["severity"] == 1 for diagnostic in found) != self.is_broken:
            sys.exit("the server's diagnostics do not follow the edit")

    def ask(self, method: str, params: dict[str, object]) -> None:
        if not self.client.request(f"textDocument/{method}", {**DOCUMENT, **params}):
            sys.exit(f"the server has no answer to {method}")

    def hints(self) -> None:
        screen = {"start": position(self.line, 0), "end": position(self.line + SCREEN_LINES, 0)}
        self.ask("inlayHint", {"range": screen})

    def hover(self) -> None:
        self.ask("hover", {"position": position(self.line, 0)})

    def complete(self) -> None:
        self.ask("completion", {"position": position(self.line, self.column)})

    def type_and_look(self) -> None:
        self.type()
        self.hints()


def against_peers(targets: Targets, binary: Path, rounds: int, small: Path, large: Path) -> None:
    mixed = large.with_name("mixed.gsa")
    mixed.write_text(with_every_form(large.read_text()))
    data = large.with_name("data.gsa")
    data.write_text(with_data(large.read_text()))
    for source, name in [
        (large, "100,000 vertices"),
        (mixed, "the same with every form"),
        (data, "the same with a transfer or a comparison in every statement"),
    ]:
        check, count = medians(
            rounds,
            partial(execute, [binary, "check", source]),
            partial(execute, ["wc", "-w", source]),
        )
        targets.ratio(f"`check` / `wc -w`, {name}", check, count, "ms", "≤ 7")
    verilog = small.with_suffix(".v")
    verilog.write_text(by_hand.binary_case(by_hand.parse(small.read_text())))
    icarus, check = medians(
        rounds,
        partial(execute, ["iverilog", "-tnull", verilog]),
        partial(execute, [binary, "check", small]),
    )
    targets.ratio("`iverilog -tnull` / `check`, 10,000 vertices", icarus, check, "ms", "≥ 15")
    peak = peak_memory([binary, "check", large], large)
    targets.memory("`check` memory / file, 100,000 vertices", peak, large.stat().st_size, "≤ 40")


def scaling(targets: Targets, binary: Path, rounds: int, small: Path, large: Path) -> None:
    for words in ["check", "fmt", "synth --emit verilog"]:
        command: Command = [binary, *words.split(), "-"]
        slow, quick = medians(
            rounds, partial(execute, command, large), partial(execute, command, small)
        )
        targets.ratio(f"`{words}` time, ten times the input", slow, quick, "ms", "≤ 13")
        more, less = peak_memory(command, large), peak_memory(command, small)
        targets.memory(f"`{words}` memory, ten times the input", more, less, "≤ 13")
    typists = [Typist(binary, source) for source in (large, small)]
    slow, quick = medians(rounds, *(typist.type_and_look for typist in typists))
    targets.ratio(
        "server time for an edit and hints, ten times the input", slow, quick, "ms", "≤ 13"
    )
    more, less = (typist.client.memory("VmHWM") for typist in typists)
    targets.memory("server memory, ten times the input", more, less, "≤ 13")
    for typist in typists:
        typist.client.close()


def corners(targets: Targets, binary: Path, rounds: int, large: Path) -> None:
    steep = large.with_name("ladder.gsa")
    steep.write_text(ladder())
    cases: list[tuple[str, Command, str]] = [
        ("HTML report of the ladder", ["synth", steep, "--emit", "html"], "≤ 10"),
        ("`compare` of the ladder", ["compare", steep], "≤ 10"),
        ("`compare`, 100,000 vertices", ["compare", large], "≤ 20"),
    ]
    commands: list[Command] = [["synth", large, "--emit", "verilog"], *(it[1] for it in cases)]
    verilog, *times = medians(rounds, *(partial(execute, [binary, *it]) for it in commands))
    for (name, _, target), taken in zip(cases, times, strict=True):
        targets.ratio(f"{name} / Verilog of 100,000 vertices", taken, verilog, "ms", target)


def editing(targets: Targets, binary: Path, source: Path) -> None:
    typist = Typist(binary, source)
    actions: dict[str, Callable[[], object]] = {
        "a fresh `check`": partial(execute, [binary, "check", source]),
        "edit to diagnostics": typist.type,
        "hints for a screen, first after an edit": typist.hints,
        "hover": typist.hover,
        "completion": typist.complete,
    }
    rounds = [[timed(action) for action in actions.values()] for _ in range(EDITS)]
    times = list(zip(*rounds, strict=True))
    check, edit = (statistics.median(samples) for samples in times[:2])
    targets.ratio("edit to diagnostics / `check`, 10,000 vertices", edit, check, "ms", "≤ 1.5")

    resident = []
    for _ in range(SESSION_EDITS):
        typist.type_and_look()
        resident.append(typist.client.memory("VmRSS"))
    typist.client.close()
    tenth = SESSION_EDITS // 10
    late, early = (int(statistics.median(part)) for part in (resident[-tenth:], resident[:tenth]))
    targets.memory("server memory, last / first 1,000 of 10,000 edits", late, early, "≤ 1.1")

    harness.print_header("On 10,000 vertices", "p50", "p95")
    for name, samples in zip(actions, times, strict=True):
        cuts = statistics.quantiles(samples, n=20)
        harness.print_row(name, f"{cuts[9]:.1f} ms", f"{cuts[18]:.1f} ms")


def main() -> None:
    parser = harness.binary_parser(__doc__)
    parser.add_argument(
        "--rounds", type=int, default=ROUNDS, help=f"runs of each command (default: {ROUNDS})"
    )
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    bench = harness.Bench.of(options)
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.gsa"), Path(folder, "large.gsa")
        for path, vertices in [(small, SMALL), (large, LARGE)]:
            path.write_text(bench.workloads(vertices)[0])
        targets = Targets()
        against_peers(targets, bench.binary, options.rounds, small, large)
        scaling(targets, bench.binary, options.rounds, small, large)
        corners(targets, bench.binary, options.rounds, large)
        editing(targets, bench.binary, small)
    harness.conclude(targets.missed)


if __name__ == "__main__":
    main()

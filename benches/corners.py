#!/usr/bin/env python3
"""Runs every command on small sources that stand for much, and names the slowest for each.

Times are processor time, as ratios to writing 100,000 vertices as Verilog. A refusal with an error
is an answer too; a crash is not. The searches get little effort, since theirs is the user's choice.
"""

import statistics
import subprocess
import tempfile
from pathlib import Path

import harness
from shapes import SHAPES

MOST = 20
PATIENCE = 60
KINDS = "report html listing json equations pla kiss2 verilog vhdl verilog-testbench svg dot mif"
COMMANDS = [
    "check",
    "fmt --check",
    *(f"synth --emit {kind}" for kind in KINDS.split()),
    "synth --encoding one-hot --emit verilog",
    "synth --structure modified-chains --emit verilog",
    "synth --target ice40 --effort 100",
    "synth --target ice40 --rom block --effort 100",
    "synth --target gal22v10 --effort 100",
    "sim --format svg",
    "compare",
    "optimize --effort 100",
    "equiv FILE",
]


def seconds(binary: Path, command: str, source: Path) -> float:
    """Infinite for a crash, or if the command does not end."""
    words = [source if word == "FILE" else word for word in command.split()]
    before, silent = harness.children_seconds(), subprocess.DEVNULL
    try:
        status = subprocess.run(
            [binary, *words, source], stdout=silent, stderr=silent, timeout=PATIENCE
        ).returncode
    except subprocess.TimeoutExpired:
        return float("inf")
    return harness.children_seconds() - before if status in (0, 1) else float("inf")


def main() -> None:
    parser = harness.binary_parser(__doc__)
    parser.add_argument("shapes", nargs="*", help="parts of the names of shapes (default: all)")
    parser.add_argument("--all", action="store_true", help="also show each ratio above 2")
    options = parser.parse_args()
    bench, missed = harness.Bench.of(options), []
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "shape.gsa")
        source.write_text(bench.workloads(100_000)[0])
        peer = statistics.median(
            seconds(bench.binary, "synth --emit verilog", source) for _ in range(5)
        )
        print(f"Verilog of 100,000 vertices takes {peer:.2f} s.")
        harness.print_header("Shape", "Bytes", "`check`", "Slowest command", "Ratio")
        for name, text in SHAPES.items():
            if options.shapes and not any(part in name for part in options.shapes):
                continue
            source.write_text(text)
            ratios = {it: seconds(bench.binary, it, source) / peer for it in COMMANDS}
            ranked = sorted(COMMANDS, key=lambda it: -ratios[it])
            for command in ranked[:1] + [it for it in ranked[1:] if options.all and ratios[it] > 2]:
                cells = f"{ratios['check']:.1f}", f"`{command}`", f"{ratios[command]:.1f}"
                harness.print_row(name, f"{len(text):,}", *cells)
            missed += [f"{it} of {name}: {ratios[it]:.1f}" for it in ranked if ratios[it] > MOST]
    harness.conclude(missed)


if __name__ == "__main__":
    main()

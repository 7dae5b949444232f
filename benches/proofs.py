#!/usr/bin/env python3
"""Times the proofs: of the examples' assertions, of KISS2 round trips and of one-hot netlists.

All the examples' assertions must take at most a fifth of the time that Yosys and ABC need for them.
Each property of data must be decided in under a second, and so must each KISS2 machine's equality
with its round trip. Times are processor time, the least of several runs.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import abc_proofs
from harness import (
    HERE,
    Bench,
    children_seconds,
    conclude,
    options_parser,
    print_header,
    print_row,
    run,
)

RUNS = 5
PORTS = "microops go, on, done\nconditions x\n"
LONG_COUNTS = {
    "for 2,000,000": "a: go\n_: on for 2_000_000\n_: done -> a\nassert go then !done for 2_000_000",
    "the same, left by `whenever`": "whenever x -> b\na: go\n_: on for 2_000_000\nb: done -> a\n"
    "assert go then done within 2_000_001",
    "repeat 1,000,000": "a: go\n_: repeat 1_000_000 {\n_: on\n_: nop\n}\n_: done -> a\n"
    "assert on then done within 2_000_000",
    "repeat 1,000 of for 2,000": "a: go\n_: repeat 1000 {\n_: on for 2000\n}\n_: done -> a\n"
    "assert go then done within 2_000_001",
}
FIFO = """autostart
inputs push, pop, data[8]
outputs front[8]
memory words[256][8]
registers head[8], tail[8], level[9]
wire writes = push & level != 256
wire reads = pop & level != 0
always writes / words[tail] := data, tail := tail + 1
always reads / front := words[head], head := head + 1
run: level := level + writes - reads -> run
"""
GCD = """inputs x[16], y[16]
outputs a[16], done
registers b[16]
init: a := x, b := y
compare: nop
_: priority {
  a == b -> finish
  a > b / a := a - b -> compare
  else / b := b - a -> compare
}
finish: done -> end
assume x != 0 & y != 0
"""
WAIT = """outputs go, done
registers n[8]
a: go, n := 0
_: n := n + 1 until n == 20
_: done -> a
"""
COUNTER = "autostart\noutputs n[16]\na: n := n == 49_999 ? 0 : n + 1 -> a\n"
UART = """autostart
const BIT = 1_000_000
inputs send, data[8]
outputs tx, ready, sending
registers shifter[8], ghost, sent[3]
default tx = 1
idle: ready, shifter := data, ghost := data[5] until send
_: tx = 0 for BIT
_: repeat 8 {
  _: tx = shifter[0], sending for BIT then shifter := shifter >> 1, sent := sent + 1
}
_: tx = 1 for BIT -> idle
"""
# A module, a claim that holds, and the claim one step past it.
PROPERTIES = {
    "FIFO of 256 words": (FIFO, "level <= 256", "level < 256"),
    "16-bit GCD, equal": (GCD, "!done | a == b", "!done | a > b"),
    "16-bit GCD, not 0": (GCD, "!done | a != 0", "!done | a > 1"),
    "wait on n == 20": (WAIT, "go then done within 22", "go then done within 21"),
    "counter to 50,000": (COUNTER, "n < 50_000", "n < 49_999"),
    "UART frame": (
        UART,
        "ready & send then ready within 10 * BIT + 1",
        "ready & send then ready within 10 * BIT",
    ),
    "UART ghost bit": (
        UART,
        "!sending | sent != 5 | tx == ghost",
        "!sending | sent != 6 | tx == ghost",
    ),
}


def milliseconds(
    bench: Bench, arguments: Sequence[str | Path], text: str = "", says: str = ""
) -> float:
    """The run must succeed, unless `says` is given: then it must print that."""

    def once() -> float:
        before = children_seconds()
        done = subprocess.run(
            [bench.binary, *arguments], input=text, capture_output=True, encoding="utf-8"
        )
        printed = done.stdout + done.stderr
        if says not in printed or (done.returncode != 0 and not says):
            sys.exit(f"gsac {arguments[0]} gave another result:\n{printed}")
        return 1000 * (children_seconds() - before)

    return min(once() for _ in range(RUNS))


def examples(bench: Bench) -> list[str]:
    """Both times include reading the design; that of Yosys does not include writing the Verilog."""
    ours, theirs = 0.0, 0.0
    print_header("example", "assertions", "check, ms", "Yosys and ABC, ms", "ratio")
    for path in sorted((HERE.parent / "examples").glob("*.gsa")):
        source = path.read_text(encoding="utf-8")
        if count := abc_proofs.count_assertions(source):
            proving = milliseconds(bench, ["check", "-"], source, f"proved {count} assertion")
            seconds, is_done = abc_proofs.prove(bench, source)
            peer = f"{'' if is_done else 'over '}{1000 * seconds:.0f}"
            print_row(path.stem, count, f"{proving:.1f}", peer, f"{proving / 1000 / seconds:.3f}")
            ours, theirs = ours + proving / 1000, theirs + seconds
    if not theirs:
        return ["no example has an assertion"]
    return [f"the examples take {ours / theirs:.2f} of ABC's time"] if 5 * ours > theirs else []


def data_properties(bench: Bench) -> list[str]:
    missed = []
    print_header("property", "proven, ms", "refuted one step past it, ms")
    for name, (module, holds, fails) in PROPERTIES.items():
        times = [
            milliseconds(bench, ["check", "-"], f"{module}assert {claim}\n", says)
            for claim, says in [(holds, "proved 1 assertion"), (fails, "[assertion-failed]")]
        ]
        print_row(name, *(f"{taken:.0f}" for taken in times))
        if max(times) >= 1000:
            missed.append(f"{name} takes {max(times):.0f} ms")
    return missed


def long_counts(bench: Bench) -> None:
    print_header("a window of 2,000,000 cycles over", "check, ms")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "gsac.toml").write_text('[lints]\nassertion-unproven = "error"\n')
        for name, body in LONG_COUNTS.items():
            Path(folder, "a.gsa").write_text(PORTS + body)
            print_row(name, f"{milliseconds(bench, ['check', folder]):.1f}")


def round_trips(bench: Bench, machines: list[Path]) -> list[str]:
    missed = []
    print_header("machine", "equiv with its KISS2 round trip, ms")
    for path in machines:
        source = run([bench.binary, "import", path, "--timing", "mealy"])
        table = bench.gsac("synth", source, "--emit", "kiss2")
        again = bench.gsac("import", table, "--from", "kiss2", "--timing", "mealy")
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "a.gsa").write_text(source, encoding="utf-8")
            taken = milliseconds(bench, ["equiv", Path(folder, "a.gsa"), "-"], again)
        print_row(path.stem, f"{taken:.1f}")
        if taken >= 1000:
            missed.append(f"the round trip of {path.stem} takes {taken:.0f} ms")
    return missed


def netlists(bench: Bench, sizes: list[int]) -> None:
    print_header("vertices", "one-hot Verilog with its proof, ms", "µs a vertex")
    for size in sizes:
        arguments = ["synth", "-", "--encoding", "one-hot", "--emit", "verilog"]
        taken = milliseconds(bench, arguments, bench.workloads(size)[0])
        print_row(size, f"{taken:.0f}", f"{1000 * taken / size:.1f}")


def main() -> None:
    parser = options_parser(__doc__, [1_000, 10_000, 100_000])
    parser.set_defaults(seeds=1)
    parser.add_argument(
        "--corpus",
        type=Path,
        default=os.environ.get("GSAC_CORPUS"),
        help="a folder with kiss2/*.kiss2 (default: $GSAC_CORPUS)",
    )
    options = parser.parse_args()
    bench = Bench.of(options)
    machines = sorted(options.corpus.glob("kiss2/*.kiss2")) if options.corpus else []
    missed = examples(bench) + data_properties(bench)
    long_counts(bench)
    if machines:
        missed += round_trips(bench, machines)
    else:
        print("\nNo corpus, so no round trip was timed.", file=sys.stderr)
    netlists(bench, options.sizes)
    conclude(missed)


if __name__ == "__main__":
    main()

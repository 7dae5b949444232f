#!/usr/bin/env python3
"""Times `gsac sim` on each example beside Icarus Verilog on the Verilog that gsac writes for it.

Both run the same number of cycles on random inputs, start again whenever the unit is idle, and
write no trace. The inputs of both stay as they are until the last cycle of a count: Icarus reads
the run that `sim` recorded from a file. `sim` must be at least 15 times as fast. Times are
processor time, the least of several runs; that of Icarus leaves out compiling and loading.
"""

import csv
import io
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from harness import (
    HERE,
    Bench,
    binary_parser,
    children_seconds,
    conclude,
    print_header,
    print_row,
    run,
)

RUNS = 3
LEAST_RATIO = 15
PORT = re.compile(
    r"^ *(input|output) +(?:wire|reg) +(?:signed +)?(?:\[(\d+):0\] +)?(\w+)(.*)$", re.M
)
NAMED_VALUE = re.compile(r"(\w+) *= *(0b[01_]+|0x[0-9a-fA-F_]+|\d+) *[,}\n]")

DRIVER = """module driver;
  reg clk = 0;
  reg [{width}:0] pins, rows [0:{last}];
  reg [63:0] lengths [0:{last}];
  integer row;
  {name} unit ({ties});
  initial begin
    $readmemh("{folder}/rows.hex", rows);
    $readmemh("{folder}/lengths.hex", lengths);
    if (!$test$plusargs("load")) for (row = 0; row <= {last}; row = row + 1) begin
      pins = rows[row];
      repeat (lengths[row]) begin #1 clk = 1; #1 clk = 0; end
    end
  end
endmodule
"""


def seconds(command: Sequence[str | Path]) -> float:
    def once() -> float:
        before = children_seconds()
        run(command)
        return children_seconds() - before

    return min(once() for _ in range(RUNS))


def write_driver(folder: Path, source: str, verilog: str, recorded: str) -> None:
    """The first inputs of a module are its clock and its reset, which the run does not hold."""
    rows = list(csv.DictReader(io.StringIO(recorded)))
    named = dict(NAMED_VALUE.findall(source))
    inputs = [port[1:] for port in PORT.findall(verilog) if port[0] == "input"]
    if "start" in rows[0]:
        rows.insert(0, {name: "1" if name in ("start", "repeat") else "0" for name in rows[0]})
    ties, words, low = [f".{inputs[0][1]}(clk)"], [0] * len(rows), 0
    for position, (high, name, remark) in enumerate(inputs[1:]):
        width = int(high or 0) + 1
        ones = (1 << width) - 1
        ties.append(f".{name}(pins[{low + width - 1}:{low}])")
        for index, row in enumerate(rows):
            text = row.get(name, "0" if position == 0 else "1")
            value = int(named.get(text, text), 0) & ones
            words[index] |= (value ^ (ones if "active low" in remark else 0)) << low
        low += width
    module = re.findall(r"^module (\w+)", verilog, re.M)[-1]
    fields = {"width": low, "last": len(rows) - 1, "name": module, "ties": ", ".join(ties)}
    (folder / "all.v").write_text(verilog + DRIVER.format(folder=folder, **fields), "utf-8")
    (folder / "rows.hex").write_text("".join(f"{word:x}\n" for word in words))
    (folder / "lengths.hex").write_text("".join(f"{int(row.get('repeat', 1)):x}\n" for row in rows))


def main() -> None:
    parser = binary_parser(__doc__)
    parser.add_argument("--cycles", type=int, default=200_000)
    parser.add_argument("--examples", type=Path, default=HERE.parent / "examples")
    options = parser.parse_args()
    bench, missed = Bench.of(options), []
    print_header("example", "cycles", "Icarus, ms", "sim, ms", "ratio")
    for path in sorted(options.examples.glob("*.gsa")):
        source = path.read_text(encoding="utf-8")
        restart = [] if re.search(r"^autostart", source, re.M) else ["--restart"]
        command: list[str | Path] = [bench.binary, "sim", path, "--cycles", str(options.cycles)]
        command += [*restart, "--format"]
        cycles = re.findall(r"^cycles +(\d+)", run([*command, "summary"]), re.M)[0]
        with tempfile.TemporaryDirectory() as folder:
            verilog = run([bench.binary, "synth", path, "--emit", "verilog"])
            write_driver(Path(folder), source, verilog, run([*command, "csv"]))
            program = Path(folder, "all.vvp")
            run(["iverilog", "-o", program, Path(folder, "all.v")])
            icarus = seconds(["vvp", "-n", program]) - seconds(["vvp", "-n", program, "+load"])
        own = seconds([*command, "summary"])
        ratio = icarus / own
        print_row(path.stem, cycles, f"{1000 * icarus:.0f}", f"{1000 * own:.1f}", f"{ratio:.0f}")
        if ratio < LEAST_RATIO:
            missed.append(f"sim is only {ratio:.1f} times as fast as Icarus on {path.stem}")
    conclude(missed)


if __name__ == "__main__":
    main()

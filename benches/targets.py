#!/usr/bin/env python3
"""Sets `gsac synth --target` against the usual styles of hand-written Verilog.

controllers: logic cells and clock rates of five controllers with timers, on an iCE40.
held-out: the same for eight controllers that were written after the search was.
luts: LUTs and block RAMs of ten LGSynth91 machines, for each family and both timings.
clock: their clock rates on an iCE40, against the hand-style one-hot machine.
corpus: that no machine in the folder needs more iCE40 LUTs than by hand.

All but the first two need the folder of LGSynth91 machines.
"""

import functools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import state_table
from fpga_tools import FAMILIES, Cells, between_flip_flops, cells, logic_cells, megahertz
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
from state_table import StateTable

TEN = ("bbara", "cse", "dk14", "dk16", "ex4", "keyb", "s1", "sand", "styr", "s298")
TIMINGS = ("registered", "mealy")
PARTS = ("controllers", "held-out", "luts", "clock", "corpus")
CONTROLLERS = ("uart_tx", "uart_rx", "spi_master", "sdram", "hd44780")
HELD_OUT = (
    "i2c_write",
    "vga",
    "traffic_light",
    "key_repeat",
    "ps2_send",
    "ws2812",
    "one_wire",
    "stepper",
)
# For the controllers, as ratios to hand: two geometric means, and the worst single one.
MOST_CELLS = 0.85
LEAST_CONTROLLER_CLOCK = 1.1
MOST_CELLS_OF_ONE = 1.05
# With registered outputs on an iCE40, as geometric means of the ratios to hand.
MOST_LUTS = {"logic": 0.60, "block": 0.06}
LEAST_CLOCK = {"logic": 0.75, "block": 1.0}
MOST_RAMS = 27
MOST_SECONDS = 10


@dataclass(frozen=True)
class Machine:
    binary: Path
    kiss2: Path
    timing: str

    @property
    def table(self) -> StateTable:
        return state_table.parse(self.kiss2.read_text(encoding="utf-8"))

    def by_hand(self, family: str) -> int:
        return fewest_luts(self.table, self.timing == "registered", family)

    def built(self, family: str, rom: str) -> tuple[str, float]:
        source = run([self.binary, "import", self.kiss2, "--timing", self.timing])
        return build(self.binary, source, family, rom)


@functools.cache
def build(binary: Path, source: str, family: str, rom: str) -> tuple[str, float]:
    """The Verilog, and the processor time that it took."""
    before = children_seconds()
    verilog = run([binary, "synth", "-", "--target", family, "--rom", rom], source)
    return verilog, children_seconds() - before


def fewest_luts(table: StateTable, registered: bool, family: str) -> int:
    return min(cells(style, family).luts for style in state_table.styles(table, registered))


def mean_ratio(ours: Iterable[float], theirs: Iterable[float]) -> float:
    """No LUT counts as one."""
    return geometric_mean(max(a, 1) / max(b, 1) for a, b in zip(ours, theirs, strict=True))


def shown(size: Cells) -> str:
    return f"{size.luts} ({size.rams})" if size.rams else str(size.luts)


def controllers(binary: Path, names: tuple[str, ...]) -> list[str]:
    """Each has a source and a module `dut` in the usual style, with the same ports and cycles."""
    print_header("iCE40", "cells", "by hand", "ratio", "MHz", "by hand", "ratio")
    sizes, rates, missed = [], [], []
    for name in names:
        source = (HERE / f"controllers/{name}.gsa").read_text(encoding="utf-8")
        hand = (HERE / f"controllers/{name}.hand.v").read_text(encoding="utf-8")
        modules = [(build(binary, source, "ice40", "logic")[0], name), (hand, "dut")]
        ours, theirs = (logic_cells(*module) for module in modules)
        fast, usual = (megahertz(between_flip_flops(*module), "timed") for module in modules)
        sizes.append(ours / theirs)
        rates.append(fast / usual)
        print_row(
            name, ours, theirs, f"{sizes[-1]:.2f}", round(fast), round(usual), f"{rates[-1]:.2f}"
        )
        if sizes[-1] > MOST_CELLS_OF_ONE:
            missed.append(f"{name}: {ours} cells, {theirs} by hand")
    size, rate = geometric_mean(sizes), geometric_mean(rates)
    print_row("geometric mean", "", "", f"{size:.2f}", "", "", f"{rate:.2f}")
    if size > MOST_CELLS:
        missed.append(f"cells of the controllers: {size:.2f}")
    if rate < LEAST_CONTROLLER_CLOCK:
        missed.append(f"clock rate of the controllers: {rate:.2f}")
    return missed


def luts(machines: list[Machine], families: list[str]) -> list[str]:
    missed, timing = [], machines[0].timing
    print_header(f"LUTs (RAMs), {timing}", *(it.kiss2.stem for it in machines), "to hand")
    for family in families:
        hand = [machine.by_hand(family) for machine in machines]
        print_row(f"{family}, by hand", *hand, 1)
        for rom, most in MOST_LUTS.items():
            sizes = [cells(machine.built(family, rom)[0], family) for machine in machines]
            ratio, rams = mean_ratio((it.luts for it in sizes), hand), sum(it.rams for it in sizes)
            total = f"{ratio:.3f}" + (f" ({rams})" if rams else "")
            print_row(f"{family}, `--rom {rom}`", *map(shown, sizes), total)
            is_bound = (family, timing) == ("ice40", "registered")
            if ratio >= 1 or is_bound and (ratio > most or rams > MOST_RAMS):
                missed.append(f"LUTs for {family}, {timing}, --rom {rom}: {total}")
    slowest = max(it.built(family, "logic")[1] for it in machines for family in families)
    print(f"\nThe slowest search took {slowest:.1f} s.")
    return missed + [f"a search took {slowest:.1f} s"] * (slowest > MOST_SECONDS)


def timed(verilog: str, machine: Machine) -> float:
    """The clock rate with a flip-flop before each input, and behind each output that has none."""
    names = re.findall(r"^module (\w+)", verilog, re.MULTILINE)
    table, name = machine.table, next(it for it in names if not it.endswith("_boundary"))
    bits = [f"x[{at}]" for at in range(table.inputs)] + [f"o[{at}]" for at in range(table.outputs)]
    x, y = f"[{table.inputs - 1}:0]", f"[{table.outputs - 1}:0]"
    wrapper = [
        f"module timed(input clk, input rst_pin, input {x} x_pin, output reg {y} y);",
        f"reg rst; reg {x} x; wire {y} o;",
        "always @(posedge clk) begin rst <= rst_pin; x <= x_pin; end",
        "always @* y = o;" if machine.timing == "registered" else "always @(posedge clk) y <= o;",
        f"{name} unit(clk, rst, {'x, o' if name == 'top' else ', '.join(bits)});",
        "endmodule",
    ]
    return megahertz("\n".join([verilog, *wrapper, ""]), "timed")


def clock(machines: list[Machine]) -> list[str]:
    missed, timing = [], machines[0].timing
    print_header(f"MHz, {timing}", *(it.kiss2.stem for it in machines), "to hand")
    hand = [timed(state_table.one_hot(it.table, timing == "registered"), it) for it in machines]
    print_row("one-hot by hand", *map(round, hand), 1)
    for rom, least in LEAST_CLOCK.items():
        rates = [timed(machine.built("ice40", rom)[0], machine) for machine in machines]
        ratio = mean_ratio(rates, hand)
        print_row(f"`--rom {rom}`", *map(round, rates), f"{ratio:.2f}")
        if timing == "registered" and ratio < least:
            missed.append(f"clock rate with --rom {rom}: {ratio:.2f}")
    return missed


def corpus(machines: list[Machine]) -> list[str]:
    timing = machines[0].timing
    hand = [machine.by_hand("ice40") for machine in machines]
    ours = [cells(machine.built("ice40", "logic")[0], "ice40").luts for machine in machines]
    names = [machine.kiss2.stem for machine in machines]
    print_header(f"iCE40 LUTs, {timing}", *names, "to hand")
    print_row("by hand", *hand, 1)
    print_row("`--target ice40`", *ours, f"{mean_ratio(ours, hand):.3f}")
    rows = zip(names, ours, hand, strict=True)
    return [f"{name}, {timing}: {a} LUTs, {b} by hand" for name, a, b in rows if a > b]


def main() -> None:
    parser = binary_parser(__doc__)
    parser.add_argument("kiss2", type=Path, nargs="?", help="a folder with the LGSynth91 machines")
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS)
    parser.add_argument("--timings", choices=TIMINGS, nargs="+", default=TIMINGS)
    parser.add_argument("--families", choices=FAMILIES, nargs="+", default=list(FAMILIES))
    options = parser.parse_args()
    binary = Bench.of(options).binary
    missed = controllers(binary, CONTROLLERS) if "controllers" in options.only else []
    if "held-out" in options.only:
        missed += controllers(binary, HELD_OUT)
    for timing in options.timings if options.kiss2 else []:
        ten = [Machine(binary, options.kiss2 / f"{name}.kiss2", timing) for name in TEN]
        if "luts" in options.only:
            missed += luts(ten, options.families)
        if "clock" in options.only:
            missed += clock(ten)
        if "corpus" in options.only:
            missed += corpus(
                [Machine(binary, it, timing) for it in sorted(options.kiss2.glob("*.kiss2"))]
            )
    conclude(missed)


if __name__ == "__main__":
    main()

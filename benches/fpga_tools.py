"""Yosys and nextpnr. They take most of a benchmark's time, so their answers are kept in target/."""

import functools
import hashlib
import json
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import HERE, run

# By target: the Yosys command, and how the names of LUTs and of block RAMs begin.
FAMILIES = {
    "ice40": ("synth_ice40", ("SB_LUT4",), ("SB_RAM40",)),
    "ecp5": ("synth_ecp5", ("LUT4",), ("DP16KD", "PDPW16KD")),
    "xilinx7": ("synth_xilinx", ("LUT", "INV"), ("RAMB",)),
    "gowin": ("synth_gowin -nowidelut", ("LUT",), ("SP", "SDP", "DP")),
}
PLACE_AND_ROUTE = "nextpnr-ice40 -q --hx8k --package ct256 --json unit.json --timing-allow-fail"
SEEDS = (1, 2, 3)


@dataclass(frozen=True)
class Cells:
    luts: int
    rams: int


@functools.cache
def yosys_version() -> str:
    return run(["yosys", "-V"])


def answers(verilog: str, commands: list[list[str]], files: list[str]) -> list[Any]:
    """The JSON files that the commands write in a folder with `unit.v`."""
    key = hashlib.sha256(repr((yosys_version(), commands, verilog)).encode()).hexdigest()
    kept = HERE.parent / "target/yosys" / f"{key}.json"
    if not kept.exists():
        kept.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=kept.parent) as folder:
            Path(folder, "unit.v").write_text(verilog, encoding="utf-8")
            for command in commands:
                finished = subprocess.run(command, cwd=folder, capture_output=True, text=True)
                if finished.returncode != 0:
                    sys.exit(f"{' '.join(command)} failed:\n{finished.stderr}")
            found = [json.loads(Path(folder, file).read_bytes()) for file in files]
            Path(folder, "kept").write_text(json.dumps(found), encoding="utf-8")
            Path(folder, "kept").replace(kept)
    return list(json.loads(kept.read_bytes()))


def cell_counts(verilog: str, synthesis: str) -> dict[str, int]:
    """By type, over all modules."""
    merge = "setattr -mod -unset keep_hierarchy; flatten"
    script = f"read_verilog unit.v; {synthesis}; {merge}; tee -q -o stat.json stat -json"
    [found] = answers(verilog, [["yosys", "-q", "-p", script]], ["stat.json"])
    return dict(found["design"]["num_cells_by_type"])


def cells(verilog: str, family: str) -> Cells:
    synthesis, luts, rams = FAMILIES[family]
    counts = cell_counts(verilog, synthesis).items()
    # A RAMB36 is two of the RAMB18 that the others are measured against.
    return Cells(
        luts=sum(count for name, count in counts if name.startswith(luts)),
        rams=sum(
            count * (1 + ("RAMB36" in name)) for name, count in counts if name.startswith(rams)
        ),
    )


def placed(verilog: str, top: str, seeds: tuple[int, ...]) -> list[Any]:
    """nextpnr's report on an iCE40 HX8K, for each seed."""
    commands = [
        ["yosys", "-q", "-p", f"read_verilog unit.v; synth_ice40 -top {top} -json unit.json"]
    ]
    commands += [f"{PLACE_AND_ROUTE} --seed {seed} --report {seed}.json".split() for seed in seeds]
    return answers(verilog, commands, [f"{seed}.json" for seed in seeds])


def logic_cells(verilog: str, top: str) -> int:
    [report] = placed(verilog, top, SEEDS[:1])
    return int(report["utilization"]["ICESTORM_LC"]["used"])


def ports(verilog: str, top: str) -> dict[str, tuple[str, int]]:
    """The direction and the width of each port."""
    script = "read_verilog unit.v; proc; write_json unit.json"
    [design] = answers(verilog, [["yosys", "-q", "-p", script]], ["unit.json"])
    found = design["modules"][top]["ports"]
    return {name: (port["direction"], len(port["bits"])) for name, port in found.items()}


def between_flip_flops(verilog: str, top: str) -> str:
    """Adds a module `timed`, with a flip-flop before each input and behind each output."""
    declarations, body, connections = ["input clk"], [], [".clk(clk)"]
    for name, (direction, width) in ports(verilog, top).items():
        if name == "clk":
            continue
        bits = f"[{width - 1}:0]"
        if direction == "input":
            declarations.append(f"input {bits} {name}_pin")
            body.append(f"reg {bits} {name}; always @(posedge clk) {name} <= {name}_pin;")
        else:
            declarations.append(f"output reg {bits} {name}_pin")
            body.append(f"wire {bits} {name}; always @(posedge clk) {name}_pin <= {name};")
        connections.append(f".{name}({name})")
    unit = f"{top} unit({', '.join(connections)});"
    return "\n".join(
        [verilog, f"module timed({', '.join(declarations)});", *body, unit, "endmodule\n"]
    )


def megahertz(verilog: str, top: str) -> float:
    """The median over the seeds."""
    reports = placed(verilog, top, SEEDS)
    return statistics.median(
        min(float(it["achieved"]) for it in report["fmax"].values()) for report in reports
    )

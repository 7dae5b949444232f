"""Proves the assertions of a source with Yosys and ABC, on the Verilog that gsac writes.

Each guard and each count becomes an output of the module, so that gsac alone reads its language.
The monitors are Verilog around that module.
"""

import re
import tempfile
from pathlib import Path

from harness import Bench, children_seconds, run

CLAIM = re.compile(
    r"^(assert|assume) (.+?)(?: then (.+) (for|within|until) (.+?))? *(?://.*)?$", re.MULTILINE
)
LONGEST_SECONDS = 120
TO_AIGER = (
    "read_verilog top.v; hierarchy -top top; proc -norom; flatten; memory; async2sync; techmap; "
    "setundef -zero; dffunmap; aigmap; opt_clean; write_aiger -zinit top.aig"
)
MONITORS = {
    "for": "reg [W-1:0] left = 0; wire broken = left != 0 & !b;\n"
    "always @(posedge clk) left <= live & a ? c : left == 0 ? 0 : left - 1;",
    "within": "reg [W-1:0] left = 0; wire broken = left == 1 & !b;\n"
    "always @(posedge clk) left <= left != 0 & !b ? left - 1 : live & a ? c : 0;",
    "until": "reg left = 0; wire broken = left & !c & !b;\n"
    "always @(posedge clk) left <= live & a | left & !c;",
    "": "wire broken = live & !a;",
}


def count_assertions(source: str) -> int:
    return sum(claim[0] == "assert" for claim in CLAIM.findall(source))


def with_probes(source: str) -> str:
    """Replaces claim i by the outputs probe_a_i, probe_b_i and probe_c_i, one for each part."""
    text = re.sub(r"^(algorithm|cover) .*$", "", CLAIM.sub("", source), flags=re.MULTILINE)
    for index, (_, first, response, form, last) in enumerate(CLAIM.findall(source)):
        width = f"[clog2(({last}) + 1) + (({last}) == 0)]" if form in ("for", "within") else ""
        for part, bits, value in [("a", "", first), ("b", "", response), ("c", width, last)]:
            if value:
                name = f"probe_{part}_{index}"
                text += f"outputs {name}{bits}\nalways {name} = ({value})\n"
    return "algorithm unit\n" + text


def pin(source: str, statement: str, usual: str) -> tuple[str, bool]:
    """The name of the clock, the reset or the enable, and whether it is active low."""
    named = re.search(rf"^{statement} (\w+)", source, re.MULTILINE)
    name = named[1] if named else usual
    return name, bool(re.search(rf"^active-low .*\b{name}\b", source, re.MULTILINE))


def top_module(source: str, verilog: str) -> str:
    """Its one output is 1 when an assertion fails while all assumptions have held."""
    header = verilog.split("module unit ")[-1].split(");")[0]
    declared = re.findall(
        r"(input|output) +(?:wire|reg)? *(?:signed)? *(?:\[(\d+):0\])? *(\w+)", header
    )
    widths = {name: int(high or 0) + 1 for _, high, name in declared}
    (reset, reset_low), (enable, enable_low) = (
        pin(source, "reset", "rst"),
        pin(source, "enable", ""),
    )
    fixed = {
        pin(source, "clock", "clk")[0]: "clk",
        reset: f"1'b{int(reset_low)}",
        enable: f"1'b{int(not enable_low)}",
        "start": "start & !busy",
    }
    ports, body = ["input clk", "input start", "output bad"], ""
    for direction, _, name in declared:
        if name not in fixed and direction == "input":
            ports.append(f"input [{widths[name] - 1}:0] {name}")
        elif name not in fixed:
            body += f"wire [{widths[name] - 1}:0] {name};\n"
    joined = ", ".join(f".{name}({fixed.get(name, name)})" for name in widths)
    body += f"unit unit ({joined});\nreg live = {int('start' not in widths)}, counted = 1;\n"
    broken: dict[str, list[str]] = {"assert": [], "assume": ["!counted"]}
    for index, (kind, _, _, form, _) in enumerate(CLAIM.findall(source)):
        monitor = MONITORS[form].replace("W", str(widths.get(f"probe_c_{index}")))
        monitor = re.sub(r"\b([abc])\b", rf"probe_\1_{index}", monitor)
        body += re.sub(r"\b(left|broken)\b", rf"\1_{index}", monitor) + "\n"
        broken[kind].append(f"broken_{index}")
    return (
        f"module top ({', '.join(ports)});\n{body}"
        f"wire counts = !({' | '.join(broken['assume'])});\n"
        "always @(posedge clk) begin live <= live | start; counted <= counts; end\n"
        f"assign bad = counts & ({' | '.join(broken['assert'])});\nendmodule\n"
    )


def prove(bench: Bench, source: str) -> tuple[float, bool]:
    """The processor seconds of Yosys and of ABC's `pdr`, and whether that ended in time."""
    verilog = bench.gsac("synth", with_probes(source), "--emit", "verilog")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "top.v").write_text(verilog + top_module(source, verilog), encoding="utf-8")
        before = children_seconds()
        run(["yosys", "-q", "-p", TO_AIGER.replace("top.", f"{folder}/top.")])
        log = run(["yosys-abc", "-c", f"read {folder}/top.aig; scorr; pdr -T {LONGEST_SECONDS}"])
        seconds = children_seconds() - before
    if "was asserted" in log:
        raise SystemExit(f"ABC refutes what gsac proves:\n{log}")
    return seconds, "Property proved" in log or "constant 0" in log

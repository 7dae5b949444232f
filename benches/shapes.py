"""Small sources that stand for much: each strains one part of gsac."""

import re
from collections.abc import Callable

ENDLESS = 2**64 - 1


def lines(count: int, line: Callable[[int], str]) -> str:
    return "".join(line(n) + "\n" for n in range(count))


def ladder(rungs: int = 500) -> str:
    """The way to each rung tests all the rungs above it."""
    return (
        f"microops y\nconditions x0..x{rungs}\nf: y\n"
        + lines(rungs, lambda n: f"c{n}: if x{n} then v{n} else c{n + 1}")
        + f"c{rungs}: nop -> end\n"
        + lines(rungs, lambda n: f"v{n}: y -> f")
    )


def with_every_form(source: str) -> str:
    """A generated graph behind a prologue that sends all of it through every step of lowering."""
    prologue = """const N = 8
microops tx, cs, flag
conditions abort, data
default tx = 1
held cs
registered flag
enable ce
whenever abort -> first
group both { y1, y2 }
macro pulse(n) {
  _: cs for n
  _: cs = 0
}
routine send {
  _: repeat N {
    _: tx = data, both
    _: call pulse(3)
  }
}
first: flag until data
_: call send
_: priority { data / y3 -> again, else -> b1 }
again: call send
"""
    return source.replace("\nb1:", f"\n{prologue}b1:", 1)


def with_data(source: str) -> str:
    """A generated graph with a transfer in each operator vertex and a comparison in each `if`."""

    def transfer(vertex: re.Match[str]) -> str:
        number = int(vertex[1])
        return f"b{number}: r{number % 8} := r{number // 8 % 8} + {number // 64 % 4}, "

    def comparison(test: re.Match[str]) -> str:
        number = int(test[1])
        return f": if r{number % 8} > r{(number + 1) % 8} + {number // 8 % 32} & x{number} "

    source = re.sub(r"^b(\d+): (?=y)", transfer, source, flags=re.MULTILINE)
    source = re.sub(r": if x(\d+) ", comparison, source)
    return source.replace("\nb1:", "\nregisters r0..r7[16]\nb1:", 1)


def tower(keyword: str, depth: int) -> str:
    """Each body calls the next twice."""
    return (
        "microops y\nconditions x\na: call m0 -> a\n"
        + lines(depth, lambda n: f"{keyword} m{n} {{\n_: call m{n + 1}\n_: call m{n + 1}\n}}")
        + f"{keyword} m{depth} {{\n_: y until x\n}}\n"
    )


def calls(count: int) -> str:
    """The routine may take no time, so a way out passes all the calls that remain."""
    return (
        "microops y, z\nconditions x\n"
        + lines(count, lambda n: f"a{n}: call r")
        + "e: z -> a0\nroutine r {\n_: if x then return else w\nw: y\n}\n"
    )


def loops(depth: int) -> str:
    return (
        "microops y\nconditions x\n"
        + lines(depth, lambda n: f"l{n}: repeat 1000 {{")
        + "_: y until x\n"
        + "}\n" * depth
        + "e: nop -> l0\n"
    )


def paired_priority(arms: int) -> str:
    """Each guard doubles the rows of those after it."""
    return (
        f"microops y\nconditions x0..x{arms}, z0..z{arms}\na: y\np: priority {{\n"
        + lines(arms, lambda n: f"x{n} & z{n} -> v{n}")
        + "else -> a\n}\n"
        + lines(arms, lambda n: f"v{n}: y -> a")
    )


def arbiter(arms: int) -> str:
    return (
        f"microops y0..y{arms - 1}\nconditions x0..x{arms - 1}\na: nop\np: priority {{\n"
        + lines(arms, lambda n: f"x{n} / y{n} -> a")
        + "else -> a\n}\n"
    )


def interrupts(count: int, guard: str) -> str:
    return (
        "microops y\nconditions x0..x99, z0..z99\n"
        + lines(count, lambda n: f"whenever {guard.format(n)} -> v{n}")
        + lines(100, lambda n: f"v{n}: y")
        + "e: nop -> v0\n"
    )


def held_fields(count: int) -> str:
    def value(n: int) -> int:
        return (n + 1) * 0x9E3779B97F4A7C15 % 2**64

    return (
        f"microops {', '.join(f'f{n}[64]' for n in range(count))}\nconditions x\n"
        + f"held f0..f{count - 1}\n"
        + lines(2 * count, lambda n: f"v{n}: f{n % count} = {value(n)} until x")
        + "e: nop -> v0\nassert f0 != 5\n"
    )


def followers(count: int) -> str:
    def vertex(n: int) -> str:
        return f"v{n}: " + ", ".join(f"y{bit} = x{(n + bit) % count}" for bit in range(10))

    return f"microops y0..y9\nconditions x0..x{count - 1}\n{lines(count, vertex)}e: nop -> v0\n"


SHAPES = {
    "ladder of 500 tests": ladder(),
    "9 macros, doubling": tower("macro", 9),
    "30 routines, doubling": tower("routine", 30),
    "300 calls in no time": calls(300),
    "3,000 calls in no time": calls(3000),
    "30 nested loops": loops(30),
    "12 paired priorities": paired_priority(12),
    "arbiter of 150": arbiter(150),
    "100 interrupts": interrupts(100, "x{0}"),
    "10 paired interrupts": interrupts(10, "x{0} & z{0}"),
    "1,280 held bits": held_fields(20),
    "400 outputs that follow": followers(40),
    "counts near 2^64": f"microops y, z\nconditions x\na: y for {ENDLESS}\n"
    f"l: repeat {ENDLESS} {{\n_: z for 1000000007\n_: nop until x\n}}\ne: nop -> a\n",
    "300 different counts": "microops y, z\n"
    + lines(300, lambda n: f"v{n}: y for {1000 + n * 7919}")
    + "e: z -> v0\nassert !(y & z)\n",
    "100 long windows": "microops y, z\nconditions x\na: y for 1000000\nb: z for 5\n"
    "c: nop until x -> a\n" + lines(100, lambda n: f"assert y then z within {1000001 + n}"),
    "20,000 signals": "microops y0..y9999\nconditions x0..x9999\n"
    "a: y0..y9999\nc: if x5 then a else b\nb: y7 -> a\n",
}

//! What each keyword means.

use crate::syntax::TokenKind;
use crate::syntax::tree::{Attribute, Body, StatementKind, Vertex};

/// The form that the keyword belongs to, and its meaning as Markdown.
#[rustfmt::skip]
pub fn describe(token: TokenKind, statement: &StatementKind) -> Option<(&'static str, &'static str)> {
    use TokenKind::*;
    let is_assertion = matches!(statement, StatementKind::Assertion(_));
    let is_in_braces = !matches!(statement, StatementKind::Vertex(Vertex { body: Body::If(_), .. }));
    let is_operator = matches!(statement, StatementKind::Vertex(Vertex { body: Body::Operator { .. }, .. }));
    let is_no_reset = matches!(statement, StatementKind::NoReset | StatementKind::Attribute(Attribute::NoReset, _));
    Some(match token {
        Assert => ("assert A [then B for N | within N | until C]",
            "Claims A for every cycle, or B after each cycle with A. gsac proves it for all \
             inputs, or shows a run that breaks it."),
        Assume => ("assume A [then B for N | within N | until C]",
            "Runs that break this do not count against any `assert`."),
        Cover => ("cover GUARD",
            "Claims that some run makes the guard true. gsac finds the shortest, or warns that \
             there is none."),
        For if is_assertion => ("A then B for N",
            "B is true in each of the N cycles after any cycle with A."),
        Within => ("A then B within N",
            "B is true in at least one of the N cycles after any cycle with A."),
        Until if is_assertion => ("A then B until C",
            "After any cycle with A, B is true in every cycle before the first with C."),
        Then if is_assertion => ("A then B …",
            "B is about the cycles after any cycle with A, not that cycle itself."),
        Then if is_operator => ("… for N then ACTIONS, … until GUARD then ACTIONS",
            "These actions happen only in the cycle in which the vertex is left."),
        Else if is_in_braces => ("else -> target",
            "The arm that is taken when no other is."),
        If | Then | Else => ("name: if GUARD then A else B",
            "A conditional vertex, which takes no time. An arm that leads back to it waits in \
             an added vertex that sets no output."),
        Branch => ("name: branch { GUARD [/ ACTIONS] -> target … }",
            "A conditional vertex with any number of arms, which must not overlap. Outputs \
             after `/` are set in the cycle of the vertex that leaves by the arm."),
        Priority => ("name: priority { GUARD [/ ACTIONS] -> target … }",
            "A `branch` whose first true arm wins."),
        Nop => ("name: nop",
            "A cycle that sets no output."),
        End => ("-> end",
            "Stops the unit, which is then idle."),
        Never => ("-> never",
            "Promises that this input does not occur, so that the logic may be smaller."),
        Microops => ("microops NAMES",
            "Declares outputs; `alu[2] { add = 1 }` is a field of two bits with a named value."),
        Conditions => ("conditions NAMES",
            "Declares inputs, which are read at the edge that ends a cycle."),
        Outputs => ("outputs NAMES",
            "Declares outputs, as `microops` does. One that is written with `:=` is a register \
             with a port."),
        Inputs => ("inputs NAMES",
            "Declares inputs, as `conditions` does; `data[8]` has eight bits."),
        Registers => ("registers NAME[BITS], …",
            "Declares flip-flops with no port, which `:=` writes. `default` gives their value at \
             power-up and after reset."),
        Wire => ("wire NAME = EXPRESSION, wire NAME[BITS] = DEFAULT",
            "Names an expression. With a width it is an output with no port, which `=` may set."),
        Memory => ("memory NAME[WORDS][BITS]",
            "Its words are 0 at power-up, and reset does not touch them. `r := m[i]` reads it as \
             a block RAM does."),
        Signed => ("signed NAMES",
            "These signals and memories are read as two's complement."),
        No | Reset if is_no_reset => ("no-reset [NAMES]",
            "Reset does not touch these registers. With no names, the module has no reset port."),
        Always => ("always [GUARD /] ACTIONS",
            "Acts in every cycle in which the guard is true, also when idle and in stalls. What \
             a vertex or an arm writes wins over it."),
        Transfer => ("register := EXPRESSION",
            "The register takes the value at the edge that ends this cycle, and keeps it. Every \
             read in the cycle sees the old value."),
        Exclusive => ("exclusive NAMES",
            "No cycle may raise two of these."),
        Affects => ("MICROOPS affects CONDITIONS",
            "These outputs change those inputs, so that gsac can warn of a test that comes a \
             cycle too early."),
        Start if matches!(statement, StatementKind::Start(_)) => ("start -> vertex",
            "Names the first vertex, which is otherwise the first in the file."),
        Chain => ("chain NAME [@CODE] = VERTICES",
            "Fixes a run of vertices that the counter steps through, and perhaps its code."),
        To => ("first to last",
            "Every vertex on the way between the two."),
        Class => ("class NAME [@CODE] = CHAINS",
            "Names chains that lead to the same vertex, and perhaps fixes their code."),
        Wait => ("<wait c>",
            "The added vertex in which the conditional `c` waits. It sets no output."),
        Clock | Falling => ("clock NAME [falling]",
            "Names the clock port, and its edge."),
        Reset | Async => ("reset NAME [async]",
            "Names the reset port. With `async` it acts at once, with no clock edge."),
        Enable => ("enable NAME",
            "Adds an input. An edge at which it is 0 changes nothing, though reset still acts."),
        Autostart => ("autostart",
            "Reset puts the unit in its first vertex, and there is no `start` or `busy` port."),
        Active | Low => ("active-low NAMES",
            "Inverts these pins. The source speaks of asserted values; HDL ports and images \
             have pin levels."),
        Default => ("default NAME = VALUE",
            "An output's value where nothing sets it, in place of 0."),
        Held => ("held NAMES",
            "These outputs keep the last value set, until reset."),
        Registered => ("registered NAMES",
            "These ports show each value one cycle later, from a flip-flop. A guard may test \
             them."),
        Whenever => ("whenever GUARD [/ ACTIONS] -> vertex",
            "Replaces the way out of every cycle in which the guard is true, inside counts, \
             loops and calls too. It does not cancel the vertex's own actions, only those of its \
             `then` and its arms. A count that it interrupts starts again from the beginning."),
        For => ("name: ACTIONS for N",
            "The vertex lasts exactly N cycles. A long count costs one word and a timer. If N is \
             not constant, the vertex is left as soon as it has lasted at least that long."),
        Until => ("name: ACTIONS until GUARD",
            "The vertex repeats, with its outputs, until the guard is true at the end of a \
             cycle."),
        Const => ("const NAME = EXPRESSION",
            "A whole number, which `-D NAME=VALUE` or `gsac.toml` may override."),
        Clog2 => ("clog2(x)",
            "The number of bits that tell x values apart."),
        Group => ("group NAME { ACTIONS }",
            "A name for several actions, written like a microoperation."),
        Repeat => ("name: repeat N { VERTICES }",
            "Runs the body N times. Entering and repeating take no time."),
        Continue => ("-> continue",
            "Ends this pass of the innermost `repeat`."),
        Macro => ("macro NAME(PARAMETERS) { VERTICES }",
            "A body that is copied at each call."),
        Routine => ("routine NAME { VERTICES }",
            "A body that stands once in the unit, with a return register."),
        Call => ("name: call NAME(ARGUMENTS)",
            "Runs a macro or a routine. Calling and returning take no time."),
        Return => ("-> return",
            "Leaves the macro or routine."),
        _ => return None,
    })
}

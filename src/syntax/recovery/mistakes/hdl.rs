//! Declarations and statements of Verilog, VHDL and C, and how each is said here.

use super::error_context::ErrorContext;
use crate::diagnostic::{Diagnostic, quoted};
use crate::logic::Pattern;
use crate::syntax::token::{Token, TokenKind as Kind};

/// Words that open a construct of another language, and what to write in its place.
const CONSTRUCTS: &[(&[&str], &str, &str)] = &[
    (
        &["case", "casez", "casex", "switch", "match", "select"],
        "write `branch`",
        "give each arm a whole guard: `branch { op == 0 -> a, else -> b }`",
    ),
    (
        &["par", "parallel", "fork"],
        "list the actions in one vertex",
        "all actions of a vertex happen in the same cycle: `name: y1, a := b`",
    ),
    (
        &["seq", "sequence"],
        "write the vertices one below the other",
        "a vertex without an arrow goes on to the next",
    ),
    (
        &["while", "do", "forever"],
        "write a test and an arrow back",
        "`test: if x then body else done` tests before each pass, and `y until !x` waits",
    ),
    (&["always_ff", "always_comb", "process"], "write `always`", ALWAYS),
    (
        &["endcase", "endmodule", "endif"],
        "not needed",
        "a block ends with `}`, and an algorithm with its file",
    ),
];
const ALWAYS: &str =
    "`always [GUARD /] ACTIONS` acts in every cycle, and `clock NAME` names the clock";

pub fn construct(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if context.opener() == Kind::Always && context.failure.at == 1 && context.is(0, &[Kind::At]) {
        return Some(
            context
                .error(0, "`always` has no sensitivity list")
                .label("expected a guard or an action")
                .help(ALWAYS),
        );
    }
    let at = context.offset_of(if context.is_vertex() { 2 } else { 0 });
    let word = context.word(at);
    if at != -1
        || context.is_signal(at)
        || context.known.targets.contains(word)
        || context.known.callees.contains(word)
    {
        return None;
    }
    let (label, help) = match CONSTRUCTS.iter().find(|(words, ..)| context.says(at, words)) {
        Some(&(_, label, help)) => (label, help),
        None if context.says(at, &["for"])
            && context.tokens.iter().any(|it| it.span.of(context.text) == ";") =>
        {
            ("write `repeat`", "`name: repeat 8 { … }` runs its vertices eight times")
        }
        None => return None,
    };
    let kind = if word == "for" { " loop" } else { "" };
    Some(context.error(at, format!("there is no `{word}`{kind}")).label(label).help(help))
}

/// `red #10`, `red after 10 ns`
pub fn delay(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let is_hash = context.says(0, &["#"])
        && context.is(1, &[Kind::Number])
        && !context.is(-1, &[Kind::Assign]);
    let is_after =
        context.says(0, &["after"]) && context.is(1, &[Kind::Number]) && !context.is_signal(0);
    if !is_hash && !is_after {
        return None;
    }
    let error = context
        .error_over(0, 1, "there are no delays, only cycles")
        .label("write `for` and a number of cycles");
    let error = error.help("`name: outputs for N` lasts N cycles");
    let before = match context.kind(-1) {
        None => "_: nop ",
        Some(Kind::Colon) => "nop ",
        _ => "",
    };
    let ends_vertex = context.is_line_over(2) || context.is(2, &[Kind::Arrow]);
    let fits = is_hash && ends_vertex && (context.expects(Kind::For) || !before.is_empty());
    let count = format!("{before}for {}", context.word(1));
    Some(error.fixes(fits.then(|| context.rewriting(0, 1, &count))))
}

/// `clock posedge clk`, `reset async rst`
pub fn edge(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let word = context.offset_of(1);
    let name = (word + 1..=context.last()).find(|&at| context.is(at, &[Kind::Name]))?;
    let is_falling = context.says(word, &["negedge", "falling", "falling_edge"]);
    let is_rising = context.says(word, &["posedge", "rising", "rising_edge"]);
    let (pin, keyword) = (context.word(name), context.opener().spelling());
    let suffix = match context.opener() {
        Kind::Clock if is_falling => " falling".into(),
        Kind::Clock if is_rising => String::new(),
        Kind::Reset if is_falling => format!(" async\nactive-low {pin}"),
        Kind::Reset if is_rising || context.says(word, &["async", "asynchronous"]) => {
            " async".into()
        }
        Kind::Reset if context.says(word, &["sync", "synchronous"]) => String::new(),
        _ => return None,
    };
    let error = context.error(word, format!("the name of the pin follows `{keyword}` directly"));
    let label = format!("write `{keyword} {pin}{}`", suffix.replace('\n', "` and `"));
    let is_whole = (name + 1..=context.last()).all(|at| context.is(at, &[Kind::CloseParen]));
    let mut fix = context.rewriting(word, context.last(), &format!("{pin}{suffix}"));
    fix.title = label.replacen('w', "W", 1);
    Some(if is_whole { error.label(label).fix(fix) } else { error.label(label) })
}

/// `assert property (…)` of SystemVerilog, and `assert always …` of PSL.
pub fn property(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let word = context.offset_of(1);
    if !Kind::ASSERTIONS.contains(&context.opener()) || context.is_signal(word) || word < -1 {
        return None;
    }
    let help =
        "an assertion holds in every cycle: write `assert GUARD`, or `assert A then B within N`";
    let message =
        format!("{} takes no {}", quoted(context.word(word - 1)), quoted(context.word(word)));
    let is_temporal = (word..=context.last()).any(|at| context.says(at, &["@", "->", "=>", "$"]));
    let error = if context.says(word, &["property", "always"]) && !is_temporal {
        context.needless(word, message, false)
    } else if context.says(word, &["property", "always", "eventually", "@"]) {
        context.error(word, message).label("expected a guard")
    } else if context.says(word, &["never"]) {
        context.error(word, message).label("negate the guard with `!(…)`")
    } else {
        return None;
    };
    Some(error.help(help))
}

/// `assign y = x`, and an action that stands in no vertex.
pub fn assign(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let first = context.offset_of(0);
    if context.says(first, &["assign"])
        && context.is(first + 1, &[Kind::Name])
        && !context.known.targets.contains(context.word(first))
    {
        let right = if context.is_signal(first + 1) { "always" } else { "wire" };
        let help = "`always y = …` drives an output in every cycle, and `wire w = …` names a value";
        return Some(context.respell(first, first, right, false).help(help));
    }
    let is_action = context.failure.at == 1
        && context.is_signal(first)
        && !context.known.targets.contains(context.word(first))
        && context.is(0, &[Kind::Transfer, Kind::Assign, Kind::LessEqual]);
    is_action.then(|| {
        let error = context.error(first, "this action stands in no vertex");
        let prefixed =
            |prefix| context.rewriting(first, first, &format!("{prefix} {}", context.word(first)));
        let fixes = if context.is(0, &[Kind::LessEqual]) {
            vec![]
        } else {
            vec![prefixed("always"), prefixed("_:")]
        };
        error.label("expected `always` or a label before this").fixes(fixes)
    })
}

/// `reg [7:0] a, b`, `output reg signed [7:0] q`, `wire [3:0] w = x` and `reg [7:0] m [0:255]`.
pub fn declaration(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let (first, last) = (context.offset_of(0), context.last());
    let is_type = |at| context.says(at, &["reg", "wire", "logic", "signed", "unsigned"]);
    let mut keyword = match context.word(first) {
        "input" | "inputs" | "conditions" => "inputs",
        "output" | "outputs" | "microops" => "outputs",
        "reg" | "logic" | "register" | "registers" | "memory" => "registers",
        "wire" => "wire",
        _ => return None,
    };
    if matches!(context.opener(), Kind::Microops | Kind::Conditions) {
        keyword = context.opener().spelling();
    }
    let mut at = (first + 1..).find(|&at| !is_type(at) || at == last)?;
    let is_signed = (first..at).any(|at| context.says(at, &["signed"]));
    let mut width = String::new();
    if context.is(at, &[Kind::OpenBracket]) {
        let (bits, close) = range_length(context, at)?;
        (width, at) = (format!("[{bits}]"), close + 1);
    } else if at == first + 1 {
        return None;
    }
    let mut names = Vec::new();
    while context.is(at, &[Kind::Name]) {
        names.push(context.word(at));
        at += if context.is(at + 1, &[Kind::Comma]) { 2 } else { 1 };
    }
    if context.is(at, &[Kind::OpenBracket]) && names.len() == 1 && keyword == "registers" {
        let (words, close) = range_length(context, at)?;
        let bits = if width.is_empty() { "[1]" } else { &width };
        (keyword, width, at) = ("memory", format!("[{words}]{bits}"), close + 1);
    }
    let items: Vec<String> = names.iter().map(|name| format!("{name}{width}")).collect();
    let mut lines = vec![format!("{keyword} {}", items.join(", "))];
    let name = names.last()?;
    match context.kind(at) {
        Some(Kind::Assign) if keyword == "wire" => {
            lines[0] += &format!(" {}", context.text_from(at))
        }
        Some(Kind::Assign) => lines.push(format!("default {name} {}", context.text_from(at))),
        None if keyword == "wire" => lines[0] += " = 0",
        None => {}
        Some(_) => return None,
    }
    if is_signed {
        lines.push(format!("signed {}", names.join(", ")));
    }
    let mut fix = context.rewriting(first, last, &lines.join("\n"));
    let shown = lines.iter().map(|line| quoted(line).to_string()).collect::<Vec<_>>().join(" and ");
    fix.title = format!("Write {shown}");
    let error = context
        .error_over(first, last, "this is how Verilog declares it")
        .label(format!("write {shown}"));
    Some(error.help("the number of bits follows each name").fix(fix))
}

/// The length that `[7:0]`, `[N-1:0]` or `[0:255]` states, and the offset of its `]`.
pub fn range_length(context: &ErrorContext<'_>, open: isize) -> Option<(String, isize)> {
    let tokens = &context.tokens[context.failure.at.checked_add_signed(open)?..];
    let close = open + Token::bracket_length(tokens)? as isize - 1;
    let colon = (open + 2..close - 1).find(|&at| context.is(at, &[Kind::Colon]))?;
    let (first, last) =
        match (context.text_over(open + 1, colon - 1), context.text_over(colon + 1, close - 1)) {
            (_, "0") => (open + 1, colon - 1),
            ("0", _) => (colon + 1, close - 1),
            _ => return None,
        };
    let highest = context.text_over(first, last);
    let binds_loosely = (first..last)
        .any(|at| context.is(at, &[Kind::ShiftLeft, Kind::ShiftRight, Kind::Question]));
    let length = match Pattern::parse(highest) {
        Ok(Pattern { value, any: 0 }) => value.checked_add(1)?.to_string(),
        _ if binds_loosely && !context.is(first, &[Kind::OpenParen]) => format!("({highest}) + 1"),
        _ if last > first + 1 && context.says(last - 1, &["-"]) && context.says(last, &["1"]) => {
            context.text_over(first, last - 2).into()
        }
        _ if binds_loosely => format!("({highest}) + 1"),
        _ => format!("{highest} + 1"),
    };
    Some((length, close))
}

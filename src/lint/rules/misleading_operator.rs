//! `misleading-operator`: an operator that means something else in Verilog, in C or in textbooks.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Edit, Fix, Span, quoted};
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::logic::Pattern;
use crate::syntax::Token;
use crate::syntax::tree::{
    Expression, ExpressionKind, ExpressionUse, Operation, Operator, Precedence,
};
use crate::text::normalized;

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let (tree, earlier) = (&context.analysis.tree, findings.count);
    let checker = OperatorChecker { context, widths: OnceCell::new() };
    for statement in &tree.statements {
        let has_found_any = findings.count > earlier;
        let mut visit = |expression: &Expression, usage| {
            checker.visit(expression, usage == ExpressionUse::Guard, findings);
        };
        // An action that repeats another can mislead only if that one has.
        if has_found_any {
            tree.visit_expressions(&statement.kind, &mut visit);
        } else {
            statement.kind.visit_stored_expressions(&mut visit);
        }
    }
}

struct OperatorChecker<'a> {
    context: &'a Context<'a>,
    /// Of every signal, by its name.
    widths: OnceCell<FxHashMap<&'a str, u32>>,
}

impl OperatorChecker<'_> {
    /// `is_truth` holds for a guard, and for the operands of the logic that it is made of.
    fn visit(&self, expression: &Expression, is_truth: bool, findings: &mut Findings<'_>) {
        let mut is_logic = false;
        match &expression.kind {
            ExpressionKind::Name | ExpressionKind::Number => return,
            ExpressionKind::Parenthesized(_) => is_logic = true,
            ExpressionKind::Not(inner) => {
                self.negated_comparison(expression.span, inner, findings);
                is_logic = true;
            }
            ExpressionKind::Negate(_) if is_truth => {
                let minus = self.first_token(expression.span).span;
                findings.report(Code::MisleadingOperator, minus, |start| {
                    start("`-` leaves one bit as it is".into())
                        .label("no logical negation")
                        .fix(Fix::suggested("Write `!`", vec![Edit::replace(minus, "!")]))
                });
            }
            ExpressionKind::Binary(_, operations) => {
                self.binary(expression, operations, is_truth, findings);
                is_logic = operations[0].operator.precedence() <= Precedence::And;
            }
            _ => {}
        }
        for operand in expression.operands() {
            self.visit(operand, is_truth && is_logic, findings);
        }
    }

    fn first_token(&self, span: Span) -> Token {
        self.context.analysis.tree.tokens_in(span)[0]
    }

    fn width(&self, name: Span) -> Option<u32> {
        let graph = self.context.graph;
        let widths = self.widths.get_or_init(|| {
            let pins = graph.signals.iter().filter(|it| !it.is_internal());
            let data = graph.datapath.signals.iter().map(|it| (it.name.as_str(), it.width));
            let memories = graph.datapath.memories.iter().map(|it| (it.name.as_str(), it.width));
            pins.map(|it| (it.name.as_str(), it.width())).chain(data).chain(memories).collect()
        });
        widths.get(&*normalized(name.of(self.context.text))).copied()
    }

    fn reads_signal(&self, expression: &Expression) -> bool {
        let mut reads = false;
        expression.visit_names(&mut |name| reads |= self.width(name).is_some());
        reads
    }

    /// For one bit, `!(x == 1)` and `(!x) == 1` are the same.
    fn negated_comparison(&self, span: Span, inner: &Expression, findings: &mut Findings<'_>) {
        let ExpressionKind::Binary(name, operations) = &inner.kind else { return };
        let (text, Operation { operator, operand, .. }) = (self.context.text, &operations[0]);
        let value = operand.span.of(text);
        // A parameter has no width of its own.
        let width = self.width(name.span).or(Pattern::parse(value).ok().map(Pattern::width));
        if width.is_none_or(|width| width <= 1) || self.reads_signal(operand) {
            return;
        }
        findings.report(Code::MisleadingOperator, span, |start| {
            let opposite = if *operator == Operator::Equal { "!=" } else { "==" };
            let meaning = format!("{} {opposite} {value}", name.span.of(text));
            let edits = vec![
                Edit::delete(self.first_token(span).span),
                Edit::replace(self.first_token(operations[0].span).span, opposite),
            ];
            let inverted = Span { end: name.span.end, ..span }.of(text);
            start(format!("{} means {}", quoted(span.of(text)), quoted(&meaning)))
                .label("the whole comparison is negated")
                .help(format!(
                    "to compare the inverted bits, write {}",
                    quoted(&format!("({inverted})"))
                ))
                .fix(Fix::suggested(format!("Write {}", quoted(&meaning)), edits))
        });
    }

    fn binary(
        &self,
        whole: &Expression,
        operations: &[Operation],
        is_truth: bool,
        findings: &mut Findings<'_>,
    ) {
        let (text, tree) = (self.context.text, &self.context.analysis.tree);
        let mark = |operation: &Operation| self.first_token(operation.span).span;
        let is_order = |it: &Operation| {
            use Operator::*;
            matches!(it.operator, Less | LessEqual | Greater | GreaterEqual)
        };
        match operations {
            [first, ..] if is_truth && first.operator == Operator::Add => {
                findings.report(Code::MisleadingOperator, mark(first), |start| {
                    let sums = operations.iter().filter(|it| it.operator == Operator::Add);
                    let edits = sums.map(|it| Edit::replace(mark(it), "|")).collect();
                    start("`+` adds, so this guard is false when both sides are 1".into())
                        .label("no logical or")
                        .help("write `|` for or, and `^` for exclusive or")
                        .fix(Fix::suggested("Write `|`", edits))
                });
            }
            [first, second, ..] if is_order(first) && is_order(second) => {
                findings.report(Code::MisleadingOperator, mark(second), |start| {
                    start("this compares the result of a comparison, which is 0 or 1".into())
                        .label("comparisons do not chain")
                        .help("write `a < b & b < c`")
                });
            }
            [first, ..] if first.operator == Operator::Xor => {
                let base = tree.tokens[tree.token_index(first.span.start) - 1].span.of(text);
                let is_bits = first.operand.span.of(text).starts_with('0');
                if matches!(base, "2" | "10") && !is_bits && !self.reads_signal(whole) {
                    findings.report(Code::MisleadingOperator, mark(first), |start| {
                        start("`^` is exclusive or".into())
                            .label("no power")
                            .help("for a power of two, write `1 << N`; for exclusive or, write the numbers in binary")
                    });
                }
            }
            _ => {}
        }
    }
}

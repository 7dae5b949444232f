//! The rules on the widths of expressions and on constant indices, with their errors and fixes.

use num_bigint::BigInt;

use super::Resolver;
use super::constants::split_radix;
use crate::datapath::ExprId;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, counted, quoted};
use crate::lower::Argument;
use crate::lower::data_builder::Operand;
use crate::syntax::tree::{Expression, ExpressionKind, Precedence};

impl Resolver<'_, '_> {
    fn shown(&self, span: Span) -> String {
        quoted(&self.cx.spelled(span))
    }

    /// The bits that a target of this width takes of a value, which must be no wider.
    pub(super) fn stored(
        &mut self,
        operand: &Operand,
        written: &Expression,
        target: &str,
        width: u32,
    ) -> Option<ExprId> {
        let value = self.integer_of(operand);
        if value.width <= width {
            let bits = value.low_bits(self.exprs(), width);
            return self.within_limit(bits, written.span);
        }
        let (shown, target) = (self.shown(written.span), quoted(target));
        let message = format!("{shown} has {}, but {target} has only {width}", bits(value.width));
        let range = if width == 1 { "[0]".into() } else { format!("[{}:0]", width - 1) };
        let edits = match written.kind {
            ExpressionKind::Name | ExpressionKind::Parenthesized(_) => {
                vec![Edit::insert(written.span.end, &range)]
            }
            _ => vec![
                Edit::insert(written.span.start, "("),
                Edit::insert(written.span.end, format!("){range}")),
            ],
        };
        let is_fixable = self.scope.is_none() && matches!(operand, Operand::Variable(_));
        self.report(
            Diagnostic::new(Code::WidthMismatch, written.span, message)
                .label(format!("{} would be lost", bits(value.width - width)))
                .help(format!("take the bits that you mean, as with `{range}`, or widen {target}"))
                .fixes(
                    is_fixable
                        .then(|| Fix::suggested(format!("Keep the low {}", bits(width)), edits)),
                ),
        );
        None
    }

    /// A guard, or the test of `?:`.
    pub(super) fn one_bit(&mut self, operand: &Operand, written: &Expression) -> Option<ExprId> {
        let (value, span) = (self.integer_of(operand), written.span);
        if value.width == 1 {
            return value.cut(self.exprs()).ok();
        }
        let binds_loosely = match &written.kind {
            ExpressionKind::Binary(_, operations) => {
                operations[0].operator.precedence() < Precedence::Shift
            }
            kind => matches!(kind, ExpressionKind::Conditional(..) | ExpressionKind::Not(_)),
        };
        let edits = match binds_loosely {
            true => vec![Edit::insert(span.start, "("), Edit::insert(span.end, ") != 0")],
            false => vec![Edit::insert(span.end, " != 0")],
        };
        let message = format!(
            "{} has {}, so it is neither true nor false",
            self.shown(span),
            bits(value.width)
        );
        self.report(
            Diagnostic::new(Code::WidthMismatch, span, message)
                .label("expected 1 bit")
                .help("compare it with a value, or test one of its bits")
                .fix(Fix::suggested("Test for any bit set", edits)),
        );
        None
    }

    /// The operands of `&`, `^` and `|`, each with its width and its place.
    pub(super) fn check_equal_widths(
        &mut self,
        mut operands: [(&Operand, u32, Span); 2],
    ) -> Option<()> {
        let span = operands[0].2.to(operands[1].2);
        operands.sort_by_key(|&(_, width, _)| width);
        let [(narrow, least, narrow_span), (_, most, wide_span)] = operands;
        if least == most || matches!(narrow, Operand::Constant(_)) {
            return Some(());
        }
        let (narrow, wide) = (self.shown(narrow_span), self.shown(wide_span));
        let help = match least {
            1 => "to let one bit pass or clear many, write `c ? x : 0`; to compare the result, bracket it: `(x & mask) != 0`".into(),
            _ => format!("slice {wide}, or put zeros before {narrow}, as in `{{0b0, x}}`"),
        };
        self.report(
            Diagnostic::new(
                Code::WidthMismatch,
                span,
                format!("{narrow} has {}, but {wide} has {most}", bits(least)),
            )
            .label("`&`, `^` and `|` need operands of one width")
            .help(help),
        );
        None
    }

    /// The width of a binary or hexadecimal number, also if it is an argument.
    pub(super) fn width_of_digits(&self, part: &Expression) -> Option<u32> {
        let part = part.without_parentheses();
        let span = match (&part.kind, self.peek(part.span)) {
            (ExpressionKind::Number, _) => part.span,
            (ExpressionKind::Name, Argument::Number(_, given) | Argument::Expression(given, _)) => {
                given
            }
            _ => return None,
        };
        let (radix, digits) = split_radix(span.of(self.cx.text));
        let digits = digits.replace('_', "");
        let is_sized = radix != 10 && digits.bytes().all(|it| it.is_ascii_hexdigit());
        is_sized.then_some(radix.ilog2() * digits.len() as u32)
    }

    pub(super) fn unsized_constant<T>(&mut self, part: &Expression, number: &BigInt) -> Option<T> {
        let message = format!("{} does not say how many bits it has", self.shown(part.span));
        let binary = format!("0b{number:b}");
        let fix = Fix::suggested(
            format!("Write {}", quoted(&binary)),
            vec![Edit::replace(part.span, binary)],
        );
        self.report(
            Diagnostic::new(Code::WidthMismatch, part.span, message)
                .label("a constant in `{…}` is as wide as its digits")
                .help("write it in binary or hexadecimal, as in `0b0000`, or slice it, as in `N[3:0]`")
                .fixes(matches!(part.kind, ExpressionKind::Number).then_some(fix)),
        );
        None
    }

    /// A constant index into so many bits or words of what stands at `base`.
    pub(super) fn check_position(
        &mut self,
        position: &BigInt,
        count: u64,
        base: Span,
        index: Span,
        noun: &str,
    ) -> Option<u64> {
        let valid = u64::try_from(position).ok().filter(|&it| it < count);
        valid.or_else(|| {
            let message = format!("{} has no such {noun}", self.shown(base));
            self.invalid(
                index,
                message,
                "out of range",
                format!("its {noun}s are numbered from 0 to {}", count - 1),
            )
        })
    }

    /// The highest and the lowest bit of a slice.
    pub(super) fn bounds(
        &mut self,
        width: u32,
        base: Span,
        high: &Expression,
        low: &Expression,
    ) -> Option<(u32, u32)> {
        let mut bound = |it: &Expression| {
            let position = self.evaluate(it, it.span)?;
            Some(self.check_position(&position, width.into(), base, it.span, "bit")? as u32)
        };
        let (first, last) = (bound(high)?, bound(low)?);
        if first >= last {
            return Some((first, last));
        }
        let text = |it: &Expression| it.span.of(self.cx.text);
        let edits = vec![Edit::replace(high.span, text(low)), Edit::replace(low.span, text(high))];
        self.report(
            Diagnostic::new(
                Code::InvalidValue,
                high.span.to(low.span),
                "a slice names its highest bit first",
            )
            .label(format!("this runs up from {first} to {last}"))
            .fix(Fix::suggested("Exchange the two bounds", edits)),
        );
        None
    }
}

fn bits(width: u32) -> String {
    counted(width as usize, "bit")
}

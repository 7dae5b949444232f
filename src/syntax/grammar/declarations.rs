//! The grammar of declarations, which are all statements but vertices.

use chumsky::prelude::*;

use super::actions::{action, actions, assignment};
use super::error::{NameRole, ParseError};
use super::expressions::{ExpressionSite, constant, expression, guard, size};
use super::terminals::{
    Rule, Terminal, TokenInput, between, covered, keyword, keyword_if, list, name, names,
    parenthesized_list, token,
};
use super::vertices::{arm, begins_vertex};
use crate::diagnostic::Span;
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::{
    Always, Assertion, Attribute, ChainItem, Definition, Group, Member, MemoryItem, Names,
    SignalItem, SignalKind, StatementKind as Statement, Window, WireItem,
};

/// The keyword that a statement begins with, unless that word is a label or heads an `affects`.
pub fn opening_keyword(text: &str, tokens: &[Token]) -> Option<Kind> {
    let kind_at = |at: usize| tokens.get(at).map(|token| token.kind);
    if kind_at(0)? != Kind::Name || kind_at(1) == Some(Kind::Colon) {
        return None;
    }
    let keyword = Kind::among(&Kind::DECLARATIONS, tokens[0].span.of(text))?;
    let mut after_list = 1;
    while matches!(kind_at(after_list), Some(Kind::Comma | Kind::DotDot)) {
        after_list += 2;
    }
    let is_affects = tokens.get(after_list).is_some_and(|it| it.spells(text, &[Kind::Affects]))
        && (after_list > 1 || kind_at(after_list + 1).is_some_and(Kind::is_word));
    (!is_affects).then_some(keyword)
}

fn opening<'t>(kind: Kind) -> impl Terminal<'t, Span> {
    keyword_if(kind, |state, rest| opening_keyword(state.text, rest).is_some())
}

pub fn declaration<'t>() -> Rule<'t, Statement> {
    let new = || name(NameRole::New);
    let flagged = |flag| new().then(keyword(flag).or_not().map(|flag| flag.is_some()));
    let start = token(Kind::Arrow).ignore_then(name(NameRole::Vertex));
    let active_low = token(Kind::Minus)
        .then(keyword(Kind::Low))
        .ignore_then(list(names(NameRole::Condition).or(names(NameRole::Microop)).boxed()));
    let microops = || list(names(NameRole::Microop));
    let attribute = |attribute| move |names: Vec<_>| Statement::Attribute(attribute, names.into());
    let clock = |(name, falling)| Statement::Clock { name, falling };
    let reset = |(name, asynchronous)| Statement::Reset { name, asynchronous };
    let whenever = arm(expression(ExpressionSite::ArmGuard).map(Some).boxed()).map(Box::new);
    let data = || list(names(NameRole::Data));
    let no_reset = data().map(attribute(Attribute::NoReset)).or(empty().to(Statement::NoReset));
    let no_reset = token(Kind::Minus).then(keyword(Kind::Reset)).ignore_then(no_reset);
    let defaults = list(assignment(NameRole::Microop));
    let forms = [
        (Kind::Algorithm, new().map(Statement::Algorithm).boxed()),
        (Kind::Structure, structure()),
        (Kind::Start, start.map(Statement::Start).boxed()),
        (Kind::Microops, signals(SignalKind::Microop)),
        (Kind::Outputs, signals(SignalKind::Microop)),
        (Kind::Conditions, signals(SignalKind::Condition)),
        (Kind::Inputs, signals(SignalKind::Condition)),
        (Kind::Registers, signal_items().map(Statement::Registers).boxed()),
        (Kind::Wire, wires()),
        (Kind::Memory, memories()),
        (Kind::Signed, data().map(attribute(Attribute::Signed)).boxed()),
        (Kind::No, no_reset.boxed()),
        (Kind::Always, always()),
        (Kind::Cover, guard().map(Box::new).map(Statement::Cover).boxed()),
        (Kind::Exclusive, microops().map(|names| Statement::Exclusive(names.into())).boxed()),
        (Kind::Chain, coded_group(chain_item()).map(Statement::Chain).boxed()),
        (Kind::Class, coded_group(names(NameRole::Chain)).map(Statement::Class).boxed()),
        (Kind::Clock, flagged(Kind::Falling).map(clock).boxed()),
        (Kind::Reset, flagged(Kind::Async).map(reset).boxed()),
        (Kind::Enable, new().map(Statement::Enable).boxed()),
        (Kind::Autostart, empty().to(Statement::Autostart).boxed()),
        (Kind::Active, active_low.map(attribute(Attribute::ActiveLow)).boxed()),
        (Kind::Held, microops().map(attribute(Attribute::Held)).boxed()),
        (Kind::Registered, microops().map(attribute(Attribute::Registered)).boxed()),
        (Kind::Default, defaults.map(|list| Statement::Default(list.into())).boxed()),
        (Kind::Whenever, whenever.map(Statement::Whenever).boxed()),
        (Kind::Const, named_constant()),
        (Kind::Group, output_group()),
        (Kind::Macro, definition(false, parenthesized_list(new().boxed()))),
        (Kind::Routine, definition(true, empty().to(Box::default()).boxed())),
        (Kind::Assert, assertion(false)),
        (Kind::Assume, assertion(true)),
    ];
    choice(forms.map(|(keyword, rest)| opening(keyword).ignore_then(rest))).or(affects()).boxed()
}

fn affects<'t>() -> Rule<'t, Statement> {
    // Reading the first word of another statement as a name would undo what was made of it.
    let is_possible = custom(|input: &mut TokenInput<'t, '_>| {
        let cursor = input.cursor();
        let tokens = input.slice_from(&cursor..);
        let is_other =
            begins_vertex(tokens) || opening_keyword(input.state().text, tokens).is_some();
        if is_other { Err(ParseError::expecting(Kind::Name, 0)) } else { Ok(()) }
    });
    is_possible
        .ignore_then(list(names(NameRole::Microop)))
        .then_ignore(keyword(Kind::Affects))
        .then(list(names(NameRole::Condition)))
        .map(|(microops, conditions)| Statement::Affects {
            microops: microops.into(),
            conditions: conditions.into(),
        })
        .boxed()
}

fn structure<'t>() -> Rule<'t, Statement> {
    let hyphenated = name(NameRole::Structure).separated_by(token(Kind::Minus)).at_least(1);
    hyphenated.map_with(|(), extra| Statement::Structure(covered(extra))).boxed()
}

fn signals<'t>(kind: SignalKind) -> Rule<'t, Statement> {
    signal_items().map(move |items| Statement::Signals(kind, items)).boxed()
}

fn signal_items<'t>() -> Rule<'t, Vec<SignalItem>> {
    let value = name(NameRole::NewValue)
        .then_ignore(token(Kind::Assign))
        .then(expression(ExpressionSite::NamedValue))
        .then_ignore(token(Kind::Comma).or_not());
    let values = value.boxed().repeated().collect::<Vec<_>>().boxed();
    let field = size().then(between(Kind::OpenBrace, values, Kind::CloseBrace).or_not());
    let item = names(NameRole::NewSignal).then(field.or_not()).map_with(|(names, field), extra| {
        let (width, values) = field.unzip();
        let values = values.flatten().unwrap_or_default();
        SignalItem { span: covered(extra), names, width, values }
    });
    list(item.boxed())
}

fn wires<'t>() -> Rule<'t, Statement> {
    let item = name(NameRole::NewSignal)
        .then(size().or_not())
        .then_ignore(token(Kind::Assign))
        .then(expression(ExpressionSite::Value))
        .map_with(|((name, width), value), extra| WireItem {
            span: covered(extra),
            name,
            width,
            value,
        });
    list(item.boxed()).map(Statement::Wires).boxed()
}

fn memories<'t>() -> Rule<'t, Statement> {
    let item = name(NameRole::NewSignal).then(size()).then(size());
    let item = item.map_with(|((name, words), width), extra| MemoryItem {
        span: covered(extra),
        name,
        words,
        width,
    });
    list(item.boxed()).map(Statement::Memories).boxed()
}

fn always<'t>() -> Rule<'t, Statement> {
    let guard = expression(ExpressionSite::ArmGuard).then_ignore(token(Kind::Slash));
    let always = guard.or_not().then(actions());
    always.map(|(guard, actions)| Statement::Always(Box::new(Always { guard, actions }))).boxed()
}

fn named_constant<'t>() -> Rule<'t, Statement> {
    name(NameRole::New)
        .then_ignore(token(Kind::Assign))
        .then(constant())
        .map(|(name, value)| Statement::Const { name, value })
        .boxed()
}

fn output_group<'t>() -> Rule<'t, Statement> {
    let outputs = action().separated_by(token(Kind::Comma)).allow_trailing();
    let outputs = outputs.at_least(1).collect::<Vec<_>>().boxed();
    name(NameRole::New)
        .then(between(Kind::OpenBrace, outputs, Kind::CloseBrace))
        .map(|(name, actions)| Statement::OutputGroup { name, actions: actions.into() })
        .boxed()
}

fn definition<'t>(is_routine: bool, parameters: Rule<'t, Box<[Span]>>) -> Rule<'t, Statement> {
    name(NameRole::New)
        .then(parameters)
        .then_ignore(token(Kind::OpenBrace))
        .map(move |(name, parameters)| {
            Statement::Definition(Definition { is_routine, name, parameters })
        })
        .boxed()
}

fn assertion<'t>(is_assumption: bool) -> Rule<'t, Statement> {
    let (guard, count) = (guard(), constant());
    let window = choice((
        keyword(Kind::For).ignore_then(count.clone()).map(Window::For),
        keyword(Kind::Within).ignore_then(count).map(Window::Within),
        keyword(Kind::Until).ignore_then(guard.clone()).map(Window::Until),
    ));
    let then = token(Kind::Then).ignore_then(guard.clone()).then(window.boxed());
    guard
        .then(then.or_not())
        .map(move |(first, then)| {
            Statement::Assertion(Box::new(Assertion { is_assumption, first, then }))
        })
        .boxed()
}

fn coded_group<'t, M: 't>(member: Rule<'t, M>) -> Rule<'t, Box<Group<M>>> {
    name(NameRole::New)
        .then(token(Kind::At).ignore_then(token(Kind::Number)).or_not())
        .then_ignore(token(Kind::Assign))
        .then(list(member))
        .map(|((name, code), members)| Box::new(Group { name, code, members }))
        .boxed()
}

fn chain_item<'t>() -> Rule<'t, ChainItem> {
    let range = name(NameRole::Member)
        .then_ignore(token(Kind::DotDot))
        .then(name(NameRole::Member))
        .map(|(first, last)| ChainItem {
            first: Member::Names(Names { first, last: Some(last) }),
            last: None,
        });
    let stretch = member()
        .then(keyword(Kind::To).ignore_then(member()).or_not())
        .map(|(first, last)| ChainItem { first, last });
    range.or(stretch).boxed()
}

fn member<'t>() -> Rule<'t, Member> {
    let terminal = keyword(Kind::Start).to(true).or(token(Kind::End).to(false));
    let terminal = between(Kind::Less, terminal.boxed(), Kind::Greater)
        .map_with(|is_start, extra| Member::Terminal { span: covered(extra), is_start });
    let wait = keyword(Kind::Wait).ignore_then(path(NameRole::Vertex).map(Member::span));
    let wait = between(Kind::Less, wait.boxed(), Kind::Greater)
        .map_with(|conditional, extra| Member::Wait { span: covered(extra), conditional });
    choice((path(NameRole::Member), terminal.boxed(), wait.boxed())).boxed()
}

/// A written vertex as gsac shows it: `fetch`, `latch+1`, `bits[2].low`.
fn path<'t>(role: NameRole) -> Rule<'t, Member> {
    let nameless = name(role)
        .or(token(Kind::Underscore))
        .then_ignore(token(Kind::Plus))
        .then(token(Kind::Number))
        .map(|(base, offset)| Member::Nameless { base, offset });
    let named = name(role).map(|first| Member::Names(Names { first, last: None }));
    let label = nameless.or(named).boxed();
    let inner = token(Kind::Dot).then(label.clone().ignored().or(token(Kind::Number).ignored()));
    let pass = between(Kind::OpenBracket, token(Kind::Number).boxed(), Kind::CloseBracket);
    let steps = inner.ignored().or(pass.ignored()).boxed().repeated().count();
    label
        .then(steps)
        .map_with(
            |(first, steps), extra| if steps == 0 { first } else { Member::Path(covered(extra)) },
        )
        .boxed()
}

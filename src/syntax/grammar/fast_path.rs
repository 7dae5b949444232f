//! A fast path for the two shapes that nearly all lines of a large file have. It reads nothing
//! that the grammar would not read alike, and leaves all else to it.

use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::{Actions, Arm, Body, Expression, Jump, JumpKind, Vertex};

/// `a: y1, y2 [-> b]` or `a: if x then b else c`, outside all bodies.
#[inline]
pub fn vertex(tokens: &[Token], first: u32) -> Option<Vertex> {
    let [label, colon, rest @ ..] = tokens else { return None };
    if !matches!(label.kind, Kind::Name | Kind::Underscore) || colon.kind != Kind::Colon {
        return None;
    }
    let body = match rest {
        [keyword, test @ ..] if keyword.kind == Kind::If => if_vertex(test)?,
        [outputs @ .., arrow, target] if arrow.kind == Kind::Arrow => {
            operator(outputs, first + 2, Some(jump(target)?))?
        }
        outputs => operator(outputs, first + 2, None)?,
    };
    Some(Vertex { label: label.span, named: label.kind == Kind::Name, body })
}

fn jump(target: &Token) -> Option<Jump> {
    (target.kind == Kind::Name).then_some(Jump { span: target.span, kind: JumpKind::Vertex })
}

fn operator(outputs: &[Token], first: u32, next: Option<Jump>) -> Option<Body> {
    let (pairs, [last]) = outputs.as_chunks() else { return None };
    let is_item = |[name, comma]: &[Token; 2]| name.kind == Kind::Name && comma.kind == Kind::Comma;
    let actions = Actions::Names(first..first + outputs.len() as u32);
    (last.kind == Kind::Name && pairs.iter().all(is_item)).then_some(Body::Operator {
        actions,
        duration: None,
        then: Box::default(),
        next,
    })
}

fn if_vertex(test: &[Token]) -> Option<Body> {
    let [condition, then, taken, otherwise, not_taken] = test else { return None };
    if (condition.kind, then.kind, otherwise.kind) != (Kind::Name, Kind::Then, Kind::Else) {
        return None;
    }
    let arm = |first: &Token, guard, last: &Token| {
        let span = first.span.to(last.span);
        Some(Arm { span, guard, actions: Box::default(), target: jump(last)? })
    };
    let guard = Some(Expression::name(condition.span));
    Some(Body::If(Box::new([arm(condition, guard, taken)?, arm(otherwise, None, not_taken)?])))
}

#[test]
fn the_grammar_reads_alike_whatever_the_fast_path_reads() {
    use super::{Grammar, StatementContext};
    use crate::syntax::tree::{StatementKind, Tree};

    let words = ["a", "call", "for", "until", "return", "nop", "end", "_", ",", "->", "if", "else"];
    let shapes = ["a : a", "_ : a , a -> a", "a : a , a , a", "a : if a then a else a"];
    let (mut rng, mut read) = (fastrand::Rng::with_seed(1), 0);
    for shape in shapes.into_iter().cycle().take(400) {
        let vary = |word| if rng.u8(..6) == 0 { words[rng.usize(..words.len())] } else { word };
        let text = shape.split(' ').map(vary).collect::<Vec<_>>().join(" ");
        let (tokens, _) = crate::syntax::lexer::lex(&text, &mut Default::default(), |_, _, _| None);
        if let Some(mut short) = vertex(&tokens, 0) {
            if let Body::Operator { actions, .. } = &mut short.body {
                let tree = Tree { tokens: tokens.clone(), ..Tree::default() };
                *actions = Actions::Listed(tree.actions(actions).into());
            }
            let (long, _) = Grammar::new(&text).parse(&tokens, StatementContext::default());
            let short = Some(StatementKind::Vertex(short));
            assert_eq!(format!("{short:?}"), format!("{long:?}"), "{text}");
            read += 1;
        }
    }
    assert!(read > 150, "{read}");
}

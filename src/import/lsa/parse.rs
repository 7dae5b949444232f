//! Reads the symbols of an LSA into steps. Brackets become jumps.

use rustc_hash::FxHashMap;

use super::tokens::{Token, tokens};
use crate::diagnostic::{Diagnostic, Span};
use crate::import::findings::malformed;

/// The number of an arrow, and where it stands.
pub type Arrow = (String, Span);

pub enum LsaStep {
    Begin,
    End,
    /// Its letter, `Y` or `A`, and its number.
    Operator(char, String),
    /// Goes on when the condition has this value, and jumps otherwise.
    Test(String, bool, Arrow),
    Jump(Arrow),
}

#[derive(Default)]
pub struct LsaProgram {
    pub steps: Vec<(LsaStep, Span)>,
    /// The step that follows each `↓`.
    pub labels: FxHashMap<String, (usize, Span)>,
    /// The first condition that has its two ways in brackets.
    pub first_bracket: Option<Span>,
}

/// `X1 ( false | true )`, up to its `)`.
struct Bracket {
    condition: Span,
    test: usize,
    /// The label of the place after the `)`, once the `|` has been read.
    join: Option<String>,
}

pub fn parse(text: &str) -> Result<LsaProgram, Diagnostic> {
    let mut program = LsaProgram::default();
    let mut brackets = Vec::<Bracket>::new();
    // The last step that a jump may land on.
    let mut last_label = None;
    let mut tokens = tokens(text);
    while let Some((mut token, start)) = tokens.next().transpose()? {
        let (value, mut span) = (token != Token::Not, start);
        if !value {
            let Some((condition @ Token::Condition(_), at)) = tokens.next().transpose()? else {
                return Err(malformed(start, "a condition must follow this negation"));
            };
            (token, span) = (condition, start.to(at));
        }
        let no_arrow = || {
            malformed(span, format!("`{}` has no arrow", span.of(text)))
                .help("say where it jumps, as in `X1 ↑2`, `X1 ( Y1 | Y2 )` or `w↑2`")
        };
        let here = program.steps.len();
        let step = match token {
            Token::Begin => LsaStep::Begin,
            Token::End => LsaStep::End,
            Token::Operator(number) => LsaStep::Operator('Y', number),
            Token::Act(number) => LsaStep::Operator('A', number),
            Token::Condition(name) => match tokens.next().transpose()? {
                Some((Token::Jump(number), at)) => LsaStep::Test(name, value, (number, at)),
                Some((Token::Open, at)) => {
                    brackets.push(Bracket { condition: span, test: here, join: None });
                    program.first_bracket.get_or_insert(span.to(at));
                    LsaStep::Test(name, !value, (format!("|{here}"), at))
                }
                _ => return Err(no_arrow()),
            },
            Token::Always => match tokens.next().transpose()? {
                Some((Token::Jump(number), at)) => LsaStep::Jump((number, at)),
                _ => return Err(no_arrow()),
            },
            // A second arrow after a condition may be meant for its other value.
            Token::Jump(_)
                if matches!(program.steps.last(), Some((LsaStep::Test(_, _, (label, _)), _)) if !label.starts_with('|'))
                    && last_label != Some(here) =>
            {
                return Err(malformed(span, "this is a second arrow after one condition")
                    .help("put `w` before it, to jump where the condition is true"));
            }
            Token::Jump(number) => LsaStep::Jump((number, span)),
            Token::Label(number) => {
                last_label = Some(here);
                let message = format!("`↓{number}` stands in two places");
                if let Some((_, first)) = program.labels.insert(number, (here, span)) {
                    return Err(malformed(span, message).related(first, "the first is here"));
                }
                continue;
            }
            Token::Bar => {
                let has_left =
                    matches!(program.steps.last(), Some((LsaStep::End | LsaStep::Jump(_), _)))
                        && last_label != Some(here);
                let Some(Bracket { test, join: join @ None, .. }) = brackets.last_mut() else {
                    return Err(misplaced(span, text));
                };
                program.labels.insert(format!("|{test}"), (here + usize::from(!has_left), span));
                let join = join.insert(format!("){test}")).clone();
                if has_left {
                    last_label = Some(here);
                    continue;
                }
                LsaStep::Jump((join, span))
            }
            Token::Close => {
                last_label = Some(here);
                let join = brackets.pop().and_then(|bracket| bracket.join);
                program.labels.insert(join.ok_or_else(|| misplaced(span, text))?, (here, span));
                continue;
            }
            Token::Open | Token::Not => return Err(misplaced(span, text)),
        };
        program.steps.push((step, span));
    }
    match brackets.pop() {
        Some(open) => {
            Err(malformed(open.condition, "the bracket of this condition is never closed"))
        }
        None => Ok(program),
    }
}

fn misplaced(span: Span, text: &str) -> Diagnostic {
    malformed(span, format!("this `{}` is out of place", span.of(text)))
        .help("a condition has two ways in its brackets: `X1 ( if false | if true )`")
}

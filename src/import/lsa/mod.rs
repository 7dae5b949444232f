//! Lyapunov's logical schemes of algorithms: `Yн ↓1 Y1 X1 ↑1 Y2 Yк`.

mod parse;
mod tokens;

use self::parse::{LsaProgram, LsaStep, parse};
use self::tokens::{Token, tokens};
use super::findings::{assumption, malformed};
use super::scheme::{Body, Scheme, SchemeVertex, Successor};
use crate::diagnostic::{Diagnostic, Diagnostics, Span};
use crate::logic::{Cube, Guard, Literal};

pub fn recognises(text: &str) -> bool {
    use Token::{Act, Begin, Condition, Label, Operator};
    let opening: Vec<_> = tokens(text).take(2).map_while(Result::ok).map(|it| it.0).collect();
    matches!(opening[..], [Begin] | [Begin | Operator(_) | Act(_) | Condition(_) | Label(_), _])
        || text.contains('↑') && text.contains('↓')
}

pub fn read(text: &str, diagnostics: &mut Diagnostics) -> Option<Scheme> {
    let mut program = diagnostics.value_of(parse(text))?;
    program.add_implied_ends();
    let note = program.find_beginning(diagnostics).map_err(|error| diagnostics.push(error)).ok()?;
    program.check_arrows(diagnostics);
    if diagnostics.has_errors() {
        return None;
    }
    let mut scheme = diagnostics.value_of(program.scheme())?;
    let notes = ["Imported from an LSA."].into_iter().chain(note);
    scheme.notes = notes.map(str::to_owned).collect();
    if let Some(span) = program.first_bracket {
        let message = "in brackets, the way before `|` is taken when the condition is false";
        diagnostics.push(assumption(span, message).help("write `!X1 (` for the other order"));
    }
    Some(scheme)
}

impl LsaProgram {
    /// The textbooks that write `A1` begin with the first symbol, and end after the last.
    fn add_implied_ends(&mut self) {
        let is_act = |(step, _): &(LsaStep, Span)| matches!(step, LsaStep::Operator('A', _));
        let (Some((first, start)), Some(&(_, last))) = (self.steps.first(), self.steps.last())
        else {
            return;
        };
        if !self.steps.iter().any(is_act) {
            return;
        }
        if !matches!(first, LsaStep::Begin) && !is_zeroth(first) {
            self.steps.insert(0, (LsaStep::Begin, *start));
            for (step, _) in self.labels.values_mut() {
                *step += 1;
            }
        }
        self.steps.push((LsaStep::End, last));
    }

    /// Makes the first step the beginning; the note says how `Y0` was read.
    fn find_beginning(
        &mut self,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<&'static str>, Diagnostic> {
        let Some(((first, span), rest)) = self.steps.split_first_mut() else {
            return Err(malformed(Span::default(), "this LSA is empty"));
        };
        if let Some((_, second)) = rest.iter().find(|(step, _)| matches!(step, LsaStep::Begin)) {
            return Err(malformed(*second, "the beginning is not the first symbol")
                .related(*span, "this comes before it"));
        }
        let later_y0 = rest.iter().find(|(step, _)| is_zeroth(step)).map(|&(_, span)| span);
        match (&*first, later_y0) {
            (LsaStep::Begin, None) => Ok(None),
            (LsaStep::Begin, Some(y0)) => {
                let warning = assumption(y0, "`Y0` is read as an operator, not as the beginning")
                    .related(*span, "the beginning is here")
                    .help("remove `Y0` if it does nothing");
                diagnostics.push(warning);
                Ok(Some("Y0 is read as an operator, since the beginning has its own symbol."))
            }
            (step, None) if is_zeroth(step) => {
                *first = LsaStep::Begin;
                Ok(Some("Y0 is read as the beginning; to make it an operator, put Yн before it."))
            }
            (step, Some(again)) if is_zeroth(step) => {
                Err(malformed(again, "`Y0` is ambiguous: it is both the beginning and an operator")
                    .related(*span, "it begins the LSA here")
                    .help("begin with `Yн` or `Yb`; then every `Y0` is an operator"))
            }
            _ => Err(malformed(*span, "this LSA has no beginning")
                .help("put `Yн`, `Yb` or `Y0` before the first symbol")),
        }
    }

    fn check_arrows(&self, diagnostics: &mut Diagnostics) {
        for (step, _) in &self.steps {
            let (LsaStep::Test(.., (number, span)) | LsaStep::Jump((number, span))) = step else {
                continue;
            };
            let (span, message, help) = match self.labels.get(number) {
                Some(&(step, _)) if step < self.steps.len() => continue,
                Some(&(_, label)) if number.starts_with(char::is_numeric) => (
                    label,
                    format!("nothing follows `↓{number}`"),
                    "put it before the end, `Yк`".into(),
                ),
                Some(&(_, label)) => {
                    (label, "nothing follows this".into(), "finish the LSA with `Yк`".into())
                }
                None => (
                    *span,
                    format!("`↑{number}` has no `↓{number}`"),
                    format!("put `↓{number}` before the symbol that it jumps to"),
                ),
            };
            diagnostics.push(malformed(span, message).help(help));
        }
        if let Some((LsaStep::Begin | LsaStep::Operator(..) | LsaStep::Test(..), span)) =
            self.steps.last()
        {
            let error = malformed(*span, "this LSA has no end");
            diagnostics.push(error.help("finish it with `Yк`, `Ye` or `Yk`, or with a jump `w↑1`"));
        }
    }

    /// The vertex that control reaches from each step, and the number of loops of jumps alone.
    fn destinations(&self) -> (Vec<Successor>, usize) {
        let mut vertices = 0;
        let own = self.steps.iter().map(|(step, _)| match step {
            LsaStep::Begin | LsaStep::Jump(_) => None,
            LsaStep::End => Some(Successor::End),
            LsaStep::Operator(..) | LsaStep::Test(..) => {
                vertices += 1;
                Some(Successor::Vertex(vertices - 1))
            }
        });
        let mut destinations: Vec<Option<Successor>> = own.collect();
        let mut walked = vec![false; destinations.len()];
        let mut idle_loops = 0;
        for mut step in 0..destinations.len() {
            let mut path = Vec::new();
            while destinations[step].is_none() && !walked[step] {
                walked[step] = true;
                path.push(step);
                step = match &self.steps[step].0 {
                    LsaStep::Jump((number, _)) => self.labels[number].0,
                    _ => step + 1,
                };
            }
            let destination = destinations[step].unwrap_or_else(|| {
                idle_loops += 1;
                Successor::Vertex(vertices + idle_loops - 1)
            });
            for step in path {
                destinations[step] = Some(destination);
            }
        }
        (destinations.into_iter().flatten().collect(), idle_loops)
    }

    fn scheme(&self) -> Result<Scheme, Diagnostic> {
        let (destinations, idle_loops) = self.destinations();
        let Successor::Vertex(start) = destinations[0] else {
            return Err(malformed(self.steps[0].1, "the beginning leads straight to the end"));
        };
        let mut scheme = Scheme { start, ..Scheme::default() };
        let (mut microops, mut conditions) = (Vec::new(), Vec::new());
        for (step, _) in &self.steps {
            match step {
                LsaStep::Operator(letter, number) => microops.push(microop(*letter, number)),
                LsaStep::Test(name, ..) => conditions.push(name.clone()),
                _ => {}
            }
        }
        scheme.microops.declare_in_numeric_order(microops.iter().map(String::as_str));
        scheme.conditions.declare_in_numeric_order(conditions.iter().map(String::as_str));

        for ((step, _), &next) in self.steps.iter().zip(&destinations[1..]) {
            scheme.vertices.push(match step {
                LsaStep::Operator(letter, number) => {
                    let raises = vec![scheme.microops.named(&microop(*letter, number))];
                    SchemeVertex::new(format!("{letter}{number}"), Body::raising(raises, next))
                }
                LsaStep::Test(name, value, (arrow, _)) => {
                    let jump = destinations[self.labels[arrow].0];
                    // A bracket jumps when its condition holds, which reads better unnegated.
                    let (value, then, otherwise) = if arrow.starts_with('|') {
                        (!value, jump, next)
                    } else {
                        (*value, next, jump)
                    };
                    let literal = Literal::new(scheme.conditions.named(name), value);
                    let body = Body::test(Guard::Cube(Cube::of(literal)), then, otherwise);
                    SchemeVertex::new(name.replace('x', "X").replace('p', "P"), body)
                }
                _ => continue,
            });
        }
        for _ in 0..idle_loops {
            let itself = Successor::Vertex(scheme.vertices.len());
            scheme.vertices.push(SchemeVertex::invented("halt", Body::nop(itself)));
        }
        Ok(scheme)
    }
}

fn is_zeroth(step: &LsaStep) -> bool {
    matches!(step, LsaStep::Operator(_, number) if number == "0")
}

fn microop(letter: char, number: &str) -> String {
    format!("{}{number}", letter.to_ascii_lowercase())
}

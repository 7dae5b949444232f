//! Why the proof of a unit failed, and the error that says so.

use crate::diagnostic::{Code, Diagnostic, Span, limits};
use crate::logic::Exhausted;

pub enum UnitFault {
    Mismatch(&'static str),
    Exhausted,
}

impl From<Exhausted> for UnitFault {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

impl UnitFault {
    pub fn at(self, name: &str, span: Span) -> Diagnostic {
        match self {
            Self::Exhausted => {
                limits::GUARD_WORK.exceeded(&format!("proving the transitions of `{name}`"), span)
            }
            Self::Mismatch(reason) => {
                let message = format!("the control unit is wrong at `{name}`: {reason}");
                let help = "this is a fault in gsac, so nothing was written; please report it with this file";
                Diagnostic::new(Code::InternalError, span, message).help(help)
            }
        }
    }
}

pub fn require(holds: bool, otherwise: &'static str) -> Result<(), UnitFault> {
    if holds { Ok(()) } else { Err(UnitFault::Mismatch(otherwise)) }
}

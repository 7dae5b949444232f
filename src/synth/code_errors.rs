//! The errors about declared codes of chains and classes.

use crate::diagnostic::{Code, Diagnostic, counted};
use crate::logic::{bit_string, bits_for};
use crate::lower::{Declaration, DeclaredCode};

/// A chain or class with a declared code.
#[derive(Clone, Copy)]
pub struct Coded<'a> {
    name: &'a str,
    pub code: DeclaredCode,
}

impl<'a> Coded<'a> {
    pub fn of<Member>(declaration: &'a Declaration<Member>) -> Option<Self> {
        let Declaration { name, code, .. } = declaration;
        code.map(|code| Self { name, code })
    }

    fn error(self, message: String) -> Diagnostic {
        Diagnostic::new(Code::CodeClash, self.code.span, message)
    }

    pub fn too_narrow(self, noun: &str, count: usize) -> Diagnostic {
        let least = bits_for(count);
        let bits = counted(self.code.width as usize, "bit");
        self.error(format!("{count} {noun} codes do not fit in {bits}"))
            .label(format!("gives room for only {}", 1u64 << self.code.width))
            .help(format!("write every {noun} code with at least {least} digits"))
    }

    pub fn other_width(self, noun: &str, usual: Self) -> Diagnostic {
        let digits = |coded: Self| counted(coded.code.width as usize, "digit");
        self.error(format!("the codes of `{}` and `{}` differ in width", self.name, usual.name))
            .label(digits(self))
            .related(usual.code.span, digits(usual))
            .help(format!("give all {noun} codes the same number of digits"))
    }

    pub fn equal_to(self, other: Self) -> Diagnostic {
        let digits = bit_string(self.code.value, self.code.width);
        self.error(format!("`{}` and `{}` both have the code {digits}", other.name, self.name))
            .label(format!("the code of `{}`", self.name))
            .related(other.code.span, format!("the code of `{}`", other.name))
            .help("change one code, or leave it out to have it chosen")
    }

    pub fn misplaced_zero(self) -> Diagnostic {
        let (message, label) = match self.code.value {
            0 => ("cannot have code zero, which is the first vertex's", "taken"),
            _ => ("holds the first vertex, so its code must be zero", "expected only zeros"),
        };
        self.error(format!("chain `{}` {message}", self.name))
            .label(label)
            .help("the unit starts at address 0: give zero to the first vertex's chain")
    }
}

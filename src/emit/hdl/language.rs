//! The two hardware description languages.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Verilog,
    Vhdl,
}

impl Language {
    pub fn title(self) -> &'static str {
        match self {
            Self::Verilog => "Verilog",
            Self::Vhdl => "VHDL",
        }
    }

    /// Whether two identifiers name the same thing.
    pub fn is_same(self, one: &str, other: &str) -> bool {
        one == other || self == Self::Vhdl && one.eq_ignore_ascii_case(other)
    }
}

//! Tokens, comments and the keywords of the language.

use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// A word that is not reserved is a `Name`, unless the grammar has read it as a keyword.
    pub kind: TokenKind,
    pub span: Span,
    /// Whether no other token stands before it on its line.
    pub starts_line: bool,
}

impl Token {
    /// Whether its text is one of these keywords, whatever it has been read as.
    pub fn spells(&self, text: &str, keywords: &[TokenKind]) -> bool {
        TokenKind::among(keywords, self.span.of(text)).is_some()
    }

    /// The tokens that no bracket among them encloses, brackets aside, with their indices.
    pub fn outside_brackets(tokens: &[Self]) -> impl Iterator<Item = (usize, &Self)> {
        let mut depth = 0;
        tokens.iter().enumerate().filter(move |(_, token)| {
            depth = (depth + token.kind.nesting()).max(0);
            depth == 0 && !token.kind.is_bracket()
        })
    }

    /// How many tokens the bracket that `tokens` begins with covers, if it is closed.
    pub fn bracket_length(tokens: &[Self]) -> Option<usize> {
        let mut depth = 0;
        let last = tokens.iter().position(|token| {
            depth += token.kind.nesting();
            depth <= 0
        });
        last.map(|last| last + 1)
    }

    /// From the first of the tokens to the last.
    pub fn span_of(tokens: &[Self]) -> Span {
        tokens.first().zip(tokens.last()).map_or(Span::default(), |(a, b)| a.span.to(b.span))
    }

    /// Gives words the kinds that the grammar read them as. Both lists are in the text's order.
    pub(super) fn apply_readings(tokens: &mut [Self], readings: &[(Span, TokenKind)]) {
        for &(span, kind) in readings {
            if let Ok(at) = tokens.binary_search_by_key(&span, |token| token.span) {
                tokens[at].kind = kind;
            }
        }
    }
}

/// From `//` to just before the line end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comment {
    pub span: Span,
    pub is_doc: bool,
}

/// What follows `gsac:` in a comment that starts so.
pub fn directive(comment: &str) -> Option<&str> {
    let rest = comment.trim_start_matches('/').trim_start().strip_prefix("gsac")?;
    Some(rest.trim_start().strip_prefix(':')?.trim_start())
}

macro_rules! token_kinds {
    ($($variant:ident $spelling:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum TokenKind { $($variant,)* }

        impl TokenKind {
            pub const ALL: &[TokenKind] = &[$(Self::$variant,)*];

            /// How `fmt` writes the token; empty when the text varies.
            pub fn spelling(self) -> &'static str {
                match self { $(Self::$variant => $spelling,)* }
            }
        }
    };
}

token_kinds! {
    Name "", Number "", Unknown "",
    Colon ":", Comma ",", Arrow "->", Dot ".", DotDot "..", Underscore "_", At "@",
    Assign "=", Transfer ":=", Equal "==", NotEqual "!=", Not "!", And "&", Xor "^", Or "|",
    Plus "+", Minus "-", Less "<", LessEqual "<=", Greater ">", GreaterEqual ">=", Question "?",
    Star "*", Slash "/", Percent "%", ShiftLeft "<<", ShiftRight ">>",
    OpenParen "(", CloseParen ")", OpenBracket "[", CloseBracket "]", OpenBrace "{", CloseBrace "}",
    If "if", Then "then", Else "else", Branch "branch", Nop "nop", End "end", Never "never",
    Algorithm "algorithm", Structure "structure", Microops "microops", Conditions "conditions",
    Exclusive "exclusive", Start "start", Chain "chain", Class "class",
    Clock "clock", Reset "reset", Enable "enable", Autostart "autostart", Active "active",
    Default "default", Held "held", Registered "registered", Whenever "whenever",
    Const "const", Group "group", Macro "macro", Routine "routine", Assert "assert", Assume "assume",
    Inputs "inputs", Outputs "outputs", Registers "registers", Wire "wire", Memory "memory",
    Signed "signed", No "no", Always "always", Cover "cover",
    Affects "affects", Wait "wait", To "to", Falling "falling", Async "async", Low "low",
    Priority "priority", Repeat "repeat", Call "call", For "for", Until "until", Within "within",
    Continue "continue", Return "return", Clog2 "clog2",
}

impl TokenKind {
    /// Keywords that can never be names.
    pub const RESERVED: [Self; 7] =
        [Self::If, Self::Then, Self::Else, Self::Branch, Self::Nop, Self::End, Self::Never];

    /// Keywords only at the head of a statement.
    pub const DECLARATIONS: [Self; 32] = {
        use TokenKind::*;
        [
            Algorithm, Structure, Microops, Conditions, Exclusive, Start, Chain, Class, Clock,
            Reset, Enable, Autostart, Active, Default, Held, Registered, Whenever, Const, Group,
            Macro, Routine, Assert, Assume, Inputs, Outputs, Registers, Wire, Memory, Signed, No,
            Always, Cover,
        ]
    };

    /// The keywords of the statements that declare signals and memories.
    pub const SIGNAL_DECLARATIONS: [Self; 7] = {
        use TokenKind::*;
        [Microops, Conditions, Inputs, Outputs, Registers, Wire, Memory]
    };

    /// The keywords of claims.
    pub const ASSERTIONS: [Self; 3] = [Self::Assert, Self::Assume, Self::Cover];

    /// The one of `keywords` that `word` spells, in any letter case.
    #[inline]
    pub fn among(keywords: &[Self], word: &str) -> Option<Self> {
        keywords.iter().copied().find(|keyword| keyword.spelling().eq_ignore_ascii_case(word))
    }

    pub fn is_reserved(self) -> bool {
        Self::RESERVED.contains(&self)
    }

    pub fn is_keyword(self) -> bool {
        self.spelling().starts_with(char::is_alphabetic)
    }

    /// Names, keywords and `_`.
    pub fn is_word(self) -> bool {
        matches!(self, Self::Name | Self::Underscore) || self.is_keyword()
    }

    /// 1 for an opening bracket of any kind, and -1 for a closing one.
    pub fn nesting(self) -> isize {
        match self {
            Self::OpenParen | Self::OpenBracket | Self::OpenBrace => 1,
            Self::CloseParen | Self::CloseBracket | Self::CloseBrace => -1,
            _ => 0,
        }
    }

    pub fn is_bracket(self) -> bool {
        use TokenKind::*;
        matches!(self, OpenParen | CloseParen | OpenBracket | CloseBracket | OpenBrace | CloseBrace)
    }

    /// Whether a line that ends with this token goes on.
    pub fn continues_line(self) -> bool {
        matches!(self, Self::Comma | Self::And | Self::Or | Self::Arrow)
    }
}

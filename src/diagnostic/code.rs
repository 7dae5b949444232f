//! The codes of all diagnostics, with their names and default severities.

/// How serious a diagnostic is; the order is from mild to severe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Info,
    Warning,
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident,)*) => {
        /// The kind of a diagnostic. Names are kept for good.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        #[allow(clippy::enum_variant_names, reason = "each variant spells its public name")]
        pub enum Code { $($variant,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The level when no setting changes it.
            pub fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity,)* }
            }

            pub(super) fn explanation_text(self) -> &'static str {
                match self { $(Self::$variant => include_str!(concat!("explain/", $name, ".md")),)* }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error,
    UndefinedName "undefined-name" Error,
    DuplicateName "duplicate-name" Error,
    MissingSuccessor "missing-successor" Error,
    EmptyAlgorithm "empty-algorithm" Error,
    InvalidValue "invalid-value" Error,
    WidthMismatch "width-mismatch" Error,
    CombinationalLoop "combinational-loop" Error,
    ConditionLoop "condition-loop" Error,
    Recursion "recursion" Error,
    OverlappingGuards "overlapping-guards" Error,
    IncompleteBranch "incomplete-branch" Error,
    BrokenChain "broken-chain" Error,
    ChainOverlap "chain-overlap" Error,
    NotPseudoequivalent "not-pseudoequivalent" Error,
    CodeClash "code-clash" Error,
    ExclusiveMicroops "exclusive-microops" Error,
    UnsupportedForm "unsupported-form" Error,
    LimitExceeded "limit-exceeded" Error,
    UnreadableText "unreadable-text" Error,
    ForeignFormat "foreign-format" Error,
    MalformedImport "malformed-import" Error,
    MalformedStimulus "malformed-stimulus" Error,
    UnexpectedOutput "unexpected-output" Error,
    NeverReached "never-reached" Error,
    AssertionFailed "assertion-failed" Error,
    InternalError "internal-error" Error,
    UnreachableVertex "unreachable-vertex" Warning,
    UnusedSignal "unused-signal" Warning,
    UnusedDefinition "unused-definition" Warning,
    DeadArm "dead-arm" Warning,
    UselessCondition "useless-condition" Warning,
    NoWayOut "no-way-out" Warning,
    StaleCondition "stale-condition" Warning,
    LeadingZero "leading-zero" Warning,
    HiddenConstant "hidden-constant" Warning,
    NarrowInversion "narrow-inversion" Warning,
    MisleadingOperator "misleading-operator" Warning,
    WideAddress "wide-address" Warning,
    NoFreeCell "no-free-cell" Warning,
    PortClash "port-clash" Warning,
    AssertionUnproven "assertion-unproven" Warning,
    VacuousAssertion "vacuous-assertion" Warning,
    DeadEndAssumption "dead-end-assumption" Warning,
    FailsAfterStart "fails-after-start" Warning,
    UnreachedCover "unreached-cover" Warning,
    ExclusivePorts "exclusive-ports" Warning,
    LegacyEncoding "legacy-encoding" Warning,
    AmbiguousImport "ambiguous-import" Warning,
    MissingCondition "missing-condition" Warning,
    UnknownAllow "unknown-allow" Warning,
    NeedlessAllow "needless-allow" Warning,
    MergeableChains "mergeable-chains" Info,
    NotLinear "not-linear" Info,
}

impl Code {
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }
}

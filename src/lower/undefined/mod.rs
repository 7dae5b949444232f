//! Gathers the names that do not resolve, so that each is reported once with all its uses.

mod declare;
mod dictionary;
mod keywords;
mod respelling;
mod suggestions;

pub(super) use keywords::mistyped_arrow;
use rustc_hash::{FxHashMap, FxHashSet};

use super::SourceMap;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Span, spelling};
use crate::graph::{Graph, SignalId, SignalKind};
use crate::syntax::recovery::{PossibleNames, UnnamedDefinition, headless_bodies};
use crate::syntax::{Name, NameRange, TokenKind as Kind, Tree, normalized};
use suggestions::Suggester;

/// So many undeclared signals with one stem point to a fault in a range, not in each use.
const LEAST_FAMILY: usize = 3;
/// Each missing name is compared with this many names that are defined twice, at most.
const MOST_DUPLICATES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Signal(SignalKind),
    Value(SignalId),
    Vertex,
    Chain,
    Constant,
    /// Macros and routines.
    Callable,
    /// All that has a level: signals, reset and enable.
    Pin,
    /// All that an expression can read.
    Operand,
    /// All that a transfer can write.
    Register,
}

impl Namespace {
    fn noun(self) -> &'static str {
        match self {
            Self::Signal(kind) => kind.noun(),
            Self::Value(_) => "value",
            Self::Vertex => "vertex",
            Self::Chain => "chain",
            Self::Constant => "constant",
            Self::Callable => "macro or routine",
            Self::Pin => "signal",
            Self::Operand => "signal or constant",
            Self::Register => "register",
        }
    }
}

#[derive(Debug, Default)]
pub struct Undefined {
    uses: FxHashMap<(Namespace, Name), Vec<Span>>,
    /// Names that get no error, because a faulty statement may have been meant to define them.
    suppressed: FxHashSet<Name>,
    suppressed_stems: FxHashSet<Name>,
    /// Labels that stand twice, one of them perhaps by a slip for a missing one.
    duplicates: Vec<Name>,
    /// The statements with syntax errors, in which what looks like a target may be none.
    damaged: Vec<Span>,
    /// How many definitions have lost their names, each of which may be one that is missing.
    unnamed: FxHashMap<Namespace, usize>,
    /// The same for constants, parameters and the like, whose uses may lie in any name space.
    unnamed_definitions: usize,
    /// Bodies that have lost their headers, and with them their parameters.
    headless: Vec<Span>,
    /// The macros that a call gives one argument too many.
    short_headers: FxHashSet<Span>,
}

struct MissingName {
    namespace: Namespace,
    name: Name,
    /// Ascending, and never empty.
    uses: Vec<Span>,
}

impl Undefined {
    pub fn new(text: &str, tree: &Tree) -> Self {
        let mut undefined = Self::default();
        for statement in tree.statements.iter().filter(|statement| statement.damaged) {
            undefined.suppress_statement(PossibleNames::of(text, tree, statement));
            undefined.damaged.push(statement.span);
        }
        if !undefined.damaged.is_empty() {
            undefined.headless = headless_bodies(text, tree);
            undefined.unnamed.insert(Namespace::Callable, undefined.headless.len());
        }
        undefined
    }

    fn suppress_statement(&mut self, possible: PossibleNames<'_>) {
        let joined = possible.joined.iter().map(String::as_str);
        possible.names.into_iter().chain(joined).for_each(|name| self.suppress(name));
        self.suppress_stems(possible.ranges);
        let namespace = match possible.unnamed {
            Some(UnnamedDefinition::Signal(kind)) => Namespace::Signal(kind),
            Some(UnnamedDefinition::Vertex) => Namespace::Vertex,
            Some(UnnamedDefinition::Definition) => return self.unnamed_definitions += 1,
            None => return,
        };
        *self.unnamed.entry(namespace).or_default() += 1;
    }

    pub fn add(&mut self, namespace: Namespace, name: &str, span: Span) {
        let is_doubtful = namespace == Namespace::Vertex && self.is_in_damaged_statement(span);
        if !is_doubtful && !lies_in(&self.headless, span) {
            self.uses.entry((namespace, name.into())).or_default().push(span);
        }
    }

    pub(super) fn is_in_damaged_statement(&self, span: Span) -> bool {
        lies_in(&self.damaged, span) || lies_in(&self.headless, span)
    }

    /// Notes that a macro may have lost a parameter, and tells whether this is the first time.
    pub(super) fn note_short_header(&mut self, name: Span) -> bool {
        let is_new = self.short_headers.insert(name);
        self.unnamed_definitions += usize::from(is_new);
        is_new
    }

    pub(super) fn is_missing_at(&self, span: Span) -> bool {
        self.uses.values().any(|uses| uses.contains(&span))
    }

    /// A signal that is missing is one mistake, also if it is both written and read.
    fn merge_reads(&mut self) {
        let (condition, microop) =
            (Namespace::Signal(SignalKind::Condition), Namespace::Signal(SignalKind::Microop));
        let merged =
            [Namespace::Register, microop, condition, Namespace::Constant, Namespace::Operand];
        let names: Vec<_> = self.uses.keys().map(|(_, name)| name.clone()).collect();
        for name in names {
            let mut keys = merged.into_iter().map(|it| (it, name.clone()));
            let Some(first) = keys.find(|key| self.uses.contains_key(key)) else { continue };
            let others: Vec<_> = keys.filter_map(|key| self.uses.remove(&key)).flatten().collect();
            self.uses.entry(first).or_default().extend(others);
        }
    }

    pub(super) fn suppress(&mut self, name: &str) {
        self.suppressed.insert(normalized(name).into());
    }

    /// Suppresses the error for every numbered name like these, for a range that could not be declared.
    pub(super) fn suppress_stems<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) {
        let stem = |name| NameRange::stem(&normalized(name)).into();
        self.suppressed_stems.extend(names.into_iter().map(stem));
    }

    pub(super) fn note_duplicate_label(&mut self, name: &str) {
        if self.duplicates.len() < MOST_DUPLICATES {
            self.duplicates.push(name.into());
        }
    }

    pub(super) fn lacks_a_vertex(&self) -> bool {
        self.uses
            .keys()
            .any(|(namespace, _)| matches!(namespace, Namespace::Vertex | Namespace::Callable))
    }

    fn is_suppressed(&self, MissingName { namespace, name, .. }: &MissingName) -> bool {
        let is_near = |label: &Name| spelling::slips(name, label) == Some(1);
        self.suppressed.contains(name)
            || self.suppressed_stems.contains(NameRange::stem(name))
            || (*namespace == Namespace::Vertex && self.duplicates.iter().any(is_near))
    }

    /// `chains` are the names of all chains, declared or computed.
    pub fn report<'a>(
        mut self,
        text: &'a str,
        tree: &'a Tree,
        graph: &'a Graph,
        map: &'a SourceMap,
        chains: impl Iterator<Item = &'a Name>,
        diagnostics: &mut Diagnostics,
    ) {
        if self.uses.is_empty() {
            return;
        }
        diagnostics.extend(self.declarations_with_colon(text, tree));
        self.merge_reads();
        let missing =
            std::mem::take(&mut self.uses).into_iter().map(|((namespace, name), mut uses)| {
                uses.sort_unstable();
                uses.dedup();
                MissingName { namespace, name, uses }
            });
        let mut missing: Vec<_> = missing.filter(|missing| !self.is_suppressed(missing)).collect();
        // A signal that is missing is missing as a pin too.
        let is_signal = |it: &&MissingName| matches!(it.namespace, Namespace::Signal(_));
        let signals: FxHashSet<Name> =
            missing.iter().filter(is_signal).map(|it| it.name.clone()).collect();
        missing.retain(|it| it.namespace != Namespace::Pin || !signals.contains(&it.name));
        // What a plain output is set to may be a condition that it follows.
        let home = |missing: &MissingName| match missing.namespace {
            Namespace::Value(id)
                if graph[id].kind == SignalKind::Microop && !graph[id].is_field =>
            {
                Namespace::Signal(SignalKind::Condition)
            }
            namespace => namespace,
        };
        for (&namespace, &unnamed) in &self.unnamed {
            let names = missing.iter().filter(|it| home(it) == namespace).map(|it| &it.name);
            if names.collect::<FxHashSet<_>>().len() <= unnamed {
                missing.retain(|it| home(it) != namespace);
            }
        }
        missing.sort_unstable_by(|a, b| (a.uses[0], &a.name).cmp(&(b.uses[0], &b.name)));
        if missing.iter().map(|it| &it.name).collect::<FxHashSet<_>>().len()
            <= self.unnamed_definitions
        {
            return;
        }
        let mut suggester = Suggester::new(text, tree, graph, map, chains.collect());
        for family in families(&missing) {
            diagnostics
                .push_with(Code::UndefinedName, family[0].uses[0], || suggester.describe(&family));
        }
    }

    /// `microops: a, b` parses as a vertex, and would leave every one of its names undeclared.
    fn declarations_with_colon(&mut self, text: &str, tree: &Tree) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for statement in tree.statements.iter().filter(|statement| !statement.damaged) {
            let tokens = tree.tokens_of(statement);
            let [label, colon, first, ..] = tokens else { continue };
            let Some(keyword) = keywords::signal_keyword(label.span.of(text)) else { continue };
            let key =
                (Namespace::Signal(SignalKind::Microop), normalized(first.span.of(text)).into());
            let leads_on = tokens.iter().any(|token| token.kind == Kind::Arrow);
            if colon.kind == Kind::Colon && !leads_on && self.uses.contains_key(&key) {
                self.suppress_stems(tokens.iter().map(|token| token.span.of(text)));
                errors.push(keywords::declaration_with_colon(keyword, [*label, *colon, *first]));
            }
        }
        errors
    }
}

/// `places` are ascending.
fn lies_in(places: &[Span], span: Span) -> bool {
    let around = places.get(places.partition_point(|it| it.end < span.end));
    around.is_some_and(|it| it.start <= span.start)
}

/// Groups the names that share one error: several signals with one stem, or else one name. They are in
/// the order of their first uses.
fn families(missing: &[MissingName]) -> Vec<Vec<&MissingName>> {
    fn key(missing: &MissingName) -> Option<(Namespace, &str)> {
        let is_signal = matches!(missing.namespace, Namespace::Signal(_));
        is_signal.then(|| (missing.namespace, NameRange::stem(&missing.name)))
    }
    let mut by_stem = FxHashMap::<_, Vec<&MissingName>>::default();
    for member in missing {
        if let Some(key) = key(member) {
            by_stem.entry(key).or_default().push(member);
        }
    }
    by_stem.retain(|_, family| family.len() >= LEAST_FAMILY);
    let family_of = |member| match key(member).and_then(|key| by_stem.get_mut(&key)) {
        Some(family) => std::mem::take(family),
        None => vec![member],
    };
    missing.iter().map(family_of).filter(|family| !family.is_empty()).collect()
}

//! The items that completion offers for each kind of thing.

use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::diagnostic::{Code, Severity, Span, explanation};
use crate::graph::{NamedValue, Signal, SignalKind};
use crate::ide::SourceFile;
use crate::ide::hover::clipped_docs;
use crate::ide::symbols::NameKind;
use crate::lower::{DefinitionKind, Symbol};
use crate::syntax::TokenKind as Kind;
use crate::syntax::tree::{Block, StatementKind};
use crate::synth::Choice;
use crate::text::normalized;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Item {
    pub label: String,
    /// `None` for a keyword.
    pub kind: Option<NameKind>,
    pub detail: Option<String>,
    pub docs: Option<String>,
    /// What to write instead of the label, with `$1` and so on as tab stops.
    pub snippet: Option<&'static str>,
    /// The label only names the snippet, and is not itself a word of the language.
    pub is_template: bool,
}

/// One kind of thing that may stand at the cursor.
pub enum Wanted<'a> {
    Keywords(Vec<Kind>),
    /// Whole statements to fill in, where one may begin.
    Templates {
        in_body: bool,
    },
    Microops {
        only_registered: bool,
    },
    Conditions,
    /// The named values of a field.
    Values(&'a str),
    /// Constants, groups, macros, routines, pins, or one kind of data.
    Defined(NameKind),
    /// The parameters of the macro with this body.
    Parameters(&'a Block),
    /// The labels of these bodies, the innermost first, and then those of the top level.
    Labels(Vec<&'a Block>),
    /// What a chain may list.
    Members,
    Chains,
    Structures,
    Lints,
}

/// The name, the description and the snippet of each.
const VERTEX_TEMPLATES: [(&str, &str, &str); 2] = [
    ("wait", "stay until a condition holds", "${1:poll}: ${2:nop} until ${3:ready}"),
    ("delay", "stay for a number of cycles", "${1:delay}: ${2:nop} for ${3:8}"),
];
const DECLARATION_TEMPLATES: [(&str, &str, &str); 2] = [
    (
        "field",
        "a signal with named values",
        "${1|microops,conditions|} ${2:name}[${3:2}] { ${4:first} = 0, ${5:second} = 1 }",
    ),
    (
        "assertion",
        "claim what follows a cycle",
        "assert ${1:cause} then ${2:effect} ${3|within,for,until|} ${4:1}",
    ),
];

type Items<'a> = Box<dyn Iterator<Item = Item> + 'a>;

pub fn candidates<'a>(
    source: &'a SourceFile,
    wanted: &'a Wanted<'a>,
    fits: &'a dyn Fn(&str) -> bool,
) -> Items<'a> {
    let Analysis { text, tree, graph, partition, source_map, .. } = &source.analysis;
    let docs_before = |span: Span| tree.docs_before(text, span.start);
    match *wanted {
        Wanted::Keywords(ref kinds) => {
            let words = kinds.iter().map(|&kind| match kind {
                Kind::Active => ("active-low", None),
                Kind::No => ("no-reset", None),
                // Alone it begins a statement; after `<` it names the added vertex.
                Kind::Start if kinds.contains(&Kind::Algorithm) => ("start", Some("start -> $0")),
                _ => (kind.spelling(), snippet(kind)),
            });
            let words = words.filter(|(word, _)| fits(word));
            Box::new(words.map(|(word, snippet)| Item { snippet, ..Item::keyword(word) }))
        }
        Wanted::Templates { in_body } => {
            let declarations = DECLARATION_TEMPLATES.into_iter().filter(move |_| !in_body);
            let fitting =
                VERTEX_TEMPLATES.into_iter().chain(declarations).filter(|(name, ..)| fits(name));
            Box::new(fitting.map(|(name, detail, snippet)| Item {
                snippet: Some(snippet),
                is_template: true,
                ..Item::keyword(name).with(detail)
            }))
        }
        Wanted::Structures => {
            let names = Choice::all().map(Choice::name).filter(|name| fits(name));
            Box::new(names.map(|name| Item { kind: Some(NameKind::Value), ..Item::keyword(name) }))
        }
        Wanted::Lints => {
            let lints = Code::ALL.iter().filter(|code| code.severity() != Severity::Error);
            Box::new(lints.filter(|code| fits(code.name())).map(|&code| {
                Item::named(code.name(), NameKind::Value, None).with(explanation(code).summary)
            }))
        }
        Wanted::Microops { only_registered } => {
            let microops = graph.signals_of(SignalKind::Microop);
            signals(microops.filter(move |it| it.port.registered || !only_registered), fits)
        }
        Wanted::Conditions => signals(graph.signals_of(SignalKind::Condition), fits),
        Wanted::Values(field) => {
            let name = normalized(field);
            let pin = graph.signals.iter().find(|signal| signal.name == name);
            let patterns = pin.into_iter().flat_map(|pin| {
                let digits =
                    |value: &NamedValue| format!("0b{}", value.pattern.digits(pin.width()));
                pin.values.iter().map(move |value| (&value.name, digits(value)))
            });
            let data = graph.datapath.signals.iter().find(|signal| signal.name == name);
            let numbers = data.into_iter().flat_map(|data| {
                data.values
                    .iter()
                    .map(|(name, it)| (name, it.number(data.width, data.is_signed).to_string()))
            });
            let values = patterns.chain(numbers).filter(|(name, _)| fits(name));
            Box::new(
                values.map(|(name, value)| Item::named(name, NameKind::Value, None).with(value)),
            )
        }
        Wanted::Defined(kind) => {
            let found = source_map.definitions.iter().filter(move |definition| {
                NameKind::of_definition(source, definition) == kind && fits(&definition.name)
            });
            Box::new(found.map(move |definition| {
                let docs = docs_before(tree.statements[definition.statement as usize].span);
                let item = Item::named(&definition.name, kind, docs.as_deref());
                match definition.kind {
                    DefinitionKind::Constant(Some(value)) => {
                        item.with(format!("constant = {value}"))
                    }
                    DefinitionKind::Data(_, id)
                        if let Some(data) = graph.datapath.signals.get(id.index()) =>
                    {
                        let width = source_map.wire_widths.get(&id).unwrap_or(&data.width);
                        Item::named(&data.name, kind, data.docs.as_deref())
                            .with(format!("{width}-bit {}", kind.noun()))
                    }
                    DefinitionKind::Memory(id)
                        if let Some(memory) = graph.datapath.memories.get(id.index()) =>
                    {
                        let size = format!("memory of {} {}-bit words", memory.words, memory.width);
                        Item::named(&memory.name, kind, memory.docs.as_deref()).with(size)
                    }
                    _ => item,
                }
            }))
        }
        Wanted::Parameters(body) => {
            let StatementKind::Definition(definition) = &tree.statements[body.header].kind else {
                return Box::new(std::iter::empty());
            };
            let names = definition.parameters.iter().map(|span| span.of(text));
            let names = names.filter(|name| fits(name));
            Box::new(names.map(|name| Item::named(name, NameKind::Parameter, None)))
        }
        Wanted::Labels(ref bodies) => {
            let scopes = bodies.iter().copied().map(Some).chain([None]);
            let vertices = scopes.flat_map(|body| tree.vertices_in(body)).map(|(_, vertex)| vertex);
            let mut seen = FxHashSet::default();
            let visible = vertices.filter(move |vertex| {
                let name = vertex.label.of(text);
                vertex.named && fits(name) && seen.insert(name)
            });
            Box::new(visible.map(move |vertex| {
                let docs = docs_before(vertex.label);
                Item::named(vertex.label.of(text), NameKind::of_body(&vertex.body), docs.as_deref())
            }))
        }
        Wanted::Members => {
            let ids = graph.vertex_ids().filter(|&id| !graph[id].is_conditional());
            Box::new(ids.filter(|&id| fits(&graph[id].name)).map(|id| {
                let kind = NameKind::of(source, Symbol::Vertex(id));
                Item::named(&graph[id].name, kind, graph[id].docs.as_deref())
            }))
        }
        Wanted::Chains => {
            let chains = partition.chains.iter().filter(|chain| fits(&chain.name));
            Box::new(chains.map(|chain| {
                let head = &graph[chain.head()].name;
                Item::named(&chain.name, NameKind::Chain, None).with(format!("chain from {head}"))
            }))
        }
    }
}

fn signals<'a>(
    signals: impl Iterator<Item = &'a Signal> + 'a,
    fits: &'a dyn Fn(&str) -> bool,
) -> Items<'a> {
    Box::new(signals.filter(|signal| !signal.is_internal() && fits(&signal.name)).map(|signal| {
        let item =
            Item::named(&signal.name, NameKind::of_signal(signal.kind), signal.docs.as_deref());
        if signal.is_field { item.with(format!("{}-bit field", signal.width())) } else { item }
    }))
}

fn snippet(keyword: Kind) -> Option<&'static str> {
    Some(match keyword {
        Kind::If => "if $1 then $2 else $0",
        Kind::Branch => "branch {\n\t$1 -> $2\n\telse -> $0\n}",
        Kind::Priority => "priority {\n\t$1 -> $2\n\telse -> $0\n}",
        Kind::Repeat => "repeat $1 {\n\t$0\n}",
        Kind::Macro => "macro $1 {\n\t$0\n}",
        Kind::Routine => "routine $1 {\n\t$0\n}",
        Kind::Group => "group $1 { $0 }",
        Kind::Const => "const $1 = $0",
        Kind::Whenever => "whenever $1 -> $0",
        Kind::Wire => "wire $1 = $0",
        Kind::Memory => "memory ${1:name}[${2:words}][${3:bits}]",
        Kind::Clog2 => "clog2($0)",
        Kind::Chain => "chain $1 = $0",
        Kind::Class => "class $1 = $0",
        _ => return None,
    })
}

impl Item {
    fn keyword(label: &str) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    fn named(name: &str, kind: NameKind, docs: Option<&str>) -> Self {
        Self { kind: Some(kind), docs: docs.map(clipped_docs), ..Self::keyword(name) }
            .with(kind.noun())
    }

    fn with(self, detail: impl Into<String>) -> Self {
        Self { detail: Some(detail.into()), ..self }
    }
}

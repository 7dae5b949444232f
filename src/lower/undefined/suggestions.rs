//! Builds an `undefined-name` error, with the name that was probably meant.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declare::DeclarationFixes;
use super::dictionary::{Dictionary, KnownName};
use super::respelling::respell;
use super::{MissingName, Namespace, keywords};
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, quoted};
use crate::graph::{Graph, Origin, SignalId, SignalKind, Vertex};
use crate::logic::Budget;
use crate::lower::symbol_table::value_owner;
use crate::lower::{DataKind, Definition, DefinitionKind, SourceMap, Symbol};
use crate::syntax::{Name, Token, TokenKind as Kind, Tree, list_names};

/// The steps that all searches for misspelt names in one file may take together.
const SEARCH_STEPS: usize = 20_000_000;

pub struct Suggester<'a> {
    text: &'a str,
    tree: &'a Tree,
    graph: &'a Graph,
    map: &'a SourceMap,
    /// The first definition of each name.
    defined: FxHashMap<&'a str, &'a Definition>,
    chains: Vec<&'a Name>,
    /// Made when first needed.
    dictionaries: FxHashMap<Namespace, Dictionary<'a>>,
    used: FxHashSet<Symbol>,
    fixes: DeclarationFixes<'a>,
    budget: Budget,
}

impl<'a> Suggester<'a> {
    pub fn new(
        text: &'a str,
        tree: &'a Tree,
        graph: &'a Graph,
        map: &'a SourceMap,
        chains: Vec<&'a Name>,
    ) -> Self {
        let uses = map.references.iter().filter(|reference| !reference.is_definition);
        let entered = graph.vertices.iter().flat_map(Vertex::targets).filter_map(|it| it.vertex());
        Self {
            text,
            tree,
            graph,
            map,
            defined: map.definitions.iter().rev().map(|it| (it.name.as_str(), it)).collect(),
            chains,
            dictionaries: FxHashMap::default(),
            used: uses
                .map(|it| it.symbol)
                .chain(entered.chain(graph.start).map(Symbol::Vertex))
                .collect(),
            fixes: DeclarationFixes::new(text, tree),
            budget: Budget::new(SEARCH_STEPS),
        }
    }

    /// `family` is one name, or several signals with one stem.
    pub fn describe(&mut self, family: &[&MissingName]) -> Diagnostic {
        let MissingName { namespace, name, uses } = family[0];
        let others = family.iter().flat_map(|member| &member.uses).skip(1);
        let error = Diagnostic::new(Code::UndefinedName, uses[0], self.message(family))
            .related_all(others.copied(), "also used here");
        if let Namespace::Signal(kind) = *namespace
            && let Some(declared) = self.dictionary(Namespace::Signal(kind.other())).get(name)
        {
            return wrong_kind(error, family, kind, declared);
        }
        if let [only] = family
            && let Some(error) = self
                .lost_arrow(&error, only)
                .or_else(|| self.other_meaning(&error, only))
                .or_else(|| self.added_port(&error, name))
        {
            return error;
        }
        let look_alikes =
            family.iter().map(|member| self.dictionary(*namespace).look_alike(&member.name));
        if let Some(look_alikes) = look_alikes.collect::<Option<Vec<_>>>() {
            return respell(self.text, error, family, &look_alikes);
        }
        if let Some(name) = keywords::meant(self.tree, family[0], false) {
            return respell(self.text, error, family, &[KnownName::without_place(name)]);
        }
        let error = match family {
            [only] => self.guess(error, only),
            _ => error.label("not declared"),
        };
        let fix = match *namespace {
            Namespace::Signal(kind) => {
                let declared = &self.dictionaries[namespace];
                self.fixes.signals(kind, family, |name| declared.get(name).is_some())
            }
            Namespace::Vertex => self.fixes.vertex(family[0]),
            _ => None,
        };
        error.fixes(fix)
    }

    fn message(&self, family: &[&MissingName]) -> String {
        let MissingName { namespace, name, .. } = family[0];
        match *namespace {
            Namespace::Signal(kind) if family.len() > 1 => {
                format!("the {}s {} are not declared", kind.noun(), names_of(family))
            }
            Namespace::Signal(kind) => format!("the {} `{name}` is not declared", kind.noun()),
            Namespace::Value(id) => format!("`{}` has no value `{name}`", self.graph[id].name),
            Namespace::Pin => format!("there is no signal, reset or enable `{name}`"),
            _ => format!("there is no {} `{name}`", namespace.noun()),
        }
    }

    /// The tokens of the statement that an error lies in.
    fn statement_of(&self, error: &Diagnostic) -> &'a [Token] {
        self.tree.statement_at(error.span.start).map_or(&[], |it| self.tree.tokens_of(it))
    }

    /// `for N - idle` reads as a subtraction.
    fn lost_arrow(&mut self, error: &Diagnostic, missing: &MissingName) -> Option<Diagnostic> {
        let (text, tokens, name) = (self.text, self.statement_of(error), &missing.name);
        let is_label = |name: &str| self.dictionary(Namespace::Vertex).get(name).is_some();
        let [mark, _] = keywords::mistyped_arrow(text, tokens, is_label)
            .filter(|it| it[1].span == error.span)?;
        let (message, label) = match mark.kind {
            // A field may lack a value of that name.
            Kind::Assign => match missing.namespace {
                Namespace::Value(id) if !self.graph[id].is_field => {
                    (error.message.clone(), "no such value")
                }
                _ => return None,
            },
            Kind::Minus => (
                format!("`{name}` is a vertex, not a constant"),
                "subtracted from what stands before it",
            ),
            _ => (
                format!("`{name}` is a vertex, not a constant"),
                "compared with what stands before it",
            ),
        };
        let title = format!("Replace `{}` with `->`", mark.kind.spelling());
        let error = Diagnostic { message, ..error.clone() }.label(label);
        let fix = Fix::suggested(title, vec![Edit::replace(mark.span, "->")]);
        Some(error.help(format!("to go there, write `-> {name}`")).fix(fix))
    }

    /// For `assert busy` and its like.
    fn added_port(&self, error: &Diagnostic, name: &str) -> Option<Diagnostic> {
        let interface = &self.graph.interface;
        let is_added = interface.pins().any(|pin| pin.name == name && pin.span.is_none())
            || (matches!(name, "start" | "busy") && !interface.autostart);
        if !is_added || !Kind::ASSERTIONS.contains(&self.statement_of(error).first()?.kind) {
            return None;
        }
        let message = format!("an assertion cannot read `{name}`, a port that gsac adds");
        let help = "it reads only what the source declares: raise an output in the vertices that you mean, and name that";
        Some(Diagnostic { message, ..error.clone() }.label("no signal of the source").help(help))
    }

    /// For a name that is defined, but as something that cannot stand here.
    fn other_meaning(&mut self, error: &Diagnostic, missing: &MissingName) -> Option<Diagnostic> {
        let MissingName { namespace, name, .. } = missing;
        if let Namespace::Value(_) | Namespace::Chain = namespace {
            return None;
        }
        let wanted = namespace.noun();
        let (noun, span, mut help) = match self
            .defined
            .get(name.as_str())
            .map(|it| (it.kind, it.span))
        {
            Some((DefinitionKind::Label, span)) if *namespace == Namespace::Vertex => {
                let message = format!("`{name}` lies inside a body, and nothing jumps into one");
                return Some(
                    Diagnostic { message, ..error.clone() }
                        .label("not known here")
                        .related(span, "this label belongs to its body")
                        .help("lead to the `repeat` or `call` itself, or move the vertex out"),
                );
            }
            Some((kind @ (DefinitionKind::Macro | DefinitionKind::Routine), span)) => (
                kind.noun(),
                span,
                Some(format!("run it with a vertex of its own: `_: call {name}`")),
            ),
            Some((
                DefinitionKind::Label | DefinitionKind::Parameter | DefinitionKind::Value,
                _,
            ))
            | None => {
                let mut place = |namespace| self.dictionary(namespace).get(name)?.span;
                match namespace {
                    Namespace::Constant => {
                        let signal = |kind| Some((kind, place(Namespace::Signal(kind))?));
                        let (kind, span) = [SignalKind::Microop, SignalKind::Condition]
                            .into_iter()
                            .find_map(signal)?;
                        (
                            kind.noun(),
                            span,
                            Some("a number must be known when the unit is built".into()),
                        )
                    }
                    Namespace::Register => (
                        SignalKind::Condition.noun(),
                        place(Namespace::Signal(SignalKind::Condition))?,
                        Some("a transfer writes a register, a memory or an output".into()),
                    ),
                    Namespace::Callable => {
                        let help = format!(
                            "to go there, write `-> {name}`; only a `routine` or `macro` returns"
                        );
                        ("vertex", place(Namespace::Vertex)?, Some(help))
                    }
                    _ => return None,
                }
            }
            Some((kind, span)) => (kind.noun(), span, None),
        };
        let noun =
            if noun.starts_with(['i', 'o']) { format!("an {noun}") } else { format!("a {noun}") };
        let mut message = format!("`{name}` is {noun}, not a {wanted}");
        let is_repeat = self.statement_of(error).get(2).is_some_and(|it| it.kind == Kind::Repeat);
        if is_repeat && self.dictionary(Namespace::Operand).get(name).is_some() {
            message = format!("the count of a `repeat` must be constant, but `{name}` is {noun}");
            help = Some(format!(
                "one vertex can last `for {name}`; for a longer loop, count in a register and test it with `if`"
            ));
        }
        let error = Diagnostic { message, help, ..error.clone() };
        Some(
            error
                .label(format!("expected a {wanted}"))
                .related(span, format!("defined as {noun} here")),
        )
    }

    fn dictionary(&mut self, namespace: Namespace) -> &Dictionary<'a> {
        let Self { graph, map, used, chains, .. } = self;
        let word = |name: &'a Name, span, symbol| KnownName {
            name,
            span: Some(span),
            is_used: used.contains(&symbol),
        };
        // The fields of one range share their values, and so one dictionary.
        let key = match namespace {
            Namespace::Value(field) => Namespace::Value(value_owner(graph, field)),
            _ => namespace,
        };
        self.dictionaries.entry(key).or_insert_with(|| {
            let mut words: Vec<_> = match namespace {
                Namespace::Value(field) => (graph[field].values.iter().zip(0..))
                    .map(|(value, at)| word(&value.name, value.span, Symbol::Value(field, at)))
                    .collect(),
                Namespace::Vertex => (graph.vertex_ids())
                    .filter(|&id| graph[id].origin == Origin::Named && map.scope(id).is_none())
                    .map(|id| word(&graph[id].name, graph[id].span, Symbol::Vertex(id)))
                    .collect(),
                Namespace::Chain => chains.iter().map(|&it| KnownName::without_place(it)).collect(),
                _ => (graph.signals.iter().enumerate())
                    .filter(|(_, it)| !it.is_internal() && holds_signal(namespace, it.kind))
                    .map(|(at, it)| word(&it.name, it.span, Symbol::Signal(SignalId::new(at))))
                    .collect(),
            };
            for (definition, at) in map.definitions.iter().zip(0..) {
                if holds_definition(namespace, definition.kind) {
                    words.push(word(&definition.name, definition.span, Symbol::Defined(at)));
                }
            }
            Dictionary::new(words)
        })
    }

    fn guess(&mut self, error: Diagnostic, missing: &MissingName) -> Diagnostic {
        let MissingName { namespace, name, .. } = missing;
        let mut budget = self.budget.clone();
        let mut places = vec![*namespace];
        if let Namespace::Value(field) = *namespace {
            let signal = &self.graph[field];
            // A one-bit output may follow a condition.
            if signal.kind == SignalKind::Microop && signal.width() == 1 {
                places.push(Namespace::Signal(SignalKind::Condition));
            }
            places.push(Namespace::Constant);
        }
        // In a source with a data path, a guard, a value or a count may be any expression.
        let may_be_operand = matches!(
            namespace,
            Namespace::Signal(SignalKind::Condition) | Namespace::Value(_) | Namespace::Constant
        );
        if may_be_operand && !self.graph.datapath.signals.is_empty() {
            places.push(Namespace::Operand);
        }
        let nearest = places.iter().find_map(|&place| {
            self.dictionary(place).nearest(name, &mut budget).filter(|word| word.name != name)
        });
        self.budget = budget;
        let keyword = || keywords::meant(self.tree, missing, true).map(KnownName::without_place);
        if let Some(meant) = nearest.or_else(keyword) {
            return respell(self.text, error, &[missing], &[meant]);
        }
        if *namespace == Namespace::Signal(SignalKind::Microop)
            && let Some(span) = self.dictionary(Namespace::Vertex).get(name).and_then(|it| it.span)
        {
            let error =
                error.label("expected a microoperation").related(span, "a vertex of that name");
            return error.help(format!("to go there, write `-> {name}`; to raise it, declare it"));
        }
        match *namespace {
            Namespace::Value(field) => {
                let field = &self.graph[field];
                let values = field.values.iter().take(Diagnostic::MOST_RELATED);
                let values: Vec<String> = values.map(|value| format!("`{}`", value.name)).collect();
                let help = match values.is_empty() {
                    true => format!(
                        "write a number, or declare it: `{}[{}] {{ {name} = … }}`",
                        field.name,
                        field.width()
                    ),
                    false => format!("its named values include {}", values.join(", ")),
                };
                error.label("no such value").related(field.span, "declared here").help(help)
            }
            Namespace::Constant => {
                error.label("not defined").help(format!("define it: `const {name} = …`"))
            }
            Namespace::Callable => {
                error.label("not defined").help(format!("define it: `routine {name} {{ … }}`"))
            }
            Namespace::Signal(_) | Namespace::Pin | Namespace::Operand => {
                error.label("not declared")
            }
            Namespace::Register => error
                .label("not declared")
                .help(format!("declare it with its width: `registers {name}[8]`")),
            Namespace::Vertex if name == "break" => error
                .label("no vertex has this name")
                .help("to leave a loop, name a vertex that stands after it"),
            Namespace::Vertex => error.label("no vertex has this name"),
            Namespace::Chain => error
                .label("no chain has this name")
                .help(format!("declare it: `chain {name} = …`")),
        }
    }
}

fn holds_signal(namespace: Namespace, kind: SignalKind) -> bool {
    match namespace {
        Namespace::Signal(own) => own == kind,
        Namespace::Register => kind == SignalKind::Microop,
        _ => matches!(namespace, Namespace::Pin | Namespace::Operand),
    }
}

fn holds_definition(namespace: Namespace, kind: DefinitionKind) -> bool {
    use DataKind::{Input, Output, Register, Wire};
    use DefinitionKind::{Constant, Data, Group, Label, Macro, Memory, Pin, Routine, Value};
    match namespace {
        Namespace::Signal(SignalKind::Condition) => matches!(kind, Data(Input, _)),
        Namespace::Signal(SignalKind::Microop) => matches!(kind, Group | Data(Output | Wire, _)),
        Namespace::Pin => matches!(kind, Pin | Data(..)),
        Namespace::Operand => matches!(kind, Constant(_) | Data(..) | Memory(_) | Value),
        Namespace::Register => matches!(kind, Memory(_) | Data(Output | Register, _)),
        Namespace::Constant => matches!(kind, Constant(_)),
        Namespace::Callable => matches!(kind, Macro | Routine),
        Namespace::Vertex => kind == Label,
        Namespace::Value(_) | Namespace::Chain => false,
    }
}

fn names_of(family: &[&MissingName]) -> String {
    let mut names: Vec<&str> = family.iter().map(|member| member.name.as_str()).collect();
    names.sort_unstable_by_key(|name| (name.len(), *name));
    quoted(&list_names(names.into_iter().map(|name| (name, true))))
}

fn wrong_kind(
    error: Diagnostic,
    family: &[&MissingName],
    wanted: SignalKind,
    declared: KnownName<'_>,
) -> Diagnostic {
    let help = match wanted {
        SignalKind::Microop => "vertices raise microoperations, and guards test conditions",
        SignalKind::Condition => "a condition is an input of the unit",
    };
    let (is, wanted) = (wanted.other().noun(), wanted.noun());
    let message = match family {
        [only] => format!("`{}` is a {is}, not a {wanted}", only.name),
        _ => {
            format!("{} are used as {wanted}s, but `{}` is a {is}", names_of(family), declared.name)
        }
    };
    let error = Diagnostic { message, ..error }.label(format!("expected a {wanted}")).help(help);
    match declared.span {
        Some(span) => error.related(span, format!("declared as a {is} here")),
        None => error,
    }
}

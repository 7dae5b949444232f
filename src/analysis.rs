//! Everything that is known about one source text, whether or not it has errors.

use std::sync::OnceLock;

use crate::diagnostic::{Code, Diagnostic, Diagnostics, Edit, Fix, Span, quoted, spelling};
use crate::graph::{Graph, VertexId};
use crate::lower::{
    Declarations, Definition, DefinitionKind, Overrides, Recording, SourceMap, Undefined,
};
use crate::syntax::tree::{Body, Duration, StatementKind};
use crate::syntax::{self, Tree};
use crate::synth::{Choice, ControlUnit, Partition, Synthesizer};

#[derive(Debug)]
pub struct Analysis {
    pub text: String,
    /// The values that replace those of its constants.
    pub overrides: Overrides,
    recording: Recording,
    pub tree: Tree,
    pub graph: Graph,
    pub source_map: SourceMap,
    pub declarations: Declarations,
    pub partition: Partition,
    /// What the `structure` line asks for.
    pub choice: Choice,
    /// The errors, in source order. Warnings are the linter's.
    pub errors: Vec<Diagnostic>,
}

impl Analysis {
    /// `file_stem` names the algorithm if the text does not.
    pub fn new(text: impl Into<String>, file_stem: &str) -> Self {
        Self::with_overrides(text, file_stem, Overrides::new())
    }

    /// Another version of this text, under the same name and overrides.
    pub fn of_edited(&self, text: impl Into<String>) -> Self {
        Self::recording(self.recording, text.into(), &self.graph.name, self.overrides.clone())
    }

    pub fn with_overrides(text: impl Into<String>, file_stem: &str, overrides: Overrides) -> Self {
        Self::recording(Recording::EveryName, text.into(), file_stem, overrides)
    }

    /// Enough for all but an editor's features.
    pub fn for_batch(text: impl Into<String>, file_stem: &str, overrides: Overrides) -> Self {
        Self::recording(Recording::FirstUses, text.into(), file_stem, overrides)
    }

    fn recording(recording: Recording, text: String, stem: &str, overrides: Overrides) -> Self {
        let mut errors = Diagnostics::default();
        let tree = syntax::parse(&text, &mut errors);
        let mut undefined =
            if errors.has_errors() { Undefined::new(&text, &tree) } else { Undefined::default() };
        let (graph, source_map, declarations) = crate::lower::lower(
            &text,
            &tree,
            stem,
            &overrides,
            recording,
            &mut undefined,
            &mut errors,
        );
        let partition =
            Partition::new(&graph, &declarations, &source_map.tainted, &mut undefined, &mut errors);
        let chain_names = partition.chains.iter().map(|chain| &chain.name);
        undefined.report(&text, &tree, &graph, &source_map, chain_names, &mut errors);
        let choice = chosen_structure(&text, &declarations, &mut errors);
        let mut errors = errors.into_sorted();
        syntax::comments::adopt(&text, &tree, &mut errors);
        syntax::lines::match_line_ends(&text, &mut errors);
        Self {
            text,
            overrides,
            recording,
            tree,
            graph,
            source_map,
            declarations,
            partition,
            choice,
            errors,
        }
    }

    /// `HALF = 4` for each constant, with the value that it has here.
    pub fn constant_values(&self) -> Vec<String> {
        let mut constants: Vec<_> = self.source_map.constants().collect();
        constants.sort_by_key(|constant| constant.span.start);
        let phrase = |constant: &Definition| match &constant.kind {
            DefinitionKind::Constant(Some(value)) => Some(format!("{} = {value}", constant.name)),
            _ => None,
        };
        constants.into_iter().filter_map(phrase).collect()
    }

    /// What stands after the `for` of a vertex, on one line.
    pub fn written_count(&self, vertex: VertexId) -> Option<String> {
        let statement = &self.tree.statements[self.source_map.statement(vertex)];
        let StatementKind::Vertex(written) = &statement.kind else { return None };
        let Body::Operator { duration, .. } = &written.body else { return None };
        let Duration::For(count) = &**duration.as_ref()? else { return None };
        Some(count.span.of(&self.text).split_whitespace().collect::<Vec<_>>().join(" "))
    }

    pub fn synthesizer(&self) -> Result<Synthesizer<'_>, Box<Diagnostic>> {
        Synthesizer::new(&self.graph, &self.partition)
    }
}

fn chosen_structure(text: &str, declarations: &Declarations, errors: &mut Diagnostics) -> Choice {
    let Some(span) = declarations.structure else { return Choice::Auto };
    Choice::from_name(span.of(text)).unwrap_or_else(|| {
        errors.push(unknown_structure(span.of(text), span));
        Choice::Auto
    })
}

fn unknown_structure(name: &str, span: Span) -> Diagnostic {
    let known: Vec<&str> = Choice::all().map(Choice::name).collect();
    let error = Diagnostic::new(
        Code::UndefinedName,
        span,
        format!("there is no structure {}", quoted(name)),
    )
    .help(format!("the structures are {}", known.join(", ")));
    let in_part = || {
        known.iter().copied().find(|it| it.split('-').any(|word| word == name && word != "code"))
    };
    match spelling::closest(name, known.iter().copied()).or_else(in_part) {
        Some(meant) => (error.label(format!("did you mean `{meant}`?"))).fix(Fix::suggested(
            format!("Replace {} with `{meant}`", quoted(name)),
            vec![Edit::replace(span, meant)],
        )),
        None => error.label("not a structure"),
    }
}

/// A source without errors and its proven control unit: the only thing that outputs are made from.
pub struct Design<'a> {
    pub analysis: &'a Analysis,
    pub graph: &'a Graph,
    pub partition: &'a Partition,
    pub unit: ControlUnit,
    /// What was asked for, which may be `auto`.
    pub choice: Choice,
    /// What `prove` has said of each assertion, for the reports.
    pub verdicts: OnceLock<Vec<&'static str>>,
}

impl<'a> Design<'a> {
    /// `choice` overrides the source's `structure` line.
    pub fn new(analysis: &'a Analysis, choice: Option<Choice>) -> Result<Self, Vec<Diagnostic>> {
        if !analysis.errors.is_empty() {
            return Err(analysis.errors.clone());
        }
        let synthesizer = analysis.synthesizer().map_err(|error| vec![*error])?;
        Self::by(&synthesizer, analysis, choice.unwrap_or(analysis.choice))
    }

    /// For several structures of one source, which can share its synthesizer.
    pub fn by(
        synthesizer: &Synthesizer<'_>,
        analysis: &'a Analysis,
        choice: Choice,
    ) -> Result<Self, Vec<Diagnostic>> {
        if !analysis.errors.is_empty() {
            return Err(analysis.errors.clone());
        }
        let unit = synthesizer.verified(choice).map_err(|error| vec![*error])?;
        let Analysis { graph, partition, .. } = analysis;
        Ok(Self { analysis, graph, partition, unit, choice, verdicts: OnceLock::new() })
    }
}

//! What each heading of a stimulus file means.

use rustc_hash::FxHashMap;

use super::{Direction, SimSignal};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Span, counted, quoted, spelling};
use crate::graph::{Graph, PortSignal};
use crate::text::normalized;
use crate::text::sheet::{SheetRow, SheetRows};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StimulusColumn {
    /// An input to apply, or any other signal to expect.
    Signal(PortSignal),
    /// All the microoperations of a cycle, as a list.
    Microops,
    Vertex,
    Busy,
    Stall,
    /// The `start` input.
    Start,
    /// How many cycles the row lasts.
    Repeat,
    /// The number of the cycle, which only tells a row from a footer.
    Number,
    Ignored,
}

impl StimulusColumn {
    /// Whether its cells are applied or compared.
    pub fn is_used(self) -> bool {
        !matches!(self, Self::Repeat | Self::Number | Self::Ignored)
    }
}

pub struct Headings<'a> {
    graph: &'a Graph,
    signals: Vec<SimSignal<'a>>,
    exact: FxHashMap<&'a str, SimSignal<'a>>,
    /// `None` where two signals differ only in case.
    lower_case: FxHashMap<String, Option<PortSignal>>,
}

impl<'a> Headings<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let mut signals = SimSignal::all(graph);
        signals.sort_by_key(|signal| signal.id());
        let (mut exact, mut lower_case) = (FxHashMap::default(), FxHashMap::default());
        for &signal in &signals {
            exact.insert(signal.name(), signal);
            let entry = lower_case.entry(signal.name().to_lowercase());
            entry.and_modify(|twin| *twin = None).or_insert(Some(signal.id()));
        }
        Self { graph, signals, exact, lower_case }
    }

    pub fn signal(&self, name: &str) -> Option<SimSignal<'a>> {
        self.exact.get(normalized(name).as_ref()).copied()
    }

    /// A signal's own name comes first, so no heading is reserved.
    pub fn column(&self, heading: &str) -> Option<StimulusColumn> {
        self.signal(heading).map(|it| StimulusColumn::Signal(it.id())).or_else(|| {
            Some(match normalized(heading).to_lowercase().as_str() {
                "microops" | "microoperations" => StimulusColumn::Microops,
                "vertex" => StimulusColumn::Vertex,
                "busy" => StimulusColumn::Busy,
                "stall" => StimulusColumn::Stall,
                "cycle" => StimulusColumn::Number,
                "comment" | "comments" | "note" | "notes" | "remarks" => StimulusColumn::Ignored,
                other if other.starts_with('#') => StimulusColumn::Ignored,
                other => match self.lower_case.get(other) {
                    Some(signal) => StimulusColumn::Signal((*signal)?),
                    None if other == "repeat" => StimulusColumn::Repeat,
                    None if other == "start" && !self.graph.interface.autostart => {
                        StimulusColumn::Start
                    }
                    None => return None,
                },
            })
        })
    }

    /// The header and the rows below it. A row of ignored headings alone is only a title.
    pub fn find_header<'t>(&self, text: &'t str) -> Option<(SheetRow, SheetRows<'t>)> {
        let is_used = |heading: &str| self.column(heading).is_some_and(StimulusColumn::is_used);
        let found = SheetRows::under_header(text, |heading| self.column(heading).is_some())?;
        if found.0.filled().any(|(_, cell)| is_used(&cell.text)) {
            return Some(found);
        }
        let is_known = |row: &SheetRow| row.filled().all(|(_, it)| self.column(&it.text).is_some());
        let lower = SheetRows::under_header(text, is_used).filter(|(row, _)| is_known(row));
        // One with a misspelt heading is still the header, and gets its own error.
        lower.or((!is_known(&found.0)).then_some(found))
    }

    /// The error for a text without a header.
    pub fn no_header(&self, text: &str) -> Diagnostic {
        let message = "no row of this file names the columns: it would apply and check nothing";
        let error = Diagnostic::new(Code::MalformedStimulus, Span::default(), message);
        let is_spaced = |line: &str| {
            let mut words = line.split_whitespace();
            words.clone().count() > 1 && words.all(|word| self.column(word).is_some())
        };
        if text.lines().any(is_spaced) {
            return error.help("part the cells with commas, semicolons or tabs, not with spaces");
        }
        error.help(self.advice())
    }

    /// The column at each position. An unknown heading is an error, since it would test nothing.
    pub fn columns(
        &self,
        header: &SheetRow,
        diagnostics: &mut Diagnostics,
    ) -> Vec<Option<StimulusColumn>> {
        let mut columns = vec![None; header.cells.len()];
        let mut places = FxHashMap::default();
        for (position, cell) in header.filled() {
            let error = |message| Diagnostic::new(Code::MalformedStimulus, cell.span, message);
            columns[position] = self.column(&cell.text);
            match columns[position] {
                Some(StimulusColumn::Number | StimulusColumn::Ignored) => {}
                Some(column) => {
                    if let Some(first) = places.insert(column, cell.span) {
                        let error = error(format!("there are two columns {}", quoted(&cell.text)));
                        diagnostics.push(error.related(first, "the first is here"));
                    }
                }
                None if diagnostics.is_full() => {}
                None => {
                    let (heading, algorithm) = (quoted(&cell.text), &self.graph.name);
                    let error = error(format!("{heading} is not a signal of `{algorithm}`"));
                    let label = "begin a heading with `#` to have its column ignored";
                    diagnostics.push(error.label(label).help(self.suggestion(&cell.text)));
                }
            }
        }
        let missing = self.signals.iter().filter(|signal| {
            signal.direction() == Direction::Input
                && !places.contains_key(&StimulusColumn::Signal(signal.id()))
        });
        let missing: Vec<_> = missing.map(|signal| signal.name()).collect();
        let noun = if self.graph.datapath.is_built() { "input" } else { "condition" };
        if !missing.is_empty() && !diagnostics.has_errors() {
            let message = format!(
                "no column is given for {}, taken to be 0: {}",
                counted(missing.len(), noun),
                some_of(missing.into_iter()),
            );
            let warning = Diagnostic::new(Code::MissingCondition, header.span, message);
            diagnostics.push(warning.help(format!("add a column for each {noun}")));
        }
        columns
    }

    fn suggestion(&self, heading: &str) -> String {
        // Searching a part of the signals keeps a header full of mistakes linear.
        let names = self.signals.iter().take(200).map(|signal| signal.name());
        match spelling::closest(
            heading,
            names.chain(["vertex", "microops", "busy", "stall", "repeat"]),
        ) {
            Some(name) => format!("did you mean `{name}`?"),
            None => self.advice(),
        }
    }

    fn advice(&self) -> String {
        let names = self.signals.iter().map(|signal| signal.name());
        format!(
            "a heading is `cycle`, `repeat`, `vertex`, `microops`, `busy`, `stall`, `comment` or a signal: {}",
            some_of(names)
        )
    }
}

fn some_of<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let mut shown: Vec<_> = names.by_ref().take(20).collect();
    shown.extend(names.next().map(|_| "…"));
    shown.join(", ")
}

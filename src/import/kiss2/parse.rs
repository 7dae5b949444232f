//! Reads the directives and rows of a KISS2 file.

use rustc_hash::FxHashMap;

use super::columns::SignalColumns;
use crate::diagnostic::limits::SIGNAL_BITS;
use crate::diagnostic::{Diagnostic, Diagnostics, Span, counted, quoted, spelling};
use crate::import::findings::{assumption, look_alike, malformed};
use crate::import::machine::{Origin, StateRow, StateTable, TableState};
use crate::import::words::{self, Snippet, WordLine};

#[derive(Default)]
struct Reader<'a> {
    inputs: SignalColumns<'a>,
    outputs: SignalColumns<'a>,
    reset: Option<(String, Span)>,
    promised_rows: Option<(usize, Span)>,
    rows: Vec<WordLine<'a>>,
}

pub fn machine<'a>(text: &'a str, diagnostics: &mut Diagnostics) -> Option<StateTable<'a>> {
    let mut reader = Reader::default();
    let wrapped = words::lines(text).any(|line| line.first.text == ".start_kiss");
    let (mut inside, mut finished) = (!wrapped, None);
    // `.exdc` and later models have ports of their own.
    let mut in_own_model = true;
    // The directive that a line ending in `\` carries over.
    let mut carried = None;
    for line in words::lines(text) {
        let carried_here = carried.take();
        let keyword = carried_here.unwrap_or(line.first.text);
        if matches!(keyword, ".inputs" | ".outputs") {
            let side = if keyword == ".inputs" { &mut reader.inputs } else { &mut reader.outputs };
            for word in &line.words[usize::from(carried_here.is_none())..] {
                carried = word.text.ends_with('\\').then_some(keyword);
                let port = Snippet { text: word.text.trim_end_matches('\\'), ..*word };
                if in_own_model && !port.text.is_empty() {
                    side.ports.push(port);
                }
            }
            continue;
        }
        match (line.first.text, finished) {
            (".start_kiss", None) => inside = true,
            (".start_kiss", Some(_)) => {
                let error = malformed(line.span, "a second state table begins here");
                diagnostics.push(error.help("keep one machine in a file"));
            }
            // An earlier BLIF model may end before the table begins.
            (".e" | ".end" | ".end_kiss", None) if inside => {
                (inside, finished) = (false, Some(line.span));
            }
            (".e" | ".end" | ".end_kiss" | ".code" | ".type" | ".latch_order", _) => {}
            (".model", None) => {
                (reader.inputs.ports, reader.outputs.ports) = (Vec::new(), Vec::new());
                in_own_model = true;
            }
            (".model" | ".exdc", _) => in_own_model = false,
            (_, Some(end)) if !wrapped => {
                let error = malformed(line.span, "the table goes on after its end");
                diagnostics.push(error.related(end, "it ends here").help("remove one of the two"));
                break;
            }
            _ if !inside => {}
            (word, _) if word.starts_with('.') => diagnostics.extend(reader.directive(line).err()),
            _ => reader.rows.push(line),
        }
    }
    for comment in words::comments(text) {
        match comment.first.text {
            ".ilb" => reader.inputs.commented = comment.words[1..].to_vec(),
            ".ob" => reader.outputs.commented = comment.words[1..].to_vec(),
            _ => {}
        }
    }
    if diagnostics.has_errors() {
        return None;
    }
    reader.finish(text, diagnostics).filter(|_| !diagnostics.has_errors())
}

impl<'a> Reader<'a> {
    fn directive(&mut self, line: WordLine<'a>) -> Result<(), Diagnostic> {
        let keyword = line.first.text;
        let argument = |what: &str| match line.words[1..] {
            [word] => Ok(word),
            _ => Err(malformed(line.span, format!("`{keyword}` takes {what}"))),
        };
        let number = || {
            let word = argument("one number")?;
            let message = || format!("`{keyword}` takes a number, not {}", quoted(word.text));
            word.text.parse::<usize>().map_err(|_| malformed(word.span, message()))
        };
        let earlier = match keyword {
            ".i" | ".o" if number()? > SIGNAL_BITS.max => {
                return Err(SIGNAL_BITS.exceeded("this machine", line.span));
            }
            ".i" => self.inputs.width.replace((number()?, line.span)).map(|(_, span)| span),
            ".o" => self.outputs.width.replace((number()?, line.span)).map(|(_, span)| span),
            ".p" => self.promised_rows.replace((number()?, line.span)).map(|(_, span)| span),
            ".s" => number().map(|_| None)?,
            ".r" => {
                // Qfsm writes a state's spaces as `_` in the rows, but not here.
                let first = line.words.get(1).copied().map_or_else(|| argument("one state"), Ok)?;
                let words: Vec<_> = line.words[1..].iter().map(|word| word.text).collect();
                self.reset.replace((words.join("_"), first.span)).map(|(_, span)| span)
            }
            ".ilb" => self.inputs.labels.replace(line.clone()).map(|line| line.span),
            ".ob" => self.outputs.labels.replace(line.clone()).map(|line| line.span),
            _ => {
                let message = format!("{} is not a KISS2 directive", quoted(keyword));
                return Err(malformed(line.first.span, message)
                    .help("the directives are .i, .o, .p, .s, .r, .ilb, .ob and .e"));
            }
        };
        earlier.map_or(Ok(()), |earlier| {
            Err(malformed(line.span, format!("`{keyword}` is given twice"))
                .related(earlier, "first given here"))
        })
    }

    fn finish(mut self, text: &'a str, diagnostics: &mut Diagnostics) -> Option<StateTable<'a>> {
        let mut parsed = Vec::new();
        for line in std::mem::take(&mut self.rows) {
            parsed.extend(diagnostics.value_of(self.row(&line)));
        }
        if diagnostics.has_errors() {
            return None;
        }
        let (mut states, mut numbers) = (Vec::new(), FxHashMap::default());
        for column in [0, 1] {
            for name in parsed.iter().filter_map(|(_, names)| names[column]) {
                numbers.entry(name).or_insert_with(|| {
                    states.push(name);
                    states.len() - 1
                });
            }
        }
        if states.is_empty() {
            let help = "write a row for each transition: inputs, state, next state, outputs";
            diagnostics
                .push(malformed(Span::default(), "this state table has no states").help(help));
            return None;
        }
        let mut spellings = FxHashMap::default();
        for name in states.iter().map(|state| words::snippet(text, state)) {
            if let Some(first) = spellings.insert(spelling::folded(name.text), name) {
                diagnostics.push(look_alike(name, first, "two states"));
            }
        }
        if let Some((promised, span)) = self.promised_rows
            && promised != parsed.len()
        {
            let (promised, found) = (counted(promised, "row"), parsed.len());
            let warning =
                assumption(span, format!("`.p` promises {promised}, but there are {found}"));
            diagnostics.push(warning.help("check that the file is whole, then correct `.p`"));
        }
        // SIS starts in the first state that it meets, be it as a next state.
        let first =
            parsed.iter().flat_map(|(_, names)| names).flatten().next().map_or(0, |it| numbers[it]);
        let reset = match self.reset.as_ref().map(|reset| (reset, numbers.get(reset.0.as_str()))) {
            None => first,
            Some((_, Some(&state))) => state,
            // This is how Yosys writes a machine that has no reset.
            Some(((name, span), None)) if name == "s-1" => {
                let message =
                    format!("no reset state is given; {} is taken", quoted(states[first]));
                diagnostics.push(assumption(*span, message).help("name the state after `.r`"));
                first
            }
            Some(((name, span), None)) => {
                let message = format!("the reset state {} is in no row", quoted(name));
                diagnostics.push(malformed(*span, message));
                return None;
            }
        };
        let rows = parsed.into_iter().map(|(row, names)| {
            let [state, next] = names.map(|name| name.and_then(|name| numbers.get(name).copied()));
            StateRow { state, next, ..row }
        });
        Some(StateTable {
            text,
            origin: if is_from_yosys(&self, &states) { Origin::Yosys } else { Origin::Kiss2 },
            inputs: self.inputs.signals('x', "input", diagnostics),
            outputs: self.outputs.signals('y', "output", diagnostics),
            rows: rows.collect(),
            states: states.into_iter().map(TableState::new).collect(),
            end: None,
            reset,
        })
    }

    /// A row, and beside it the names of its two states, which have no numbers yet.
    fn row(&mut self, line: &WordLine<'a>) -> Result<(StateRow, [Option<&'a str>; 2]), Diagnostic> {
        let mut words = line.words.iter().copied();
        let mut field = |side: Option<&SignalColumns>| match side.and_then(|side| side.width) {
            Some((0, _)) => Some(Snippet { text: "", span: line.span }),
            _ => words.next(),
        };
        let fields = (field(Some(&self.inputs)), field(None), field(None));
        let ((Some(inputs), Some(state), Some(next)), Some(outputs), None) =
            (fields, field(Some(&self.outputs)), field(None))
        else {
            let message = format!("this row has {}", counted(line.words.len(), "field"));
            return Err(malformed(line.span, message)
                .help("a row is: inputs, state, next state, outputs, as in `1-0 idle run 01`"));
        };
        let row = StateRow {
            inputs: self.inputs.pattern(inputs, "input", "-")?,
            // Yosys writes `x` for an output that the design leaves undefined.
            outputs: self.outputs.pattern(outputs, "output", "-x")?,
            state: None,
            next: None,
            span: line.span,
        };
        let named =
            |word: Snippet<'a>| Some(word.text).filter(|it| !matches!(*it, "*" | "-" | "ANY"));
        Ok((row, [named(state), named(next)]))
    }
}

/// Yosys signs no file, but always writes `.p` and `.r`, and numbers its states `s0`, `s1`, ….
fn is_from_yosys(reader: &Reader, states: &[&str]) -> bool {
    let is_numbered =
        |name: &&str| name.strip_prefix('s').is_some_and(|it| it.parse::<u32>().is_ok());
    reader.promised_rows.is_some() && reader.reset.is_some() && states.iter().all(is_numbered)
}

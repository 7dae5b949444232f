//! What must hold for any bytes. The targets in fuzz/ search for inputs that break it, and the
//! test below replays those in fuzz/inputs.

use crate::analysis::{Analysis, Design};
use crate::circuit::{Form, Rom};
use crate::diagnostic::{Code, Diagnostic, LineIndex, Span, apply_edits};
use crate::edit::record::{self, Selection};
use crate::emit::{KINDS, Options};
use crate::graph::{Inputs, State};
use crate::import::{ForeignFile, ImportFormat, OutputTiming};
use crate::lint::Levels;
use crate::report::chart;
use crate::syntax::format::format;
use crate::synth::{Choice, Structure, UnitState};
use crate::{ide, import, lint, text};

/// Separates Synthagate's three files in one input.
const NEXT_FILE: &str = "\n%%\n";
/// Larger units only make the outputs slow.
const WIDEST_ADDRESS: u32 = 10;
const MOST_VERTICES_DRAWN: usize = 40;
const MOST_ROWS_OR_SIGNALS: usize = 300;

/// The parser, the linter with its fixes, the formatter and the editor's features.
pub fn source(bytes: &[u8]) {
    let Ok(decoded) = text::decode(bytes.to_vec()) else { return };
    assert_eq!(decoded.encoding.encode(&decoded.text).as_deref(), Ok(bytes));
    let source = ide::SourceFile::new(decoded.text, "fuzz");
    let (analysis, levels) = (&source.analysis, Levels::new());
    let findings = lint::check(analysis, &levels);
    assert_sound(&analysis.text, &findings);
    let batch = Analysis::for_batch(&analysis.text, "fuzz", analysis.overrides.clone());
    assert_eq!(lint::check(&batch, &levels), findings);
    match format(&analysis.text) {
        Ok(formatted) => assert_eq!(format(&formatted), Ok(formatted)),
        Err(errors) => assert_sound(&analysis.text, &errors),
    }
    if analysis.errors.is_empty() {
        let fixed = lint::fix_all(&analysis.text, "fuzz", &analysis.overrides, &levels);
        assert_eq!(Analysis::new(fixed.text, "fuzz").errors, []);
    }
    let whole = Span::new(0, analysis.text.len());
    ide::hints::hints(&source, None, whole, |_| true);
    ide::tokens::highlights(&source, whole);
    ide::symbols::outline(&source);
    ide::folding::folds(&source, &LineIndex::new(&analysis.text));
    ide::lens::lens(&source);
    if analysis.graph.vertices.len() <= MOST_VERTICES_DRAWN {
        assert_sound(
            &analysis.text,
            chart::live(analysis, None, &[]).err().map(|it| *it).as_slice(),
        );
    }
    let offset =
        analysis.text.floor_char_boundary(dice(bytes).usize(..=analysis.text.len())) as u32;
    ide::hover::hover(&source, offset);
    ide::signature::signature(&source, offset);
    ide::completion::completions(&source, offset);
    ide::selection::enclosing(&source, offset);
    ide::actions::rewrites(&source, offset);
    if let Ok(edits) = ide::rename::rename(&source, offset, "renamed")
        && analysis.errors.is_empty()
    {
        assert_eq!(Analysis::new(apply_edits(&analysis.text, &edits), "fuzz").errors, []);
    }
}

/// From source to a proven unit in every structure, and on to one output.
pub fn unit(bytes: &[u8]) {
    let Ok(text) = std::str::from_utf8(bytes) else { return };
    let analysis = Analysis::new(text, "fuzz");
    if !analysis.errors.is_empty() {
        return;
    }
    let (findings, _) = lint::check_and_prove(&analysis, Choice::Auto, &Levels::new(), None);
    assert_sound(text, &findings);
    let dice = &mut dice(bytes);
    let emitted = dice.choice(Structure::ALL);
    for structure in Structure::ALL.iter().filter(|it| it.suits(&analysis.graph)) {
        let design = match Design::new(&analysis, Some(Choice::Fixed(*structure))) {
            Ok(design) => design,
            Err(errors) => return assert_eq!(errors[0].code, Code::LimitExceeded, "{errors:?}"),
        };
        assert_steps_alike(&design, dice);
        let figures = design.unit.parameters;
        let size = (figures.h as usize).max(figures.n).max(figures.l);
        if Some(structure) == emitted && figures.r <= WIDEST_ADDRESS && size <= MOST_ROWS_OR_SIGNALS
        {
            assert_declarations_keep(&design);
            let rom = [Rom::Logic, Rom::Block, Rom::External][dice.usize(..3)];
            let kind = &KINDS[dice.usize(..KINDS.len())];
            if let Err(error) = kind.write(
                &design,
                &Options { form: Form { rom, ..Form::default() }, ..Options::default() },
            ) {
                assert_sound(text, &[*error]);
            }
        }
    }
}

pub fn kiss2(bytes: &[u8]) {
    imports(bytes, ImportFormat::Kiss2);
}

pub fn synthagate(bytes: &[u8]) {
    imports(bytes, ImportFormat::Synthagate);
}

pub fn lsa(bytes: &[u8]) {
    imports(bytes, ImportFormat::Lsa);
}

pub fn table(bytes: &[u8]) {
    imports(bytes, ImportFormat::Table);
}

/// An importer either says what is wrong or writes a source without errors.
fn imports(bytes: &[u8], from: ImportFormat) {
    let Ok(all) = std::str::from_utf8(bytes) else { return };
    let mut files = all.splitn(3, NEXT_FILE);
    let (text, mic, legend) = (files.next().unwrap_or_default(), files.next(), files.next());
    ImportFormat::of(text, "");
    let timing = [OutputTiming::Moore, OutputTiming::Mealy, OutputTiming::Registered]
        [dice(bytes).usize(..3)];
    let imported =
        import::import(ForeignFile { text, name: Some("fuzz"), mic, legend }, from, timing);
    assert_sound(text, &imported.diagnostics);
    assert_sound(mic.unwrap_or_default(), &imported.mic_diagnostics);
    let mut diagnostics = imported.diagnostics.iter().chain(&imported.mic_diagnostics);
    if diagnostics.any(Diagnostic::is_error) {
        return;
    }
    assert!(imported.source.is_some());
    let source = imported.source.unwrap_or_default();
    if let Err(error) = import::finish(source.clone(), "") {
        assert_eq!(error.code, Code::LimitExceeded, "{error:?}\n{source}");
    }
}

/// Choices that the input decides, so that a failure can be replayed.
fn dice(bytes: &[u8]) -> fastrand::Rng {
    fastrand::Rng::with_seed(bytes.iter().map(|&byte| u64::from(byte)).sum())
}

/// No internal error, and every place is a piece of the text.
fn assert_sound(text: &str, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        assert_ne!(diagnostic.code, Code::InternalError, "{diagnostic:?}");
        let related = diagnostic.related.iter().map(|place| place.span);
        let edited = diagnostic.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.span);
        let mut spans = related.chain(edited).chain([diagnostic.span]);
        assert!(spans.all(|span| text.get(span.range()).is_some()), "{diagnostic:?}");
    }
}

/// The two interpreters agree on one random input from every vertex.
fn assert_steps_alike(design: &Design<'_>, dice: &mut fastrand::Rng) {
    let Design { graph, unit, .. } = design;
    for cell in &unit.cells {
        let Some(vertex) = cell.role.vertex() else { continue };
        let inputs = Inputs::running(graph.condition_bits.iter().map(|_| dice.bool()).collect());
        let elapsed = unit.cycles(cell) - 1;
        let wanted = graph.step(&State { vertex: Some(vertex), elapsed, ..graph.reset() }, &inputs);
        let state = UnitState { address: Some(cell.address), timer: elapsed, ..unit.reset() };
        let found = unit.step(&state, &inputs);
        let mut levels = wanted.ports.microops.iter().zip(&found.ports.microops);
        assert!(levels.all(|(wanted, found)| wanted.is_none() || wanted == found));
        let next = match found.next {
            Some(stall) if unit.stalls_after(vertex) => unit.step(&stall, &inputs).next,
            next => next,
        };
        let address = |state: &State| unit.address_of(state.vertex?);
        assert_eq!(
            next.map(|state| (state.address, state.registers)),
            wanted.next.map(|state| (address(&state), state.registers))
        );
    }
}

/// Writing the chains, classes and codes into the source moves no vertex.
fn assert_declarations_keep(design: &Design<'_>) {
    let Design { analysis, graph, partition, unit, .. } = design;
    let edits =
        record::chains_and_classes(analysis, partition, &unit.layout, &Selection::all(partition));
    let declared = Analysis::new(apply_edits(&analysis.text, &edits), "fuzz");
    let addresses = |design: &Design<'_>| {
        let addresses = graph.vertex_ids().map(|id| design.unit.address_of(id));
        addresses.collect::<Vec<_>>()
    };
    let again = Design::new(&declared, Some(design.choice)).map(|again| addresses(&again));
    assert_eq!(again, Ok(addresses(design)), "{}", declared.text);
}

#[test]
fn kept_inputs_pass() {
    type Check = fn(&[u8]);
    let targets: [(&str, Check); 6] = [
        ("source", source),
        ("unit", unit),
        ("kiss2", kiss2),
        ("synthagate", synthagate),
        ("lsa", lsa),
        ("table", table),
    ];
    for (name, target) in targets {
        let folder = format!("{}/fuzz/inputs/{name}", env!("CARGO_MANIFEST_DIR"));
        let files: Vec<_> =
            std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect();
        assert!(!files.is_empty(), "{name}");
        for file in files {
            let bytes = std::fs::read(&file).unwrap();
            assert!(std::panic::catch_unwind(|| target(&bytes)).is_ok(), "{}", file.display());
        }
    }
}

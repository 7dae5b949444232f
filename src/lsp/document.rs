//! One version of an open text, with everything about it computed on first use.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use tower_lsp::lsp_types::*;

use super::capabilities::Capabilities;
use super::positions::{Positions, apply_changes};
use super::stimulus::{StimulusFile, StimulusRun};
use super::tasks::lock;
use crate::analysis::{Analysis, Design};
use crate::diagnostic::{Diagnostic, Edit, Span};
use crate::ide::{SourceFile, message};
use crate::lint::{self, Levels};
use crate::lower::Overrides;
use crate::workspace::{Config, ConfigError, read_file};

/// A second analysis of a larger text is not worth its memory.
const LARGEST_REMEMBERED: usize = 4 << 20;

pub struct Document {
    pub uri: Url,
    pub version: i32,
    pub text: String,
    pub capabilities: Arc<Capabilities>,
    positions: OnceLock<Positions>,
    source: OnceLock<Arc<SourceFile>>,
    findings: Mutex<Option<(FileConfig, Arc<[Diagnostic]>)>>,
    stimulus_run: Mutex<Option<Arc<StimulusRun>>>,
    /// The user has asked to run the stimulus file; all versions of the text share this.
    is_tested: Arc<AtomicBool>,
    is_superseded: AtomicBool,
    /// The last version without errors; all versions of the text share this.
    last_valid: Arc<Mutex<Option<Arc<SourceFile>>>>,
}

/// What `gsac.toml` says about one file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FileConfig {
    pub levels: Levels,
    pub constants: Overrides,
    pub is_excluded: bool,
    /// If `gsac.toml` cannot be used, this says why, and the other fields have their defaults.
    pub fault: Option<ConfigError>,
}

/// `None` for a buffer that is no file, such as `untitled:` or Neovim's bare `file://`.
pub fn path_of(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|path| uri.scheme() == "file" && path.file_name().is_some())
}

impl Document {
    pub fn new(uri: Url, version: i32, text: String, capabilities: Arc<Capabilities>) -> Self {
        Self {
            uri,
            version,
            text,
            capabilities,
            positions: OnceLock::new(),
            source: OnceLock::new(),
            findings: Mutex::default(),
            stimulus_run: Mutex::default(),
            is_tested: Arc::default(),
            is_superseded: AtomicBool::new(false),
            last_valid: Arc::default(),
        }
    }

    pub fn changed(&self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) -> Self {
        let text = apply_changes(&self.text, self.positions(), changes, self.capabilities.encoding);
        let next = Self::new(self.uri.clone(), version, text, self.capabilities.clone());
        Self { last_valid: self.last_valid.clone(), is_tested: self.is_tested.clone(), ..next }
    }

    /// There is a newer version, or the text was closed.
    pub fn supersede(&self) {
        self.is_superseded.store(true, Ordering::Relaxed);
    }

    pub fn is_superseded(&self) -> bool {
        self.is_superseded.load(Ordering::Relaxed)
    }

    pub fn is_analysed(&self) -> bool {
        self.source.get().is_some()
    }

    pub fn stem(&self) -> String {
        let stem = path_of(&self.uri).and_then(|path| Some(path.file_stem()?.to_owned()));
        stem.map_or("untitled".into(), |stem| stem.to_string_lossy().into_owned())
    }

    pub fn source(&self) -> &Arc<SourceFile> {
        self.source.get_or_init(|| {
            let (text, constants) = (self.text.as_str(), self.config().constants);
            Arc::new(SourceFile::of(Analysis::with_overrides(text, &self.stem(), constants)))
        })
    }

    /// Whether `gsac.toml` has changed its constants since the text was analysed.
    pub fn has_old_constants(&self) -> bool {
        self.source.get().is_some_and(|source| source.analysis.overrides != self.config().constants)
    }

    pub fn last_valid(&self) -> Option<Arc<SourceFile>> {
        lock(&self.last_valid).clone()
    }

    /// Keeps this version if it has no errors. Returns the one kept before, which is slow to free.
    pub fn remember_if_valid(&self) -> Option<Arc<SourceFile>> {
        let source = self.source();
        if source.has_errors() {
            return None;
        }
        let kept = (self.text.len() <= LARGEST_REMEMBERED).then(|| source.clone());
        std::mem::replace(&mut lock(&self.last_valid), kept)
    }

    /// Read anew each time, which is cheap, so that no change can be missed.
    pub fn config(&self) -> FileConfig {
        let Some(path) = path_of(&self.uri) else { return FileConfig::default() };
        let folder = path.parent().unwrap_or(Path::new(""));
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.into());
        match Config::for_folder(&folder) {
            Ok(config) => FileConfig {
                is_excluded: config
                    .excludes(&folder.join(path.file_name().unwrap_or_default()), false),
                levels: config.levels,
                constants: config.constants,
                fault: None,
            },
            Err(fault) => FileConfig { fault: Some(fault), ..FileConfig::default() },
        }
    }

    /// The findings, and those about the assertions that have been decided.
    pub fn shown_findings(&self) -> Vec<Diagnostic> {
        let config = self.config();
        [&self.findings(&config)[..], &self.about_assertions(&config)].concat()
    }

    pub fn about_assertions(&self, config: &FileConfig) -> Vec<Diagnostic> {
        lint::about_assertions(&self.source().analysis, &config.levels, self.source().decisions())
    }

    pub fn findings(&self, config: &FileConfig) -> Arc<[Diagnostic]> {
        let mut cached = lock(&self.findings);
        cached.take_if(|(earlier, _)| earlier != config);
        let check = || match config.is_excluded {
            true => Vec::new(),
            false => lint::check(&self.source().analysis, &config.levels),
        };
        cached.get_or_insert_with(|| (config.clone(), check().into())).1.clone()
    }

    pub fn stimulus(&self) -> Option<StimulusFile> {
        StimulusFile::beside(&path_of(&self.uri)?)
    }

    pub fn set_tested(&self, is_tested: bool) {
        self.is_tested.store(is_tested, Ordering::Relaxed);
    }

    /// The stimulus file, while the user wants it run at every change.
    pub fn tested_by(&self) -> Option<StimulusFile> {
        if self.is_tested.load(Ordering::Relaxed) { self.stimulus() } else { None }
    }

    /// The run of that file as it is on the disk, unless this text has errors.
    pub fn stimulus_run(&self) -> Option<Arc<StimulusRun>> {
        let file = self.tested_by().filter(|_| !self.source().has_errors())?;
        let mut cached = lock(&self.stimulus_run);
        cached.take_if(|stimulus_run| stimulus_run.file != file);
        Some(cached.get_or_insert_with(|| file.run(&self.source().analysis).into()).clone())
    }

    /// Says in one sentence why the text gives no control unit.
    pub fn why_not_built(&self) -> String {
        self.why_not(&Design::new(&self.source().analysis, None).err().unwrap_or_default())
    }

    pub fn why_not(&self, errors: &[Diagnostic]) -> String {
        message::why_not(self.source(), errors)
    }

    /// Whether the file's encoding, in which the editor will save it, lacks the `α` of chain names.
    pub fn cannot_save_greek(&self) -> bool {
        let file = path_of(&self.uri).filter(|path| path.is_file());
        file.is_some_and(|path| {
            read_file(&path).is_ok_and(|saved| saved.encoding.encode("α").is_err())
        })
    }

    pub fn positions(&self) -> &Positions {
        self.positions.get_or_init(|| Positions::new(&self.text, self.capabilities.encoding))
    }

    pub fn offset(&self, position: Position) -> u32 {
        self.positions().offset(&self.text, position)
    }

    pub fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span { start: start.min(end), end: start.max(end) }
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.positions().position(span.start), self.positions().position(span.end))
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.range(span))
    }

    pub fn text_edits(&self, edits: &[Edit]) -> Vec<TextEdit> {
        let mut ordered: Vec<&Edit> = edits.iter().collect();
        ordered.sort_by_key(|edit| edit.span);
        ordered.iter().map(|edit| TextEdit::new(self.range(edit.span), edit.text.clone())).collect()
    }

    /// Carries this version where the client takes one, so that it refuses a stale edit.
    pub fn workspace_edit(&self, edits: &[Edit]) -> WorkspaceEdit {
        self.edit_of_files(vec![(self.uri.clone(), Some(self.version), self.text_edits(edits))])
    }

    /// Each file comes with its version, if that is known.
    pub fn edit_of_files(&self, files: Vec<(Url, Option<i32>, Vec<TextEdit>)>) -> WorkspaceEdit {
        let files = files.into_iter();
        if !self.capabilities.versioned_edits {
            return WorkspaceEdit::new(files.map(|(uri, _, edits)| (uri, edits)).collect());
        }
        let edits = files.map(|(uri, version, edits)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        let document_changes = Some(DocumentChanges::Edits(edits.collect()));
        WorkspaceEdit { document_changes, ..Default::default() }
    }
}

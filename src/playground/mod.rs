//! Answers the web playground, which sends and receives JSON. editors/web/src/protocol.ts has the
//! form of each request. It changes together with the page, and is no part of the library's API.
//!
//! Every request carries the whole text, so the page may end a worker in mid-answer and start a
//! new one without losing anything.

mod editing;
mod files;
mod offsets;
mod run;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::ide::{SourceFile, view};
use crate::synth::Choice;
use offsets::Utf16Offsets;

#[derive(Clone, PartialEq, Deserialize)]
struct Draft {
    text: String,
    /// It names the algorithm if the text does not.
    stem: String,
    /// It replaces the `structure` line.
    structure: Option<String>,
}

/// Offsets count UTF-16 code units, but for that of `Locate`, which comes from the chart.
#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Question {
    Choices,
    Import { files: Vec<files::DroppedFile> },
    Check,
    Prove,
    Hover { offset: u32 },
    Complete { offset: u32 },
    Format,
    Locate { offset: u32 },
    View { open_calls: Vec<String> },
    Output { kind: String, target: Option<String> },
    Run(run::RunRequest),
}

#[derive(Deserialize)]
struct Message {
    source: Draft,
    question: Question,
}

/// Keeps the analysis of the last text, which many requests in a row ask about.
#[derive(Default)]
pub struct Playground {
    current: Option<(Draft, SourceFile)>,
    /// The last text without errors, whose hints stay while a line is half typed.
    last_valid: Option<SourceFile>,
}

impl Playground {
    /// Gives `{"answer": …}`, or `{"error": …}` with a sentence for the user.
    pub fn answer(&mut self, request: &[u8]) -> String {
        let message = serde_json::from_slice(request).map_err(|error| format!("{error}."));
        match message.and_then(|message| self.answer_message(message)) {
            Ok(answer) => json!({ "answer": answer }).to_string(),
            Err(error) => json!({ "error": error }).to_string(),
        }
    }

    fn answer_message(&mut self, Message { source, question }: Message) -> Result<Value, String> {
        if let Some((_, old)) = self.current.take_if(|(draft, _)| *draft != source)
            && !old.has_errors()
        {
            self.last_valid = Some(old);
        }
        let (_, file) = self.current.get_or_insert_with(|| {
            let file = SourceFile::of(source.analyse());
            (source, file)
        });
        let text = &file.analysis.text;
        let offsets = Utf16Offsets::new(text);
        Ok(match question {
            Question::Choices => files::choices(),
            Question::Import { files } => files::import(files)?,
            Question::Check => editing::check(file, self.last_valid.as_ref(), &offsets),
            Question::Prove => editing::prove(file, &offsets),
            Question::Hover { offset } => editing::hover(file, offsets.byte(offset), &offsets),
            Question::Complete { offset } => {
                editing::complete(file, offsets.byte(offset), &offsets)
            }
            Question::Format => editing::format(text, &offsets)?,
            Question::Locate { offset } => {
                let offset = text.floor_char_boundary(offset as usize) as u32;
                offsets.range(file.token_at(offset).map_or(Span::at(offset), |token| token.span))
            }
            Question::View { open_calls } => view::view(file, &open_calls),
            Question::Output { kind, target } => files::output(file, &kind, target.as_deref())?,
            Question::Run(request) => run::run(file, request)?,
        })
    }
}

impl Draft {
    fn analyse(&self) -> Analysis {
        let mut analysis = Analysis::new(&self.text, &self.stem);
        if let Some(choice) = self.structure.as_deref().and_then(Choice::from_name) {
            analysis.choice = choice;
        }
        analysis
    }
}

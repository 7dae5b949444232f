//! A run in the playground's panel. Runs are deterministic, so each request repeats all that the
//! user has done, and nothing is kept between two.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::debug::{Debugger, Halt, Motion, Program, panel, variables};
use crate::ide::SourceFile;
use crate::ide::message::why_not;
use crate::sim::{Feed, InputSource, Script};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct RunRequest {
    /// The run breaks the assertion in this line, and is shown at its end.
    assertion_line: Option<u64>,
    moves: Vec<UserMove>,
    wants_stimulus: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum UserMove {
    Back,
    Cycle,
    Over,
    Continue,
    Goto(u64),
    Set(String, String),
}

pub fn run(file: &SourceFile, request: RunRequest) -> Result<Value, String> {
    if file.has_errors() {
        return Err(why_not(file, &file.analysis.errors));
    }
    let mut analysis = file.analysis.of_edited(&file.analysis.text);
    analysis.choice = file.analysis.choice;
    let mut program = Program::new("The source".into(), analysis)?;
    let script = match request.assertion_line {
        Some(line) => program.failure(line)?,
        None => Script::new(&program.analysis.graph),
    };
    let mut debugger = Debugger::new(&program, Feed::new(InputSource::Script(script)));
    let mut note = note_of(debugger.start(request.assertion_line.is_none()));
    for user_move in request.moves {
        note = match user_move {
            UserMove::Back => note_of(debugger.go_back(false)),
            UserMove::Cycle => {
                // The debugger first steps into a call, which takes no cycle and shows nothing here.
                let next = debugger.run.now().number.saturating_add(1);
                let mut halt = debugger.go(Motion::Into);
                while matches!(halt, Halt::Step) && debugger.run.now().number < next {
                    halt = debugger.go(Motion::Into);
                }
                note_of(halt)
            }
            UserMove::Over => note_of(debugger.go(Motion::Over)),
            UserMove::Continue => note_of(debugger.go(Motion::Continue)),
            UserMove::Goto(cycle) => note_of(debugger.go_to(cycle.max(1))),
            UserMove::Set(name, value) => variables::set(&mut debugger.run, &name, &value).err(),
        };
    }
    let stimulus =
        if request.wants_stimulus { Some(panel::stimulus(&mut debugger)?) } else { None };
    Ok(json!({ "run": panel::view(&mut debugger), "note": note, "stimulus": stimulus }))
}

fn note_of(halt: Halt) -> Option<String> {
    match halt {
        Halt::Pause(note) | Halt::Failure(note) => Some(note),
        Halt::Entry | Halt::Step | Halt::Breakpoint(_) => None,
    }
}

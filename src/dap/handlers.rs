//! Answers the requests about one run.

use serde_json::{Value, json};

use super::launch;
use crate::debug::variables::{self, Group, ShownVariable};
use crate::debug::{Debugger, Halt, Motion, Watch, breakpoints, panel};

/// The unit is the only thread.
const THREAD: u32 = 1;
/// The most words of a memory in one answer.
const MOST_WORDS: u64 = 4096;

type Reply = Result<Value, String>;

/// What `initialize` said.
#[derive(Default)]
pub struct Client {
    first_line: usize,
    first_column: usize,
    takes_invalidation: bool,
}

impl Client {
    pub fn of(arguments: &Value) -> Self {
        Self {
            first_line: usize::from(arguments["linesStartAt1"] != false),
            first_column: usize::from(arguments["columnsStartAt1"] != false),
            takes_invalidation: arguments["supportsInvalidatedEvent"] == true,
        }
    }
}

pub struct Handler<'a> {
    client: &'a Client,
    debugger: Debugger<'a>,
    requested: &'a mut Vec<breakpoints::BreakpointRequest>,
    stops_on_entry: bool,
    /// "Run without debugging": the first halt ends the session.
    only_runs: bool,
    /// To be sent after the response.
    pub events: Vec<(&'static str, Value)>,
}

impl<'a> Handler<'a> {
    pub fn new(
        client: &'a Client,
        debugger: Debugger<'a>,
        requested: &'a mut Vec<breakpoints::BreakpointRequest>,
        launch: &Value,
    ) -> Self {
        let only_runs = launch["noDebug"] == true;
        let stops_on_entry = launch["stopOnEntry"] != false && !only_runs;
        Self { client, debugger, requested, stops_on_entry, only_runs, events: Vec::new() }
    }

    /// The text may have changed, and with it the places of the breakpoints.
    pub fn restart(&mut self) {
        for breakpoint in self.resolve_breakpoints() {
            self.events
                .push(("breakpoint", json!({ "reason": "changed", "breakpoint": breakpoint })));
        }
        self.halt(|it| it.debugger.start(it.stops_on_entry));
    }

    pub fn handle(&mut self, command: &str, arguments: &Value) -> Reply {
        let text = |key: &str| arguments[key].as_str().unwrap_or_default();
        match command {
            "setBreakpoints" => {
                return Ok(json!({ "breakpoints": self.set_breakpoints(arguments) }));
            }
            "threads" => {
                let name = &self.debugger.run.runner.graph.name;
                return Ok(json!({ "threads": [{ "id": THREAD, "name": name }] }));
            }
            "stackTrace" => return Ok(self.stack_trace(arguments)),
            "scopes" => return Ok(self.scopes()),
            "variables" => return self.variables(arguments),
            "setVariable" => return Ok(json!({ "value": self.set(text("name"), text("value"))? })),
            "evaluate" => {
                let result = self.evaluate(text("expression"), text("context"))?;
                return Ok(json!({ "result": result, "variablesReference": 0 }));
            }
            "gsac/run" => return Ok(panel::view(&mut self.debugger)),
            "gsac/stimulus" => return Ok(json!({ "text": panel::stimulus(&mut self.debugger)? })),
            "gsac/goto" => {
                let cycle = arguments["cycle"].as_u64().filter(|&it| it > 0);
                let cycle = cycle.ok_or("`cycle` must be a number from 1 on.")?;
                self.halt(|it| it.debugger.go_to(cycle));
            }
            "setExceptionBreakpoints" => {}
            "configurationDone" => self.halt(|it| it.debugger.start(it.stops_on_entry)),
            "continue" => self.go(Motion::Continue),
            "next" => self.go(Motion::Over),
            "stepIn" => self.go(Motion::Into),
            "stepOut" => self.go(Motion::Out),
            "stepBack" => self.halt(|it| it.debugger.go_back(false)),
            "reverseContinue" => self.halt(|it| it.debugger.go_back(true)),
            // Every motion has ended before the next request is read.
            "pause" => self.halt(|_| Halt::Pause("The run is paused.".into())),
            _ => return Err(format!("gsac does not take the request `{command}`.")),
        }
        Ok(json!({}))
    }

    fn go(&mut self, motion: Motion) {
        if motion == Motion::Continue && self.debugger.has_ended() {
            return self.events.push(("terminated", json!({})));
        }
        self.halt(|it| it.debugger.go(motion));
    }

    fn halt(&mut self, motion: impl FnOnce(&mut Self) -> Halt) {
        let (halt, cycle) = (motion(self), self.debugger.run.now().number);
        let mut body = json!({ "threadId": THREAD, "allThreadsStopped": true });
        let (reason, note) = match halt {
            Halt::Entry => ("entry", None),
            Halt::Step => ("step", None),
            Halt::Breakpoint(id) => {
                body["hitBreakpointIds"] = json!([id]);
                ("breakpoint", None)
            }
            Halt::Pause(note) => ("pause", Some(note)),
            Halt::Failure(note) => ("exception", Some(note)),
        };
        body["reason"] = json!(reason);
        body["description"] = json!(format!("Cycle {cycle}"));
        if let Some(note) = note {
            let output = format!("Cycle {cycle}: {note}\n");
            self.events.push(("output", json!({ "category": "console", "output": output })));
            body["text"] = json!(note);
        }
        self.events.push(if self.only_runs {
            ("terminated", json!({}))
        } else {
            ("stopped", body)
        });
    }

    fn set_breakpoints(&mut self, arguments: &Value) -> Vec<Value> {
        let wanted = arguments["breakpoints"].as_array().map_or(&[][..], Vec::as_slice);
        let path = arguments["source"]["path"].as_str().unwrap_or_default();
        if !same_file::is_same_file(path, &self.debugger.program.path).unwrap_or(false) {
            let message = "Another file is running.";
            let refused = |it: &Value| json!({ "verified": false, "line": number(&it["line"]), "message": message });
            return wanted.iter().map(refused).collect();
        }
        let first_id = self.requested.last().map_or(1, |last| last.id + 1);
        let request = |(id, wanted): (u64, &Value)| breakpoints::BreakpointRequest {
            id,
            line: number(&wanted["line"]).saturating_sub(self.client.first_line),
            condition: wanted["condition"].as_str().unwrap_or_default().into(),
        };
        *self.requested = (first_id..).zip(wanted).map(request).collect();
        self.resolve_breakpoints()
    }

    fn resolve_breakpoints(&mut self) -> Vec<Value> {
        let resolved = breakpoints::resolve(self.debugger.program, self.requested);
        let answers = self.requested.iter().zip(&resolved).map(|(request, outcome)| match outcome {
            Ok(it) => json!({ "id": it.id, "verified": true, "line": it.line + self.client.first_line }),
            Err(why) => {
                let line = request.line.saturating_add(self.client.first_line);
                json!({ "id": request.id, "verified": false, "line": line, "message": why })
            }
        });
        let answers = answers.collect();
        self.debugger.breakpoints =
            resolved.into_iter().flatten().filter(|_| !self.only_runs).collect();
        answers
    }

    fn stack_trace(&self, arguments: &Value) -> Value {
        let (program, frames) = (self.debugger.program, self.debugger.stack_trace());
        let name = program.path.file_name().unwrap_or_default().to_string_lossy();
        let source = json!({ "name": name, "path": program.path.to_string_lossy() });
        let all = (1..).zip(&frames).map(|(id, (name, span)): (u32, _)| {
            let (line, column) = program.place(span.start);
            let (line, column) = (line + self.client.first_line, column + self.client.first_column);
            json!({ "id": id, "name": name, "source": source, "line": line, "column": column })
        });
        let most =
            Some(number(&arguments["levels"])).filter(|&most| most > 0).unwrap_or(usize::MAX);
        let shown: Vec<Value> = all.skip(number(&arguments["startFrame"])).take(most).collect();
        json!({ "stackFrames": shown, "totalFrames": frames.len() })
    }

    /// Signals belong to the whole unit, so all frames have the same.
    fn scopes(&self) -> Value {
        let run = &self.debugger.run;
        let groups = Group::SCOPES.into_iter().filter(|it| !it.variables(run, 0..0).is_empty());
        let scope = |group: Group| json!({ "name": group.title(run), "variablesReference": group.reference(), "expensive": false });
        json!({ "scopes": groups.map(scope).collect::<Value>() })
    }

    fn variables(&self, arguments: &Value) -> Reply {
        let run = &self.debugger.run;
        let group = Group::with_reference(number(&arguments["variablesReference"]), run);
        let group = group.ok_or("There is no such scope.")?;
        let attributes: &[&str] = if group == Group::Inputs { &[] } else { &["readOnly"] };
        let variable = |ShownVariable { name, value, words }| {
            let mut variable = json!({
                "name": name,
                "value": value,
                "variablesReference": words.map_or(0, |(group, _)| group.reference()),
                "presentationHint": { "attributes": attributes },
            });
            match words {
                Some((_, count)) => {
                    variable["indexedVariables"] = json!(count.min(i32::MAX as u64))
                }
                // A signal or a constant may have taken the name of a counter.
                None if group == Group::Counters
                    && variables::defined(&self.debugger, &name).is_some() => {}
                None => variable["evaluateName"] = json!(name),
            }
            variable
        };
        let first = arguments["start"].as_u64().unwrap_or(0);
        let count = arguments["count"].as_u64().filter(|&it| it > 0).unwrap_or(MOST_WORDS);
        let count = if arguments["filter"] == "named" { 0 } else { count.min(MOST_WORDS) };
        let variables = group.variables(run, first..first.saturating_add(count));
        Ok(json!({ "variables": variables.into_iter().map(variable).collect::<Value>() }))
    }

    /// Conditional outputs may change with the condition.
    fn set(&mut self, name: &str, value: &str) -> Result<String, String> {
        let shown = variables::set(&mut self.debugger.run, name, value)?;
        if self.client.takes_invalidation {
            self.events.push(("invalidated", json!({ "areas": ["variables"] })));
        }
        Ok(shown)
    }

    /// A name or an expression; in the console also `INPUT = VALUE` and `save FILE`.
    fn evaluate(&mut self, expression: &str, context: &str) -> Result<String, String> {
        if let Some(value) = variables::named(&self.debugger, expression) {
            return Ok(value);
        }
        let is_name = |name: &str| name.trim().chars().all(|it| it.is_alphanumeric() || it == '_');
        let assignment = expression
            .split_once('=')
            .filter(|(name, value)| !value.starts_with('=') && is_name(name));
        let file = expression.trim().strip_prefix("save ").map(str::trim);
        match (context, assignment, file) {
            ("hover", ..) => Err("This has no value.".into()),
            ("repl", _, Some(file))
                if !file.starts_with(['=', '!', '&', '|', '^', '<', '>', '+', '-', '*', '?']) =>
            {
                launch::save(&mut self.debugger, file)
            }
            ("repl", Some((name, value)), _) => self.set(name, value),
            _ => {
                let Debugger { program, run, .. } = &self.debugger;
                Ok(Watch::value(&program.analysis, expression)?.shown(run.runner.graph, run.now()))
            }
        }
    }
}

fn number(value: &Value) -> usize {
    value.as_u64().and_then(|number| number.try_into().ok()).unwrap_or(0)
}

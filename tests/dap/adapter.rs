//! A client of `gsac dap`. The adapter answers in order, so nothing here waits for time.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::BINARY;
use crate::support::process::{DEADLINE, Process};

pub struct Adapter {
    process: Process,
    output: BufReader<ChildStdout>,
    sent: u64,
    pub folder: TempDir,
    text: String,
    /// Every response and event so far.
    pub log: Vec<Value>,
}

impl Adapter {
    /// Initialized, with `text` saved as `unit.gsa`.
    pub fn new(text: &str) -> Self {
        let mut command = Command::new(BINARY);
        command.arg("dap").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = Process::spawn(&mut command, DEADLINE);
        let (output, folder) =
            (BufReader::new(process.stdout.take().unwrap()), TempDir::new().unwrap());
        let mut adapter =
            Self { process, output, sent: 0, folder, text: text.into(), log: Vec::new() };
        adapter.write("unit.gsa", text);
        adapter.ask("initialize", json!({ "adapterID": "gsa", "supportsInvalidatedEvent": true }));
        adapter
    }

    /// Stopped in the first cycle.
    pub fn started(text: &str) -> Self {
        let mut adapter = Self::new(text);
        adapter.launch(json!({}));
        adapter.go("configurationDone");
        adapter
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn send_bytes(&mut self, body: &str) {
        let input = self.process.stdin.as_mut().unwrap();
        write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn receive_until(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        loop {
            let mut header = String::new();
            self.output.read_line(&mut header).unwrap();
            let length =
                header.strip_prefix("Content-Length: ").expect("the adapter has gone").trim();
            let mut rest = vec![0; length.parse::<usize>().unwrap() + "\r\n".len()];
            self.output.read_exact(&mut rest).unwrap();
            let message: Value = serde_json::from_slice(&rest).unwrap();
            assert_eq!(message["seq"], self.log.len() + 1);
            self.log.push(message.clone());
            if is_it(&message) {
                return message;
            }
        }
    }

    /// The body of the response, or its message if it is a refusal.
    pub fn request(&mut self, command: &str, arguments: Value) -> Result<Value, String> {
        self.sent += 1;
        let seq = self.sent;
        let request =
            json!({ "seq": seq, "type": "request", "command": command, "arguments": arguments });
        self.send_bytes(&request.to_string());
        let mut response = self.receive_until(|it| it["request_seq"] == seq);
        if response["success"] == true {
            return Ok(response["body"].take());
        }
        Err(response["message"].as_str().unwrap().into())
    }

    #[track_caller]
    pub fn ask(&mut self, command: &str, arguments: Value) -> Value {
        self.request(command, arguments).unwrap()
    }

    pub fn try_launch(&mut self, mut arguments: Value) -> Result<Value, String> {
        arguments["program"] = json!(self.path("unit.gsa"));
        self.request("launch", arguments)
    }

    #[track_caller]
    pub fn launch(&mut self, arguments: Value) {
        self.try_launch(arguments).unwrap();
        self.receive_until(|it| it["event"] == "initialized");
    }

    /// The body of `stopped`, or null if the session ends instead.
    #[track_caller]
    pub fn go(&mut self, command: &str) -> Value {
        self.ask(command, json!({ "threadId": 1 }));
        let mut event =
            self.receive_until(|it| it["event"] == "stopped" || it["event"] == "terminated");
        if event["event"] == "stopped" { event["body"].take() } else { Value::Null }
    }

    /// Goes, and gives the cycle and the stack as `7 inner < outer`.
    #[track_caller]
    pub fn step(&mut self, command: &str) -> String {
        self.go(command);
        let names: Vec<String> = self.frames().into_iter().map(|(name, _)| name).collect();
        format!("{} {}", self.variables("Counters")["cycle"].as_str().unwrap(), names.join(" < "))
    }

    /// Each name with the text of its line.
    pub fn frames(&mut self) -> Vec<(String, String)> {
        let trace = self.ask("stackTrace", json!({ "threadId": 1 }));
        let read = |frame: &Value| {
            let line = self.text.lines().nth(frame["line"].as_u64().unwrap() as usize - 1);
            (frame["name"].as_str().unwrap().into(), line.unwrap().trim().into())
        };
        trace["stackFrames"].as_array().unwrap().iter().map(read).collect()
    }

    /// An object of names and values.
    pub fn variables(&mut self, scope: &str) -> Value {
        let scopes = self.ask("scopes", json!({ "frameId": 1 }));
        let scope =
            scopes["scopes"].as_array().unwrap().iter().find(|it| it["name"] == scope).unwrap();
        let found =
            self.ask("variables", json!({ "variablesReference": scope["variablesReference"] }));
        let pair = |it: &Value| (it["name"].as_str().unwrap().to_owned(), it["value"].clone());
        found["variables"].as_array().unwrap().iter().map(pair).collect()
    }

    pub fn console(&mut self, expression: &str) -> Result<String, String> {
        let answer =
            self.request("evaluate", json!({ "expression": expression, "context": "repl" }));
        answer.map(|body| body["result"].as_str().unwrap().into())
    }

    /// Each on the first line that holds the needle, with a condition.
    pub fn break_at(&mut self, places: &[(&str, &str)]) -> Value {
        let line_of =
            |needle| self.text.lines().position(|line| line.contains(needle)).unwrap() + 1;
        let wanted = places
            .iter()
            .map(|&(needle, guard)| json!({ "line": line_of(needle), "condition": guard }));
        let source = json!({ "path": self.path("unit.gsa") });
        let arguments = json!({ "source": source, "breakpoints": wanted.collect::<Value>() });
        self.ask("setBreakpoints", arguments)["breakpoints"].take()
    }

    pub fn disconnect(&mut self) {
        self.ask("disconnect", json!({}));
        assert!(self.process.wait().unwrap().success());
    }
}

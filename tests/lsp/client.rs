//! A client that keeps its own copy of the text and counts columns by itself.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::BINARY;
use crate::support::process::{DEADLINE, Process};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub fn modern() -> Value {
    json!({
        "workspace": {
            "applyEdit": true,
            "workspaceEdit": { "documentChanges": true },
            "inlayHint": { "refreshSupport": true },
            "codeLens": { "refreshSupport": true },
        },
        "textDocument": {
            "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1] } },
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "completion": { "completionItem": { "snippetSupport": true } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "rename": { "prepareSupport": true },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
        },
        "window": { "workDoneProgress": true, "showDocument": { "support": true } },
    })
}

/// A modern client that also lets the user choose among the answers to a message.
pub fn asking() -> Value {
    let mut capabilities = modern();
    capabilities["window"]["showMessage"] = json!({});
    capabilities
}

pub fn file_uri(path: &Path) -> String {
    format!("file://{}", path.display().to_string().replace('%', "%25").replace(' ', "%20"))
}

pub struct Client {
    server: Process,
    pub input: Option<ChildStdin>,
    /// What `at_once` has not sent yet.
    unsent: Option<Vec<u8>>,
    messages: Receiver<Value>,
    /// What arrived while something else was awaited.
    pub backlog: VecDeque<Value>,
    last_id: i64,
    pub offered: Value,
    pub uri: String,
    pub text: String,
    pub version: i64,
    /// The server's temporary files go here.
    pub scratch: TempDir,
}

impl Client {
    pub fn spawn() -> Self {
        let scratch = TempDir::new().unwrap();
        let mut command = Command::new(BINARY);
        command.args(["lsp", "--stdio"]).env("TMPDIR", scratch.path());
        let mut server =
            Process::spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()), DEADLINE);
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let length = header.strip_prefix("Content-Length: ").unwrap().trim();
                let mut rest = vec![0; length.parse::<usize>().unwrap() + "\r\n".len()];
                if output.read_exact(&mut rest).is_ok() {
                    sender.send(serde_json::from_slice(&rest).unwrap()).ok();
                }
                header.clear();
            }
        });
        Self {
            input: server.stdin.take(),
            server,
            unsent: None,
            messages,
            backlog: VecDeque::new(),
            last_id: 0,
            offered: Value::Null,
            uri: "untitled:Untitled-1".into(),
            text: String::new(),
            version: 0,
            scratch,
        }
    }

    pub fn initialized(params: Value) -> Self {
        let mut client = Self::spawn();
        client.offered = client.request("initialize", params)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn with(capabilities: Value) -> Self {
        Self::initialized(json!({ "capabilities": capabilities }))
    }

    /// A modern client with `text` open in an unsaved buffer.
    pub fn editing(text: &str) -> Self {
        let mut client = Self::with(modern());
        client.open(text);
        client
    }

    pub fn send_bytes(&mut self, body: &[u8]) {
        let frame = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
        match &mut self.unsent {
            Some(unsent) => unsent.extend(frame),
            None => self.input.as_mut().unwrap().write_all(&frame).unwrap(),
        }
    }

    /// Sends all the messages of `talk` in one write, so that the server never waits for the next.
    pub fn at_once<T>(&mut self, talk: impl FnOnce(&mut Self) -> T) -> T {
        self.unsent = Some(Vec::new());
        let result = talk(self);
        self.input.as_mut().unwrap().write_all(&self.unsent.take().unwrap()).unwrap();
        result
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.send_bytes(message.to_string().as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    pub fn start(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": params }));
        self.last_id
    }

    #[track_caller]
    pub fn wait_for(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.backlog.iter().position(&is_it) {
            return self.backlog.remove(index).unwrap();
        }
        loop {
            match self.messages.recv_timeout(PATIENCE) {
                Ok(message) if is_it(&message) => return message,
                Ok(message) => self.backlog.push_back(message),
                Err(error) => panic!("{error}; received {:?}", self.backlog),
            }
        }
    }

    #[track_caller]
    pub fn response(&mut self, id: i64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    /// The parameters of the server's next `method`; a request gets `result`.
    #[track_caller]
    pub fn answer(&mut self, method: &str, result: Value) -> Value {
        let mut message = self.wait_for(|message| message["method"] == method);
        if let Some(id) = message.get("id") {
            self.send(json!({ "id": id, "result": result }));
        }
        message["params"].take()
    }

    #[track_caller]
    pub fn shown_message(&mut self) -> String {
        self.answer("window/showMessage", Value::Null)["message"].as_str().unwrap().into()
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.start(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    /// The message of the error that the request must get.
    #[track_caller]
    pub fn refused(&mut self, method: &str, params: Value) -> String {
        let id = self.start(method, params);
        let response = self.response(id);
        response["error"]["message"].as_str().unwrap_or_else(|| panic!("{response}")).into()
    }

    pub fn about(&self, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri });
        params
    }

    #[track_caller]
    pub fn ask(&mut self, feature: &str, params: Value) -> Value {
        self.request(&format!("textDocument/{feature}"), self.about(params))
    }

    /// Asks at the first place where `needle` stands.
    #[track_caller]
    pub fn ask_at(&mut self, feature: &str, needle: &str, mut params: Value) -> Value {
        params["position"] = self.position_of(needle);
        self.ask(feature, params)
    }

    pub fn command(&self, name: &str, argument: &str) -> Value {
        json!({ "command": format!("gsac.server.{name}"), "arguments": [self.uri, argument] })
    }

    pub fn open(&mut self, text: &str) {
        (self.text, self.version) = (text.into(), self.version + 1);
        let item =
            json!({ "uri": self.uri, "languageId": "gsa", "version": self.version, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    /// Sends one notification with all the changes, each on the result of the one before.
    pub fn change(&mut self, changes: &[(std::ops::Range<usize>, &str)]) {
        let mut sent = Vec::new();
        for (bytes, text) in changes {
            sent.push(json!({ "range": self.range(bytes.start, bytes.end), "text": text }));
            self.text.replace_range(bytes.clone(), text);
        }
        self.version += 1;
        let document = json!({ "uri": self.uri, "version": self.version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": sent }),
        );
    }

    pub fn replace(&mut self, old: &str, new: &str) {
        let start = self.text.find(old).unwrap();
        self.change(&[(start..start + old.len(), new)]);
    }

    /// Takes a `WorkspaceEdit` or an array of `TextEdit`s.
    pub fn apply(&mut self, edit: &Value) {
        let versioned = &edit["documentChanges"][0];
        if !versioned.is_null() {
            assert_eq!(
                versioned["textDocument"],
                json!({ "uri": self.uri, "version": self.version })
            );
        }
        let forms = [edit, &versioned["edits"], &edit["changes"][&self.uri]];
        let edits = forms.into_iter().find_map(Value::as_array).unwrap().iter().rev();
        let changes: Vec<_> = edits
            .map(|edit| (self.bytes(&edit["range"]), edit["newText"].as_str().unwrap()))
            .collect();
        assert!(changes.windows(2).all(|pair| pair[1].0.end <= pair[0].0.start), "{edit}");
        self.change(&changes);
    }

    /// Those published for the present version.
    #[track_caller]
    pub fn diagnostics(&mut self) -> Vec<Value> {
        let (uri, version) = (self.uri.clone(), self.version);
        let published = self.wait_for(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["uri"] == uri
                && message["params"]["version"] == version
        });
        list(&published["params"]["diagnostics"]).to_vec()
    }

    #[track_caller]
    pub fn codes(&mut self) -> Vec<String> {
        self.diagnostics().iter().map(|it| it["code"].as_str().unwrap().into()).collect()
    }

    /// Each with its byte offset.
    pub fn hints(&mut self) -> Vec<(usize, String)> {
        let hints = self.ask("inlayHint", json!({ "range": self.range(0, self.text.len()) }));
        let read =
            |hint: &Value| (self.offset(&hint["position"]), hint["label"].as_str().unwrap().into());
        list(&hints).iter().map(read).collect()
    }

    pub fn actions(&mut self, offset: usize, mut context: Value) -> Vec<Value> {
        context["diagnostics"] = json!([]);
        let params = json!({ "range": self.range(offset, offset), "context": context });
        list(&self.ask("codeAction", params)).to_vec()
    }

    #[track_caller]
    pub fn action(&mut self, needle: &str, title: &str) -> Value {
        let actions = self.actions(self.text.find(needle).unwrap(), json!({}));
        let found = actions.iter().find(|it| it["title"].as_str().unwrap().starts_with(title));
        found.unwrap_or_else(|| panic!("no {title:?} in {actions:?}")).clone()
    }

    fn units(&self, text: &str) -> usize {
        match self.offered["positionEncoding"].as_str().unwrap() {
            "utf-8" => text.len(),
            "utf-16" => text.encode_utf16().count(),
            _ => text.chars().count(),
        }
    }

    fn line_starts(&self) -> impl Iterator<Item = usize> {
        let ends = self.text.match_indices(['\n', '\r']).map(|(at, _)| at);
        [0].into_iter()
            .chain(ends.filter(|&at| !self.text[at..].starts_with("\r\n")).map(|at| at + 1))
    }

    pub fn position(&self, offset: usize) -> Value {
        let starts = self.line_starts().take_while(|&start| start <= offset);
        let (line, start) = starts.enumerate().last().unwrap();
        json!({ "line": line, "character": self.units(&self.text[start..offset]) })
    }

    pub fn position_of(&self, needle: &str) -> Value {
        self.position(self.text.find(needle).unwrap())
    }

    pub fn range(&self, start: usize, end: usize) -> Value {
        json!({ "start": self.position(start), "end": self.position(end) })
    }

    pub fn offset(&self, position: &Value) -> usize {
        let number = |key: &str| position[key].as_u64().unwrap() as usize;
        let (start, column) =
            (self.line_starts().nth(number("line")).unwrap(), number("character"));
        let mut ends = (start..=self.text.len()).filter(|&end| self.text.is_char_boundary(end));
        ends.find(|&end| self.units(&self.text[start..end]) == column).unwrap()
    }

    fn bytes(&self, range: &Value) -> std::ops::Range<usize> {
        self.offset(&range["start"])..self.offset(&range["end"])
    }

    pub fn text_in(&self, range: &Value) -> &str {
        &self.text[self.bytes(range)]
    }

    /// Waits for the server to end by itself.
    pub fn exit_code(&mut self) -> Option<i32> {
        loop {
            match self.messages.recv_timeout(PATIENCE) {
                Ok(message) => self.backlog.push_back(message),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => panic!("the server stays alive"),
            }
        }
        self.server.wait().unwrap().code()
    }
}

#[track_caller]
pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

/// The string at `pointer` in each item.
pub fn strings<'a>(items: &'a [Value], pointer: &str) -> Vec<&'a str> {
    items.iter().map(|item| item.pointer(pointer).unwrap().as_str().unwrap()).collect()
}

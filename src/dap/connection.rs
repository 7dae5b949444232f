//! Requests, responses and events on standard input and output.

use std::io::{self, StdinLock};

use serde_json::{Value, json};

use crate::lsp::frames;

pub struct DapRequest {
    seq: u64,
    pub command: String,
    pub arguments: Value,
}

pub struct Connection {
    input: StdinLock<'static>,
    sent: u64,
}

impl Connection {
    pub fn new() -> Self {
        Self { input: io::stdin().lock(), sent: 0 }
    }

    /// `None` at the end of the input. What is no request cannot be answered, and is passed over.
    pub fn request(&mut self) -> io::Result<Option<DapRequest>> {
        while let Some(body) = frames::read(&mut self.input)? {
            let message = frames::parse(&body).unwrap_or_default();
            if let (Some(seq), Some(command)) =
                (message["seq"].as_u64(), message["command"].as_str())
                && message["type"] == "request"
            {
                let (command, arguments) = (command.into(), message["arguments"].clone());
                return Ok(Some(DapRequest { seq, command, arguments }));
            }
        }
        Ok(None)
    }

    /// An error is a sentence for the user.
    pub fn respond(
        &mut self,
        request: &DapRequest,
        outcome: Result<Value, String>,
    ) -> io::Result<()> {
        let mut response = json!({
            "type": "response",
            "request_seq": request.seq,
            "command": request.command,
            "success": outcome.is_ok(),
        });
        match outcome {
            Ok(body) => response["body"] = body,
            Err(message) => {
                (response["message"], response["body"]) = (json!(message), json!({}));
                // A client that shows the error itself wants no dialog from its editor.
                if request.arguments["reportsErrors"] == true {
                    response["body"]["error"] =
                        json!({ "id": 1, "format": message, "showUser": false });
                }
            }
        }
        self.send(response)
    }

    pub fn event(&mut self, event: &str, body: Value) -> io::Result<()> {
        self.send(json!({ "type": "event", "event": event, "body": body }))
    }

    fn send(&mut self, mut message: Value) -> io::Result<()> {
        self.sent += 1;
        message["seq"] = json!(self.sent);
        frames::write(&mut io::stdout().lock(), &message.to_string())
    }
}

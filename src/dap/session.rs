//! One conversation with a client: the handshake, then a run for each launch or restart.

use std::io;

use serde_json::{Value, json};

use super::connection::{Connection, DapRequest};
use super::handlers::{Client, Handler};
use super::launch::{self, Launch};
use crate::debug::{Debugger, breakpoints};
use crate::sim::Feed;

/// Serves standard input and output until `disconnect` or the end of the input.
pub fn serve() -> io::Result<()> {
    let (mut connection, mut client) = (Connection::new(), Client::default());
    let mut breakpoints = Vec::new();
    let mut next = handshake(&mut connection, &mut client)?;
    while let Some((request, launch)) = next {
        connection.respond(&request, Ok(json!({})))?;
        next = debug(
            &mut connection,
            &client,
            &mut breakpoints,
            launch,
            request.command == "restart",
        )?;
    }
    Ok(())
}

/// Gives the first `launch` that succeeds, still to be answered.
fn handshake(
    connection: &mut Connection,
    client: &mut Client,
) -> io::Result<Option<(DapRequest, Launch)>> {
    while let Some(request) = connection.request()? {
        let refusal = match request.command.as_str() {
            "initialize" if request.arguments["pathFormat"] == "uri" => {
                "gsac takes paths, not URIs.".into()
            }
            "initialize" => {
                *client = Client::of(&request.arguments);
                connection.respond(&request, Ok(capabilities()))?;
                continue;
            }
            "launch" => match launch::launch(&request.arguments) {
                Ok(launch) => return Ok(Some((request, launch))),
                Err(why) => why,
            },
            "disconnect" => return connection.respond(&request, Ok(json!({}))).map(|()| None),
            _ => "No algorithm has been launched.".into(),
        };
        connection.respond(&request, Err(refusal))?;
    }
    Ok(None)
}

fn capabilities() -> Value {
    json!({
        "supportsConfigurationDoneRequest": true,
        "supportsConditionalBreakpoints": true,
        "supportsEvaluateForHovers": true,
        "supportsRestartRequest": true,
        "supportsSetVariable": true,
        "supportsStepBack": true,
    })
}

/// Serves one run, and gives the `restart` that ends it, still to be answered.
fn debug(
    connection: &mut Connection,
    client: &Client,
    breakpoints: &mut Vec<breakpoints::BreakpointRequest>,
    Launch { program, source, arguments }: Launch,
    is_restart: bool,
) -> io::Result<Option<(DapRequest, Launch)>> {
    let debugger = Debugger::new(&program, Feed::new(source));
    let mut handler = Handler::new(client, debugger, breakpoints, &arguments);
    if is_restart {
        handler.restart();
    } else {
        connection.event("initialized", json!({}))?;
    }
    loop {
        for (event, body) in handler.events.drain(..) {
            connection.event(event, body)?;
        }
        let Some(request) = connection.request()? else { return Ok(None) };
        let outcome = match request.command.as_str() {
            "disconnect" => return connection.respond(&request, Ok(json!({}))).map(|()| None),
            "restart" => {
                let newer =
                    Some(&request.arguments["arguments"]).filter(|it| it["program"].is_string());
                match launch::launch(newer.unwrap_or(&arguments)) {
                    Ok(launch) => return Ok(Some((request, launch))),
                    Err(why) => Err(why),
                }
            }
            command => handler.handle(command, &request.arguments),
        };
        connection.respond(&request, outcome)?;
    }
}

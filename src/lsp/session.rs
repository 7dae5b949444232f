//! The main loop: reads messages from the client, runs their handlers and writes the answers.

use std::io::{self, BufReader};
use std::panic::AssertUnwindSafe;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use futures::future::LocalBoxFuture;
use futures::stream::FuturesUnordered;
use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc::{Receiver, channel};
use tower::Service;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, ExitedError, LspService};

use super::server::Server;
use super::tasks::STACK_BYTES;
use super::workarounds::{UriSpellings, fix_incoming, fix_outgoing};
use super::{frames, handlers};

/// Enough that a slow request does not hold up a quick one.
const WORKER_THREADS: usize = 4;
const WAITING_MESSAGES: usize = 64;
/// How long requests that are under way at `exit` may take to be answered.
const LAST_ANSWERS: Duration = Duration::from_millis(500);

/// Serves standard input and output until `exit` or the end of the input, and tells whether the
/// client asked for `shutdown` first.
pub fn serve() -> io::Result<bool> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(WORKER_THREADS)
        .thread_stack_size(STACK_BYTES)
        .build()?;
    let (to_session, incoming) = channel(WAITING_MESSAGES);
    thread::Builder::new().spawn(move || {
        let mut input = BufReader::new(io::stdin());
        while let Ok(Some(body)) = frames::read(&mut input)
            && to_session.blocking_send(frames::parse(&body)).is_ok()
        {}
    })?;
    let (outgoing, bodies) = mpsc::channel::<String>();
    let writer = thread::Builder::new().spawn(move || {
        bodies.iter().try_for_each(|body| frames::write(&mut io::stdout().lock(), &body))
    })?;

    let (service, socket) = handlers::service();
    let session = Session {
        service,
        socket,
        outgoing,
        running: FuturesUnordered::new(),
        spellings: UriSpellings::default(),
        was_shut_down: false,
    };
    let was_shut_down = runtime.block_on(session.run(incoming));
    // The reader is blocked on an input that may stay open, and a search may still be running.
    runtime.shutdown_background();
    writer.join().unwrap_or(Ok(())).map(|()| was_shut_down)
}

struct Session {
    service: LspService<Server>,
    socket: ClientSocket,
    outgoing: mpsc::Sender<String>,
    running: FuturesUnordered<LocalBoxFuture<'static, Option<Response>>>,
    spellings: UriSpellings,
    was_shut_down: bool,
}

impl Session {
    async fn run(mut self, mut incoming: Receiver<serde_json::Result<Value>>) -> bool {
        loop {
            tokio::select! {
                biased;
                Some(request) = self.socket.next() => self.send(&fix_outgoing(request)),
                Some(answer) = self.running.next() => self.respond(answer),
                message = incoming.recv() => match message {
                    Some(Ok(message)) if message["method"] != "exit" => self.receive(message).await,
                    Some(Err(_)) => self.send(&Response::from_error(Id::Null, Error::parse_error())),
                    _ => break,
                },
            }
        }
        let last_answers = async {
            while let Some(answer) = self.running.next().await {
                self.respond(answer);
            }
        };
        tokio::time::timeout(LAST_ANSWERS, last_answers).await.ok();
        self.was_shut_down
    }

    async fn receive(&mut self, mut message: Value) {
        let id = serde_json::from_value(message["id"].clone()).unwrap_or(Id::Null);
        if message.get("method").is_none() && id != Id::Null {
            let result = match message.get("error").filter(|error| !error.is_null()) {
                Some(_) => Err(Error::internal_error()),
                None => Ok(message["result"].take()),
            };
            return drop(self.socket.send(Response::from_parts(id, result)).await);
        }
        fix_incoming(&mut message, &mut self.spellings);
        match serde_json::from_value::<Request>(message) {
            // tower-lsp would drop it, as is right only for a notification.
            Ok(request) if request.method().starts_with("$/") && request.id().is_some() => {
                self.send(&Response::from_error(id, Error::method_not_found()));
            }
            Ok(request) => self.start(request),
            Err(_) => self.send(&Response::from_error(id, Error::invalid_request())),
        }
    }

    /// Runs the handler up to its first wait before the next message is looked at. So edits are
    /// stored in order, and a request sees the text as it was when the request was made.
    fn start(&mut self, request: Request) {
        self.was_shut_down |= request.method() == "shutdown";
        let id = request.id().cloned();
        let mut answer = Box::pin(catch_panic(id, self.service.call(request)));
        match answer.as_mut().now_or_never() {
            Some(answer) => self.respond(answer),
            None => self.running.push(answer),
        }
    }

    fn respond(&self, answer: Option<Response>) {
        if let Some(response) = answer {
            self.send(&response);
        }
    }

    fn send(&self, message: &impl Serialize) {
        let Ok(body) = serde_json::to_string(message) else { return };
        // The writer has ended only if the client has, and then the input ends too.
        self.outgoing.send(self.spellings.restore(body)).ok();
    }
}

/// A handler that panics fails its own request and nothing else.
async fn catch_panic(
    id: Option<Id>,
    handler: impl Future<Output = Result<Option<Response>, ExitedError>>,
) -> Option<Response> {
    match AssertUnwindSafe(handler).catch_unwind().await {
        Ok(response) => response.ok().flatten(),
        Err(_panic) => id.map(|id| Response::from_error(id, Error::internal_error())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsp::checker::Checker;
    use crate::lsp::tasks::{detached, on_worker};

    #[tokio::test]
    async fn a_panic_becomes_an_error_wherever_it_happens() {
        let answer = catch_panic(Some(Id::Number(1)), async { panic!("in a handler") }).await;
        assert_eq!(answer, Some(Response::from_error(Id::Number(1), Error::internal_error())));
        assert_eq!(on_worker::<()>(|| panic!("on a worker")).await, Err(Error::internal_error()));
        let in_task = detached::<()>(async { panic!("in a task") }).await;
        assert_eq!(in_task, Err(Error::internal_error()));
        assert_eq!(on_worker(|| Ok(7)).await, Ok(7));
        let checker = Checker::start();
        assert_eq!(checker.run::<()>(|| panic!("in an analysis")).await, None);
        assert_eq!(checker.run(|| 7).await, Some(7));
    }
}

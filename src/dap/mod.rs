//! The debug adapter: runs a graph cycle by cycle for a client of the Debug Adapter Protocol.

mod breakpoints;
mod connection;
mod debugger;
mod handlers;
mod launch;
mod panel;
mod session;
mod stack;
mod timeline;
mod variables;
mod watch;

pub use session::serve;

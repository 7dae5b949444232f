//! The debug adapter: serves the debugger to a client of the Debug Adapter Protocol.

mod connection;
mod handlers;
mod launch;
mod session;

pub use session::serve;

//! The commands of `workspace/executeCommand`. Clients rely on these names.

pub const EMIT: &str = "gsac.server.emit";
pub const REPORT: &str = "gsac.server.report";
pub const OPTIMIZE: &str = "gsac.server.optimize";
pub const APPLY: &str = "gsac.server.apply";
pub const CHOOSE: &str = "gsac.server.choose";
pub const EXPLAIN: &str = "gsac.server.explain";
pub const TEST: &str = "gsac.server.test";
pub const FAILURE: &str = "gsac.server.failure";
pub const ALL: [&str; 8] = [EMIT, REPORT, OPTIMIZE, APPLY, CHOOSE, EXPLAIN, TEST, FAILURE];

/// This command belongs to the client. Only a client that can start a debugger has it.
pub const DEBUG: &str = "gsac.debug";

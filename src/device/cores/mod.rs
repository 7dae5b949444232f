//! Turns the results of FSM synthesis into netlists. Each becomes the *core* (the state and its
//! logic) inside the shell of ports, timer and loop counters from `circuit`.

mod lut_core;
mod lut_wires;
mod ram_core;
mod shell_interface;

pub use lut_core::lut_core;
pub use ram_core::{WordReset, ram_core};
pub use shell_interface::{ShellInterface, UnitBuild};

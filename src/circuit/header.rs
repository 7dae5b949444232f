//! The opening comment of a unit: how it is clocked, reset and started.

use crate::graph::Interface;

/// For the opening comment of any unit that runs from block RAM.
pub const ICE40_RAM_NOTE: &str = "On an iCE40, block RAM reads 0 for about 36 cycles after \
    configuration: keep the unit in reset or idle for longer than that.";

/// For a unit whose outputs come straight from block RAM.
pub const UNKNOWN_AT_POWER_UP: &str = "Block RAM powers up with an unknown word, so the unit needs \
    a reset: until its first edge, the outputs that are not held or registered are unknown.";

/// No line begins with a user's name, which a tool could take for a pragma.
pub fn timing(interface: &Interface, has_stall: bool) -> Vec<String> {
    let Interface { clock, reset, enable, .. } = interface;
    let level = |active_low: bool| u8::from(!active_low);
    let edge = if interface.falling_edge { "falling" } else { "rising" };
    let moment = if interface.async_reset { "At once" } else { "At an edge" };
    let place = if interface.autostart { "in its first vertex" } else { "idle" };
    let mut lines = vec![format!("The unit steps at the {edge} edge of {}.", clock.name)];
    lines.push(if interface.has_reset {
        let (name, level) = (&reset.name, level(reset.active_low));
        format!("{moment}, {name} = {level} leaves it as it powers up: {place}.")
    } else {
        format!("It has no reset, and powers up {place}.")
    });
    if let Some(enable) = enable {
        let off = level(!enable.active_low);
        let exception = if interface.has_reset { ", but for reset" } else { "" };
        lines.push(format!("An edge with {} = {off} changes nothing{exception}.", enable.name));
    }
    if !interface.autostart {
        lines.push("After an edge with start = 1 the first vertex runs and busy is 1.".into());
    }
    if has_stall {
        lines.push(
            "stall is 1, and no microoperation set, in a cycle that the structure added.".into(),
        );
    }
    lines
}

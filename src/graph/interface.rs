//! How the unit meets the circuit around it.

use compact_str::CompactString;

use crate::diagnostic::Span;

/// The ports that are not signals.
#[derive(Clone, Debug)]
pub struct Interface {
    pub clock: Pin,
    pub falling_edge: bool,
    pub reset: Pin,
    pub async_reset: bool,
    /// False after a lone `no-reset`: the module has no reset port, and `reset` means nothing.
    pub has_reset: bool,
    pub enable: Option<Pin>,
    /// Reset leads to the first vertex, and there is no `start` or `busy` port.
    pub autostart: bool,
}

#[derive(Clone, Debug)]
pub struct Pin {
    pub name: CompactString,
    /// Where it is named, unless it has its usual name.
    pub span: Option<Span>,
    pub active_low: bool,
}

/// How a signal's port behaves. A condition has only `active_low`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Port {
    pub active_low: bool,
    /// The value where nothing sets it, and after reset; 0 in the bits of `default_any`.
    pub default: u64,
    /// The bits that do not matter in a running cycle that does not set them.
    pub default_any: u64,
    /// It keeps the last value set.
    pub held: bool,
    /// The port shows the value one cycle later.
    pub registered: bool,
}

impl Interface {
    /// The clock, the reset and the enable, as they stand among the ports.
    pub fn pins(&self) -> impl Iterator<Item = &Pin> {
        let reset = self.has_reset.then_some(&self.reset);
        [&self.clock].into_iter().chain(reset).chain(&self.enable)
    }
}

impl Default for Interface {
    fn default() -> Self {
        let pin = |name: &str| Pin { name: name.into(), span: None, active_low: false };
        Self {
            clock: pin("clk"),
            falling_edge: false,
            reset: pin("rst"),
            async_reset: false,
            has_reset: true,
            enable: None,
            autostart: false,
        }
    }
}

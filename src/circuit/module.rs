//! A hardware module in no particular language: its nets, and the items that drive them.
//!
//! Each item is checked as it is added. A faulty one is left out and remembered, so that nothing that
//! walks a module need distrust it, and [`Module::check`] then keeps the module from any output.

use std::ops::{Index, IndexMut};

use super::expr::{BitString, Expr, NetId};
pub use super::item::{Item, Lookup, Mux, Registers};
pub use super::net::{Net, NetKind};
pub use super::remark::{Noted, Remark};
use super::shared_prefixes::SharedPrefixes;
use super::vertex_names::VertexNames;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::graph::Docs;

/// Tools parse a gate or a chain of choices by recursion, so none has more operands than this.
pub const FAN_IN: usize = 64;

/// Its names are only wishes: the printer of each language makes them legal and distinct.
#[derive(Clone, Default)]
pub struct Module {
    pub name: String,
    /// The lines of the opening comment, the first of which says what this is.
    pub header: Vec<String>,
    pub docs: Docs,
    /// The ports come first, in their order.
    pub nets: Vec<Net>,
    port_count: usize,
    items: Vec<Item>,
    /// What was wrong with the first item that was refused.
    fault: Option<String>,
    /// The ports that are the source's signals, in the order of their declaration.
    pub signal_ports: Vec<NetId>,
    /// Ports keep every name that is legal, even one that Verilator would rename in C++.
    pub has_exact_ports: bool,
    /// The device's carry chains cannot invert an operand, so its comparisons are spelt out.
    pub has_bare_carry_chains: bool,
    pub clocking: Clocking,
    /// The inner nets that the source has named, which choose their names before all others.
    pub source_nets: Vec<NetId>,
    /// The wires that tell the end of a count, each with the cycles of every count that it ends.
    pub timer_compares: Vec<(NetId, u64)>,
    pub vertex_names: Option<VertexNames>,
    prefixes: SharedPrefixes,
    /// How many nets and items are hardware, if others follow that are for simulation only.
    hardware: Option<(usize, usize)>,
}

/// What all flip-flops of a module have in common.
#[derive(Clone, Default)]
pub struct Clocking {
    pub clock: Option<NetId>,
    pub falling_edge: bool,
    /// While this input bit is 1, all [`Registers`] have their initial values.
    pub async_reset: Option<Expr>,
}

impl Module {
    pub fn new(name: String, header: Vec<String>) -> Self {
        Self { name, header, ..Self::default() }
    }

    /// Declares a net. The ports must be declared first.
    pub fn net(&mut self, kind: NetKind, name: &str, width: Option<u32>) -> NetId {
        let remark = Remark::default();
        let (name, holds_address) = (name.into(), false);
        self.nets.push(Net { name, width, kind, initial: None, remark, holds_address });
        if matches!(kind, NetKind::Input | NetKind::Output) {
            self.port_count = self.nets.len();
        }
        NetId::new(self.nets.len() - 1)
    }

    /// Adds an item if its widths agree and it may drive its targets.
    pub fn add(&mut self, item: Item) {
        match self.check_item(&item) {
            Ok(()) => self.items.push(item),
            Err(why) => self.refuse(format!("{why} in `{}`", self.show(&item))),
        }
    }

    /// Remembers a fault, unless there is an earlier one.
    pub(super) fn refuse(&mut self, fault: String) {
        self.fault.get_or_insert(fault);
    }

    /// Fails with an internal error if an item was refused.
    pub fn check(&self) -> Result<(), Box<Diagnostic>> {
        let Some(fault) = &self.fault else { return Ok(()) };
        let message = format!("the netlist has {fault}");
        let help =
            "this is a fault in gsac, so nothing was written; please report it with this file";
        Err(Diagnostic::new(Code::InternalError, Span::default(), message).help(help).into())
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// For tests that damage a module on purpose.
    #[cfg(test)]
    pub fn items_mut(&mut self) -> &mut [Item] {
        &mut self.items
    }

    /// Flip-flops that power up with 1 in the bits `ones`, and return to that on reset.
    pub fn register(
        &mut self,
        name: &str,
        width: Option<u32>,
        ones: impl IntoIterator<Item = u32>,
    ) -> NetId {
        let net = self.net(NetKind::Variable, name, width);
        self[net].initial =
            Some(BitString { width: width.unwrap_or(1), ones: ones.into_iter().collect() });
        net
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.add(Item::Heading(text.into()));
    }

    pub fn assign(&mut self, target: impl Into<Expr>, value: Expr) {
        let value = Noted::plain(self.limit_fan_in(value));
        self.add(Item::Assign(target.into(), value.into()));
    }

    /// A new wire that carries `value`.
    pub fn wire(&mut self, name: &str, width: Option<u32>, value: Expr) -> NetId {
        let wire = self.net(NetKind::Wire, name, width);
        self.assign(wire, value);
        wire
    }

    /// A new wire that carries the value that `mux` picks.
    pub fn mux(&mut self, name: &str, width: Option<u32>, mux: Mux) -> NetId {
        let wire = self.net(NetKind::Wire, name, width);
        self.add(Item::Assign(wire.into(), mux));
        wire
    }

    /// A new net that carries the row of `table` whose key is `selector`.
    pub fn case(&mut self, name: &str, width: Option<u32>, selector: Expr, table: Lookup) -> NetId {
        let target = self.net(NetKind::Variable, name, width);
        self.add(Item::Case { target, selector, table });
        target
    }

    /// Gives the output of a gate a wire of this name. Any other bit is returned as it is.
    pub fn named(&mut self, name: &str, bit: Expr) -> Expr {
        let plain = if let Expr::Not(inner) = &bit { inner } else { &bit };
        if matches!(plain, Expr::Gate(..)) { self.wire(name, None, bit).into() } else { bit }
    }

    /// The same bit. If it is a long product, it shares its beginning with earlier ones.
    pub fn share_prefix(&mut self, bit: Expr) -> Expr {
        let mut prefixes = std::mem::take(&mut self.prefixes);
        let shared = prefixes.share(bit, |prefix| self.wire("tests", None, prefix));
        self.prefixes = prefixes;
        shared
    }

    /// Whether this is a net whose constants are addresses.
    pub fn holds_address(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Net(net) if self[*net].holds_address)
    }

    /// Each bit of a net, the lowest first.
    pub fn bits(&self, net: NetId) -> Vec<Expr> {
        let of_vector = |width| (0..width).map(|bit| Expr::Bit(net, bit)).collect();
        self[net].width.map_or_else(|| vec![net.into()], of_vector)
    }

    /// The same bit, with gates wider than [`FAN_IN`] split over new wires.
    pub fn limit_fan_in(&mut self, bit: Expr) -> Expr {
        match bit {
            Expr::Not(inner) => !self.limit_fan_in(*inner),
            Expr::Gate(gate, operands) => {
                let mut operands: Vec<_> =
                    operands.into_iter().map(|e| self.limit_fan_in(e)).collect();
                while operands.len() > FAN_IN {
                    let part = |group: &[Expr]| match group {
                        [only] => only.clone(),
                        _ => self.wire("part", None, Expr::Gate(gate, group.to_vec())).into(),
                    };
                    operands = operands.chunks(FAN_IN).map(part).collect();
                }
                Expr::Gate(gate, operands)
            }
            other => other,
        }
    }

    pub fn ports(&self) -> &[Net] {
        &self.nets[..self.port_count]
    }

    /// Turns all ports after the first `count` into wires.
    pub(super) fn keep_ports(&mut self, count: usize) {
        for net in &mut self.nets[count..self.port_count] {
            net.kind = NetKind::Wire;
        }
        self.port_count = count;
    }

    /// Replaces a one-bit wire that nothing drives by a constant.
    pub(super) fn tie(&mut self, net: NetId, level: bool) {
        for item in &mut self.items {
            item.map_gates(&|expr| expr.with_level(net, level));
        }
        self[net].kind = NetKind::Removed;
    }

    /// Puts a comment behind the assignment of each net for which `note` has one.
    pub(super) fn annotate(&mut self, note: impl Fn(NetId) -> Option<String>) {
        for item in &mut self.items {
            if let Item::Assign(Expr::Net(net), mux) = item
                && let Some(note) = note(*net)
            {
                mux.otherwise.remark.note = note;
            }
        }
    }

    /// All nets and items that are added from now on are for simulation only.
    pub(super) fn end_hardware(&mut self) {
        self.hardware = Some((self.nets.len(), self.items.len()));
    }

    /// The inner nets and the items of the hardware, and those that are for simulation only.
    pub fn sections(&self) -> [(Vec<NetId>, &[Item]); 2] {
        let (nets, items) = self.hardware.unwrap_or((self.nets.len(), self.items.len()));
        let ids = |range: std::ops::Range<usize>| {
            range.map(NetId::new).filter(|&net| self[net].kind != NetKind::Removed).collect()
        };
        let (hardware, simulation) = self.items.split_at(items);
        [(ids(self.port_count..nets), hardware), (ids(nets..self.nets.len()), simulation)]
    }

    /// The nets of all [`Registers`].
    pub fn registers(&self) -> impl Iterator<Item = NetId> {
        self.items.iter().flat_map(|item| {
            let updates = if let Item::Registers(it) = item { it.updates.as_slice() } else { &[] };
            updates.iter().map(|&(net, _)| net)
        })
    }

    pub fn has_boundaries(&self) -> bool {
        self.items.iter().any(|item| matches!(item, Item::Boundary { .. }))
    }

    /// The targets of the look-ups in gates that synthesis could take for a memory.
    pub fn constant_tables(&self) -> impl Iterator<Item = NetId> {
        self.items.iter().filter_map(|item| match item {
            Item::Case { target, table, .. } if table.is_constant() => Some(*target),
            _ => None,
        })
    }

    /// The nets and slices that no item of the hardware reads, apart from output ports.
    pub fn unread(&self) -> Vec<Expr> {
        let (nets, items) = self.hardware.unwrap_or((self.nets.len(), self.items.len()));
        let unread = |net: &Net| {
            let should_be_read = !matches!(net.kind, NetKind::Output | NetKind::Removed);
            vec![should_be_read; net.width.unwrap_or(1) as usize]
        };
        let mut unread: Vec<Vec<bool>> = self.nets[..nets].iter().map(unread).collect();
        let mut read = |operand: &Expr| {
            operand.reads(&mut |net, bits| match bits {
                None => unread[net.index()].fill(false),
                Some(bits) => {
                    unread[net.index()][bits.start as usize..bits.end as usize].fill(false)
                }
            });
        };
        for item in &self.items[..items] {
            item.for_each_operand(&mut read);
            if item.is_clocked() {
                self.clocking.clock.iter().for_each(|&clock| read(&clock.into()));
            }
            if matches!(item, Item::Registers(_)) {
                self.clocking.async_reset.iter().for_each(&mut read);
            }
        }
        let mut found = Vec::new();
        for (index, bits) in unread.iter().enumerate() {
            let (net, mut low) = (NetId::new(index), 0);
            for run in bits.chunk_by(|a, b| a == b) {
                let high = low + run.len() as u32;
                if run[0] {
                    let is_whole = run.len() == bits.len();
                    found.push(if is_whole { net.into() } else { Expr::Slice(net, low..high) });
                }
                low = high;
            }
        }
        found
    }
}

impl IndexMut<NetId> for Module {
    fn index_mut(&mut self, id: NetId) -> &mut Net {
        &mut self.nets[id.index()]
    }
}

impl Index<NetId> for Module {
    type Output = Net;

    fn index(&self, id: NetId) -> &Net {
        &self.nets[id.index()]
    }
}

//! Turns the expressions of a data path into those of a module.
//!
//! They are taken in topological order, so nothing recurses on their depth. A value stays inside
//! the expression that uses it, as a person would write it. It gets a wire if it is large, if it is
//! used twice and is not tiny, or if the HDLs need a name: for a choice, or to take a slice.

use rustc_hash::FxHashMap;

use super::is_active_low;
use super::memories::Mapped;
use super::vectors::{self, as_vector, constant, part, shape, single_bit};
use crate::circuit::expr::{Expr, NetId, Operation};
use crate::circuit::module::{FAN_IN, Item, Module, Mux, NetKind, Noted};
use crate::circuit::operation::WIDEST_INDEX;
use crate::circuit::ports::PortNets;
use crate::datapath::{Arithmetic, DataPath, Driver, ExprId, Op, Relation, Shift, Transfer, Value};
use crate::graph::{Graph, SignalId};

/// In operators and operands: the most that one expression holds, and that is written twice.
const LARGEST: usize = 32;
const LARGEST_REPEATED: usize = 4;

/// How many operators deep a comment looks for the microoperations behind a bit.
const NOTE_STEPS: usize = 16;

pub struct Translator<'a> {
    pub module: &'a mut Module,
    pub graph: &'a Graph,
    pub ports: &'a PortNets,
    pub mapped: &'a Mapped,
    pub datapath: &'a DataPath,
    pub signals: &'a [NetId],
    pub memories: &'a [NetId],
    /// The name that new wires begin with: that of the signal in hand.
    pub subject: String,
    /// What is not yet translated, the next one last.
    pending: Vec<ExprId>,
    /// By expression: its translation and the size of that.
    values: Vec<Option<(Expr, usize)>>,
    uses: Vec<u32>,
    /// By expression: the wires and conditions that it still has to drive.
    targets: FxHashMap<ExprId, Vec<Target>>,
}

struct Target {
    net: NetId,
    is_inverted: bool,
}

impl<'a> Translator<'a> {
    /// The values of `transfers` must be asked for in their order, to stand near their registers.
    pub fn new(
        module: &'a mut Module,
        graph: &'a Graph,
        ports: &'a PortNets,
        mapped: &'a Mapped,
        (signals, memories): (&'a [NetId], &'a [NetId]),
        transfers: impl Iterator<Item = &'a Transfer>,
    ) -> Self {
        let datapath = &mapped.datapath;
        let mut translator = Self {
            module,
            graph,
            ports,
            mapped,
            datapath,
            signals,
            memories,
            subject: String::new(),
            pending: Vec::new(),
            values: vec![None; datapath.exprs.count()],
            uses: vec![0; datapath.exprs.count()],
            targets: FxHashMap::default(),
        };
        let mut roots = Vec::new();
        for (value, target) in translator.wires_and_tests() {
            translator.targets.entry(value).or_default().push(target);
            roots.push(value);
        }
        for transfer in transfers {
            roots.push(transfer.enable);
            roots.extend(transfer.target.index());
            // The word of a read port must stand in the clocked block, with no guard.
            roots.push(translator.read_port_of(transfer).map_or(transfer.value, |it| it.1));
        }
        translator.pending = datapath.order(&roots).unwrap_or_default();
        let operands = translator.pending.iter().flat_map(|&id| datapath[id].op.operands());
        for id in operands.chain(roots) {
            translator.uses[id.index()] += 1;
        }
        translator.pending.reverse();
        translator
    }

    fn wires_and_tests(&self) -> Vec<(ExprId, Target)> {
        let mut found = Vec::new();
        for (signal, &net) in self.datapath.signals.iter().zip(self.signals) {
            if let Driver::Wire(value) = signal.driver {
                found.push((value, Target { net, is_inverted: is_active_low(signal) }));
            }
        }
        for test in &self.datapath.tests {
            let signal = self.graph.condition_bits[test.condition_bit as usize];
            let net = self.ports.signals[signal.index()];
            found.push((test.value, Target { net, is_inverted: false }));
        }
        found
    }

    /// The memory and the index, if the transfer is that of a register inside block RAM.
    pub fn read_port_of(&self, transfer: &Transfer) -> Option<(NetId, ExprId)> {
        let Op::Word(memory, index) = self.datapath[transfer.value].op else { return None };
        let is_port = self.mapped.read_registers.contains(&transfer.target.register()?);
        is_port.then_some((self.memories[memory.index()], index))
    }

    pub fn add_wires_and_tests(&mut self) {
        let all = self.wires_and_tests();
        if !all.is_empty() {
            self.module.heading("Data path: the wires, and the conditions of the control unit.");
        }
        for (value, target) in all {
            self.subject = self.module[target.net].name.clone();
            self.value(value);
        }
    }

    /// Translates an expression, and whatever comes before it.
    pub fn value(&mut self, id: ExprId) -> Expr {
        loop {
            if let Some((value, _)) = &self.values[id.index()] {
                return value.clone();
            }
            // Only a loop of wires leaves a value out. No width is 0, so the module refuses this.
            let Some(next) = self.pending.pop() else { return Expr::Any(0) };
            self.translate(next);
        }
    }

    fn translate(&mut self, id: ExprId) {
        let mut value = self.operation(id);
        let operands = self.datapath[id].op.operands().into_iter();
        let mut size =
            1 + operands.filter_map(|it| Some(self.values[it.index()].as_ref()?.1)).sum::<usize>();
        let is_plain = |value: &Expr| matches!(value, Expr::Bit(..)) || value.slice(0..0).is_some();
        let most = if self.uses[id.index()] > 1 { LARGEST_REPEATED } else { LARGEST };
        if size > most && !is_plain(&value) && !matches!(value, Expr::Level(_)) {
            value = self.wire(id, Noted::plain(value).into());
        }
        if is_plain(&value) {
            size = 1;
        }
        for Target { net, is_inverted } in self.targets.remove(&id).unwrap_or_default() {
            let target = part(self.module, net, 0, self.datapath[id].width);
            let level = self.with_polarity(id, value.clone(), is_inverted);
            self.module.add(Item::Assign(target, Noted::plain(level).into()));
        }
        self.values[id.index()] = Some((value, size));
    }

    /// The value of `id`, or its complement.
    pub fn with_polarity(&self, id: ExprId, value: Expr, is_inverted: bool) -> Expr {
        match self.datapath.exprs.as_constant(id) {
            Some(known) if is_inverted => {
                let width = self.datapath[id].width;
                constant(&Value::from_bits((0..width).map(|bit| !known.bit(bit))), width)
            }
            _ => value.with_polarity(!is_inverted),
        }
    }

    /// Gives the value of `id` a net: one that it has to drive anyway, or else a new one.
    fn wire(&mut self, id: ExprId, value: Mux) -> Expr {
        let width = self.datapath[id].width;
        let waiting = self.targets.get_mut(&id);
        let net = match waiting.and_then(|targets| targets.pop_if(|it| !it.is_inverted)) {
            Some(target) => target.net,
            None => {
                let name = format!("{}_{}", self.subject, noun(&self.datapath[id].op));
                self.module.net(NetKind::Wire, &name, shape(width))
            }
        };
        let target = part(self.module, net, 0, width);
        self.module.add(Item::Assign(target.clone(), value));
        target
    }

    /// `width` bits of a vector from `low` up.
    fn slice(&mut self, id: ExprId, low: u32, width: u32) -> Expr {
        let value = self.value(id);
        if width == self.datapath[id].width {
            return value;
        }
        let slice =
            value.slice(low..low + width).or_else(|| self.named(id).slice(low..low + width));
        single_bit(slice.unwrap_or(Expr::Any(0)))
    }

    /// The value as a whole net, which all later uses share.
    fn named(&mut self, id: ExprId) -> Expr {
        let mut value = self.value(id);
        if !matches!(value, Expr::Net(_)) {
            value = self.wire(id, Noted::plain(value).into());
            self.values[id.index()] = Some((value.clone(), 1));
        }
        value
    }

    fn operation(&mut self, id: ExprId) -> Expr {
        let datapath = self.datapath;
        let width = datapath[id].width;
        match datapath[id].op {
            Op::Constant(ref value) => constant(value, width),
            Op::Signal(signal) => part(self.module, self.signals[signal.index()], 0, width)
                .with_polarity(!is_active_low(&datapath[signal])),
            Op::Conditions(bit) => self.pins(self.graph.condition_bits[bit as usize], bit, width),
            Op::Microops(bit) => self.pins(self.graph.microop_bits[bit as usize], bit, width),
            Op::Start => self.ports.start.map_or(Expr::Level(false), Expr::from),
            Op::Word(memory, index) => self.read(id, self.memories[memory.index()], index),
            Op::Bit(vector, index) => match self.named_vector(vector) {
                Some(net) => self.read(id, net, index),
                None => Expr::all([self.is_zero(index), self.value(vector)]),
            },
            Op::Slice(operand, low) => self.slice(operand, low, width),
            Op::Extend { operand, is_signed } => {
                let narrow = datapath[operand].width;
                let sign = is_signed.then(|| self.slice(operand, narrow - 1, 1));
                let operand = as_vector(self.value(operand), narrow);
                Operation::Extend { operand, sign }.of_width(Some(width))
            }
            Op::Concat(ref parts) => self.concat(parts),
            Op::Not(operand) => !self.value(operand),
            Op::Negate(operand) if width == 1 => self.value(operand),
            Op::Negate(operand) => Operation::Negate(self.value(operand)).of_width(Some(width)),
            Op::Arithmetic(operation, left, right) => {
                vectors::arithmetic(operation, self.value(left), self.value(right), width)
            }
            Op::Shift(Shift::RightSigned, operand, _) if width == 1 => self.value(operand),
            Op::Shift(_, operand, amount) if width == 1 => {
                Expr::all([self.is_zero(amount), self.value(operand)])
            }
            Op::Shift(shift, operand, amount) => {
                let (amount, _) = self.amount(amount);
                Operation::Shift(shift, self.value(operand), amount).of_width(Some(width))
            }
            Op::Compare { relation, is_signed, left, right } => {
                let width = datapath[left].width;
                vectors::compare(relation, is_signed, self.value(left), self.value(right), width)
            }
            Op::Select(ref cases, otherwise) => self.select(id, cases, otherwise),
        }
    }

    /// Some bits of a signal of the control unit, as asserted.
    fn pins(&self, id: SignalId, first: u32, width: u32) -> Expr {
        let (signal, net) = (&self.graph[id], self.ports.signals[id.index()]);
        part(self.module, net, first - signal.bits.start, width)
            .with_polarity(!signal.port.active_low)
    }

    /// `None` for a single bit.
    fn named_vector(&mut self, id: ExprId) -> Option<NetId> {
        shape(self.datapath[id].width)?;
        if let Expr::Net(net) = self.named(id) { Some(net) } else { None }
    }

    pub fn is_zero(&mut self, id: ExprId) -> Expr {
        let width = self.datapath[id].width;
        vectors::compare(
            Relation::Equal,
            false,
            self.value(id),
            constant(&Value::ZERO, width),
            width,
        )
    }

    fn concat(&mut self, parts: &[ExprId]) -> Expr {
        let mut level: Vec<_> =
            parts.iter().map(|&it| (self.value(it), self.datapath[it].width)).collect();
        loop {
            let join = |group: &[(Expr, u32)]| {
                let (parts, widths): (Vec<_>, Vec<_>) = group.iter().cloned().unzip();
                let width = widths.iter().sum();
                (Operation::Concat(parts).of_width(Some(width)), width)
            };
            if level.len() <= FAN_IN {
                return join(&level).0;
            }
            let name = format!("{}_part", self.subject);
            let wire = |(value, width)| (self.module.wire(&name, Some(width), value).into(), width);
            level = level.chunks(FAN_IN).map(join).map(wire).collect();
        }
    }

    fn select(&mut self, id: ExprId, cases: &[(ExprId, ExprId)], otherwise: ExprId) -> Expr {
        let mut mux = Mux::from(Noted::plain(self.value(otherwise)));
        for &(when, value) in cases.iter().rev() {
            if mux.cases.len() == FAN_IN {
                let name = format!("{}_part", self.subject);
                mux = Noted::plain(self.module.mux(&name, shape(self.datapath[id].width), mux))
                    .into();
            }
            let value = Noted::new(self.value(value), self.meaning(when));
            match self.value(when) {
                Expr::Level(false) => {}
                Expr::Level(true) => mux = value.into(),
                when => mux.cases.insert(0, (when, value.into())),
            }
        }
        self.wire(id, mux)
    }

    /// An unsigned number as a vector that fits an integer of VHDL, and its width. One that would
    /// not fit is larger than any width or memory, and stands as the largest that does.
    fn amount(&mut self, mut id: ExprId) -> (Expr, u32) {
        if let Op::Extend { operand, is_signed: false } = self.datapath[id].op {
            id = operand;
        }
        let (width, largest) = (self.datapath[id].width, (1 << WIDEST_INDEX) - 1);
        if let Some(known) = self.datapath.exprs.as_constant(id) {
            let number = known.to_u64().unwrap_or(largest).min(largest);
            let width = (u64::BITS - number.leading_zeros()).max(1);
            return (Operation::Number(number).of_width(Some(width)), width);
        }
        if width <= WIDEST_INDEX {
            return (as_vector(self.value(id), width), width);
        }
        let above = width - WIDEST_INDEX;
        let (high, low) = (self.slice(id, WIDEST_INDEX, above), self.slice(id, 0, WIDEST_INDEX));
        let fits =
            vectors::compare(Relation::Equal, false, high, constant(&Value::ZERO, above), above);
        let mux = Mux::two_way(fits, low, constant(&largest.into(), WIDEST_INDEX));
        let wire = self.module.mux(&format!("{}_amount", self.subject), Some(WIDEST_INDEX), mux);
        (wire.into(), WIDEST_INDEX)
    }

    /// An element of a memory or a vector, and the bit that says that its index is in range.
    pub fn element(&mut self, array: NetId, index: ExprId) -> (Expr, Expr) {
        let net = &self.module[array];
        let (length, element) = match net.words() {
            Some(words) => (words, net.width),
            None => (net.width.unwrap_or(1).into(), None),
        };
        let (mut index, width) = self.amount(index);
        let in_range = if let Some(number) = index.as_number() {
            Expr::Level(number < length)
        } else if length >> width > 0 {
            Expr::Level(true)
        } else {
            if !matches!(index, Expr::Net(_) | Expr::Slice(..)) {
                let name = format!("{}_index", self.module[array].name);
                index = self.module.wire(&name, Some(width), index).into();
            }
            let (left, right) = (index.clone(), Operation::Number(length).of_width(Some(width)));
            Operation::Compare { relation: Relation::Less, is_signed: false, left, right }
                .of_width(None)
        };
        (Operation::Index(array, index).of_width(element), in_range)
    }

    /// The element, or 0 if the index is out of range.
    fn read(&mut self, id: ExprId, array: NetId, index: ExprId) -> Expr {
        let zero = constant(&Value::ZERO, self.datapath[id].width);
        match self.element(array, index) {
            (element, Expr::Level(true)) => element,
            // A constant here could leave an operation with no operand that gives it a type.
            (_, Expr::Level(false)) => self.wire(id, Noted::plain(zero).into()),
            (element, in_range) => self.wire(id, Mux::two_way(in_range, element, zero)),
        }
    }

    /// What the microoperations in a bit stand for, such as `y3: a := a - b`.
    pub fn meaning(&self, bit: ExprId) -> String {
        let (mut pending, mut meanings) = (vec![bit], Vec::new());
        for _ in 0..NOTE_STEPS {
            match pending.pop().map(|id| &self.datapath[id].op) {
                Some(&Op::Arithmetic(Arithmetic::And | Arithmetic::Or, left, right)) => {
                    pending.extend([right, left]);
                }
                Some(&Op::Microops(bit)) => {
                    let signal = &self.graph[self.graph.microop_bits[bit as usize]];
                    meanings
                        .extend(signal.meaning.iter().map(|it| format!("{}: {it}", signal.name)));
                }
                _ => {}
            }
        }
        meanings.join("; ")
    }
}

/// For the name of a wire that holds the result.
fn noun(op: &Op) -> &'static str {
    match op {
        Op::Arithmetic(Arithmetic::Add, ..) => "sum",
        Op::Arithmetic(Arithmetic::Subtract, ..) => "difference",
        Op::Arithmetic(Arithmetic::Multiply, ..) => "product",
        Op::Shift(..) => "shifted",
        Op::Compare { .. } => "test",
        Op::Select(..) => "choice",
        Op::Word(..) => "word",
        Op::Bit(..) => "bit",
        _ => "value",
    }
}

//! The output columns of a state table: which signals the core gives the shell, which of them are
//! registered, and the value of each on every edge of the state transition graph.
//!
//! [`TableForm`] chooses among equivalent forms, such as whether Moore outputs are retimed into
//! flip-flops.

use super::fsm::{Operand, OutputKind};
use super::stg::{Stg, StgEdge};
use crate::graph::{Graph, Level, Update};
use crate::logic::Literal;
use ColumnRole::{Busy, EndFlag, Inner, InvertedPin, Pin, Sets, TimerRuns, Value};
use OutputKind::{Control, Port, Registered, Retimed};

/// The proof visits every value of a core's flip-flops, so a core holds only so many outputs.
const MOST_HELD_BITS: usize = 10;

/// Choices in making a state table of a graph. The search tries their combinations.
#[derive(Clone, Copy)]
pub struct TableForm {
    /// Retiming: a Moore output is computed a cycle early, and comes from a flip-flop. Vertices
    /// that differ only in their outputs then become one state.
    pub retimes: bool,
    /// The flip-flops of held outputs are the core's, and not the shell's.
    pub holds: bool,
    /// When the timer is cleared.
    pub timer: TimerUse,
    /// The core compares the timer a cycle early, and stores the result in one flip-flop. That takes
    /// the comparisons out of the longest path. The graph must have the timer's bits as inputs.
    pub has_end_flag: bool,
    /// The first cycle after reset has a state of its own. Where flip-flops power up as 0, one LUT
    /// then makes the first vertex's signal, and no other has to invert the way back to it.
    pub split_reset: bool,
    pub powers_up_high: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TimerUse {
    /// The timer is cleared where a count begins, and may do anything where none runs.
    Free,
    /// One signal clears the timer and is the clock enable of the state, in every cycle but those of
    /// a count. The next-state logic then need not look at the timer.
    Pausing,
    /// The same, and the state is also paused while it waits for a condition.
    PausingInWaits,
}

/// What a column tells the shell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnRole {
    /// The level on the pin of a microoperation bit.
    Pin(u32),
    /// Its inverse, in a flip-flop that cannot power up as 1.
    InvertedPin(u32),
    /// The value for a flip-flop of the shell, as asserted.
    Value(u32),
    /// Whether the shell's flip-flop of a held output takes that value.
    Sets(u32),
    /// An internal flip-flop, from which logic makes the pin of this bit.
    Inner(u32),
    Busy,
    TimerRuns,
    /// An internal flip-flop that is 1 in the last cycle of a count. It is cleared with the timer.
    EndFlag,
    Update(Update),
}

/// By edge; `None` keeps what the column's flip-flop holds.
type Cells = Vec<Option<Level>>;

pub struct OutputColumn {
    pub role: ColumnRole,
    pub kind: OutputKind,
    /// By edge. A level may follow the flip-flop of a column, as an [`Operand`].
    pub levels: Vec<Level>,
}

pub struct OutputColumns<'a> {
    graph: &'a Graph,
    stg: &'a Stg,
    form: TableForm,
    pub list: Vec<OutputColumn>,
    /// By microoperation bit: what its port shows, as asserted, if the core registers it.
    pub port_values: Vec<Option<Literal>>,
}

impl<'a> OutputColumns<'a> {
    pub fn new(graph: &'a Graph, stg: &'a Stg, mut form: TableForm) -> Self {
        form.holds &=
            graph.microop_range().filter(|&bit| graph.port_of(bit).held).count() <= MOST_HELD_BITS;
        let port_values = vec![None; graph.microop_bits.len()];
        let mut columns = Self { graph, stg, form, list: Vec::new(), port_values };
        graph.microop_range().for_each(|bit| columns.microop(bit));
        if !graph.interface.autostart {
            let busy = columns.cells(|state, _| Some(fixed(stg.states[state].vertex.is_some())));
            columns.overridable(Busy, Port, busy, false);
        }
        if stg.edges().any(|(_, edge)| edge.waits) {
            columns.timer();
        }
        let mut updates: Vec<Update> = Vec::new();
        for &update in stg.edges().flat_map(|(_, edge)| &edge.effects.updates) {
            if !updates.contains(&update) {
                updates.push(update);
                let level = |edge: &StgEdge| fixed(edge.effects.updates.contains(&update));
                let made =
                    columns.cells(|_, it| Some(if it.is_never { Level::Any } else { level(it) }));
                columns.overridable(ColumnRole::Update(update), Control, made, false);
            }
        }
        columns
    }

    fn cells(&self, cell: impl Fn(usize, &StgEdge) -> Option<Level>) -> Cells {
        self.stg.edges().map(|(state, edge)| cell(state, edge)).collect()
    }

    /// Adds the columns of one microoperation bit.
    fn microop(&mut self, bit: u32) {
        let (graph, stg, port) = (self.graph, self.stg, self.graph.port_of(bit));
        let is_stored = port.held || port.registered;
        let is_conditional = stg.edges().any(|(_, edge)| edge.effects.outputs.level(bit).is_some());
        let cells = self.cells(|state, edge| {
            if edge.restarts && !is_stored {
                return Some(Level::Any);
            }
            let vertex = edge.fused.or(stg.states[state].vertex);
            let Some(vertex) = vertex.and_then(|id| graph[id].operator()) else {
                return (!port.held).then(|| fixed(graph.idle_level(bit)));
            };
            if edge.next.is_none() && (is_conditional || port.registered) {
                return Some(Level::Any);
            }
            let level = edge.effects.outputs.level(bit).or(vertex.outputs.level(bit));
            level.or(graph.default_level(bit))
        });
        let follows = cells.iter().any(|cell| matches!(cell, Some(Level::Follows(_))));
        let reset = graph.idle_level(bit);
        if is_stored && follows || port.held && !self.form.holds {
            let kind = if port.registered { Control } else { Port };
            let or = |cell: &Option<Level>| Some(cell.unwrap_or(Level::Any));
            self.combinational(Value(bit), kind, cells.iter().map(or).collect());
            if port.held {
                let sets = |cell: &Option<Level>| match cell {
                    Some(Level::Any) => *cell,
                    _ => Some(fixed(cell.is_some())),
                };
                self.combinational(Sets(bit), kind, cells.iter().map(sets).collect());
            }
        } else if port.registered {
            let is_plain = self.form.powers_up_high || reset == port.active_low;
            let role = if is_plain { Pin(bit) } else { InvertedPin(bit) };
            let own = self.flip_flop(role, Registered, &cells, reset, port.active_low == is_plain);
            self.port_values[bit as usize] = Some(own);
        } else if let Some((cells, first)) = self.retimed(&cells) {
            self.retimed_pin(bit, &cells, first.map_or(reset, |level| level == Level::One));
        } else {
            let mut old = None;
            if port.held {
                old = Some(self.flip_flop(Inner(bit), Registered, &cells, reset, reset));
            }
            let cells = cells.iter().map(|cell| cell.or(old.map(Level::Follows)));
            self.overridable(Pin(bit), Port, cells.collect(), port.active_low);
        }
    }

    /// Adds the column that lets the timer count, and otherwise clears it, and that of the end
    /// flag. While a count goes on, `tabulate` gives the flag rows of its own.
    fn timer(&mut self) {
        let (stg, timer) = (self.stg, self.form.timer);
        let counts = |state: usize| stg.states[state].cycles > 1;
        let runs = |state: usize, edge: &StgEdge| match edge.next {
            _ if edge.restarts => Level::Any,
            Some(next) if counts(next) => fixed(edge.waits),
            Some(next) if timer != TimerUse::Free => {
                fixed(timer == TimerUse::PausingInWaits && next == state)
            }
            _ => Level::Any,
        };
        let levels: Vec<Level> = stg.edges().map(|(state, edge)| runs(state, edge)).collect();
        if self.form.has_end_flag {
            let flag = |((_, edge), &runs): ((usize, &StgEdge), &Level)| {
                if edge.restarts || runs == Level::Zero { Level::Zero } else { Level::Any }
            };
            let levels = stg.edges().zip(&levels).map(flag).collect();
            self.list.push(OutputColumn { role: EndFlag, kind: Registered(false), levels });
        }
        if timer == TimerUse::Free && !self.form.has_end_flag {
            self.combinational(TimerRuns, Control, levels.into_iter().map(Some).collect());
        } else {
            self.list.push(OutputColumn { role: TimerRuns, kind: Control, levels });
        }
    }

    /// Adds a retimed output. If it needs an inverter, its flip-flop is internal, so that the
    /// search may decode the pin from other flip-flops instead.
    fn retimed_pin(&mut self, bit: u32, cells: &Cells, reset: bool) {
        let active_low = self.graph.port_of(bit).active_low;
        if self.form.powers_up_high || reset == active_low {
            self.flip_flop(Pin(bit), Retimed, cells, reset, active_low);
        } else {
            let asserted = self.flip_flop(Inner(bit), Retimed, cells, reset, reset);
            let levels = vec![inverted(Level::Follows(asserted), active_low); cells.len()];
            self.list.push(OutputColumn { role: Pin(bit), kind: Port, levels });
        }
    }

    /// Adds a registered column, which stores the inverse if `invert`. Returns the literal that
    /// reads the true value.
    fn flip_flop(
        &mut self,
        role: ColumnRole,
        kind: fn(bool) -> OutputKind,
        cells: &Cells,
        reset: bool,
        invert: bool,
    ) -> Literal {
        let variable = Operand::FlipFlop(self.list.len()).number(self.stg.inputs.len());
        let own = Literal::new(variable, !invert);
        let levels = cells.iter().map(|cell| inverted(cell.unwrap_or(Level::Follows(own)), invert));
        let (kind, levels) = (kind(reset != invert), levels.collect());
        self.list.push(OutputColumn { role, kind, levels });
        own
    }

    /// Adds a column that is combinational, or retimed if it can be.
    fn combinational(&mut self, role: ColumnRole, kind: OutputKind, cells: Cells) {
        if let Some((cells, first)) = self.retimed(&cells) {
            self.flip_flop(role, Retimed, &cells, first == Some(Level::One), false);
        } else {
            let levels = cells.into_iter().flatten().collect();
            self.list.push(OutputColumn { role, kind, levels });
        }
    }

    /// The same for a column that is a don't-care on the edges that `start` takes. There the shell
    /// overrides a control signal, and a port has its value from the edges without `start`, which
    /// it may not depend on.
    fn overridable(&mut self, role: ColumnRole, kind: OutputKind, cells: Cells, invert: bool) {
        let cell = |(cell, (_, edge)): (Option<Level>, (usize, &StgEdge))| {
            if edge.restarts { Some(Level::Any) } else { cell.map(|level| inverted(level, invert)) }
        };
        self.combinational(role, kind, cells.into_iter().zip(self.stg.edges()).map(cell).collect());
    }

    /// If the column is to be retimed and is a Moore output: its cells a cycle early, and its value
    /// in the first state.
    fn retimed(&self, cells: &Cells) -> Option<(Cells, Option<Level>)> {
        if !self.form.retimes {
            return None;
        }
        let mut by_state = vec![Some(Level::Any); self.stg.states.len()];
        for (&cell, (state, _)) in cells.iter().zip(self.stg.edges()) {
            match (by_state[state], cell) {
                (_, Some(Level::Follows(_))) => return None,
                (_, Some(Level::Any)) => {}
                (Some(Level::Any), _) => by_state[state] = cell,
                (known, _) if known != cell => return None,
                _ => {}
            }
        }
        let ahead = self.cells(|_, edge| edge.next.map_or(Some(Level::Any), |next| by_state[next]));
        Some((ahead, by_state[0]))
    }
}

fn fixed(value: bool) -> Level {
    if value { Level::One } else { Level::Zero }
}

fn inverted(level: Level, invert: bool) -> Level {
    match level {
        Level::Zero | Level::One => fixed((level == Level::One) != invert),
        Level::Follows(literal) if invert => Level::Follows(literal.negated()),
        Level::Follows(_) | Level::Any => level,
    }
}

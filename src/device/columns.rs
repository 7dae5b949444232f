//! The outputs of a core, each with its value on every edge.

use super::engine::table::Output;
use super::stg::{Stg, StgEdge};
use crate::graph::{Graph, Level, Update};
use crate::logic::Literal;

/// The proof visits every value of a core's flip-flops, so a core holds only so many outputs.
const MOST_HELD_BITS: usize = 10;

/// One of the ways to make a table of a graph.
#[derive(Clone, Copy)]
pub struct View {
    /// What depends on the state alone is worked out a cycle early, and comes from a flip-flop.
    /// Vertices that differ only in their outputs then become one state.
    pub retimes: bool,
    /// The flip-flops of held outputs are the core's, and not the shell's.
    pub holds: bool,
    /// A count stops the state's flip-flops by their enable pins.
    pub pauses: bool,
    /// The first cycle after reset has a state of its own. Where flip-flops power up as 0, one LUT
    /// then makes the first vertex's signal, and no other has to invert the way back to it.
    pub parts_reset: bool,
    pub powers_up_high: bool,
}

/// What a column tells the shell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The level on the pin of a microoperation bit.
    Pin(u32),
    /// Its inverse, in a flip-flop that cannot power up as 1.
    InvertedPin(u32),
    /// The value for a flip-flop of the shell, as asserted, and whether a held one takes it.
    Value(u32),
    Sets(u32),
    /// Nothing: it is a flip-flop behind the pin of this bit.
    Inner(u32),
    Busy,
    TimerRuns,
    Update(Update),
}

/// By edge; `None` keeps what the column's flip-flop holds.
type Cells = Vec<Option<Level>>;

pub struct Column {
    pub role: Role,
    pub kind: Output,
    /// By edge. Variable `inputs + n` reads the flip-flop of column `n`.
    pub levels: Vec<Level>,
}

pub struct Columns<'a> {
    graph: &'a Graph,
    stg: &'a Stg,
    view: View,
    pub list: Vec<Column>,
    /// By microoperation bit: what its port shows, as asserted, if the core registers it.
    pub shown: Vec<Option<Literal>>,
}

impl<'a> Columns<'a> {
    pub fn new(graph: &'a Graph, stg: &'a Stg, mut view: View) -> Self {
        view.holds &=
            graph.microop_range().filter(|&bit| graph.port_of(bit).held).count() <= MOST_HELD_BITS;
        let shown = vec![None; graph.microop_bits.len()];
        let mut columns = Self { graph, stg, view, list: Vec::new(), shown };
        graph.microop_range().for_each(|bit| columns.microop(bit));
        if !graph.interface.autostart {
            let busy = columns.cells(|state, _| Some(fixed(stg.states[state].vertex.is_some())));
            columns.gates(Role::Busy, Output::Port, busy, false);
        }
        if stg.edges().any(|(_, edge)| edge.waits) {
            columns.timer();
        }
        let mut updates: Vec<Update> = Vec::new();
        for &update in stg.edges().flat_map(|(_, edge)| &edge.effects.updates) {
            if !updates.contains(&update) {
                updates.push(update);
                let made = columns.cells(|_, edge| {
                    Some(if edge.is_never {
                        Level::Any
                    } else {
                        fixed(edge.effects.updates.contains(&update))
                    })
                });
                columns.gates(Role::Update(update), Output::Control, made, false);
            }
        }
        columns
    }

    fn cells(&self, cell: impl Fn(usize, &StgEdge) -> Option<Level>) -> Cells {
        self.stg.edges().map(|(state, edge)| cell(state, edge)).collect()
    }

    fn microop(&mut self, bit: u32) {
        let (graph, stg, port) = (self.graph, self.stg, self.graph.port_of(bit));
        let is_stored = port.held || port.registered;
        let is_conditional = stg.edges().any(|(_, edge)| edge.effects.outputs.level(bit).is_some());
        let cells = self.cells(|state, edge| {
            if edge.restarts && !is_stored {
                return Some(Level::Any);
            }
            let Some(vertex) = stg.states[state].vertex.and_then(|id| graph[id].operator()) else {
                return (!port.held).then(|| fixed(graph.idle_level(bit)));
            };
            if edge.next.is_none() && (is_conditional || port.registered) {
                return Some(Level::Any);
            }
            edge.effects
                .outputs
                .level(bit)
                .or(vertex.outputs.level(bit))
                .or(graph.default_level(bit))
        });
        let follows = cells.iter().any(|cell| matches!(cell, Some(Level::Follows(_))));
        let reset = graph.idle_level(bit);
        if is_stored && follows || port.held && !self.view.holds {
            let kind = if port.registered { Output::Control } else { Output::Port };
            let or = |cell: &Option<Level>| Some(cell.unwrap_or(Level::Any));
            self.stored(Role::Value(bit), kind, cells.iter().map(or).collect());
            if port.held {
                let sets = |cell: &Option<Level>| {
                    cell.map_or(Level::Zero, |it| if it == Level::Any { it } else { Level::One })
                };
                self.stored(
                    Role::Sets(bit),
                    kind,
                    cells.iter().map(|cell| Some(sets(cell))).collect(),
                );
            }
        } else if port.registered {
            let is_plain = self.view.powers_up_high || reset == port.active_low;
            let role = if is_plain { Role::Pin(bit) } else { Role::InvertedPin(bit) };
            let own = self.flip_flop(role, registered, &cells, reset, port.active_low == is_plain);
            self.shown[bit as usize] = Some(own);
        } else if let Some((cells, first)) = self.retimed(&cells) {
            self.early_pin(bit, &cells, first.map_or(reset, |level| level == Level::One));
        } else {
            let old = port
                .held
                .then(|| self.flip_flop(Role::Inner(bit), registered, &cells, reset, reset));
            let cells = cells.iter().map(|cell| cell.or(old.map(Level::Follows)));
            self.gates(Role::Pin(bit), Output::Port, cells.collect(), port.active_low);
        }
    }

    fn timer(&mut self) {
        let counts: Vec<bool> =
            self.stg.states.iter().map(|it| it.edges.iter().any(|edge| edge.waits)).collect();
        // The timer itself need only be 0 where a count begins.
        let matters = |next: usize| self.view.pauses || counts[next];
        let runs = |edge: &StgEdge| {
            if edge.next.is_some_and(matters) && !edge.restarts {
                fixed(edge.waits)
            } else {
                Level::Any
            }
        };
        let levels: Vec<Level> = self.stg.edges().map(|(_, edge)| runs(edge)).collect();
        if self.view.pauses {
            self.list.push(Column { role: Role::TimerRuns, kind: Output::Control, levels });
        } else {
            self.stored(Role::TimerRuns, Output::Control, levels.into_iter().map(Some).collect());
        }
    }

    /// Behind an inverter, the search may as well decode the pin from other flip-flops.
    fn early_pin(&mut self, bit: u32, cells: &Cells, reset: bool) {
        let active_low = self.graph.port_of(bit).active_low;
        if self.view.powers_up_high || reset == active_low {
            self.flip_flop(Role::Pin(bit), early, cells, reset, active_low);
        } else {
            let asserted = self.flip_flop(Role::Inner(bit), early, cells, reset, reset);
            let levels = vec![inverted(Level::Follows(asserted), active_low); cells.len()];
            self.list.push(Column { role: Role::Pin(bit), kind: Output::Port, levels });
        }
    }

    /// Gives the literal that reads the value before `invert`.
    fn flip_flop(
        &mut self,
        role: Role,
        kind: fn(bool) -> Output,
        cells: &Cells,
        reset: bool,
        invert: bool,
    ) -> Literal {
        let own = Literal::new((self.stg.inputs.len() + self.list.len()) as u32, !invert);
        let levels = cells.iter().map(|cell| inverted(cell.unwrap_or(Level::Follows(own)), invert));
        self.list.push(Column { role, kind: kind(reset != invert), levels: levels.collect() });
        own
    }

    /// A column that a flip-flop of the shell reads, also at an edge with `start`.
    fn stored(&mut self, role: Role, kind: Output, cells: Cells) {
        match self.retimed(&cells) {
            Some((cells, first)) => {
                _ = self.flip_flop(role, early, &cells, first == Some(Level::One), false)
            }
            None => {
                self.list.push(Column { role, kind, levels: cells.into_iter().flatten().collect() })
            }
        }
    }

    /// A column that keeps nothing. `start` overrides a control, and changes nothing in a port.
    fn gates(&mut self, role: Role, kind: Output, cells: Cells, invert: bool) {
        let cell = |(cell, (_, edge)): (Option<Level>, (usize, &StgEdge))| {
            if edge.restarts { Some(Level::Any) } else { cell.map(|level| inverted(level, invert)) }
        };
        self.stored(role, kind, cells.into_iter().zip(self.stg.edges()).map(cell).collect());
    }

    /// The cells a cycle early and the value in the first state, if the view retimes and they
    /// depend on the state alone.
    fn retimed(&self, cells: &Cells) -> Option<(Cells, Option<Level>)> {
        if !self.view.retimes {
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

fn registered(reset: bool) -> Output {
    Output::Registered { reset }
}

fn early(reset: bool) -> Output {
    Output::Early { reset }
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

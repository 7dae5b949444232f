//! Resolves the lines that use signals outside any vertex: `affects`, `exclusive`, `group`,
//! `default` and `always`.

use rustc_hash::FxHashMap;

use super::Declarer;
use crate::datapath::{DataSignalId, Driver, Op, Relation};
use crate::diagnostic::Span;
use crate::graph::{Affects, Assertion, AssertionKind, Claim, PortBit, SignalId, SignalKind};
use crate::logic::{Cube, Guard, Literal, Pattern};
use crate::lower::ActionLog;
use crate::lower::data::DataAffects;
use crate::lower::data_builder::{ActionId, DataWrite, SignalRole};
use crate::lower::symbol_table::{AssignedValue, GroupActions};
use crate::lower::variables::port_variable;
use crate::syntax::tree::StatementKind;

impl Declarer<'_, '_> {
    pub fn affects(&mut self) -> Vec<DataAffects> {
        let mut of_data = Vec::new();
        for statement in self.cx.tree.declarations() {
            if let StatementKind::Affects { microops, conditions } = &statement.kind {
                let (microops, outputs) =
                    self.resolver().signal_list(microops, SignalKind::Microop);
                let (conditions, inputs) =
                    self.resolver().signal_list(conditions, SignalKind::Condition);
                of_data.push(DataAffects { line: self.graph.affects.len(), outputs, inputs });
                self.graph.affects.push(Affects {
                    span: statement.span,
                    microops,
                    conditions,
                    is_derived: false,
                });
            }
        }
        of_data
    }

    pub fn exclusive(&mut self) {
        for statement in self.cx.tree.declarations() {
            if let StatementKind::Exclusive(list) = &statement.kind {
                let (signals, computed) = self.resolver().signal_list(list, SignalKind::Microop);
                self.symbols.exclusive.add(statement.span, &signals);
                // The graph shows neither what the data path computes nor what an earlier cycle has set.
                let is_stored =
                    |&id: &SignalId| self.graph[id].port.held || self.graph[id].port.registered;
                if !computed.is_empty() || signals.iter().any(is_stored) {
                    self.claim_exclusion(statement.span, signals, computed);
                }
            }
        }
    }

    /// Makes an `exclusive` line a claim about the ports, for the model checker.
    fn claim_exclusion(
        &mut self,
        span: Span,
        mut signals: Vec<SignalId>,
        mut computed: Vec<DataSignalId>,
    ) {
        signals.sort_unstable();
        signals.dedup();
        computed.sort_unstable();
        computed.dedup();
        let mut raised = Vec::new();
        for id in signals {
            let low = |bit| Literal::new(port_variable(PortBit::Microop(bit)), false);
            raised.push(Guard::Not(
                Guard::Cube(Cube::of_distinct(self.graph[id].bits.clone().map(low))).into(),
            ));
        }
        for id in computed {
            let (left, exprs) = (self.data.read(id), &mut self.data.datapath.exprs);
            let right = exprs.constant(0_u64, exprs.width(left));
            let is_raised = exprs.add(
                1,
                Op::Compare { relation: Relation::NotEqual, is_signed: false, left, right },
            );
            raised.push(self.data.observe(is_raised));
        }
        let claim = Claim::Always(Guard::at_most_one(&raised));
        self.graph.assertions.push(Assertion { span, kind: AssertionKind::Exclusive, claim });
    }

    pub fn groups(&mut self, log: &mut ActionLog) {
        for index in std::mem::take(&mut self.symbols.group_order) {
            let statement = &self.cx.tree.statements
                [self.cx.index.definitions[index as usize].statement as usize];
            let StatementKind::OutputGroup { name: span, actions } = &statement.kind else {
                continue;
            };
            let name = self.cx.name(*span);
            let resolved = self.resolver().actions(log, *span, &name, actions.iter());
            let outputs = resolved.outputs.iter().map(|it| it.assignment).collect();
            self.symbols
                .groups
                .insert(index, GroupActions { outputs, data: resolved.data_actions() });
        }
    }

    pub fn defaults(&mut self, log: &mut ActionLog) {
        let (mut lines, mut actions) = (FxHashMap::default(), Vec::new());
        for statement in self.cx.tree.declarations() {
            let StatementKind::Default(own) = &statement.kind else { continue };
            // The copy of a line is one mistake, however many outputs it sets.
            match lines.insert(statement.span.of(self.cx.text), statement) {
                Some(first) if own.len() > 1 => {
                    self.cx.report_given_twice("default", statement, first)
                }
                _ => actions.extend(own.iter()),
            }
        }
        let resolved = self.resolver().actions(log, Span::default(), "default", actions);
        let label = "a default is also the value at reset";
        for action in resolved.outputs {
            let signal = &mut self.graph.signals[action.assignment.signal.index()];
            if let AssignedValue::Pattern(Pattern { value, any }) = action.assignment.value {
                (signal.port.default, signal.port.default_any) = (value, any);
                continue;
            }
            let message = format!("the default of `{}` cannot follow a condition", signal.name);
            self.resolver().invalid::<()>(action.span, message, label, "write 0 or 1");
        }
        for action in resolved.data {
            if let Err((message, help)) = self.data_default(action.assignment) {
                self.resolver().invalid::<()>(action.span, message, label, help);
            }
        }
    }

    /// The error is a message and a help.
    fn data_default(&mut self, action: ActionId) -> Result<(), (String, &'static str)> {
        let [DataWrite::Assign(id, value)] = self.data.actions[action.index()].writes[..] else {
            return Err((
                "a transfer cannot be a default".into(),
                "give the register its first value with `=`",
            ));
        };
        let signal = &mut self.data.datapath.signals[id.index()];
        let Some(constant) = self.data.datapath.exprs.as_constant(value) else {
            let message = format!("the default of `{}` must be constant", signal.name);
            return Err((
                message,
                "for a value in every cycle, write `always` in place of `default`",
            ));
        };
        match (&mut self.data.signals[id.index()].role, &mut signal.driver) {
            (SignalRole::Assigned(assigned), _) if signal.port.is_some() => {
                assigned.default = Some(value)
            }
            (_, Driver::Register { initial, .. }) => initial.clone_from(constant),
            _ => {
                return Err((
                    format!("the wire `{}` has a default already", signal.name),
                    "change it where the wire is declared",
                ));
            }
        }
        Ok(())
    }

    pub fn always(&mut self, log: &mut ActionLog) {
        for statement in self.cx.tree.declarations() {
            let StatementKind::Always(always) = &statement.kind else { continue };
            let on = self.data.datapath.exprs.constant(true, 1);
            let mut names = self.resolver();
            let guard = always.guard.as_ref().map_or(Some(on), |guard| names.truth(guard));
            let actions =
                names.actions(log, statement.span, "always", always.actions.iter()).data_actions();
            self.data
                .always
                .extend(actions.into_iter().map(|action| (guard.unwrap_or(on), action)));
            self.graph.always.push((statement.span, self.cx.spelled(statement.span).into()));
        }
    }
}

//! The clocked processes of VHDL.

use super::Printer;
use crate::circuit::clocked_process::{Process, Statement};
use crate::circuit::expr::{Expr, NetId};
use crate::circuit::module::Registers;

/// Lines of code, and the bit under which they run.
type Branch<'a> = (&'a Expr, Vec<String>);

impl Printer<'_> {
    pub(super) fn registers(&mut self, Registers { clear, enable, updates }: &Registers) {
        let module = self.module;
        let load = |net: NetId, value: &Expr| {
            format!("{} <= {};", module[net].name, self.value(module[net].holds_address, value))
        };
        let reset = |&(net, _): &(NetId, Expr)| Some(load(net, &module[net].initial_value()?));
        let resets: Vec<String> = updates.iter().filter_map(reset).collect();
        let loads = updates.iter().map(|(net, next)| load(*net, next)).collect();
        let async_reset = module.clocking.async_reset.as_ref().map(|reset| (reset, resets.clone()));
        let mut branches = vec![(enable, loads)];
        if *clear != Expr::Level(false) {
            branches.insert(0, (clear, resets));
        }
        self.clocked(async_reset, branches);
    }

    /// At the clock edge, the first of `branches` whose bit is 1 runs.
    pub(super) fn clocked(&mut self, async_reset: Option<Branch<'_>>, branches: Vec<Branch<'_>>) {
        self.begin_process(async_reset);
        let is_nested = branches.len() > 1 || *branches[0].0 != Expr::Level(true);
        for (index, (when, lines)) in branches.iter().enumerate() {
            if is_nested {
                self.begin_branch(3, index, when);
            }
            for line in lines {
                self.text.line(3 + usize::from(is_nested), line);
            }
        }
        if is_nested {
            self.text.line(3, "end if;");
        }
        self.end_process();
    }

    pub(super) fn process(&mut self, process: &Process) {
        match &process.body[..] {
            [Statement::If(branches)] if process.has_async_reset => {
                let ((reset, writes), others) = (&branches[0], &branches[1..]);
                let lines = writes.iter().filter_map(|it| self.write(it)).collect();
                self.begin_process(Some((reset, lines)));
                match others {
                    [] => self.text.line(3, "null;"),
                    [(Expr::Level(true), body)] => self.statements(3, body),
                    _ => self.branches(3, others),
                }
            }
            body => {
                self.begin_process(None);
                self.statements(3, body);
            }
        }
        self.end_process();
    }

    fn write(&self, statement: &Statement) -> Option<String> {
        let Statement::Write(target, value) = statement else { return None };
        let is_zero = value.expr.as_number() == Some(0);
        let value = if is_zero { "(others => '0')".into() } else { self.expr(&value.expr) };
        Some(format!("{} <= {value};", self.expr(target)))
    }

    fn statements(&mut self, depth: usize, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Write(_, value) => {
                    let code = self.write(statement).unwrap_or_default();
                    self.text.remarked(depth, &code, &value.remark);
                }
                Statement::If(branches) => self.branches(depth, branches),
            }
        }
    }

    fn branches(&mut self, depth: usize, branches: &[(Expr, Vec<Statement>)]) {
        for (index, (when, body)) in branches.iter().enumerate() {
            self.begin_branch(depth, index, when);
            self.statements(depth + 1, body);
        }
        self.text.line(depth, "end if;");
    }

    fn begin_branch(&mut self, depth: usize, index: usize, when: &Expr) {
        let code = match index {
            0 => format!("if {} then", self.holds(when)),
            _ if *when == Expr::Level(true) => "else".into(),
            _ => format!("elsif {} then", self.holds(when)),
        };
        self.text.line(depth, &code);
    }

    fn begin_process(&mut self, async_reset: Option<Branch<'_>>) {
        let (module, clocking) = (self.module, &self.module.clocking);
        let clock: String = clocking.clock.iter().map(|&net| module[net].name.as_str()).collect();
        let edge = if clocking.falling_edge { "falling_edge" } else { "rising_edge" };
        let mut sensitivity = clock.clone();
        if let Some((reset, _)) = &async_reset {
            reset.reads(&mut |net, _| sensitivity += &format!(", {}", module[net].name));
        }
        self.text.line(1, &format!("process ({sensitivity})"));
        self.text.line(1, "begin");
        if let Some((reset, lines)) = &async_reset {
            self.begin_branch(2, 0, reset);
            for line in lines {
                self.text.line(3, line);
            }
        }
        let word = if async_reset.is_some() { "elsif" } else { "if" };
        self.text.line(2, &format!("{word} {edge}({clock}) then"));
    }

    fn end_process(&mut self) {
        self.text.line(2, "end if;");
        self.text.line(1, "end process;");
    }
}

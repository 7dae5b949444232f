//! The clocked blocks of Verilog, and the values with which registers and memories power up.

use super::{Printer, range};
use crate::circuit::clocked_process::{Process, Statement};
use crate::circuit::expr::{Expr, NetId, Operation};
use crate::circuit::module::{Item, Lookup, Registers};

/// Some synthesis tools give up on a loop of 5,000 turns.
const LONGEST_LOOP: u64 = 4096;

impl Printer<'_> {
    fn edge(&self) -> String {
        let clocking = &self.module.clocking;
        let edge = if clocking.falling_edge { "negedge" } else { "posedge" };
        clocking.clock.iter().map(|&clock| format!("{edge} {}", self.module[clock].name)).collect()
    }

    fn events(&self, has_async_reset: bool) -> String {
        match self.module.clocking.async_reset.as_ref().filter(|_| has_async_reset) {
            None => self.edge(),
            Some(Expr::Not(pin)) => format!("{} or negedge {}", self.edge(), self.expr(pin)),
            Some(pin) => format!("{} or posedge {}", self.edge(), self.expr(pin)),
        }
    }

    /// `if (enable) `, or nothing if that is always 1.
    fn only_if(&self, enable: &Expr) -> String {
        match enable {
            Expr::Level(true) => String::new(),
            Expr::Not(inner) => format!("if (!{}) ", self.operand(inner)),
            _ => format!("if ({}) ", self.expr(enable)),
        }
    }

    pub(super) fn registers(&mut self, Registers { clear, enable, updates }: &Registers) {
        let (module, events) = (self.module, self.events(true));
        let mut branches = Vec::new();
        if let Some(reset) = &module.clocking.async_reset {
            branches.push((self.only_if(reset), true));
        }
        if *clear != Expr::Level(false) {
            branches.push((format!("if ({}) ", self.expr(clear)), true));
        }
        branches.push((self.only_if(enable), false));

        self.text.line(1, &format!("always @({events}) begin"));
        let is_nested = branches.len() > 1 || *enable != Expr::Level(true);
        for (index, (test, resets)) in branches.iter().enumerate() {
            if is_nested {
                self.text
                    .line(2, &format!("{}{test}begin", if index > 0 { "end else " } else { "" }));
            }
            for (register, next) in updates {
                let initial = module[*register].initial_value().filter(|_| *resets);
                let value =
                    self.value(module[*register].holds_address, initial.as_ref().unwrap_or(next));
                let code = format!("{} <= {value};", module[*register].name);
                self.text.line(2 + usize::from(is_nested), &code);
            }
        }
        if is_nested {
            self.text.line(2, "end");
        }
        self.text.line(1, "end");
    }

    pub(super) fn process(&mut self, process: &Process) {
        self.text.line(1, &format!("always @({}) begin", self.events(process.has_async_reset)));
        self.statements(2, &process.body);
        self.text.line(1, "end");
    }

    fn statements(&mut self, depth: usize, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Write(..) => self.branch(depth, "", std::slice::from_ref(statement)),
                Statement::If(branches) => {
                    for (index, (when, body)) in branches.iter().enumerate() {
                        let head = if index > 0 { "else " } else { "" };
                        self.branch(depth, &format!("{head}{}", self.only_if(when)), body);
                    }
                }
            }
        }
    }

    fn branch(&mut self, depth: usize, head: &str, body: &[Statement]) {
        if let [Statement::Write(target, value)] = body {
            let code = format!("{head}{} <= {};", self.expr(target), self.expr(&value.expr));
            return self.text.remarked(depth, &code, &value.remark);
        }
        self.text.line(depth, &format!("{head}begin"));
        self.statements(depth + 1, body);
        self.text.line(depth, "end");
    }

    pub(super) fn block_rom(
        &mut self,
        target: NetId,
        address: NetId,
        [clear, enable]: [&Expr; 2],
        table: &Lookup,
    ) {
        let (rom, by_address) = (self.names.fresh("rom"), self.module[address].holds_address);
        let (word, words) = (&self.module[target], 1u64 << table.key_width);
        let width = word.width.unwrap_or(1);
        let array = format!("reg {}{rom} [0:{}];", range(word), words - 1);
        self.text.line(1, &format!("(* rom_style = \"block\" *) {array}"));
        self.counter();
        self.text.line(1, "initial begin");
        self.fill(&rom, words, &table.otherwise);
        for (key, value) in &table.rows {
            let key = self.value(by_address, &Expr::number(*key, table.key_width));
            let code = format!("{rom}[{key}] = {};", self.expr(&value.expr));
            self.text.remarked(2, &code, &value.remark);
        }
        self.text.line(1, "end");
        let read = format!("{} <= {rom}[{}];", word.name, self.module[address].name);
        let read = format!("{}{read}", self.only_if(enable));
        let zeros = self.expr(&Expr::zeros(width));
        if *clear != Expr::Level(false) {
            let reset = format!("{}{} <= {zeros};", self.only_if(clear), word.name);
            self.text.line(1, &format!("always @({}) begin", self.edge()));
            self.text.line(2, &reset);
            self.text.line(2, &format!("else {read}"));
            self.text.line(1, "end");
            return self.text.line(1, &format!("initial {} = {zeros};", word.name));
        }
        self.text.line(1, &format!("always @({}) {read}", self.edge()));
        self.text.comment(1, "For simulation: real block RAM may power up with any word.");
        self.text.line(0, "`ifndef SYNTHESIS");
        self.text.line(1, &format!("initial {} = {zeros};", word.name));
        self.text.line(0, "`endif");
    }

    /// Declares the variable of loops, if that is not yet done.
    fn counter(&mut self) -> String {
        let counter = self.counter.get_or_insert_with(|| {
            let name = self.names.fresh("i");
            self.text.line(1, &format!("integer {name};"));
            name
        });
        counter.clone()
    }

    fn fill(&mut self, memory: &str, words: u64, value: &Expr) {
        let (index, value) = (self.counter(), self.expr(value));
        for first in (0..words).step_by(LONGEST_LOOP as usize) {
            let end = words.min(first + LONGEST_LOOP);
            let turns = format!("for ({index} = {first}; {index} < {end}; {index} = {index} + 1)");
            self.text.line(2, &format!("{turns} {memory}[{index}] = {value};"));
        }
    }

    /// Last, and not in the declarations, so that each `always @*` is waiting and sees the change.
    pub(super) fn power_up(&mut self, items: &[Item], nets: &[NetId]) {
        let module = self.module;
        let clocked = items.iter().filter(|it| matches!(it, Item::Registers(_) | Item::Process(_)));
        let mut registers = Vec::new();
        for target in clocked.flat_map(Item::targets) {
            target.reads(&mut |net, _| registers.push(&module[net]));
        }
        let memories: Vec<_> =
            nets.iter().filter_map(|&net| Some((&module[net], module[net].words()?))).collect();
        if registers.is_empty() && memories.is_empty() {
            return;
        }
        self.text.heading("Power-up.");
        if !memories.is_empty() {
            self.counter();
        }
        self.text.line(1, "initial begin");
        for register in registers {
            if let Some(value) = register.initial_value() {
                let value = if register.holds_address { value } else { value.abridged() };
                let value = self.value(register.holds_address, &value);
                self.text.line(2, &format!("{} = {value};", register.name));
            }
        }
        for (memory, words) in memories {
            let zero = memory.width.map(|_| Operation::Number(0).of_width(memory.width));
            self.fill(&memory.name, words, &zero.unwrap_or(Expr::Level(false)));
        }
        self.text.line(1, "end");
    }
}

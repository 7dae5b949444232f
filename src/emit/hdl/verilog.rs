//! Prints a module as Verilog-2001.

use rustc_hash::FxHashSet;

use super::language::Language;
use super::names::Names;
use super::reserved;
use super::text::{BOUNDARY, Text};
use crate::circuit::expr::{BitString, Expr, Gate, NetId};
use crate::circuit::module::{FAN_IN, Item, Lookup, Module, Mux, Net, NetKind, Registers};

/// Some synthesis tools give up on a loop of 5,000 turns.
const LONGEST_LOOP: u64 = 4096;

/// Left alone, synthesis may move a table of constants into block RAM. Yosys looks for its
/// attribute at the `case`, and Vivado (`rom_style`) and Quartus (`romstyle`) at the net.
const CASE_IN_LOGIC: &str = "(* rom_block = \"logic\" *) ";
const NET_IN_LOGIC: &str = "(* rom_style = \"distributed\", romstyle = \"logic\" *) ";

struct Printer<'a> {
    module: &'a Module,
    text: Text,
    /// For instances.
    labels: Option<Names>,
}

pub fn print(module: &Module) -> Vec<u8> {
    let mut printer = Printer { module, text: Text::new(Language::Verilog), labels: None };
    printer.interface();
    module.items().iter().for_each(|item| printer.item(item));
    printer.power_up();
    printer.unread();
    printer.text.line(0, "endmodule");
    if module.has_boundaries() {
        printer.boundary_module();
    }
    printer.text.into_bytes()
}

pub fn constant(word: &BitString) -> String {
    let pieces = word.pieces().into_iter().map(|digits| format!("{}'b{digits}", digits.len()));
    match pieces.collect::<Vec<_>>().as_slice() {
        [only] => only.clone(),
        pieces => format!("{{{}}}", pieces.join(", ")),
    }
}

fn declaration(net: &Net) -> String {
    let kind = match net.kind {
        NetKind::Input => "input  wire",
        NetKind::Output => "output wire",
        NetKind::Wire => "wire",
        NetKind::Variable => "reg ",
    };
    format!("{kind} {}{}", range(net), net.name)
}

fn range(net: &Net) -> String {
    net.width.map(|width| format!("[{}:0] ", width - 1)).unwrap_or_default()
}

impl Printer<'_> {
    fn interface(&mut self) {
        let (module, text) = (self.module, &mut self.text);
        text.header(module);
        text.line(0, "/* verilator lint_off DECLFILENAME */");
        let mut names = module.ports().iter().map(|port| &port.name).chain([&module.name]);
        let has_cpp_words = module.has_exact_ports && names.any(|it| reserved::is_cpp_word(it));
        if has_cpp_words {
            text.line(0, "/* verilator lint_off SYMRSVDWORD */");
        }
        text.docs(0, &module.docs);
        text.line(0, &format!("module {} (", module.name));
        for (index, port) in module.ports().iter().enumerate() {
            let comma = if index + 1 < module.ports().len() { "," } else { "" };
            text.remarked(1, &(declaration(port) + comma), &port.remark);
        }
        text.line(0, ");");
        text.line(1, "/* verilator lint_on DECLFILENAME */");
        if has_cpp_words {
            text.line(1, "/* verilator lint_on SYMRSVDWORD */");
        }
        let tables: FxHashSet<usize> = module.constant_tables().map(NetId::index).collect();
        for (index, net) in module.nets.iter().enumerate().skip(module.ports().len()) {
            let style = if tables.contains(&index) { NET_IN_LOGIC } else { "" };
            text.remarked(1, &format!("{style}{};", declaration(net)), &net.remark);
        }
    }

    fn item(&mut self, item: &Item) {
        match item {
            Item::Heading(words) => self.text.heading(words),
            Item::Aside(title, docs) => self.text.aside(title, docs),
            Item::Assign(target, choice) => self.assign(target, choice),
            Item::Known { target, source } => {
                let (target, source) = (&self.module[*target].name, self.operand(source));
                self.text.line(1, &format!("assign {target} = {source} === 1'b1;"));
            }
            Item::Boundary { target, source } => self.boundary(*target, *source),
            Item::Case { target, selector, table } => self.table(*target, selector, table),
            Item::BlockRom { target, address, enable, table } => {
                self.block_rom(*target, *address, enable, table);
            }
            Item::Registers(registers) => self.registers(registers),
        }
    }

    fn boundary(&mut self, target: NetId, source: NetId) {
        let module = self.module;
        let (target, source) = (&module[target].name, &module[source].name);
        let labels = self.labels.get_or_insert_with(|| Names::beside(module, Language::Verilog));
        let label = labels.fresh(&format!("to_{target}"));
        self.text
            .line(1, &format!("{}_boundary {label} (.a({source}), .y({target}));", module.name));
    }

    fn boundary_module(&mut self) {
        let (name, text) = (&self.module.name, &mut self.text);
        text.blank();
        text.comment(0, BOUNDARY);
        text.line(0, "/* verilator lint_off DECLFILENAME */");
        text.line(0, "(* keep_hierarchy = \"yes\" *)");
        text.line(0, &format!("module {name}_boundary (input wire a, output wire y);"));
        text.line(1, "/* verilator lint_on DECLFILENAME */");
        text.line(1, "assign y = a;");
        text.line(0, "endmodule");
    }

    fn edge(&self) -> String {
        let clocking = &self.module.clocking;
        let edge = if clocking.falling_edge { "negedge" } else { "posedge" };
        clocking.clock.iter().map(|&clock| format!("{edge} {}", self.module[clock].name)).collect()
    }

    /// `if (enable) `, or nothing if that is always 1.
    fn only_if(&self, enable: &Expr) -> String {
        match enable {
            Expr::Level(true) => String::new(),
            _ => format!("if ({}) ", self.expr(enable)),
        }
    }

    fn registers(&mut self, Registers { clear, enable, updates }: &Registers) {
        let (module, mut events) = (self.module, self.edge());
        let mut branches = Vec::new();
        if let Some(reset) = &module.clocking.async_reset {
            let (edge, sign, pin) = match reset {
                Expr::Not(pin) => ("negedge", "!", self.expr(pin)),
                pin => ("posedge", "", self.expr(pin)),
            };
            events += &format!(" or {edge} {pin}");
            branches.push((format!("if ({sign}{pin}) "), true));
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
                let value = self.expr(initial.as_ref().unwrap_or(next));
                let code = format!("{} <= {value};", module[*register].name);
                self.text.line(2 + usize::from(is_nested), &code);
            }
        }
        if is_nested {
            self.text.line(2, "end");
        }
        self.text.line(1, "end");
    }

    /// Last, and not in the declarations, so that each `always @*` is waiting and sees the change.
    fn power_up(&mut self) {
        let module = self.module;
        let mut registers = module.registers().peekable();
        if registers.peek().is_none() {
            return;
        }
        self.text.heading("Power-up.");
        self.text.line(1, "initial begin");
        for register in registers.map(|net| &module[net]) {
            if let Some(value) = register.initial_value() {
                self.text.line(2, &format!("{} = {};", register.name, self.expr(&value)));
            }
        }
        self.text.line(1, "end");
    }

    fn assign(&mut self, target: &Expr, choice: &Mux) {
        let head = format!("assign {} =", self.expr(target));
        if choice.cases.is_empty() {
            let code = format!("{head} {};", self.expr(&choice.otherwise.expr));
            return self.text.remarked(1, &code, &choice.otherwise.remark);
        }
        self.text.line(1, &head);
        self.choice(2, choice, ";");
    }

    fn choice(&mut self, depth: usize, choice: &Mux, end: &str) {
        for (when, then) in &choice.cases {
            let when = self.operand(when);
            if then.cases.is_empty() {
                let code = format!("{when} ? {} :", self.expr(&then.otherwise.expr));
                self.text.remarked(depth, &code, &then.otherwise.remark);
            } else {
                self.text.line(depth, &format!("{when} ? ("));
                self.choice(depth + 1, then, "");
                self.text.line(depth, ") :");
            }
        }
        let last = self.expr(&choice.otherwise.expr) + end;
        self.text.remarked(depth, &last, &choice.otherwise.remark);
    }

    fn table(&mut self, target: NetId, selector: &Expr, table: &Lookup) {
        let target = &self.module[target].name;
        let style = if table.is_constant() { CASE_IN_LOGIC } else { "" };
        self.text.line(1, "always @* begin");
        self.text.line(2, &format!("{style}case ({})", self.expr(selector)));
        for (key, value) in &table.rows {
            let key = self.expr(&Expr::number(*key, table.key_width));
            let code = format!("{key}: {target} = {};", self.expr(&value.expr));
            self.text.remarked(3, &code, &value.remark);
        }
        self.text.line(3, &format!("default: {target} = {};", self.expr(&table.otherwise)));
        self.text.line(2, "endcase");
        self.text.line(1, "end");
    }

    fn block_rom(&mut self, target: NetId, address: NetId, enable: &Expr, table: &Lookup) {
        let mut names = Names::beside(self.module, Language::Verilog);
        let (rom, index) = (names.fresh("rom"), names.fresh("i"));
        let (word, words) = (&self.module[target], 1u64 << table.key_width);
        let width = word.width.unwrap_or(1);
        let array = format!("reg {}{rom} [0:{}];", range(word), words - 1);
        self.text.line(1, &format!("(* rom_style = \"block\" *) {array}"));
        self.text.line(1, &format!("integer {index};"));
        self.text.line(1, "initial begin");
        for first in (0..words).step_by(LONGEST_LOOP as usize) {
            let end = words.min(first + LONGEST_LOOP);
            let turns = format!("for ({index} = {first}; {index} < {end}; {index} = {index} + 1)");
            self.text
                .line(2, &format!("{turns} {rom}[{index}] = {};", self.expr(&table.otherwise)));
        }
        for (key, value) in &table.rows {
            let key = self.expr(&Expr::number(*key, table.key_width));
            let code = format!("{rom}[{key}] = {};", self.expr(&value.expr));
            self.text.remarked(2, &code, &value.remark);
        }
        self.text.line(1, "end");
        let read = format!("{} <= {rom}[{}];", word.name, self.module[address].name);
        self.text.line(1, &format!("always @({}) {}{read}", self.edge(), self.only_if(enable)));
        self.text
            .comment(1, "Block RAM that cannot power up with this would need a gate for each bit.");
        self.text.line(0, "`ifndef SYNTHESIS");
        self.text.line(1, &format!("initial {} = {};", word.name, self.expr(&Expr::zeros(width))));
        self.text.line(0, "`endif");
    }

    /// Linters leave alone a net with `unused` in its name, and whatever it reads.
    fn unread(&mut self) {
        let unread = self.module.unread();
        if unread.is_empty() {
            return;
        }
        self.text.heading("Nothing depends on these.");
        let mut names = Names::beside(self.module, Language::Verilog);
        for group in unread.chunks(FAN_IN) {
            let list: Vec<String> = group.iter().map(|bits| self.expr(bits)).collect();
            let code = format!("wire {} = &{{1'b0, {}}};", names.fresh("unused"), list.join(", "));
            self.text.line(1, &code);
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        let name = |net: &NetId| &self.module[*net].name;
        match expr {
            Expr::Level(level) => format!("1'b{}", u8::from(*level)),
            Expr::Constant(word) => constant(word),
            Expr::Any(width) => format!("{width}'bx"),
            Expr::Net(net) => name(net).clone(),
            Expr::Bit(net, bit) => format!("{}[{bit}]", name(net)),
            Expr::Slice(net, bits) => format!("{}[{}:{}]", name(net), bits.end - 1, bits.start),
            Expr::Increment(net) => {
                format!("{} + {}'d1", name(net), self.module[*net].width.unwrap_or(1))
            }
            Expr::Not(inner) => format!("~{}", self.operand(inner)),
            Expr::Gate(gate, operands) => {
                let operands: Vec<String> = operands.iter().map(|e| self.operand(e)).collect();
                operands.join(match gate {
                    Gate::And => " & ",
                    Gate::Or => " | ",
                    Gate::Xor => " ^ ",
                })
            }
        }
    }

    fn operand(&self, expr: &Expr) -> String {
        match expr {
            Expr::Gate(..) | Expr::Increment(_) => format!("({})", self.expr(expr)),
            _ => self.expr(expr),
        }
    }
}

//! Prints a module as Verilog-2001.

mod clocked;
mod expr;
mod simulation;

use rustc_hash::FxHashSet;

use super::language::Language;
use super::names::{AddressNames, Names};
use super::reserved;
use super::text::{BOUNDARY, Text};
use crate::circuit::expr::{BitString, Expr, NetId, Operation};
use crate::circuit::module::{FAN_IN, Item, Lookup, Module, Mux, Net, NetKind};

/// Left alone, synthesis may move a table of constants into block RAM. Yosys looks for its
/// attribute at the `case`, and Vivado (`rom_style`) and Quartus (`romstyle`) at the net.
const CASE_IN_LOGIC: &str = "(* rom_block = \"logic\" *) ";
const NET_IN_LOGIC: &str = "(* rom_style = \"distributed\", romstyle = \"logic\" *) ";

/// A file need not be named after its module, and takes the time scale of the design around it.
const MODULE_LINTS: [&str; 2] = ["DECLFILENAME", "TIMESCALEMOD"];

/// Verilator sees through a wire that is constant, and then finds `a >= wire` always true.
const COMPARISON_LINTS: [&str; 2] = ["CMPCONST", "UNSIGNED"];

struct Printer<'a> {
    module: &'a Module,
    text: Text,
    /// For all that is not a net.
    names: Names,
    addresses: AddressNames,
    /// The function behind [`Item::Known`], once it is declared.
    known: Option<String>,
    /// The variable of loops, once it is declared.
    counter: Option<String>,
}

pub fn print(module: &Module) -> Vec<u8> {
    let mut names = Names::beside(module, Language::Verilog);
    let addresses = AddressNames::new(module, &mut names);
    let text = Text::new(Language::Verilog);
    let mut printer = Printer { module, text, names, addresses, known: None, counter: None };
    printer.text.header(module);
    // Yosys takes the last module of a file for the top one, if it cannot tell by their depth.
    if module.has_boundaries() {
        printer.boundary_module();
    }
    printer.interface();
    let [(nets, items), _] = module.sections();
    printer.address_constants();
    printer.declare(&nets);
    let lints: &[&str] = if may_compare_constants(items) { &COMPARISON_LINTS } else { &[] };
    printer.lint(1, "off", lints);
    for item in items {
        printer.item(item);
    }
    printer.lint(1, "on", lints);
    printer.simulation_only();
    printer.power_up(items, &nets);
    printer.unread();
    printer.text.line(0, "endmodule");
    printer.text.into_bytes()
}

pub fn constant(word: &BitString) -> String {
    let pieces = word.pieces().into_iter().map(|digits| format!("{}'b{digits}", digits.len()));
    match pieces.collect::<Vec<_>>().as_slice() {
        [only] => only.clone(),
        pieces => format!("{{{}}}", pieces.join(", ")),
    }
}

/// Whether something is compared, and something reads a wire that is constant.
fn may_compare_constants(items: &[Item]) -> bool {
    let mut constants = FxHashSet::default();
    for item in items {
        if let Item::Assign(target, mux) = item {
            let mut is_constant = mux.cases.is_empty();
            mux.otherwise.expr.reads(&mut |_, _| is_constant = false);
            if is_constant {
                target.reads(&mut |net, _| _ = constants.insert(net));
            }
        }
    }
    let (mut compares, mut reads_constant) = (false, false);
    for item in items {
        item.for_each_operand(&mut |operand| {
            compares |= operand.has_operation(&|it| matches!(it, Operation::Compare { .. }));
            operand.reads(&mut |net, _| reads_constant |= constants.contains(&net));
        });
    }
    compares && reads_constant
}

fn declaration(net: &Net) -> String {
    let kind = match net.kind {
        NetKind::Input => "input  wire",
        NetKind::Output if net.initial.is_some() => "output reg ",
        NetKind::Output => "output wire",
        NetKind::Wire | NetKind::Removed => "wire",
        NetKind::Memory { is_collision_free: true, .. } => "(* no_rw_check *) reg",
        NetKind::Variable | NetKind::Memory { .. } => "reg ",
    };
    let words = net.words().map(|words| format!(" [0:{}]", words - 1)).unwrap_or_default();
    format!("{kind} {}{}{words}", range(net), net.name)
}

fn range(net: &Net) -> String {
    net.width.map(|width| format!("[{}:0] ", width - 1)).unwrap_or_default()
}

impl Printer<'_> {
    fn interface(&mut self) {
        let module = self.module;
        let mut names = module.ports().iter().map(|port| &port.name).chain([&module.name]);
        let mut lints = MODULE_LINTS.to_vec();
        if module.has_exact_ports && names.any(|it| reserved::is_cpp_word(it)) {
            lints.push("SYMRSVDWORD");
        }
        self.lint(0, "off", &lints);
        self.text.docs(0, &module.docs);
        self.text.line(0, &format!("module {} (", module.name));
        for (index, port) in module.ports().iter().enumerate() {
            let comma = if index + 1 < module.ports().len() { "," } else { "" };
            self.text.remarked(1, &(declaration(port) + comma), &port.remark);
        }
        self.text.line(0, ");");
        self.lint(1, "on", &lints);
    }

    fn lint(&mut self, depth: usize, switch: &str, warnings: &[&str]) {
        for warning in warnings {
            self.text.line(depth, &format!("/* verilator lint_{switch} {warning} */"));
        }
    }

    fn address_constants(&mut self) {
        let width = self.addresses.width;
        for (&address, name) in &self.addresses.by_address {
            let value = constant(&BitString::new(address, width));
            self.text.line(1, &format!("localparam [{}:0] {name} = {value};", width - 1));
        }
        if !self.addresses.by_address.is_empty() {
            self.text.blank();
        }
    }

    fn declare(&mut self, nets: &[NetId]) {
        let tables: FxHashSet<NetId> = self.module.constant_tables().collect();
        for id in nets {
            let net = &self.module[*id];
            let style = if tables.contains(id) { NET_IN_LOGIC } else { "" };
            self.text.remarked(1, &format!("{style}{};", declaration(net)), &net.remark);
        }
    }

    fn item(&mut self, item: &Item) {
        match item {
            Item::Heading(words) => self.text.heading(words),
            Item::Aside(title, docs) => self.text.aside(title, docs),
            Item::Assign(target, choice) => self.assign(target, choice),
            Item::Known { target, source } => self.known(*target, source),
            Item::Boundary { target, source } => self.boundary(*target, *source),
            Item::Case { target, selector, table } => self.table(*target, selector, table),
            Item::BlockRom { target, address, clear, enable, table } => {
                self.block_rom(*target, *address, [clear, enable], table);
            }
            Item::Registers(registers) => self.registers(registers),
            Item::Process(process) => self.process(process),
        }
    }

    /// An `if` takes an unknown bit for false, as `=== 1` would, which some synthesis tools refuse.
    fn known(&mut self, target: NetId, source: &Expr) {
        let (target, source) = (&self.module[target].name, self.expr(source));
        let function = self.known.get_or_insert_with(|| {
            let (name, input) = (self.names.fresh("known"), self.names.fresh("level"));
            self.text.line(1, &format!("function {name}(input {input});"));
            self.text.line(2, &format!("if ({input}) {name} = 1'b1; else {name} = 1'b0;"));
            self.text.line(1, "endfunction");
            name
        });
        self.text.line(1, &format!("assign {target} = {function}({source});"));
    }

    fn boundary(&mut self, target: NetId, source: NetId) {
        let module = self.module;
        let (target, source) = (&module[target].name, &module[source].name);
        let label = self.names.fresh(&format!("to_{target}"));
        self.text
            .line(1, &format!("{}_boundary {label} (.a({source}), .y({target}));", module.name));
    }

    fn boundary_module(&mut self) {
        let name = &self.module.name;
        self.text.comment(0, BOUNDARY);
        self.lint(0, "off", &MODULE_LINTS);
        self.text.line(0, "(* keep_hierarchy = \"yes\" *)");
        self.text.line(0, &format!("module {name}_boundary (input wire a, output wire y);"));
        self.lint(1, "on", &MODULE_LINTS);
        self.text.line(1, "assign y = a;");
        self.text.line(0, "endmodule");
        self.text.blank();
    }

    fn assign(&mut self, target: &Expr, choice: &Mux) {
        let is_address = self.module.holds_address(target);
        let head = format!("assign {} =", self.expr(target));
        if choice.cases.is_empty() {
            let code = format!("{head} {};", self.value(is_address, &choice.otherwise.expr));
            return self.text.remarked(1, &code, &choice.otherwise.remark);
        }
        self.text.line(1, &head);
        self.choice(2, choice, is_address, ";");
    }

    fn choice(&mut self, depth: usize, choice: &Mux, is_address: bool, end: &str) {
        for (when, then) in &choice.cases {
            let when = self.operand(when);
            if then.cases.is_empty() {
                let code = format!("{when} ? {} :", self.value(is_address, &then.otherwise.expr));
                self.text.remarked(depth, &code, &then.otherwise.remark);
            } else {
                self.text.line(depth, &format!("{when} ? ("));
                self.choice(depth + 1, then, is_address, "");
                self.text.line(depth, ") :");
            }
        }
        let last = self.value(is_address, &choice.otherwise.expr) + end;
        self.text.remarked(depth, &last, &choice.otherwise.remark);
    }

    fn table(&mut self, target: NetId, selector: &Expr, table: &Lookup) {
        let Net { name: target, holds_address, .. } = &self.module[target];
        let by_address = self.module.holds_address(selector);
        let style = if table.is_constant() { CASE_IN_LOGIC } else { "" };
        self.text.line(1, "always @* begin");
        self.text.line(2, &format!("{style}case ({})", self.expr(selector)));
        for (key, value) in &table.rows {
            let key = self.value(by_address, &Expr::number(*key, table.key_width));
            let code = format!("{key}: {target} = {};", self.value(*holds_address, &value.expr));
            self.text.remarked(3, &code, &value.remark);
        }
        self.text.line(3, &format!("default: {target} = {};", self.expr(&table.otherwise)));
        self.text.line(2, "endcase");
        self.text.line(1, "end");
    }

    /// Linters leave alone a net with `unused` in its name, and whatever it reads.
    fn unread(&mut self) {
        let unread = self.module.unread();
        if unread.is_empty() {
            return;
        }
        self.text.heading("Nothing depends on these.");
        for group in unread.chunks(FAN_IN) {
            let any_of = |bits: &Expr| match bits {
                Expr::Net(net) if self.module[*net].words().is_some() => self.expr(bits) + "[0]",
                _ => self.expr(bits),
            };
            let list: Vec<String> = group.iter().map(any_of).collect();
            let name = self.names.fresh("unused");
            let code = format!("wire {name} = &{{1'b0, {}}};", list.join(", "));
            self.text.line(1, &code);
        }
    }
}

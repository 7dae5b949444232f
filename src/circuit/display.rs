//! A module as plain text, one net or item a line, for internal errors and for debugging.

use std::fmt;

use super::expr::{Expr, NetId, Operation};
use super::module::{Item, Module};

impl fmt::Display for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "module {}", self.name)?;
        for net in &self.nets {
            let width = net.width.map(|width| format!("[{width}]")).unwrap_or_default();
            let initial = net.initial_value().map(|it| format!(" = {}", self.show_expr(&it)));
            writeln!(f, "  {:?} {}{width}{}", net.kind, net.name, initial.unwrap_or_default())?;
        }
        self.items().iter().try_for_each(|item| writeln!(f, "  {}", self.show(item)))
    }
}

impl Module {
    /// Shows any item, also one that is not well formed.
    pub(super) fn show(&self, item: &Item) -> String {
        let kind = match item {
            Item::Heading(text) | Item::Aside(text, _) => return format!("// {text}"),
            Item::Assign(..) => "mux",
            Item::Boundary { .. } => "boundary",
            Item::Known { .. } => "known",
            Item::Case { .. } => "case",
            Item::BlockRom { .. } => "rom",
            Item::Registers(_) => "registers",
            Item::Process(_) => "process",
        };
        let mut operands = Vec::new();
        item.for_each_operand(&mut |operand| operands.push(self.show_expr(operand)));
        format!("{} = {kind}({})", self.show_list(&item.targets()), operands.join(", "))
    }

    fn show_expr(&self, expr: &Expr) -> String {
        let name = |net: &NetId| &self[*net].name;
        match expr {
            Expr::Level(level) => u8::from(*level).to_string(),
            Expr::Constant(constant) => format!("{}'ones{:?}", constant.width, constant.ones),
            Expr::Any(width) => format!("{width}'x"),
            Expr::Net(net) => name(net).clone(),
            Expr::Bit(net, bit) => format!("{}[{bit}]", name(net)),
            Expr::Slice(net, bits) => format!("{}[{bits:?}]", name(net)),
            Expr::Increment(net) => format!("{} + 1", name(net)),
            Expr::Not(inner) => format!("!{}", self.show_expr(inner)),
            Expr::Gate(gate, operands) => format!("{gate:?}({})", self.show_list(operands)),
            Expr::Operation(_, operation) => {
                let kind = match &**operation {
                    Operation::Number(number) => return number.to_string(),
                    Operation::Concat(_) => "Concat".into(),
                    Operation::Extend { .. } => "Extend".into(),
                    Operation::Negate(_) => "Negate".into(),
                    Operation::Arithmetic(operator, ..) => format!("{operator:?}"),
                    Operation::Shift(shift, ..) => format!("{shift:?}"),
                    Operation::Compare { relation, .. } => format!("{relation:?}"),
                    Operation::Index(array, _) => name(array).clone(),
                };
                format!("{kind}({})", self.show_list(operation.operands()))
            }
        }
    }

    fn show_list<'a>(&self, list: impl IntoIterator<Item = &'a Expr>) -> String {
        list.into_iter().map(|it| self.show_expr(it)).collect::<Vec<_>>().join(", ")
    }
}

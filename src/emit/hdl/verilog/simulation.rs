//! The part of a Verilog module that synthesis skips: the signal that names the running vertex.

use super::Printer;
use crate::circuit::expr::Expr;
use crate::text::ascii;

/// A longer name is cut.
const LONGEST_NAME: usize = 64;

impl Printer<'_> {
    pub(super) fn simulation_only(&mut self) {
        let module = self.module;
        let Some(names) = &module.vertex_names else { return };
        let [_, (nets, items)] = module.sections();
        let signal = self.names.fresh("vertex");
        let length = names.all().map(|name| in_ascii(name).len()).max().unwrap_or(1);
        let assign = |name: &str| format!("{signal} = \"{}\";", in_ascii(name));

        self.text.blank();
        self.text.line(0, "`ifndef SYNTHESIS");
        self.text.comment(1, "For simulation only: the name of the running vertex, in ASCII.");
        self.lint(1, "off", &["UNUSED"]);
        let is_constant = names.addresses.is_none() && names.flags.is_empty();
        if is_constant {
            self.text.unbroken(1, &format!("wire [8*{length}-1:0] {}", assign(&names.otherwise)));
        } else {
            self.text.line(1, &format!("reg [8*{length}-1:0] {signal};"));
        }
        self.declare(&nets);
        self.lint(1, "on", &["UNUSED"]);
        for item in items {
            self.item(item);
        }
        if !is_constant {
            self.text.line(1, "always @* begin");
            self.text.unbroken(2, &assign(&names.otherwise));
            if let Some((address, rows)) = &names.addresses {
                self.text.line(2, &format!("case ({})", module[*address].name));
                for (key, name) in rows {
                    let key = self.value(true, &Expr::number(*key, self.addresses.width));
                    self.text.unbroken(3, &format!("{key}: {}", assign(name)));
                }
                self.text.line(3, "default: ;");
                self.text.line(2, "endcase");
            }
            for (flag, name) in &names.flags {
                self.text.unbroken(2, &format!("if ({}) {}", self.expr(flag), assign(name)));
            }
            self.text.line(1, "end");
        }
        self.power_up(items, &nets);
        self.text.line(0, "`endif");
    }
}

/// What can stand between quotes.
fn in_ascii(name: &str) -> String {
    let is_safe = |letter: char| matches!(letter, ' '..='~') && !"\"\\`".contains(letter);
    let letters = ascii::spell(name);
    letters.chars().map(|it| if is_safe(it) { it } else { '_' }).take(LONGEST_NAME).collect()
}

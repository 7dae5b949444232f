//! The part of a VHDL architecture that is for simulation only: the signal that names the running vertex.

use rustc_hash::FxHashMap;

use super::Printer;
use crate::circuit::expr::Expr;
use crate::circuit::vertex_names::stem;

pub struct VertexSignal<'a> {
    name: String,
    /// By the name of a vertex: the literal of the enumeration.
    literals: FxHashMap<&'a str, String>,
}

impl<'a> Printer<'a> {
    pub(super) fn declare_for_simulation(&mut self) -> Option<VertexSignal<'a>> {
        let module = self.module;
        let names = module.vertex_names.as_ref()?;
        let [signal, kind] = ["vertex", "vertex_type"].map(|name| self.names.fresh(name));
        let (mut literals, mut list) = (FxHashMap::default(), Vec::new());
        // A vertex called `idle` keeps its name, and `<idle>` yields.
        let is_added = |name: &&str| name.starts_with('<');
        for name in names.all().filter(|it| !is_added(it)).chain(names.all().filter(is_added)) {
            literals.entry(name).or_insert_with(|| {
                let prefix = if is_added(&name) { "is_" } else { "" };
                list.push(self.names.fresh(&format!("{prefix}{}", stem(name))));
                list[list.len() - 1].clone()
            });
        }
        self.text.heading("For simulation only. Nothing reads these, so synthesis drops them.");
        self.text.line(1, &format!("type {kind} is ({});", list.join(", ")));
        self.text.line(1, &format!("signal {signal} : {kind};"));
        self.declare(&module.sections()[1].0);
        Some(VertexSignal { name: signal, literals })
    }

    pub(super) fn simulation_only(&mut self, signal: &VertexSignal<'_>) {
        let module = self.module;
        let Some(names) = &module.vertex_names else { return };
        let assign = |name: &str| format!("{} <= {};", signal.name, signal.literals[name]);
        self.text.heading("For simulation only: the running vertex.");
        for item in module.sections()[1].1 {
            self.item(item);
        }
        let mut sensitivity: Vec<_> = names.addresses.iter().map(|it| self.name(it.0)).collect();
        for (flag, _) in &names.flags {
            flag.reads(&mut |net, _| sensitivity.push(self.name(net)));
        }
        let sensitivity = sensitivity.join(", ");
        if sensitivity.is_empty() {
            return self.text.line(1, &assign(&names.otherwise));
        }
        self.text.line(1, &format!("process ({sensitivity})"));
        self.text.line(1, "begin");
        if let Some((address, rows)) = &names.addresses {
            self.text.line(2, &format!("case {} is", module[*address].name));
            for (key, name) in rows {
                let key = self.value(true, &Expr::number(*key, self.addresses.width));
                self.text.line(3, &format!("when {key} => {}", assign(name)));
            }
            self.text.line(3, &format!("when others => {}", assign(&names.otherwise)));
            self.text.line(2, "end case;");
        } else {
            self.text.line(2, &assign(&names.otherwise));
        }
        for (flag, name) in &names.flags {
            self.text.line(2, &format!("if {} then {} end if;", self.holds(flag), assign(name)));
        }
        self.text.line(1, "end process;");
    }
}

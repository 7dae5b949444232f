//! Priority logic for outputs and register updates. A vertex and the arms on a path may all write the
//! same bit, and the last write on the path wins.

use std::collections::BTreeMap;

use super::drive::OutputDrive;
use super::expr::Expr;
use super::module::Module;
use super::shell::Shell;
use crate::graph::{Change, Effects, Level, Outputs, RegisterId, Update};

/// After so many layers that clear a bit, its gates get a wire, so that none nests deeply.
const DEEPEST: usize = 3;

/// A higher layer overrides a lower. In one layer, no two entries for one bit or register are
/// active together.
pub struct Overrides<'a> {
    shell: &'a Shell<'a>,
    /// By microoperation bit.
    outputs: Vec<Vec<Write<Expr>>>,
    updates: BTreeMap<RegisterId, Vec<Write<Change>>>,
}

struct Write<T> {
    layer: usize,
    when: Expr,
    to: T,
}

impl<'a> Overrides<'a> {
    pub fn new(shell: &'a Shell<'a>) -> Self {
        let outputs = shell.graph.microop_range().map(|_| Vec::new()).collect();
        Self { shell, outputs, updates: BTreeMap::new() }
    }

    pub fn set(&mut self, layer: usize, when: &Expr, outputs: &Outputs) {
        for (bit, level) in outputs.iter() {
            let to = match level {
                Level::Any => continue,
                Level::Follows(literal) => self.shell.literal(literal),
                fixed => Expr::Level(fixed == Level::One),
            };
            self.outputs[bit as usize].push(Write { layer, when: when.clone(), to });
        }
    }

    pub fn add(&mut self, layer: usize, when: &Expr, effects: &Effects) {
        self.set(layer, when, &effects.outputs);
        for update in &effects.updates {
            let write = Write { layer, when: when.clone(), to: update.change };
            self.updates.entry(update.register).or_default().push(write);
        }
    }

    /// `default` gives a bit's value, and whether it is set, where nothing overrides it.
    pub fn outputs(
        &mut self,
        module: &mut Module,
        default: impl Fn(u32) -> (Expr, Expr),
    ) -> Vec<OutputDrive> {
        let graph = self.shell.graph;
        let output = |(writes, bit): (&mut Vec<Write<Expr>>, u32)| {
            let (value, sets) = default(bit);
            let sets = if graph.port_of(bit).held {
                Expr::any([sets].into_iter().chain(writes.iter().map(|it| it.when.clone())))
            } else {
                Expr::Level(true)
            };
            writes.sort_by_key(|write| write.layer);
            OutputDrive::Set { value: layered(module, value, writes), sets }
        };
        self.outputs.iter_mut().zip(0..).map(output).collect()
    }

    pub fn updates(self, module: &mut Module) -> Vec<(Update, Expr)> {
        let mut updates = Vec::new();
        for (register, mut writes) in self.updates {
            writes.sort_by_key(|write| write.layer);
            let mut changes = BTreeMap::<Option<u64>, Vec<Expr>>::new();
            // Each layer counts unless a higher one is active.
            let mut higher = Expr::Level(false);
            let mut layers = writes.chunk_by(|a, b| a.layer == b.layer).rev().peekable();
            while let Some(layer) = layers.next() {
                for Write { when, to, .. } in layer {
                    let loaded = if let Change::Load(value) = to { Some(*value) } else { None };
                    let wins = Expr::all([when.clone(), !higher.clone()]);
                    changes.entry(loaded).or_default().push(wins);
                }
                if layers.peek().is_some() {
                    let active = layer.iter().map(|write| write.when.clone());
                    higher = module.named("updated_later", Expr::any(active.chain([higher])));
                }
            }
            for (loaded, whens) in changes {
                let change = loaded.map_or(Change::Increment, Change::Load);
                updates.push((Update { register, change }, Expr::any(whens)));
            }
        }
        updates
    }
}

/// `value`, overridden by `writes`, which are sorted by layer.
fn layered(module: &mut Module, mut value: Expr, writes: &[Write<Expr>]) -> Expr {
    let mut depth = 0;
    for layer in writes.chunk_by(|a, b| a.layer == b.layer) {
        let [zeros, ones] = [false, true].map(|level| {
            Expr::any(
                layer
                    .iter()
                    .map(|it| Expr::all([it.when.clone(), it.to.clone().with_polarity(level)])),
            )
        });
        if value == Expr::Level(true) {
            value = !zeros;
            continue;
        }
        depth += usize::from(zeros != Expr::Level(false));
        if depth > DEEPEST {
            (value, depth) = (module.named("so_far", value), 0);
        }
        value = Expr::any([Expr::all([value, !zeros]), ones]);
    }
    value
}

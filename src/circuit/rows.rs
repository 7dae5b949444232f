//! The effects of the rows of the transition table (outputs, register updates and stopping the unit),
//! and the rows of `whenever`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::addressing::{exit_name, jump_address};
use super::expr::{Expr, NetId};
use super::module::Module;
use super::overrides::Overrides;
use super::shell::Shell;
use super::vertex_names::{arc_name, effect_suffix};
use crate::analysis::Design;
use crate::graph::{Effects, Target};
use crate::logic::Interval;
use crate::synth::{Destination, Jump, Source};

/// Expanding each code against all others takes quadratic time.
const MOST_SOURCES_TO_EXPAND: usize = 512;

/// No two rows are taken together, so all lie in one layer over the word.
const LAYER: usize = 0;

pub struct RowEffects<'a> {
    shell: &'a Shell<'a>,
    design: &'a Design<'a>,
    pub overrides: Overrides<'a>,
    /// When a row is taken that stops the unit.
    pub ends: Vec<Expr>,
}

pub struct Interruption {
    /// A `whenever` replaces the way out.
    pub when: Expr,
    /// Where it leads, in a unit that has an address.
    pub address: Option<NetId>,
}

impl<'a> RowEffects<'a> {
    pub fn new(shell: &'a Shell<'a>, design: &'a Design<'a>) -> Self {
        Self { shell, design, overrides: Overrides::new(shell), ends: Vec::new() }
    }

    pub fn whenever(&mut self, module: &mut Module, busy: &Expr) -> Interruption {
        let (design, shell) = (self.design, self.shell);
        let (unit, whenever) = (&design.unit, &design.unit.whenever);
        if whenever.when.is_empty() {
            return Interruption { when: Expr::Level(false), address: None };
        }
        module.heading("Whenever: these replace any way out.");
        let holds =
            Expr::any(whenever.when.iter().map(|cube| module.share_prefix(shell.test(cube))));
        let when = module.wire("interrupted", None, Expr::all([busy.clone(), holds])).into();
        let mut address = None;
        if unit.layout.address_width > 0 && !whenever.jumps.is_empty() {
            address = Some(jump_address(module, shell, design, "whenever_jump", &whenever.jumps));
        }
        self.take(module, "whenever", busy, &whenever.jumps);
        Interruption { when, address }
    }

    /// `jumps` is 1 when the addressing logic decides, and `code` is what it reads.
    pub fn transitions(&mut self, module: &mut Module, jumps: Expr, code: &[Expr]) {
        let unit = &self.design.unit;
        let sources: Vec<&Source> = unit.sources.iter().filter(|it| !it.jumps.is_empty()).collect();
        let mut by_rows = BTreeMap::<u32, Vec<&Source>>::new();
        for source in &sources {
            by_rows.entry(source.jumps.start).or_default().push(source);
        }
        by_rows.retain(|_, alike| unit.jumps_of(alike[0]).iter().any(has_effect));
        if by_rows.is_empty() {
            return;
        }
        module.heading("The ways out that set an output, change a register or stop the unit.");
        let jumps = module.named("leaves", jumps);
        for alike in by_rows.values() {
            let test = |source: &&Source| {
                let codes = expand(source, &sources);
                let bit = |(bit, net): (usize, &Expr)| {
                    Some(net.clone().with_polarity(codes.bit(bit as u32)?))
                };
                Expr::all(code.iter().enumerate().rev().filter_map(bit))
            };
            let name = exit_name(self.design, alike[0].subject);
            let leaves = Expr::all([jumps.clone(), Expr::any(alike.iter().map(test))]);
            let leaves = module.named(&format!("leaves_{name}"), leaves);
            self.take(module, &name, &leaves, unit.jumps_of(alike[0]));
        }
    }

    /// Adds the effects of the rows, which are read while `reached` is 1. Equal ones share a wire.
    fn take(&mut self, module: &mut Module, from: &str, reached: &Expr, jumps: &[Jump]) {
        let mut places = FxHashMap::<(&Effects, bool), usize>::default();
        let mut groups: Vec<(&Jump, Vec<Expr>, bool)> = Vec::new();
        for jump in jumps.iter().filter(|jump| has_effect(jump)) {
            let key = (&jump.effects, jump.to == Destination::End);
            let place = *places.entry(key).or_insert(groups.len());
            if place == groups.len() {
                groups.push((jump, Vec::new(), true));
            }
            let (first, tests, have_one_destination) = &mut groups[place];
            tests.push(module.share_prefix(self.shell.test(&jump.when)));
            *have_one_destination &= first.to == jump.to;
        }
        let (graph, has_several) = (self.design.graph, groups.len() > 1);
        for (jump, tests, have_one_destination) in groups {
            let to = jump.to.vertex().map_or(Target::End, Target::Vertex);
            let mut name = format!("leaves_{from}");
            if have_one_destination {
                name = arc_name(graph, from, to);
            }
            if has_several || !have_one_destination {
                name += &effect_suffix(graph, &jump.effects);
            }
            let taken = module.named(&name, Expr::all([reached.clone(), Expr::any(tests)]));
            self.overrides.add(LAYER, &taken, &jump.effects);
            if jump.to == Destination::End {
                self.ends.push(taken);
            }
        }
    }
}

fn has_effect(jump: &Jump) -> bool {
    !jump.effects.is_empty() || jump.to == Destination::End
}

/// Espresso's EXPAND on the code of a source: drops each bit that is not needed to tell it from the
/// sources that have other rows.
fn expand(source: &Source, all: &[&Source]) -> Interval {
    let mut codes = source.code;
    if all.len() > MOST_SOURCES_TO_EXPAND {
        return codes;
    }
    for bit in (0..u64::BITS).filter(|&bit| source.code.bit(bit).is_some()) {
        let wider = codes.freeing(1 << bit);
        let intersects =
            |other: Interval| (wider.value ^ other.value) & wider.mask & other.mask == 0;
        if !all.iter().any(|other| other.jumps != source.jumps && intersects(other.code)) {
            codes = wider;
        }
    }
    codes
}

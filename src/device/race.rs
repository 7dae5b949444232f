//! Shares the effort of `--target` among the groups of state tables, by successive halving with
//! restarts.
//!
//! Each round synthesises every group that is left, and measures the whole netlist with its shell.
//! The best quarter goes on, and so gets more steps in the next round.

use fastrand::Rng;

use super::Observer;
use super::area::measure;
use super::cores::{ShellInterface, UnitBuild, WordReset, lut_core, ram_core};
use super::fsm::{LutSearch, ample_steps, block_ram};
use super::stg::Stg;
use super::table_groups::{TableGroup, table_groups};
use super::targets::FpgaRequest;
use crate::graph::Graph;

/// One step of `--effort` is so many steps of `fsm`, which makes about a million of them a second.
const FSM_STEPS: u64 = 500;
const MOST_DEFAULT_EFFORT: u64 = 4_000_000;
/// Beyond the first few groups, one more is tried for so much effort.
const EFFORT_PER_GROUP: u64 = 50_000;
const LEAST_GROUPS: usize = 3;
const MOST_RAM_GROUPS: usize = 4;
/// With less effort than this there is only one round.
const LEAST_EFFORT_FOR_ROUNDS: u64 = 100_000;

/// The best unit of each group in each round; none if the tables are too large. A unit in block
/// RAM must take fewer LUTs than `luts_to_beat`.
pub fn race(
    graph: &Graph,
    stg: &Stg,
    request: FpgaRequest,
    luts_to_beat: usize,
    progress: &mut Observer<'_>,
) -> Vec<UnitBuild> {
    let fabric = &request.fpga.fabric;
    let affordable =
        request.effort.unwrap_or(MOST_DEFAULT_EFFORT).min(MOST_DEFAULT_EFFORT) / EFFORT_PER_GROUP;
    let most = if request.block_ram { MOST_RAM_GROUPS } else { LEAST_GROUPS + affordable as usize };
    let mut groups = table_groups(graph, stg, fabric.powers_up_high, request.block_ram, most);
    let ample = groups.iter().filter_map(|group| group.machines.iter().map(ample_steps).min());
    let total = request.effort.unwrap_or((ample.sum::<u64>() / FSM_STEPS).min(MOST_DEFAULT_EFFORT));
    let mut done = 0;
    let mut progress = |steps| {
        done += steps;
        progress((done / FSM_STEPS).min(total), total)
    };
    let is_raced = groups.len() > 2 && total >= LEAST_EFFORT_FOR_ROUNDS && !request.block_ram;
    let rounds = if is_raced { 3 } else { 1 };
    let mut builds = Vec::new();
    for round in 1..=rounds {
        let steps =
            total.saturating_mul(FSM_STEPS).min(1 << 48) / rounds / groups.len().max(1) as u64;
        let mut ranked = Vec::new();
        for group in groups {
            if !builds.is_empty() && progress(0).is_break() {
                return builds;
            }
            let mut search =
                LutSearch::new(fabric, !graph.interface.async_reset, steps, &mut progress);
            search.rng = Rng::with_seed(round);
            let found = if request.block_ram {
                in_ram(graph, &group, search, luts_to_beat)
            } else {
                in_luts(graph, &group, search)
            };
            let best =
                found.iter().map(|it| measure(&it.netlist.module, fabric).rank(fabric)).min();
            ranked.extend(best.map(|rank| (rank, group)));
            builds.extend(found);
        }
        ranked.sort_by_key(|it| it.0);
        ranked.truncate((ranked.len() / 4).max(2));
        groups = ranked.into_iter().map(|it| it.1).collect();
    }
    builds
}

fn interface<'a>(graph: &'a Graph, group: &'a TableGroup, variant: usize) -> ShellInterface<'a> {
    ShellInterface {
        graph,
        stg: &group.stg,
        machine: &group.machines[variant],
        roles: &group.roles[variant],
    }
}

fn in_luts(graph: &Graph, group: &TableGroup, mut search: LutSearch<'_>) -> Vec<UnitBuild> {
    let counts = graph.operators().any(|(_, operator)| operator.cycles > 1);
    search.counts_cells_first = counts || !graph.registers.is_empty();
    let is_inverted = graph.interface.async_reset && graph.interface.reset.active_low;
    search.luts_per_flip_flop = usize::from(is_inverted && search.fabric.inverts_each_reset);
    let best = search.smallest(&group.machines);
    best.iter()
        .map(|it| lut_core(&interface(graph, group, it.variant), it, search.fabric))
        .collect()
}

fn in_ram(
    graph: &Graph,
    group: &TableGroup,
    mut search: LutSearch<'_>,
    luts_to_beat: usize,
) -> Vec<UnitBuild> {
    let pins = graph.condition_bits.iter().take_while(|&&id| graph[id].meaning.is_none()).count();
    let reset = WordReset::new(graph, search.fabric);
    let pins = (reset == WordReset::Address).then_some(pins);
    search.steps /= group.machines.len() as u64;
    let mut builds = Vec::new();
    for (variant, machine) in group.machines.iter().enumerate().rev() {
        let image = block_ram::smallest(machine, pins, luts_to_beat, &mut search);
        builds.extend(image.map(|it| ram_core(&interface(graph, group, variant), &it, reset)));
    }
    builds
}

//! Sequential equivalence of two whole modules, on their bits.
//!
//! The miter starts with all registers and memories of the same name merged (see
//! `encode::builder`), which leaves little to prove of a rewrite that keeps them. A run in which a
//! merged pair would part is no difference yet: that pair is separated, and the search begins again.

use rustc_hash::FxHashSet;

use super::bit_level;
use super::counterexample::Counterexample;
use super::encode::{CircuitBuilder, StateKey, UnitCircuit, UnitRequest};
use super::model::SymbolicModel;
use super::port_map::{PortMap, PortView};
use super::replay::Replay;
use crate::datapath::Driver;
use crate::graph::{Graph, PortSignal};
use crate::logic::{AigLiteral, Budget, Exhausted};

/// The attempt with the merged registers free gets the steps that are left, divided by this.
const LOCALISED_SHARE: usize = 3;

/// Whether some state outlasts a reset. Otherwise a reset leads only to where all runs begin.
pub fn outlasts_reset(graph: &Graph) -> bool {
    let is_kept = |driver: &Driver| matches!(driver, Driver::Register { resets: false, .. });
    let datapath = &graph.datapath;
    graph.interface.has_reset
        && (!datapath.memories.is_empty() || datapath.signals.iter().any(|it| is_kept(&it.driver)))
}

/// With `from_reset`, the run may raise `start` and reset. Otherwise it begins at the first vertex.
pub fn search(
    models: [&SymbolicModel<'_>; 2],
    ports: &PortMap,
    from_reset: bool,
    budget: &mut Budget,
) -> Result<Option<Counterexample>, Exhausted> {
    let mut apart = FxHashSet::default();
    loop {
        let localised =
            |it: &mut Budget| is_equal_when_localised(models, ports, (from_reset, &apart), it);
        if budget.with_share(budget.left() / LOCALISED_SHARE, localised) == Ok(true) {
            return Ok(None);
        }
        let mut builder = CircuitBuilder::new(Some(apart.clone()));
        let (units, bad) = miter(&mut builder, models, ports, from_reset, budget)?;
        let obligations = std::mem::take(&mut builder.obligations);
        let circuit = builder.finish(!units[0].reaches_never, bad);
        let Some(witness) = bit_level::check(&circuit, true, budget, &|| false)? else {
            return Ok(None);
        };
        let (mut replay, mut progress) = (Replay::new(&models, from_reset), Ok(()));
        let mut parted = Vec::new();
        circuit.simulate(&witness, |nodes| {
            let inputs = units.each_ref().map(|unit| unit.inputs(nodes));
            progress = progress.and_then(|()| replay.extend(&inputs, 1));
            parted = obligations
                .iter()
                .filter(|it| it.1.value_in(nodes))
                .map(|it| it.0.clone())
                .collect();
        });
        if let Some(run) = first_difference(models, ports, replay.finish()) {
            let is_shortest = witness.is_shortest && run.cycles == witness.cycles.len() as u64;
            return Ok(Some(Counterexample { is_shortest, ..run }));
        }
        if parted.is_empty() {
            // The run needs a word that an abstract memory does not really hold.
            let memories = models.iter().flat_map(|model| &model.graph.datapath.memories);
            parted =
                memories.map(|it| StateKey::Memory(it.name.clone(), it.words, it.width)).collect();
        }
        let before = apart.len();
        apart.extend(parted);
        if apart.len() == before {
            return Err(Exhausted);
        }
    }
}

/// Most rewrites are right whatever the merged registers hold, and whatever a multiplier computes.
/// Making those free inputs (localisation) leaves no count and no product to reason about.
fn is_equal_when_localised(
    models: [&SymbolicModel<'_>; 2],
    ports: &PortMap,
    (from_reset, apart): (bool, &FxHashSet<StateKey>),
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    let mut builder = CircuitBuilder::new(Some(apart.clone()));
    builder.has_abstract_products = true;
    let (units, bad) = miter(&mut builder, models, ports, from_reset, budget)?;
    let merged = std::mem::take(&mut builder.merged_latches);
    let mut circuit = builder.finish(!units[0].reaches_never, bad);
    circuit.latches.retain(|latch| !merged.contains(&latch.output.node()));
    Ok(bit_level::check(&circuit, false, budget, &|| false)?.is_none())
}

/// A replayed run up to the first cycle in which the units differ.
fn first_difference(
    models: [&SymbolicModel<'_>; 2],
    ports: &PortMap,
    mut run: Counterexample,
) -> Option<Counterexample> {
    let differs = |&cycle: &u64| {
        let units = &run.at(cycle).units;
        let [ours, theirs] = [0, 1].map(|unit| models[unit].status_ports(units[unit].position));
        let graphs = models.map(|model| model.graph);
        ours != theirs || units[1].reaches_never || !ports.differing(graphs, units).is_empty()
    };
    let cycle = run.segments.iter().map(|segment| segment.first).find(differs)?;
    run.truncate(cycle);
    Some(run)
}

/// Builds both units on the same inputs, and the literal that is true where their ports differ or
/// an obligation fails.
fn miter(
    builder: &mut CircuitBuilder,
    models: [&SymbolicModel<'_>; 2],
    ports: &PortMap,
    from_reset: bool,
    budget: &mut Budget,
) -> Result<([UnitCircuit; 2], AigLiteral), Exhausted> {
    let interface = &models[0].graph.interface;
    if from_reset && !interface.autostart {
        builder.controls.start = builder.primary_input();
    }
    if from_reset && models.iter().any(|model| outlasts_reset(model.graph)) {
        builder.controls.reset = builder.primary_input();
        builder.controls.is_async = interface.async_reset;
        if interface.enable.is_some() {
            builder.controls.enable = !builder.primary_input();
        }
    }
    let [first, second] = [0, 1].map(|unit| {
        let model = models[unit];
        let mut request =
            UnitRequest::new(if from_reset { model.after_reset() } else { model.first() });
        for pair in &ports.outputs {
            match pair[unit] {
                PortSignal::Control(id) => request.microops.extend(model.graph[id].bits.clone()),
                PortSignal::Data(id) => request.signals.push(id),
            }
        }
        UnitCircuit::new(builder, model, &request, budget)
    });
    let (units, aig) = ([first?, second?], &mut builder.aig);
    let mut differences =
        vec![units[1].reaches_never, aig.xor(units[0].is_stall, units[1].is_stall)];
    if !interface.autostart {
        differences.push(aig.xor(units[0].is_idle, units[1].is_idle));
    }
    for pair in &ports.outputs {
        // The level of each pin, and whether it is `*`.
        let [ours, theirs] = [0, 1].map(|unit| -> Vec<(AigLiteral, AigLiteral)> {
            let (graph, circuit) = (models[unit].graph, &units[unit]);
            let level = |value: AigLiteral| {
                value.with_polarity(!PortView::of(graph, pair[unit]).active_low)
            };
            match pair[unit] {
                PortSignal::Control(id) => {
                    let bits = graph[id].bits.clone().map(|bit| circuit.microops[&bit].0);
                    bits.map(|bit| (level(bit.value), bit.is_star)).collect()
                }
                PortSignal::Data(id) => circuit.signals[id.index()]
                    .iter()
                    .map(|&bit| (level(bit), AigLiteral::FALSE))
                    .collect(),
            }
        });
        for ((wanted, is_free), (found, is_unknown)) in ours.into_iter().zip(theirs) {
            let differs = aig.xor(wanted, found);
            let is_wrong = aig.or(differs, is_unknown);
            differences.push(aig.and(!is_free, is_wrong));
        }
    }
    differences.extend(builder.obligations.iter().map(|(_, fails)| fails));
    Ok((units, aig.or_all(differences)))
}

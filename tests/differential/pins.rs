//! The interpreter as its pins show it: the clock, resets, stored outputs and stalls.

use fastrand::Rng;

use crate::data::DataCycle;
use crate::program::{Action, Levels, Met, Name, OUTPUTS, Program};
use crate::walk::{Effects, Place, Walk, digits};

/// Between pin levels and asserted values, either way.
fn inverted(program: &Program, name: Name, digits: &str) -> String {
    let is_inverted = program.active_low.contains(&name) || (name == "clk" && program.falling);
    let digit = |it| match it {
        '0' if is_inverted => '1',
        '1' if is_inverted => '0',
        other => other,
    };
    digits.chars().map(digit).collect()
}

pub fn at_the_pins(program: &Program, ports: &[(Name, usize)], levels: &Levels) -> String {
    ports.iter().map(|&(name, _)| inverted(program, name, &levels[name])).collect()
}

/// A wide input is often small, or at an end of its range, where carries and signs show.
pub fn input(rng: &mut Rng, width: usize) -> String {
    if width < 4 {
        return digits(rng.u64(..1_u64 << width), width);
    }
    let (kind, fill) = (rng.u8(..6), rng.bool());
    let bit = |at: usize| match kind {
        0 => fill,
        1 => fill == (at == 0),
        2 if at + 3 < width => fill,
        _ => rng.bool(),
    };
    (0..width).map(bit).map(|is_one| if is_one { '1' } else { '0' }).collect()
}

/// The inputs from moment to moment. They change in both halves of a cycle, and never at an edge.
pub fn stimulus(program: &Program, seed: u64, cycles: usize) -> Vec<Levels> {
    let mut rng = Rng::with_seed(seed);
    let mut draw = |clock: &str, resets_in_1000: u64| -> Levels {
        let mut level = |name, width: usize| match name {
            "clk" => clock.into(),
            "rst" => digits((rng.u64(..1000) < resets_in_1000).into(), 1),
            "start" => digits((rng.u64(..40) == 0).into(), 1),
            "ce" => digits((rng.u64(..5) != 0).into(), 1),
            _ => input(&mut rng, width),
        };
        program.inputs().into_iter().map(|(name, width)| (name, level(name, width))).collect()
    };
    let with = |levels: &Levels, name, level: &str| {
        let mut levels = levels.clone();
        levels.insert(name, level.into());
        levels
    };
    let mut moments = Vec::new();
    for cycle in 0..cycles {
        // No reset comes first, since the unit powers up as if there had been one.
        let mut before = draw("0", if cycle == 0 { 0 } else { 10 });
        if cycle == 1 && !program.autostart {
            before = with(&before, "start", "1");
        }
        let after = draw("1", 8);
        moments.extend([
            before.clone(),
            with(&before, "clk", "1"),
            after.clone(),
            with(&after, "clk", "0"),
        ]);
    }
    moments
}

pub struct Unit<'a> {
    program: &'a Program,
    met: &'a Met,
    walk: Walk<'a>,
    /// The vertex that the last edge ended, which a stall may still follow.
    ended: Option<Walk<'a>>,
    is_stalled: bool,
    defaults: Levels,
    /// Each output's value in the last cycle, and what the registers and memories hold.
    last: Levels,
    clock: bool,
}

impl<'a> Unit<'a> {
    pub fn new(program: &'a Program, met: &'a Met) -> Self {
        let walk =
            if program.autostart { Walk::started(program, met) } else { Walk::idle(program, met) };
        let mut written = Effects::default();
        for default in &program.defaults {
            walk.apply_set(default, 0, &Levels::new(), &mut written);
        }
        let mut defaults: Levels = OUTPUTS.map(|(name, width)| (name, digits(0, width))).into();
        defaults.extend(written.set);
        let mut last = program.data.initial();
        last.extend(defaults.iter().map(|(&name, it)| (name, it.replace('*', "0"))));
        Unit { program, met, walk, ended: None, is_stalled: false, defaults, last, clock: false }
    }

    /// The ports in each cycle of a run that nothing disturbs, up to any `never`.
    pub fn plain_run(program: &'a Program, met: &'a Met, inputs: &[Levels]) -> Vec<Levels> {
        let mut unit = Unit { walk: Walk::started(program, met), ..Unit::new(program, met) };
        let cycle = |inputs| {
            let ports = unit.ports(inputs);
            (unit.walk, unit.last, _) = unit.cycle(inputs);
            Some(ports).filter(|_| unit.walk.place != Place::Lost)
        };
        inputs.iter().map_while(cycle).collect()
    }

    /// What the data path reads and does now, to explain a difference.
    pub fn story(&self, inputs: &Levels) -> String {
        let (_, _, (seen, effects)) = self.cycle(inputs);
        let actions: String = effects.data.iter().map(|it| format!("  {it}\n")).collect();
        format!("{seen:?}\n{actions}")
    }

    /// The outputs once the inputs are as given. Only where a stall falls is the structure's choice.
    pub fn react(&mut self, inputs: &Levels, shows_stall: bool) -> Levels {
        let is_on = |name| inputs.get(name).map(|it| it == "1");
        let (clock, resets) = (inputs["clk"] == "1", is_on("rst") == Some(true));
        let is_edge = clock && !self.clock;
        let is_running = !matches!(self.walk.place, Place::Idle | Place::Lost);
        if resets && (is_edge || self.program.async_reset) {
            let form = if self.program.async_reset { "async reset" } else { "reset" };
            self.walk.meet(form, is_running);
            let mut kept = if is_edge && is_on("ce") != Some(false) {
                self.cycle(inputs).1
            } else {
                self.last.clone()
            };
            kept.retain(|name, _| self.program.data.survives_reset(name));
            self.walk
                .meet("transfer in a reset", kept.iter().any(|(name, it)| *it != self.last[name]));
            *self = Unit::new(self.program, self.met);
            self.last.extend(kept);
        } else if is_edge && is_on("ce") != Some(false) {
            let (next, values, _) = self.cycle(inputs);
            let may_stall =
                !self.is_stalled && matches!(self.walk.place, Place::Operator(0) | Place::Before);
            let ended = std::mem::replace(&mut self.walk, next);
            (self.ended, self.is_stalled, self.last) = (may_stall.then_some(ended), false, values);
            if is_on("start") == Some(true) && self.walk.place != Place::Lost {
                self.walk.meet("restart", is_running);
                (self.walk, self.ended) = (Walk::started(self.program, self.met), None);
            }
        } else {
            self.walk.meet("disabled edge", is_edge && is_running);
            self.walk.meet("reset between edges", resets && is_running);
        }
        self.clock = clock;
        if let Some(ended) = self.ended.take().filter(|_| shows_stall) {
            (self.walk, self.is_stalled) = (ended, true);
            self.walk.meet("stall", true);
        }
        self.ports(inputs)
    }

    /// Where an edge would lead now, what it would store, and what is read and done on the way.
    fn cycle(&self, inputs: &Levels) -> (Walk<'a>, Levels, (Levels, Effects)) {
        let (program, mut seen) = (self.program, inputs.clone());
        seen.extend(self.last.clone());
        let data = DataCycle { program, met: self.met, last: &self.last };
        let (early, late) = program.data.signals.split_at(program.data.first_late);
        let mut effects =
            if self.is_stalled { Effects::default() } else { self.walk.outputs(&seen) };
        data.settle(early, &effects.data, &mut seen);
        let mut next = self.walk.clone();
        next.leave(&seen, &mut effects);
        let mut always = Effects::default();
        for (guard, actions) in &program.data.always {
            for action in actions {
                if let Action::Set(set) = action
                    && guard.as_ref().is_none_or(|it| it.holds(program, &seen))
                {
                    self.walk.apply_set(set, 0, &seen, &mut always);
                }
            }
        }
        let mut set = always.set;
        set.append(&mut effects.set);
        for (name, _) in OUTPUTS {
            let is_held = self.program.held.contains(&name);
            let unset = if is_held { &self.last[name] } else { &self.defaults[name] };
            if !set.contains_key(name) {
                self.walk.meet(if is_held { "held" } else { "default" }, unset.contains('1'));
                let is_idle = self.walk.place == Place::Idle;
                set.insert(name, if is_idle { unset.replace('*', "0") } else { unset.clone() });
            }
            self.walk.meet("*", set[name].contains('*'));
            if !program.registered.contains(&name) {
                seen.insert(name, set[name].clone());
            }
        }
        data.settle(late, &effects.data, &mut seen);
        set.extend(data.clock(&effects.data, &seen));
        (next, set, (seen, effects))
    }

    fn ports(&self, inputs: &Levels) -> Levels {
        let (next, stored, (mut ports, _)) = self.cycle(inputs);
        for &name in &self.program.registered {
            let form = if self.program.held.contains(&name) {
                "held and registered"
            } else {
                "registered"
            };
            self.walk.meet(form, stored[name] != self.last[name]);
        }
        ports.insert("busy", digits((self.walk.place != Place::Idle).into(), 1));
        ports.insert("stall", digits(self.is_stalled.into(), 1));
        if next.place == Place::Lost {
            ports.values_mut().for_each(|it| *it = "*".repeat(it.len()));
        }
        ports
    }
}

//! The interpreter as its pins show it: the clock, resets, stored outputs and stalls.

use fastrand::Rng;

use crate::program::{Name, OUTPUTS, Program};
use crate::walk::{Levels, Met, Place, Walk, digits};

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

/// The inputs from moment to moment. They change in both halves of a cycle, and never at an edge.
pub fn stimulus(program: &Program, seed: u64, cycles: usize) -> Vec<Levels> {
    let mut rng = Rng::with_seed(seed);
    let mut draw = |clock: &str, resets_in_1000: u64| -> Levels {
        let mut level = |name, width: usize| match name {
            "clk" => clock.into(),
            "rst" => digits((rng.u64(..1000) < resets_in_1000).into(), 1),
            "start" => digits((rng.u64(..40) == 0).into(), 1),
            "ce" => digits((rng.u64(..5) != 0).into(), 1),
            _ => digits(rng.u64(..1_u64 << width), width),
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
    /// Each output's value in the last cycle.
    last: Levels,
    clock: bool,
}

impl<'a> Unit<'a> {
    pub fn new(program: &'a Program, met: &'a Met) -> Self {
        let walk =
            if program.autostart { Walk::started(program, met) } else { Walk::idle(program, met) };
        let mut written = Levels::new();
        walk.apply(&program.defaults, 0, &Levels::new(), &mut written);
        let mut defaults: Levels = OUTPUTS.map(|(name, width)| (name, digits(0, width))).into();
        defaults.extend(written);
        let last = defaults.iter().map(|(&name, it)| (name, it.replace('*', "0"))).collect();
        Unit { program, met, walk, ended: None, is_stalled: false, defaults, last, clock: false }
    }

    /// The outputs once the inputs are as given. Only where a stall falls is the structure's choice.
    pub fn react(&mut self, inputs: &Levels, shows_stall: bool) -> Levels {
        let is_on = |name| inputs.get(name).map(|it| it == "1");
        let (clock, resets) = (inputs["clk"] == "1", inputs["rst"] == "1");
        let is_edge = clock && !self.clock;
        let is_running = !matches!(self.walk.place, Place::Idle | Place::Lost);
        if resets && (is_edge || self.program.async_reset) {
            let form = if self.program.async_reset { "async reset" } else { "reset" };
            self.walk.meet(form, is_running);
            *self = Unit::new(self.program, self.met);
        } else if is_edge && is_on("ce") != Some(false) {
            let (next, values) = self.cycle(inputs);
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

    /// Where an edge would lead now, and the outputs before any register.
    fn cycle(&self, inputs: &Levels) -> (Walk<'a>, Levels) {
        let mut seen = inputs.clone();
        seen.extend(self.last.clone());
        let mut set = if self.is_stalled { Levels::new() } else { self.walk.outputs(&seen) };
        let mut next = self.walk.clone();
        next.leave(&seen, &mut set);
        for (name, _) in OUTPUTS {
            let is_held = self.program.held.contains(&name);
            let unset = if is_held { &self.last[name] } else { &self.defaults[name] };
            if !set.contains_key(name) {
                self.walk.meet(if is_held { "held" } else { "default" }, unset.contains('1'));
                let is_idle = self.walk.place == Place::Idle;
                set.insert(name, if is_idle { unset.replace('*', "0") } else { unset.clone() });
            }
            self.walk.meet("*", set[name].contains('*'));
        }
        (next, set)
    }

    fn ports(&self, inputs: &Levels) -> Levels {
        let (next, mut ports) = self.cycle(inputs);
        for &name in &self.program.registered {
            let form = if self.program.held.contains(&name) {
                "held and registered"
            } else {
                "registered"
            };
            self.walk.meet(form, ports[name] != self.last[name]);
            ports.insert(name, self.last[name].clone());
        }
        ports.insert("busy", digits((self.walk.place != Place::Idle).into(), 1));
        ports.insert("stall", digits(self.is_stalled.into(), 1));
        if next.place == Place::Lost {
            ports.values_mut().for_each(|it| *it = "*".repeat(it.len()));
        }
        ports
    }
}

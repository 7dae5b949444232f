//! The motions of the debugger (step in, over, out and back, and continue), and where each stops.

use rustc_hash::FxHashSet;

use super::breakpoints::{Breakpoint, Hit};
use super::program::Program;
use super::stack::{self, StackFrame};
use super::timeline::Timeline;
use crate::diagnostic::Span;
use crate::graph::AssertionKind;
use crate::sim::{AssertionEvent, Cycle, Feed};

/// A motion comes back after so many steps, so that the adapter never stops answering.
const MOST_STEPS: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    /// One cycle.
    Into,
    /// To the next vertex, past a count or a call.
    Over,
    /// Out of the innermost loop or call.
    Out,
    Continue,
}

/// Why a motion is over.
pub enum Halt {
    Entry,
    Step,
    Breakpoint(u64),
    /// The run cannot usefully go on, for this reason.
    Pause(String),
    /// Something is wrong in this cycle.
    Failure(String),
}

pub struct Debugger<'a> {
    pub program: &'a Program,
    pub run: Timeline<'a>,
    pub breakpoints: Vec<Breakpoint>,
    /// A call takes no time, so there is no cycle in which to stop at its line. Instead the call at
    /// this depth is shown in place of all that is inside it, until the user steps into it.
    unopened: Option<usize>,
    /// The conditional or arm whose breakpoint stopped the run.
    way_out: Option<Span>,
}

impl<'a> Debugger<'a> {
    pub fn new(program: &'a Program, feed: Feed<'a>) -> Self {
        let run = Timeline::new(&program.analysis.graph, program.unit.as_ref(), feed);
        Self { program, run, breakpoints: Vec::new(), unopened: None, way_out: None }
    }

    /// Stays in the first cycle, or runs on from it.
    pub fn start(&mut self, stays: bool) -> Halt {
        match self.reason_to_halt(None) {
            Some(Halt::Pause(_)) | None if stays => Halt::Entry,
            Some(halt) => halt,
            None => self.go(Motion::Continue),
        }
    }

    pub fn has_ended(&self) -> bool {
        let (now, feed) = (self.run.now(), &self.run.runner.feed);
        let may_start = feed.may_start() && feed.script().is_some_and(|it| it.cycles > now.number);
        now.state.control.vertex.is_none() && !may_start
    }

    pub fn go(&mut self, motion: Motion) -> Halt {
        let from = self.frames();
        let unopened = self.unopened.take();
        self.way_out = None;
        let depth = unopened.unwrap_or(from.len());
        if motion == Motion::Into && unopened.is_some() {
            self.unopened = first_call(&from, depth + 1);
            return Halt::Step;
        }
        let mut seen = FxHashSet::default();
        for _ in 0..MOST_STEPS.min(self.run.capacity() / 8) {
            if self.run.is_full() {
                return Halt::Pause(TOO_LONG.into());
            }
            let Some(before) = self.run.advance(if motion == Motion::Into { 1 } else { u64::MAX })
            else {
                return Halt::Failure(NEVER.into());
            };
            if let Some(halt) = self.reason_to_halt(Some(&before)) {
                return halt;
            }
            let frames = self.frames();
            let kept = stack::kept(&from, &frames);
            let has_left = self.run.now().state.control.elapsed == 0;
            let has_arrived = match motion {
                Motion::Into => return Halt::Step,
                Motion::Out if depth > 0 => kept < depth,
                Motion::Over | Motion::Out => has_left && kept <= depth,
                Motion::Continue => false,
            };
            if has_arrived {
                self.unopened = first_call(&frames, kept);
                return Halt::Step;
            }
            if self.run.runner.feed.is_constant_from(before.number) {
                seen.insert(before.state);
                if has_left && seen.contains(&self.run.now().state) {
                    return Halt::Pause(
                        "The unit repeats itself until a condition changes.".into(),
                    );
                }
            }
        }
        Halt::Pause("The run goes on without meeting a breakpoint.".into())
    }

    /// Goes back by one cycle, or to the last breakpoint that was passed.
    pub fn go_back(&mut self, to_breakpoint: bool) -> Halt {
        (self.unopened, self.way_out) = (None, None);
        while self.run.retreat(to_breakpoint) {
            if !to_breakpoint {
                return Halt::Step;
            }
            let before = self.run.before();
            let broken = self.run.broken().map(|event| self.halt_at(event));
            if let Some(halt) = broken.or_else(|| self.breakpoint(before.as_ref())) {
                return halt;
            }
        }
        Halt::Entry
    }

    /// Goes back or on to a cycle, past any breakpoints.
    pub fn go_to(&mut self, cycle: u64) -> Halt {
        (self.unopened, self.way_out) = (None, None);
        if cycle < self.run.now().number {
            self.run.rewind(cycle);
        }
        for _ in 0..MOST_STEPS {
            let Some(most @ 1..) = cycle.checked_sub(self.run.now().number) else {
                return Halt::Step;
            };
            if self.run.is_full() {
                return Halt::Pause(TOO_LONG.into());
            }
            if self.run.advance(most).is_none() {
                return Halt::Failure(NEVER.into());
            }
        }
        Halt::Pause(format!("Cycle {cycle} is further on."))
    }

    fn reason_to_halt(&mut self, before: Option<&Cycle>) -> Option<Halt> {
        let script = self.run.runner.feed.script_ending(self.run.now().number);
        if let Some(failure) = script.and_then(|script| script.failure.clone()) {
            return Some(Halt::Failure(failure));
        }
        if let Some(event) = self.run.broken() {
            return Some(self.halt_at(event));
        }
        if let Some(remark) = script.and_then(|script| script.remark.clone()) {
            return Some(Halt::Pause(remark));
        }
        if self.has_ended() {
            return Some(Halt::Pause("The algorithm has ended.".into()));
        }
        let last_row = script.map(|_| Halt::Pause("This is the last row of the stimulus.".into()));
        self.breakpoint(before).or(last_row)
    }

    fn halt_at(&self, event: AssertionEvent) -> Halt {
        let assertion = &self.program.analysis.graph.assertions[event.assertion];
        let line = self.program.lines.line(assertion.span.start) + 1;
        let since =
            event.trigger.map(|cycle| format!(", triggered in cycle {cycle},")).unwrap_or_default();
        match assertion.kind {
            AssertionKind::Assume => Halt::Pause(format!(
                "The assumption in line {line}{since} is broken, so no assertion is judged from here on."
            )),
            _ => Halt::Failure(format!("The assertion in line {line}{since} fails.")),
        }
    }

    fn breakpoint(&mut self, before: Option<&Cycle>) -> Option<Halt> {
        let hit = |it: &Breakpoint| Some((it.id, it.hit(self.program, before, self.run.now())?));
        let (id, hit) = self.breakpoints.iter().find_map(hit)?;
        match hit {
            Hit::Frame(depth) => self.unopened = first_call(&self.frames(), depth),
            Hit::Vertex => {}
            Hit::WayOut(span) => self.way_out = Some(span),
        }
        Some(Halt::Breakpoint(id))
    }

    fn frames(&self) -> Vec<StackFrame<'a>> {
        stack::frames(&self.program.analysis, &self.run.now().state.control)
    }

    /// `poll`, `delay: cycle 3 of 8`, or `end`.
    pub fn vertex_title(&self) -> String {
        let state = &self.run.now().state.control;
        let Some(vertex) = state.vertex.map(|id| &self.run.runner.graph[id]) else {
            return "end".into();
        };
        match vertex.operator().map_or(1, |operator| operator.cycles) {
            _ if self.run.now().state.stalls => format!("stall after {}", vertex.name),
            1 => vertex.name.to_string(),
            all => format!("{}: cycle {} of {all}", vertex.name, state.elapsed + 1),
        }
    }

    /// The name and the place of each frame of the stack, from the inside out.
    pub fn stack_trace(&self) -> Vec<(String, Span)> {
        let (graph, state) = (self.run.runner.graph, &self.run.now().state.control);
        let Some(vertex) = state.vertex.map(|id| &graph[id]) else {
            let last = self.run.last_vertex();
            return vec![(self.vertex_title(), last.map_or(Span::default(), |id| graph[id].span))];
        };
        let mut frames: Vec<_> =
            self.frames().iter().map(|frame| (frame.title(), frame.span)).collect();
        frames.push((self.vertex_title(), vertex.span));
        frames.extend(self.way_out.map(|span| (format!("way out of {}", vertex.name), span)));
        frames.truncate(self.unopened.map_or(usize::MAX, |depth| depth + 1));
        frames.reverse();
        frames
    }
}

const TOO_LONG: &str = "The run is too long to keep. Step back, or restart.";
const NEVER: &str = "These conditions lead to `never`. Change them to go on.";

fn first_call(frames: &[StackFrame<'_>], from: usize) -> Option<usize> {
    (from..frames.len()).find(|&depth| frames[depth].is_call())
}

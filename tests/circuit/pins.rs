//! Controllers against models written by hand from the manual, at the level of pins.

use fastrand::Rng;
use libtest_mimic::Trial;

use crate::support::hdl::suite::{
    Variant, every_variant, one_hot, target, variant, without_stalls,
};
use crate::support::tools::needing;
use crate::waveform::Waveform;

const SPI_TX: &str = include_str!("spi_tx.gsa");

pub fn tests() -> Vec<Trial> {
    let simulators = ["iverilog", "ghdl"];
    let mut tests = vec![
        needing(&simulators, "spi_tx_runs_with_its_real_delays", real_delays),
        needing(&simulators, "an_untested_condition_may_be_unknown", unknown_condition),
        needing(&["yosys", "iverilog"], "a_unit_powers_up_idle_on_ice40", powers_up_idle),
    ];
    for (name, pins) in INTERFACES {
        let tools = ["iverilog", "ghdl", "verilator"];
        tests.push(needing(&tools, &format!("spi_tx::{name}"), move || {
            let targets = vec![target("ice40", "logic"), target("ecp5", "block")];
            let waveform = shortened(name, pins, &[without_stalls(), targets].concat());
            waveform.play_in_icarus();
            waveform.play_in_ghdl();
            waveform.lint();
        }));
    }
    for (name, pins) in [INTERFACES[0], INTERFACES[3]] {
        tests.push(needing(
            &["yosys", "iverilog"],
            &format!("spi_tx::{name}_on_ice40"),
            move || {
                let variants =
                    [variant("counter", "logic"), variant("counter", "block"), one_hot()];
                shortened(&format!("{name}_on_ice40"), pins, &variants).play_on_ice40();
                // A target reads conditions that it does not test, and cells have no `===`.
                let targets = ["logic", "block"].map(|rom| target("ice40", rom));
                let waveform = shortened(&format!("{name}_for_ice40"), pins, &targets);
                waveform.with_known_inputs().play_on_ice40();
            },
        ));
    }
    tests
}

#[derive(Clone, Copy)]
struct Pins {
    falling: bool,
    at_once: bool,
    enable: bool,
    autostart: bool,
}

const AS_WRITTEN: Pins = Pins { falling: false, at_once: true, enable: false, autostart: true };
const INTERFACES: [(&str, Pins); 4] = [
    ("falling_edge_and_enable", Pins { falling: true, enable: true, ..AS_WRITTEN }),
    ("synchronous_reset", Pins { at_once: false, enable: true, ..AS_WRITTEN }),
    ("synchronous_start", Pins { falling: true, at_once: false, enable: true, autostart: false }),
    ("start", Pins { autostart: false, ..AS_WRITTEN }),
];

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Off,
    PowerUp(u32),
    Idle,
    /// The cycles since the first bit began.
    Sending(u32),
    Done,
}

#[derive(Clone, Copy)]
struct Spi {
    phase: Phase,
    selected: bool,
    sclk: bool,
    failed: bool,
}

impl Spi {
    fn reset(pins: Pins) -> Self {
        let phase = if pins.autostart { Phase::PowerUp(0) } else { Phase::Off };
        Self { phase, selected: false, sclk: false, failed: false }
    }

    /// `cs_n`, `sclk`, `load`, `shift`, `done` and `failed`, and the state after an edge.
    fn cycle(self, delay: u32, half: u32, send: bool, abort: bool) -> ([bool; 6], Self) {
        let in_bit = if let Phase::Sending(cycles) = self.phase { cycles % (2 * half) } else { 0 };
        let mut next = Self { sclk: in_bit >= half, ..self };
        next.selected &= self.phase != Phase::Done;
        let mut load = false;
        next.phase = match self.phase {
            Phase::Off => Phase::Off,
            _ if abort => {
                (next.selected, next.failed) = (false, true);
                Phase::Idle
            }
            Phase::PowerUp(cycles) if cycles + 1 < delay => Phase::PowerUp(cycles + 1),
            Phase::Idle if send => {
                (load, next.selected, next.failed) = (true, true, false);
                Phase::Sending(0)
            }
            Phase::Sending(cycles) if cycles + 1 < 16 * half => Phase::Sending(cycles + 1),
            Phase::Sending(_) => Phase::Done,
            Phase::Done if send => Phase::Done,
            Phase::PowerUp(_) | Phase::Idle | Phase::Done => Phase::Idle,
        };
        let (shift, done) = (in_bit == 2 * half - 1, self.phase == Phase::Done);
        ([!self.selected, self.sclk, load, shift, done, next.failed], next)
    }
}

fn digits(levels: impl IntoIterator<Item = bool>) -> String {
    levels.into_iter().map(|level| if level { '1' } else { '0' }).collect()
}

/// Begins at power-up with no reset, and disturbs nothing until the delay is over.
fn spi_steps(pins: Pins, delay: u32, half: u32) -> Vec<(String, String)> {
    let (mut rng, mut spi, mut steps) = (Rng::with_seed(7), Spi::reset(pins), Vec::new());
    let (mut bytes, mut aborts, mut resets) = (0, 0, 0);
    for cycle in 0..delay + 1500 {
        let mut rarely = || rng.u32(..150) == 0 && cycle > delay + 20;
        let (reset, pulse, abort, restart) = (rarely(), rarely(), rarely(), rarely());
        // A reset would bring the whole delay back.
        let (reset, pulse) = (reset && delay < 100, pulse && delay < 100);
        let start = !pins.autostart && (restart || spi.phase == Phase::Off && rng.bool());
        let (enable, send) = (!pins.enable || rng.u32(..4) > 0, rng.bool());
        let mut show = |spi: Spi, clock: bool, reset: bool, is_tested: bool| {
            let mut inputs = digits([clock != pins.falling, !reset]);
            inputs += &digits(
                [pins.enable.then_some(!enable), (!pins.autostart).then_some(start)]
                    .into_iter()
                    .flatten(),
            );
            inputs += &(if is_tested { digits([send]) } else { "x".into() } + &digits([abort]));
            let mut outputs = digits(spi.cycle(delay, half, send, abort).0);
            if !pins.autostart {
                outputs += &digits([spi.phase != Phase::Off, false]);
            }
            steps.push((inputs, outputs));
        };
        let tests_send =
            |spi: Spi| matches!(spi.phase, Phase::Idle | Phase::Done) || cycle % 2 == 0;
        if pulse {
            spi = if pins.at_once { Spi::reset(pins) } else { spi };
            show(spi, false, true, true);
        }
        spi = if reset && pins.at_once { Spi::reset(pins) } else { spi };
        show(spi, false, reset, tests_send(spi));
        let (before, mut next) = (spi, spi.cycle(delay, half, send, abort).1);
        next.phase = if start { Phase::PowerUp(0) } else { next.phase };
        spi = if reset {
            Spi::reset(pins)
        } else if enable {
            next
        } else {
            spi
        };
        show(spi, true, reset, tests_send(before) || tests_send(spi));
        bytes += u32::from(before.phase != Phase::Done && spi.phase == Phase::Done);
        aborts += u32::from(spi.failed && !before.failed);
        resets += u32::from(
            pulse && matches!(spi.phase, Phase::PowerUp(_) | Phase::Off | Phase::Sending(_)),
        );
    }
    assert!(bytes > 3 && aborts > 1 && (resets > 1 || delay > 100), "{bytes} {aborts} {resets}");
    steps
}

fn real_delays() {
    let variants = [variant("auto", "logic"), variant("auto", "block")];
    let waveform = Waveform::new("spi_tx", SPI_TX, &variants, spi_steps(AS_WRITTEN, 120_000, 6));
    waveform.play_in_icarus();
    waveform.play_in_ghdl();
}

fn shortened(name: &str, pins: Pins, variants: &[Variant]) -> Waveform {
    let changes = [
        (true, "12_000_000", "6_000_000"),
        (true, "CLOCK_HZ / 100 ", "11 "),
        (pins.falling, "clock sys_clk", "clock sys_clk falling"),
        (!pins.at_once, "rst_n async", "rst_n"),
        (pins.enable, "\nheld ", "\nenable en_n\nactive-low en_n\nheld "),
        (!pins.autostart, "\nautostart", "\n"),
    ];
    let mut source = SPI_TX.to_string();
    for (_, old, new) in changes.into_iter().filter(|change| change.0) {
        assert!(source.contains(old));
        source = source.replace(old, new);
    }
    Waveform::new(&format!("spi_tx_{name}"), &source, variants, spi_steps(pins, 11, 3))
}

fn steps(table: &[&str]) -> Vec<(String, String)> {
    let step =
        |row: &&str| row.split_once(' ').map(|(inputs, outputs)| (inputs.into(), outputs.into()));
    table.iter().map(|row| step(row).unwrap()).collect()
}

/// Minimised, the way from `a` to `b` is `p & q | !q`, which `p` alone does not decide.
fn unknown_condition() {
    let source = "algorithm u\nmicroops y0, y1\nconditions p, q\na: y0\nc: if p then b else d\n\
                  d: if q then a else b\nb: y1\ne: if q then b else a\n";
    // clk, rst, start, p, q; y0, y1, busy, stall
    let table = [
        "010xx 0000",
        "110xx 0000",
        "001xx 0000",
        "101xx 1010",
        "0001x 1010",
        "1001x 0110",
        "000x1 0110",
        "100x1 0110",
        "000x0 0110",
        "100x0 1010",
    ];
    let waveform = Waveform::new("unknown", source, &without_stalls(), steps(&table));
    waveform.play_in_icarus();
    waveform.play_in_ghdl();
}

fn powers_up_idle() {
    let source = "algorithm u\nmicroops erase, rd, wr\na: erase\nb: rd\nc: wr -> end\n";
    // clk, rst, start; erase, rd, wr, busy, stall
    let table = ["010 00000", "110 00000", "001 00000", "101 10010", "000 10010", "100 01010"];
    let variants = [variant("counter", "logic"), variant("moore", "external"), one_hot()];
    Waveform::new("power_up", source, &variants, steps(&table)).play_on_ice40();
    Waveform::new("power_up_rtl", source, &every_variant(), steps(&table)).play_in_icarus();
}

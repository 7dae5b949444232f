//! Counts, loops, conditional outputs and the kinds of ports. The runs are worked out by hand.

use crate::support::STRUCTURES;
use crate::{assert_rejected, random, sim};

const SENDER: &str = "\
microops cs, tx, done, late
conditions send, data, abort
active-low cs, send
default tx = 1
held cs
registered late
whenever abort / cs = 0 -> idle
wake: nop for 2_000_000_000_000
idle: nop
_: branch {
  send / cs -> bits
  else      -> idle
}
bits: repeat 6 {
  bit: tx = data for 3
}
stop: done, late -> end
";
const SENDING: &str = "\
repeat,send,data,abort,vertex,cs,tx,done,late
2000000000000,1,0,0,wake,0,1,0,0
1,0,0,0,idle,0,1,0,0
1,1,0,0,idle,1,1,0,0
4,0,0,0,-,1,0,0,0
1,0,1,1,-,0,1,0,0
1,1,0,0,idle,1,1,0,0
17,0,1,0,-,1,1,0,0
1,0,0,0,-,1,0,0,0
1,0,0,0,stop,1,1,1,0
1,0,0,0,end,1,1,0,1
5,0,0,1,end,1,1,0,0
";

#[test]
fn the_graph_and_each_unit_show_asserted_values() {
    let structures = STRUCTURES[..5].iter().map(|structure| vec!["--structure", structure]);
    for options in structures.chain([vec![]]) {
        let report = sim(SENDER, SENDING, &options).ok();
        assert!(report.contains("11 rows matched"), "{report}");
        assert!(report.contains("cycles       2000000000033\n"), "{report}");
        assert!(report.contains("transitions  3 of 3 taken"), "{report}");
        let short = SENDING.replace("2000000000000", "1999999999999");
        assert_rejected(&sim(SENDER, short, &options), "3:9", "in cycle 2000000000000 the vertex");
    }
}

#[test]
fn a_trace_folds_a_count_and_names_what_is_off_its_default() {
    let source = "microops tx, led, late\ndefault tx = 1\nheld led\nregistered late\n\
                  a: tx = 0 for 1_000_000\nb: led, late -> end\n";
    let expected = "\
cycle    vertex  microops
      1  a       tx = 0  (999999 cycles)
1000000  a       tx = 0
1000001  b       led
1000002  end     (idle) led, late
";
    assert!(random(source, &[]).starts_with(expected), "{}", random(source, &[]));
    assert!(random(source, &["--cycles", "70"]).contains("tx = 0  (70 cycles)"));
}

#[test]
fn a_stall_follows_the_last_cycle_of_a_count() {
    let source = "microops tx, led, late\nconditions x\ndefault tx = 1\nheld led\nregistered late\n\
                  a: tx = 0, led, late for 3\n_: if x then b else a\nb: nop -> end\n";
    let stimulus = "repeat,x,stall,microops\n1,0,0,tx=0 led\n2,0,0,tx=0 led late\n\
                    1,1,1,led late\n1,0,0,led\n";
    let report = sim(source, stimulus, &["--structure", "modified-chains"]).ok();
    assert!(report.contains("4 rows matched") && report.contains("at `end`"), "{report}");
}

#[test]
fn a_value_that_does_not_matter_cannot_be_relied_on() {
    let source = "microops alu[2]\na: alu = 0b1* -> end\n";
    assert_rejected(&sim(source, "alu\n2\n", &[]), "2:1", "`alu` is 0b1*, not 2");
    assert_rejected(&sim(source, "microops\nalu = 2\n", &[]), "2:1", "are `alu = 0b1*`");
    assert!(sim(source, "alu\n0b1*\n0\n", &[]).ok().contains("2 rows matched"));
}

#[test]
fn random_runs_get_past_a_whenever_and_replay() {
    let mut ended = 0;
    for seed in ["1", "2", "3", "4", "5", "6"] {
        let recorded = random(SENDER, &["--seed", seed, "--format", "csv"]);
        ended += usize::from(recorded.contains(",stop,"));
        let matched = format!("{} rows matched", recorded.lines().count() - 1);
        let replayed = sim(SENDER, &recorded, &["--structure", "counter"]).ok();
        assert!(replayed.contains(&matched), "{recorded}");
    }
    assert!(ended >= 4, "{ended}");
}

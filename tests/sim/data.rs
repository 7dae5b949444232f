//! Runs with a data path. The values expected are worked out by hand from the sources.

use crate::support::gsac;
use crate::{assert_rejected, random, sim};

const GCD: &str = "\
inputs x[16], y[16]
outputs a[16], done
registers b[16]
init: a := x, b := y
compare: nop
_: priority {
  a == b -> finish
  a > b / a := a - b -> compare
  else / b := b - a -> compare
}
finish: done -> end
";

#[test]
fn a_run_with_every_input_set_goes_on_to_its_result() {
    let said = random(GCD, &["--set", "x=1071", "--set", "y=462"]);
    let finish = said.lines().find(|line| line.contains("finish")).unwrap();
    assert_eq!(
        Vec::from_iter(finish.split_whitespace()),
        ["14", "finish", "1071", "462", "21", "21", "done"]
    );
    assert!(
        said.contains("registers    a = 21, b = 21\n") && said.contains("a := a - b"),
        "{said}"
    );
    let long = random(GCD, &["--set", "x=5000", "--set", "y=1", "--format", "summary"]);
    assert!(long.contains("cycles       5002\n") && long.contains("a = 1, b = 1"), "{long}");
}

#[test]
fn a_bad_setting_says_what_is_wrong() {
    for (setting, words) in [
        ("x", "INPUT=VALUE"),
        ("a=1", "`a` is not an input"),
        ("x=65536", "0 to 65535"),
        ("x=-", "one value"),
    ] {
        let finished = gsac(&["sim", "-", "--set", setting], GCD);
        assert!(finished.code == Some(2) && finished.stderr.contains(words), "{finished:?}");
    }
}

#[test]
fn columns_name_registers_and_wires_of_any_width_and_sign() {
    let source = "autostart\ninputs step[8], big[80]\noutputs sum[10]\nregisters wide[80]\n\
        wire low = sum < 0\nsigned step, sum\nrun: sum := sum + step, wide := big + big -> run\n";
    let rows = "step,big,sum,low,wide\n\
        -128,0x4000_0000_0000_0000_0001,0,0,0\n\
        0xff,36893488147419103232,-128,1,0x80000000000000000002\n\
        127,0,0b1101111111,1,0x4*000000000000000\n\
        -,-,-2,1,0\n";
    assert!(sim(source, rows, &[]).ok().contains("4 rows matched"));
    assert_rejected(&sim(source, rows.replace("-2,1", "-3,1"), &[]), "5:5", "`sum` is -2, not -3");
    assert_rejected(&sim(source, rows.replace("127", "-129"), &[]), "4:1", "from -128 to 127");
    assert_rejected(&sim(source, rows.replace("127,0", "127,-1"), &[]), "4:5", "at most 80 bits");
}

#[test]
fn a_recorded_run_tests_itself_in_every_structure() {
    let recorded = gsac(&["sim", "-", "--restart", "--format", "csv"], GCD).stdout;
    assert!(recorded.starts_with("cycle,vertex,start,x,y,a,done,b\n"), "{recorded}");
    for structure in ["moore", "counter", "code-sharing"] {
        assert!(sim(GCD, &recorded, &["--structure", structure]).ok().contains("100 rows matched"));
    }
}

#[test]
fn a_count_that_changes_no_data_takes_no_time() {
    let source = "outputs n[8], pulse\nalways pulse := 0\n\
        a: pulse := 1 for 1_000_000_000_000_000 then n := n + 1\nb: n := n + 1 for 3 -> end\n";
    let said = random(source, &[]);
    assert!(
        said.contains("cycles       1000000000000004\n") && said.contains("n = 4, pulse = 0"),
        "{said}"
    );
    let endless = "outputs n[8]\na: n := n + 1 for 1_000_000_000_000_000 -> end\n";
    assert!(random(endless, &[]).contains("limit of 100 cycles"));
}

#[test]
fn random_data_avoids_never() {
    let source = "inputs x[8], y[8]\na: nop\n_: branch {\nx + y < 100 -> a\nelse -> never\n}\n";
    assert!(random(source, &["--cycles", "300"]).contains("limit of 300 cycles"));
}

#[test]
fn a_waveform_has_the_data_path() {
    let waveform =
        gsac(&["sim", "-", "--set", "x=6", "--set", "y=4", "--format", "vcd"], GCD).stdout;
    let declared = waveform.lines().find(|line| line.ends_with(" b $end")).unwrap();
    let code = format!(" {}", declared.split(' ').nth(3).unwrap());
    let changes = waveform.lines().filter_map(|line| line.strip_prefix('b')?.strip_suffix(&code));
    let values: Vec<_> = changes.map(|bits| u16::from_str_radix(bits, 2).unwrap()).collect();
    assert_eq!(values, [0, 4, 2]);
}

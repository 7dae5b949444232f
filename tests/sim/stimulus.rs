use crate::{PASSING, READER, assert_rejected, sim};

fn utf16(text: &str) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn every_way_of_saving_a_stimulus_gives_the_same_run() {
    let expected = sim(READER, PASSING, &[]).ok();
    for stimulus in [
        format!("\u{feff}{}", PASSING.replace('\n', "\r\n")),
        format!("Reader test;;\n;;;;\n{}", PASSING.replace(',', ";").replace('\n', ";\n;;;;\n")),
        format!("sep=\t\n{}", PASSING.replace(',', "\t")),
        "Cycle, READY, op, microops, Comment\n1, FALSE, , rd\n2, TRUE, x, nop, \"a, b\"\n\
         3, no, 0x1, load\n4, 0.0, 0b0000, \"load, alu = add\"\n"
            .into(),
        ",ready,op,vertex\n0,0,0,fetch\n1,1,0,<wait poll>\n2,0,1,latch\n3,0,0,adding".into(),
    ] {
        assert_eq!(sim(READER, &stimulus, &[]).ok(), expected, "{stimulus}");
    }
    assert_eq!(sim(READER, utf16(PASSING), &[]).ok(), expected);
}

#[test]
fn the_first_difference_ends_the_run_at_its_cell() {
    let finished = sim(READER, PASSING.replace("sum,0,1,0", "sum,0,0,sub"), &[]);
    assert_rejected(&finished, "4:9", "in cycle 3 `load` is 1, not 0");
    assert!(finished.stdout.contains("latch") && !finished.stdout.contains("  adding "));
    for (stimulus, words) in [
        ("microops\nrd load\n", "are `rd`, not `rd, load`"),
        ("vertex\nlatch\n", "is `fetch`, not `latch`"),
        ("alu\nsub\n", "`alu` is 0, not sub"),
        ("busy\n0\n", "`busy` is 1, not 0"),
        ("stall\n1\n", "`stall` is 0, not 1"),
    ] {
        assert_rejected(&sim(READER, stimulus, &[]), "2:1", words);
    }
}

#[test]
fn rows_past_the_end_see_an_idle_unit() {
    assert!(sim(READER, format!("{PASSING}1,1,0,0,0\n"), &[]).ok().contains("5 rows matched"));
    assert_rejected(&sim(READER, format!("{PASSING}1,1,1,0,0\n"), &[]), "6:5", "already ended");
    let inputs_only = sim(READER, "ready,op\n1,0\n0,1\n0,0\n0,0\n0,0\n", &[]).ok();
    assert!(inputs_only.contains("3 of 5 rows applied"), "{inputs_only}");
}

#[test]
fn a_malformed_stimulus_runs_nothing() {
    for (stimulus, place, words) in [
        ("ready,op,laod\n1,1,1\n", "1:10", "did you mean `load`?"),
        ("ready,op,ready\n1,1,1\n", "1:10", "two columns"),
        ("ready,op\n1,1\n2,1\n", "3:1", "`2` is not a value of `ready`"),
        ("ready,op\n#N/A,1\n", "2:1", "`#N/A` is not a value"),
        ("ready,op\n1,16\n", "2:3", "from 0 to 15"),
        ("ready,op\n1,0010\n", "2:3", "`0b0010`"),
        ("ready,op\n1,1,1\n", "2:5", "in no column"),
        ("ready,op,microops\n1,1,ready\n", "2:5", "not a microoperation"),
        ("ready,op\n", "1:1", "no rows"),
        ("1,1\n0,1\n", "1:1", "names the columns"),
    ] {
        let finished = sim(READER, stimulus, &[]);
        assert_rejected(&finished, place, words);
        assert_eq!(finished.stdout, "");
    }
}

#[test]
fn a_condition_without_a_column_is_zero_and_is_named() {
    let finished = sim(READER, "ready\n0\n0\n", &[]);
    assert!(finished.stderr.contains("taken to be 0: op"), "{finished:?}");
    assert!(finished.ok().contains("at the end of the stimulus"));
}

#[test]
fn a_file_that_would_check_nothing_is_refused() {
    let source = "microops rd, wr\na: rd\nb: wr -> end\n";
    assert_rejected(&sim(source, "#expected\nrd wr\n0 1\n1 0\n", &[]), "1:1", "not with spaces");
    assert_rejected(&sim(source, "cycle,comment\n1,rd\n", &[]), "1:1", "check nothing");
    assert_rejected(&sim(source, "cycle,rdd\n1,1\n", &[]), "1:7", "did you mean `rd`?");
    // A title is not the header, so the column below it is compared.
    assert_rejected(&sim(source, "#expected\nrd\n0\n", &[]), "3:1", "`rd` is 1, not 0");
}

#[test]
fn a_list_gives_each_field_one_value() {
    let source = "microops rd, alu[2] { add = 1, sub = 2 }\na: alu = 3\nb: rd, alu = add -> end\n";
    let run =
        |first: &str, second: &str| sim(source, format!("microops\n{first}\n{second}\n"), &[]);
    assert_rejected(&run("alu=add alu=sub", "-"), "2:1", "two values, add and sub");
    assert_rejected(&run("alu=3", "rd alu"), "3:1", "`alu` is given no value");
    assert_rejected(&run("alu=3", "rd rd=0 alu=add"), "3:1", "two values, 1 and 0");
    assert!(run("alu=0b1* rd=0", "rd rd alu=add").ok().contains("2 rows matched"));
}

#[test]
fn a_footer_is_no_cycle() {
    let source = "microops rd\nconditions ready\na: rd\nc: if ready then b else a\nb: nop -> a\n";
    for stimulus in [
        "cycle,ready,rd\n1,1,1\n2,0,0\nTotal\n",
        "cycle,ready,rd\n1,1,1\n2,0,0\nTotal,1,1\n",
        ",ready,rd\n0,1,1\n1,0,0\nSum,1,1\n3,0,1\n",
        "note,ready,rd\n,1,1\n,0,0\nchecked by hand\n",
    ] {
        assert_rejected(&sim(source, stimulus, &[]), "4:1", "would count as a cycle");
    }
    for stimulus in [
        "cycle,ready,rd\n1,1,1\n2,0,0\n3\n# Total\n",
        "cycle,ready,rd\nT1,1,1\nT2\nT3,0,1\n",
        "note,ready,rd\n,1,1\nwait\nlast,-\n",
    ] {
        assert!(sim(source, stimulus, &[]).ok().contains("3 rows matched"), "{stimulus}");
    }
}

#[test]
fn every_output_that_differs_is_named() {
    let finished = sim(READER, "ready,op,rd,load,alu\n1,3,0,1,2\n", &[]);
    assert_rejected(&finished, "2:5", "`rd` is 1, not 0; `load` is 0, not 1; `alu` is 0, not sub");
}

#[test]
fn a_line_across_the_table_is_no_cycle() {
    let source = "autostart\nconditions go\nmicroops ld\na: nop until go\nb: ld -> a\n";
    for (stimulus, rows) in [
        ("cycle,go,ld\n-,-,-\n1,1,0\n2,0,1\n", 2),
        ("cycle,go,ld\n-,-,-\n0,1,0\n-,-,-\n1,0,1\n", 2),
        ("go,ld\n---,---\n1,0\n===,===\n0,1\n", 2),
        ("| go | ld |\n|---|:-:|\n| 1 | 0 |\n| 0 | 1 |\n", 2),
        ("go,ld\n-,-\n1,0\n0,1\n", 3),
        ("cycle,go,ld\n-,-,-\n2,1,0\n3,0,1\n", 3),
    ] {
        let said = sim(source, stimulus, &[]).ok();
        assert!(said.contains(&format!(" {rows} rows matched")), "{stimulus}{said}");
    }
}

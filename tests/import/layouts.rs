//! State tables in every layout. The expected runs are read off the tables.

use crate::support::gsac;
use crate::{assert_malformed, assert_sound, import, statements};

/// The statements of a table's Mealy import, and its warnings.
#[track_caller]
fn mealy(table: &str) -> (Vec<String>, String) {
    let run = gsac(&["import", "-", "--timing", "mealy"], table);
    let warnings = run.stderr.clone();
    let source = run.ok();
    assert_sound(&source);
    (statements(&source)[1..].to_vec(), warnings)
}

#[track_caller]
fn assert_reads(tables: &[&str], expected: &[&str]) {
    for table in tables {
        let (statements, warnings) = mealy(table);
        assert_eq!(
            (statements, warnings.as_str()),
            (expected.iter().map(|&it| it.into()).collect(), ""),
            "{table}"
        );
    }
}

#[test]
fn every_layout_of_a_mealy_machine_gives_the_same_graph() {
    let tables = [
        "Current State,Input x,Next State,Output z\nA,0,A,0\nA,1,B,0\nB,0,A,1\nB,1,B,0\n",
        "PS,x,NS,z\nA,0,A,0\n,1,B,0\nB,0,A,1\n,1,B,0\n",
        "state,condition,next,outputs\nA,!x,A,\nA,x,B,\nB,x=0,A,z\nB,else,B,-\n",
        "State,Next (x=0),Next (x=1)\nA,A,B\nB,A/z,B\n",
        "Detector\n\nPresent state,Next state,,Output,\n,x=0,x=1,x=0,x=1\nA,A,B,-,-\nB,A,B,z,-\n",
        ",Next state / output,\nState,x=0,x=1\nA,A/-,B/-\nB,A/z,B/-\n",
        "input \\ state;A;B\n!x;A;A/z\nx;B;B\n",
        "state\tx'\tx\nA\tA\tB\nB\tA, z\tB\n",
    ];
    let expected = [
        "microops z",
        "conditions x",
        "A: nop",
        "_: if x then B else A",
        "B: nop",
        "_: branch {",
        "!x / z -> A",
        "x -> B",
        "}",
    ];
    assert_reads(&tables, &expected);
}

#[test]
fn every_layout_of_a_moore_machine_gives_the_same_graph_with_no_delay() {
    let tables = [
        "State,Condition,Next,Outputs\nidle,go,run,\nidle,!go,idle,\nrun,go,run,shift\nrun,!go,idle,shift\n",
        "State,Outputs,Condition,Next\nidle,,go,run\n,,!go,idle\nrun,shift,go,run\n,,!go,idle\n",
        "State,Next if go=0,Next if go=1,shift\nidle,idle,run,0\nrun,idle,run,1\n",
        "state,go,next,shift\nidle,1,run,0\nidle,0,idle,0\nrun,1,run,1\nrun,0,idle,1\n",
        "am(Y),as,X\nidle(-),run,go\n,idle,~go\nrun(shift),run,go\n,idle,~go\n",
        ",-,shift\n,idle,run\ngo,run,run\n!go,idle,idle\n",
        ",idle/-,run/shift\ngo,run,run\n!go,idle,idle\n",
    ];
    let expected = [
        "microops shift",
        "conditions go",
        "idle: nop",
        "_: if go then run else idle",
        "run: shift",
        "_: if go then run else idle",
    ];
    assert_reads(&tables, &expected);
    for table in tables {
        assert_eq!(statements(&import(table)), expected, "{table}");
    }
}

#[test]
fn the_papers_table_has_products_and_a_one_for_always() {
    let tables = [
        "am;as;X;Y\na1;a2;x1x2;y1y2\na1;a1;~x1;-\na1;end;x1 x\u{304}2;y2\na2;a1;1;y3\n",
        "h;am;K(am);as;K(as);X(am,as);Y(am,as)\n1;a1;0;a2;1;x1*x2;y1, y2\n2;;;a1;0;/x1;-\n3;;;end;;x1 & !x2;y2\n4;a2;1;a1;0;1;y3\n",
    ];
    let arms = ["x1 & x2 / y1, y2 -> a2", "!x1 -> a1", "x1 & !x2 / y2 -> end"];
    let expected = [
        &["microops y1..y3", "conditions x1, x2", "a1: nop", "_: branch {"],
        &arms[..],
        &["}", "a2: y3 -> a1"],
    ];
    assert_reads(&tables, &expected.concat());
}

#[test]
fn the_symbols_of_a_matrix_are_the_values_of_one_field() {
    let tables = [
        ";s0;s1\na;s1/y1;s1/y1\nb;s0/y2;s1/y1\nc;-;s0/y1\n",
        ";a;b;c\ns0;s1/y1;s0/y2;-\ns1;s1/y1;s1/y1;s0/y1\n",
    ];
    let expected = [
        "microops y1, y2",
        "conditions x[2] { a = 0, b = 1, c = 2 }",
        "s0: nop",
        "_: branch {",
        "x == a / y1 -> s1",
        "x == b / y2 -> s0",
        "else -> never",
        "}",
        "s1: y1",
        "_: branch {",
        "x == a -> s1",
        "x == b -> s1",
        "x == c -> s0",
        "else -> never",
        "}",
    ];
    assert_reads(&tables, &expected);
}

#[test]
fn outputs_may_be_bit_strings_or_have_a_column_each() {
    let vertices =
        ["idle: nop", "idle_test: if go then run else idle", "run: ld", "put: ld, sh = * -> idle"];
    let tables = [
        "state,\"outputs (ld, sh)\",condition,next,else\nidle,00,go,run,idle\nrun,10,,put,\nput,1-,always,idle,\n",
        "state,ld,sh,condition,next,else\nidle,0,0,go,run,idle\nrun,1,,,put,\nput,1,x,1,idle,\n",
    ];
    assert_reads(&tables, &[&["microops ld, sh", "conditions go"], &vertices[..]].concat());
    let fields = statements(&import("state,next,alu,sel\na,b,01,3\nb,a,10,0\n"));
    assert_eq!(
        fields,
        ["microops alu[2]", "microops sel[2]", "a: alu = 0b01, sel = 0b11", "b: alu = 0b10 -> a"]
    );
}

#[test]
fn a_state_lasts_a_cycle_even_with_no_outputs() {
    let rows = "outputs,condition,next,else\nrun,shift,last,pause,run\npause,,go,run,end\n";
    assert!(statements(&import(format!("state,{rows}"))).contains(&"pause: nop".into()));
    assert!(
        statements(&import(format!("vertex,{rows}")))
            .contains(&"pause: if go then run else end".into())
    );
}

#[test]
fn where_two_readings_exist_a_warning_names_the_one_taken() {
    for (table, warning, statement) in [
        (
            "State,Outputs,Condition,Next\nidle,led,go,run\nrun,shift,,idle\n",
            "waits in its own row",
            "idle_test: if go then run else idle",
        ),
        (
            "State,Outputs,Condition,Next\nrun,shift,more,run\nfin,done,,run\n",
            "goes to the row below",
            "run_test: if more then run else fin",
        ),
        (
            "State,Condition,Next state,Outputs\nshut.,go,open,\nshut,!go,shut,\nopen,,shut,led\n",
            "if the rows are transitions, spell each state alike",
            "open: led -> shut",
        ),
        (
            "name,ops,condition,next,else\na,y,x,b,\nb,y,,a,\n",
            "decides nothing",
            "a_test: if x then b else b",
        ),
        (
            "state,input,next,output\na,go,b,y\nb,1,a,\n",
            "`a` is taken to stay",
            "_: if go then b else a",
        ),
        ("state,condition,next,outputs\na,x,b,y\n,!x,a,\nb,,a,\n", "read as the state's", "a: y"),
        (
            "state,event,next\na,coin,b\na,push,a\nb,-,a\n",
            "values of one field",
            "conditions x[1] { coin = 0, push = 1 }",
        ),
        ("state,next,outputs\na,b,1\nb,a,10\n", "zeros before it", "a: y2"),
        (
            "state,led,condition,next\na,1,x,b\na,1,!x,a\nb,0,,a\n",
            "`led` is read as an output",
            "a: led",
        ),
        (
            "state,next,outputs\na,b,1\nb,a,n_a\n",
            "`1` is read as one microoperation",
            "b: n_a -> a",
        ),
        (
            "state,input,next,output,owner\na,0,a,0.0,me\na,1,a,1.0,me\n",
            "kept as a comment",
            "x1 / y1 -> a",
        ),
        (",0,1\n0,0,1\n1,1,0\n", "down the side", "s0: nop"),
    ] {
        let (statements, warnings) = mealy(table);
        assert!(warnings.contains(warning), "{table}\n{warnings}");
        assert!(statements.contains(&statement.into()), "{table}\n{statements:#?}");
    }
}

#[test]
fn a_mistake_in_a_state_table_is_pointed_at() {
    for (table, place, words) in [
        ("state,input,next\nidle,0,idle\nidle,1,idel\n", "3:8", "did you mean `idle`?"),
        ("state,condition,next\na,go,a\na,stop,end\n", "3:1", "on input `go & stop`"),
        ("state,input,next\na,0,a\na,1,a\nTotal\n", "4:1", "lacks a next state"),
        (";s0;s1;s2\nx1;s1;s2;s3\nx2;s0;s1;s2\n", "2:10", "no row is named `s3`"),
    ] {
        assert_malformed("table", table, place, words);
    }
}

#[test]
fn a_layout_that_is_not_understood_gets_one_error() {
    for table in [
        "Zustand,Eingang,Folgezustand,Ausgang\nA,0,A,0\nA,1,B,0\nB,0,A,1\n",
        "state,input,Folgezustand\nA,0,C\nA,1,D\n",
        "input,next,output\n0,A,0\n1,B,0\n",
    ] {
        let said = gsac(&["import", "-", "--from", "table"], table).stderr;
        let seen = format!("begins with `{}`", table.split(',').next().unwrap());
        assert_eq!(said.matches("error[").count(), 1, "{said}");
        assert!(said.contains(&seen) && said.contains("gsac reads"), "{said}");
    }
}

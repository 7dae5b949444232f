//! Tables as people write them for each other. Each must mean what its plain twin does.

use crate::support::gsac;
use crate::{assert_rejected, assert_sound, statements};

/// The statements of a Mealy import, and the message of each warning.
#[track_caller]
fn read(text: &str) -> (Vec<String>, Vec<String>) {
    let run = gsac(&["import", "-", "--timing", "mealy"], text);
    let warnings =
        run.stderr.lines().filter_map(|line| line.strip_prefix("warning[ambiguous-import]: "));
    let warnings = warnings.map(String::from).collect();
    let source = run.ok();
    assert_sound(&source);
    (statements(&source), warnings)
}

#[track_caller]
fn assert_like(plain: &str, tables: &[&str], warnings: &[&str]) {
    let (expected, none) = read(plain);
    assert_eq!(none, [""; 0]);
    for table in tables {
        let (found, said) = read(table);
        assert_eq!(found, expected, "{table}");
        assert_eq!(said, warnings, "{table}");
    }
}

const DOOR: &str =
    "state,condition,next,outputs\nshut,key,open,bolt\nshut,!key,shut,-\nopen,1,shut,-\n";

#[test]
fn the_plain_twin_is_read_as_written() {
    let expected = "autostart; microops bolt; conditions key; shut: nop; _: branch {; key / bolt -> open; \
                    !key -> shut; }; open: nop -> shut";
    assert_eq!(read(DOOR).0.join("; "), expected);
}

#[test]
fn markdown_is_read_without_its_rule_its_markup_and_its_prose() {
    let styled = include_str!("files/markdown_styled.md");
    let page = format!(
        "# The door\n\n| Signal | Description |\n|---|---|\n| key | turned |\n\n\
         ```mermaid\nstateDiagram-v2\n  shut --> open\n```\n\n{styled}\nIn `open`, key | !key.\n"
    );
    let bare = "State | Condition | Next | Outputs\r\n:-- | :-: | --- | ---\r\n\
                shut | key | open | bolt\r\n | | !key | *shut* | -\r\nopen | | shut";
    assert_like(DOOR, &[styled, &page, bare], &[]);
    let bits = "state,input,next,output\noff,0,off,0\noff,1,on,1\non,0,off,0\non,1,on,1\n";
    assert_like(bits, &[include_str!("files/markdown.md")], &[]);
    assert_like(
        ",a,b\nx1,b/y1,a/y2\nx2,a/y2,b/y1\n",
        &["| |a|b|\n|-|-|-|\n|x1|b/y1|a/y2|\n|x2|a/y2|b/y1|"],
        &[],
    );
}

#[test]
fn words_stand_for_always_for_nothing_and_for_staying() {
    let words = [",(always),", ",[Unconditional],", ",(none),"];
    let tables = words.map(|word| DOOR.replace(",1,", word).replace(",-", ",(none)"));
    assert_like(DOOR, &tables.each_ref().map(String::as_str), &[]);
    assert_like(DOOR, &[&DOOR.replace("!key,shut,-", "(otherwise),(same),None")], &[]);
}

#[test]
fn a_row_for_any_state_holds_in_each() {
    let table = include_str!("files/any_state.csv");
    let plain = table.replace("Any state,", "idle,") + "run,halt,idle,-\n";
    let others = ["(any)", "ALL STATES", "any_state", "*"].map(|it| table.replace("Any state", it));
    assert_like(&plain, &[table], &[]);
    assert_like(&plain, &others.each_ref().map(String::as_str), &[]);
    assert!(read(&DOOR.replace("open", "all")).0.contains(&"all: nop -> shut".into()));
}

#[test]
fn a_second_header_names_the_signals() {
    let table = include_str!("files/second_header.csv");
    let plain = "state,input x,next,output z\n0 0,0,0 0,0\n0 0,1,0 1,0\n0 1,0,0 0,1\n0 1,1,0 1,0\n";
    assert_like(
        plain,
        &[table, &table.replace("Q1 Q0,x,Q1 Q0", "Q1 Q0,x,Q1+ Q0+"), &table.replace("Q1 Q0", "")],
        &[],
    );
    let paged = DOOR.replace("\nopen", "\n-----,---,---,---\nstate,condition,next,outputs\nopen");
    let (dashed, fenced) =
        (DOOR.replace("outputs\n", "outputs\n,-,-,-\n"), format!("```csv\n{DOOR}```\n"));
    assert_like(DOOR, &[&paged, &dashed, &fenced], &[]);
    let pause = read("name,outputs,next\na,y,-\n-,-,-\nb,z,a\n").0;
    assert_eq!(pause[2..], ["a: y", "v2: nop", "b: z -> a"]);
    // This first row is a state, since it leads to another.
    let (statements, _) = read("state,input,next,output\nboot,x,00,x\n00,0,00,0\n00,1,00,1\n");
    assert!(statements.iter().any(|it| it.starts_with("boot:")), "{statements:?}");
}

#[test]
fn next_may_name_an_index_or_a_code() {
    let plain = "state,next,rd,wr\nfetch,think,1,0\nthink,store,0,0\nstore,fetch,0,1\n";
    let table = include_str!("files/next_by_index.csv");
    let by_name =
        "Index,state,next,rd,wr\n0,fetch,think,1,0\n1,think,store,0,0\n2,store,fetch,0,1\n";
    assert_like(
        plain,
        &[table, &table.replace("Index", "#"), &table.replace("Index", "Step"), by_name],
        &[],
    );
    let coded = "state,code,condition,next,outputs\nshut,00,key,01,bolt\nshut,00,!key,00,-\nopen,01,1,00,-\n";
    assert_like(DOOR, &[coded], &[]);
}

#[test]
fn a_phrase_is_never_split_in_silence() {
    let (statements, warnings) = read(include_str!("files/prose.csv"));
    assert!(statements.contains(&"go / open_the_door -> run".into()), "{statements:?}");
    assert_eq!(warnings[0], "`open the door` is read as one microoperation of its own");
    let two = DOOR.replace("bolt", "draw;bolt");
    assert_like(
        &two,
        &[&DOOR.replace("bolt", "draw bolt")],
        &["`draw bolt` is read as 2 microoperations"],
    );
    assert_like(&DOOR.replace("bolt", "y1;y2"), &[&DOOR.replace("bolt", "y1 y2")], &[]);
}

#[test]
fn letter_case_makes_two_states_only_where_it_must_and_says_so() {
    let tables = [DOOR.replace("shut,!key", "SHUT,!key"), DOOR.replace("1,shut", "1,SHUT")];
    assert_like(
        DOOR,
        &tables.each_ref().map(String::as_str),
        &["`SHUT` and `shut` are read as one state"],
    );
    for table in [
        "state,input,next\nA,0,A\nA,1,a\na,0,a\na,1,A\n",
        ".i 1\n.o 1\n0 A A 0\n1 A a 0\n- a A 1\n",
    ] {
        let (statements, warnings) = read(table);
        assert_eq!(warnings, ["`a` and `A` are read as two states"]);
        assert!(["A:", "a:"].iter().all(|label| statements.iter().any(|it| it.starts_with(label))));
    }
}

#[test]
fn a_reset_state_that_leads_nowhere_is_the_first_warning() {
    for table in [
        "state,go,next,led,1st\nb,0,b,0,2\na,1,c,1,3\nc,-,a,0,4\n",
        "name,outputs,next\nb,y,b\nc,z,end\n",
        ".i 1\n.o 1\n.p 9\n.r b\n- a b 0\n- b b 1\n",
    ] {
        assert_eq!(read(table).1[0], "the reset state `b` reaches no other state", "{table}");
    }
    assert_eq!(read("state,condition,next,outputs\na,go,a,y\na,!go,end,-\n").1, [""; 0]);
}

#[test]
fn without_a_reset_line_the_first_state_met_is_taken() {
    let table = include_str!("files/any_first.kiss2");
    assert_like(&table.replace(".o 1\n", ".o 1\n.r init\n"), &[table], &[]);
}

#[test]
fn workbooks_drawings_and_verilog_are_told_what_to_do() {
    let old_workbook = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0W\0o\0r\0k\0b\0o\0o\0k\0";
    for (file, words) in [
        (&b"PK\x03\x04\x14\0\0\0xl/workbook.xml"[..], "as CSV"),
        (b"PK\x03\x04\x14\0mimetypeapplication/vnd.oasis.opendocument.spreadsheet", "as CSV"),
        (old_workbook, "as CSV"),
        (b"<?xml version=\"1.0\"?><Workbook>", "as CSV"),
        (b"\x89PNG\r\n\x1a\n\0\0", "drawings are not read"),
        (include_bytes!("files/drawing.mmd"), "a drawing, which is not read"),
        (b"digraph door {\n shut -> open\n}\n", "a drawing, which is not read"),
        (include_bytes!("files/door.v"), "Yosys"),
    ] {
        assert_rejected(&gsac(&["import", "-"], file), "1:1", words);
    }
}

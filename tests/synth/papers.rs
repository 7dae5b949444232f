//! The tables that Barkalov, and Barkalov, Krasichkov and Miroshkin, publish for the two examples.

use crate::support::tables::synth;
use crate::support::{STRUCTURES, example};

fn counters_without_chains() -> String {
    example("counters")
        .lines()
        .filter(|line| !line.starts_with("chain "))
        .flat_map(|l| [l, "\n"])
        .collect()
}

#[test]
fn rows_of_every_structure() {
    let rows =
        |name| STRUCTURES.map(|structure| synth(&example(name), structure).transitions.len());
    assert_eq!(rows("counters"), [27, 15, 15, 7, 7, 12, 7]);
    assert_eq!(rows("modified_chains"), [33, 20, 20, 10, 10, 15, 10]);
}

#[test]
fn counters_table_1() {
    let unit = synth(&counters_without_chains(), "counter");
    for number in 1..=18 {
        assert_eq!(unit.cell_of(&format!("a{number}")).address, format!("{:05b}", number - 1));
    }
    let published = [
        "a3 00010 a4 00011 [x1 x2] D4D5",
        "a3 00010 a7 00110 [x1 !x2] D3D4",
        "a3 00010 a9 01000 [!x1 x3] D2",
        "a3 00010 a11 01010 [!x1 !x3] D2D4",
        "a6 00101 a14 01101 [x4] D2D3D5",
        "a6 00101 a17 10000 [!x4] D1",
        "a10 01001 a14 01101 [x4] D2D3D5",
        "a10 01001 a17 10000 [!x4] D1",
        "a13 01100 a14 01101 [x4] D2D3D5",
        "a13 01100 a17 10000 [!x4] D1",
        "a16 01111 a1 00000 []",
        "a18 10001 a4 00011 [x1 x2] D4D5",
        "a18 10001 a7 00110 [x1 !x2] D3D4",
        "a18 10001 a9 01000 [!x1 x3] D2",
        "a18 10001 a11 01010 [!x1 !x3] D2D4",
    ];
    assert_eq!(unit.row_list(), published);
}

#[test]
fn counters_table_2() {
    let published = [
        "B1 00* a4 10000 [x1 x2] D1",
        "B1 00* a7 10100 [x1 !x2] D1D3",
        "B1 00* a9 10110 [!x1 x3] D1D3D4",
        "B1 00* a11 11100 [!x1 !x3] D1D2D3",
        "B2 1** a14 01100 [x4] D2D3",
        "B2 1** a17 00100 [!x4] D3",
        "B3 01* a1 00000 []",
    ];
    assert_eq!(synth(&example("counters"), "optimal-encoding").row_list(), published);
}

#[test]
fn optimal_encoding_finds_codes_as_good_as_the_papers() {
    let unit = synth(&counters_without_chains(), "optimal-encoding");
    assert_eq!((unit.parameters["H"], unit.parameters["R1"]), (7, 3));
}

#[test]
fn modified_chains_tables_1_and_2() {
    let unit = synth(&example("modified_chains"), "modified-chains");
    let figures =
        ["M", "N", "L", "G", "Q", "I", "R", "R1", "R2", "R3", "H"].map(|p| unit.parameters[p]);
    assert_eq!(figures, [20, 6, 5, 7, 4, 3, 5, 3, 2, 2, 10]);
    let grid = |show: &dyn Fn(&crate::support::tables::Cell) -> String| -> Vec<String> {
        let cell =
            |chain, row| unit.cell(&format!("{chain:03b}{row:02b}")).map_or("*".into(), show);
        (0..4)
            .map(|row| (0..7).map(|chain| cell(chain, row)).collect::<Vec<_>>().join(" | "))
            .collect()
    };
    let addresses = [
        "b1 | b4 | b6 | b9 | b12 | b15 | b17",
        "b2 | b5 | b7 | b10 | b13 | b16 | b18",
        "b3 | MC | b8 | b11 | b14 | MC | b19",
        "MC | * | MC | MC | MC | * | b20",
    ];
    assert_eq!(grid(&|cell| cell.vertex.clone().unwrap_or("MC".into())), addresses);
    let content = [
        "y0 y1 y2 | y0 y2 y3 | y0 y3 | y0 y2 y3 | y0 y1 y4 | y0 y5 | y0 y5",
        "y0 y3 | y0 y1 y2 | y0 y1 y4 | y0 y4 | y0 y2 y3 | y0 y4 | y0 y1 y5",
        "y0 y1 y4 | z2 | y0 y5 | y0 y1 y5 | y0 y3 | z1 | y0 y4",
        " | * | z2 | z1 | z1 | * | yE y6",
    ];
    let word = |cell: &crate::support::tables::Cell| {
        let flags =
            [(cell.y0, "y0"), (cell.ye, "yE")].into_iter().filter(|f| f.0).map(|f| f.1.into());
        let code = cell.class_code.iter().flat_map(|code| code.chars().zip(1..));
        let class_bits =
            code.filter(|&(bit, _)| bit == '1').map(|(_, number)| format!("z{number}"));
        flags.chain(cell.microops.clone()).chain(class_bits).collect::<Vec<String>>().join(" ")
    };
    assert_eq!(grid(&word), content);
}

#[test]
fn modified_chains_table_3_and_system_12() {
    let unit = synth(&example("modified_chains"), "modified-chains");
    let table_3 = [
        "B3 10 b17 11000 [x4] D1D2",
        "B3 10 b11 01110 [!x4 x5] D2D3D4",
        "B3 10 b20 11011 [!x4 !x5] D1D2D4D5",
    ];
    assert_eq!(unit.row_list()[7..], table_3);
    let terms: Vec<String> = unit.transitions[..7]
        .iter()
        .map(|row| format!("{} {} {}", row.from, row.when.join(" "), row.to))
        .collect();
    let system_12 = "B1 x1 b4, B1 !x1 x2 b6, B1 !x1 !x2 b11, B2 x2 x3 b9, B2 x2 !x3 b13, B2 !x2 x4 b12, B2 !x2 !x4 b15";
    assert_eq!(terms.join(", "), system_12);
}

//! The unit of one word, with no signal: every width in it is 0.

use libtest_mimic::Trial;
use serde_json::{Value, json};

use crate::support::tools::trials;
use crate::support::{STRUCTURES, gsac};

pub fn tests() -> Vec<Trial> {
    trials![every_table_and_image_takes_a_unit_whose_widths_are_all_zero,]
}

fn every_table_and_image_takes_a_unit_whose_widths_are_all_zero() {
    for structure in STRUCTURES {
        let emit = |kind| {
            gsac(&["synth", "-", "--structure", structure, "--emit", kind], "only: nop -> end\n")
                .ok()
        };
        // The word is yE and y0.
        for (kind, ending) in [
            ("memb", "1 x 2 bits.\n10\n"),
            ("memh", "1 x 2 bits.\n2\n"),
            ("ihex", ":0100000002FD\n:00000001FF\n"),
            ("mif", "BEGIN\n0 : 10;\nEND;\n"),
            ("coe", "vector=\n10;\n"),
            ("bin", "\u{2}"),
            ("logisim", "raw\n\n2\n"),
            ("equations", "don't-cares.\n\n// PAL terms: 0\n"),
            ("pla", ".i 1\n.o 1\n.ilb unused.in\n.ob unused.out\n.p 1\n- 0\n.e\n"),
            ("kiss2", ".i 0\n.o 0\n.p 2\n.s 2\n.r only\nonly end\nend end\n.e\n"),
        ] {
            assert!(emit(kind).ends_with(ending), "{structure}: {}", emit(kind));
        }
        let unit: Value = serde_json::from_str(&emit("json")).unwrap();
        let word = json!({
            "address": "", "vertex": "only", "microops": [], "y0": false, "yE": true,
            "class_code": null,
        });
        assert_eq!((&unit["memory"], &unit["transitions"]), (&json!([word]), &json!([])));
    }
}

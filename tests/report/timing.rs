//! The timing diagram of `gsac sim`, read from its geometry.

use roxmltree::{Document, Node};

use crate::support::gsac;

fn number(node: Node<'_, '_>, name: &str) -> i32 {
    node.attribute(name).unwrap().parse().unwrap()
}

#[test]
fn a_lane_is_high_in_the_cycles_that_raise_it_and_a_long_count_is_folded() {
    let source = "microops y, z\na: y\nb: z for 2_000_000\nc: y, z -> end\n";
    let svg = gsac(&["sim", "-", "--format", "svg"], source).ok();
    let document = Document::parse(&svg).unwrap();
    let all = |tag: &'static str| document.descendants().filter(move |it| it.has_tag_name(tag));
    let columns: Vec<_> = all("rect").filter(|it| it.has_attribute("data-cycle")).collect();
    let firsts: Vec<_> = columns.iter().map(|it| number(*it, "data-cycle")).collect();
    assert_eq!(firsts, [1, 2, 3, 2_000_001, 2_000_002]);
    let lane = |name: &str| -> Vec<bool> {
        let y = number(all("text").find(|it| it.text() == Some(name)).unwrap(), "y");
        let spans = |it: Node<'_, '_>, start, size, at| {
            (number(it, start)..number(it, start) + number(it, size)).contains(&at)
        };
        let mut highs = all("rect").filter(|it| !it.has_attribute("class")).collect::<Vec<_>>();
        highs.retain(|&it| spans(it, "y", "height", y));
        let is_high = |x| highs.iter().any(|&it| spans(it, "x", "width", x));
        columns.iter().map(|&column| is_high(number(column, "x") + 1)).collect()
    };
    assert_eq!(lane("y"), [true, false, false, false, true]);
    assert_eq!(lane("z"), [false, true, true, true, true]);
    assert!(all("text").any(|it| it.text() == Some("1,999,998 cycles")));
}

#[test]
fn a_run_too_long_to_draw_says_what_is_left_out() {
    let source = "microops y\na: y\nb: nop -> a\n";
    let svg = gsac(&["sim", "-", "--format", "svg", "--cycles", "2500"], source).ok();
    assert!(svg.contains("500 more cycles are not shown"));
}

#[test]
fn cycles_have_one_width_and_a_longer_pulse_is_never_narrower() {
    let source = "microops y\na_vertex_with_a_very_long_name: y\nb: nop for 5\nc: y for 101\nd: nop -> end\n";
    let svg = gsac(&["sim", "-", "--format", "svg"], source).ok();
    let document = Document::parse(&svg).unwrap();
    let widths = |class: &str| -> Vec<i32> {
        let all = document.descendants().filter(|it| it.attribute("class") == Some(class));
        all.map(|it| number(it, "width")).collect()
    };
    let cycles = widths("gsa-cycle");
    assert_eq!(cycles, [cycles[0]; 1 + 5 + 2 + 1]);
    let [fold] = widths("gsa-cycle gsa-folded")[..] else { panic!("{svg}") };
    assert!(fold + 2 * cycles[0] >= 5 * cycles[0]);
    assert!(
        svg.contains("<title>a_vertex_with_a_very_long_name</title>") && svg.contains("gsa-break")
    );
}

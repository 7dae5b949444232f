//! A file whose chains are recorded can still be edited, and `--fix` loses no work.

use fastrand::Rng;

use crate::support::findings::{check, check_all, fix_all};
use crate::support::{STRUCTURES, gsac};

const GRAPH: &str = "microops y
conditions x
a: y
b: y
c: y
t: if x then d else f
d: y
_: y -> t
f: y
g: y -> a
";
const LINES: &str = "
chain one @00 = a to c
chain two @10 = d, d+1
chain three @01 = f to g
class tests @1 = one, two
";

fn errors(source: &str) -> Vec<String> {
    check(source).into_iter().filter(|it| it.is_error()).map(|it| it.message).collect()
}

#[test]
fn an_edit_is_one_error_and_the_fix_changes_only_what_it_must() {
    for (edit, repair) in [
        (("d: y\n", "d: y\nnew: y\n"), ("d, d+1", "d, new, new+1")),
        (("_: y", "e: y"), ("d, d+1", "d, e")),
        (("d: y\n_: y", "d: y"), ("d, d+1", "d")),
        (("c: y\n", ""), ("a to c", "a to b")),
        (("c: y\n", "c: y\nnew: y\n"), ("a to c", "a to new")),
        (("a: y\n", "new: y\na: y\n"), ("a to c", "new to c")),
        (("_: y -> t", "_: y -> a"), ("one, two", "one")),
        (("f: y\n", "f: y -> a\n"), ("f to g", "f")),
    ] {
        let edited = GRAPH.replace(edit.0, edit.1);
        let source = format!("{edited}{LINES}");
        assert_eq!(errors(&source).len(), 1, "{source}");
        let expected = format!("{edited}{}", LINES.replace(repair.0, repair.1));
        assert_eq!(fix_all(&[source]), [expected]);
    }
    assert_eq!(errors(&format!("{}{LINES}", GRAPH.replace("b: y\n", "new: y\n"))), [""; 0]);
}

#[test]
fn the_error_points_at_the_edit_too() {
    let source = format!("{}{LINES}", GRAPH.replace("c: y\n", "c: y\nnew: y\n"));
    let shown = gsac(&["check", "-"], source).stdout;
    assert!(
        shown.contains("new: y") && shown.contains("`new` is missing from chain `one`"),
        "{shown}"
    );
}

#[test]
fn what_may_be_a_slip_or_moves_a_stall_is_only_offered() {
    let sources = [
        "fetch: nop\nstore: nop -> end\nchain k = fetch, stoer\n".into(),
        "a: nop\nb: nop -> end\nchain k = a, b\nchain m = b\n".into(),
        format!("structure modified-chains\n{}{LINES}", GRAPH.replace("f: y\n", "f: y -> a\n")),
        // Drafts: a vertex that is not wired in, a test that decides nothing, an arm that is dead.
        "a: nop -> end\ndraft: nop -> a\n".into(),
        "conditions x\na: nop\nt: if x then b else b\nb: nop -> end\n".into(),
        "conditions x\na: nop\nt: branch { x -> a, x & !x -> a, else -> end }\n".into(),
        "microops rd, wr, jump, load\nfetch: rd\nexec: jump load\nstore: wr\nload: load -> fetch\n"
            .into(),
        "microops rd\nconditions a, n[2]\nf: rd\nc: if n[0] + a then f else end\n".into(),
    ];
    for ((source, fixed), findings) in
        sources.iter().zip(fix_all(&sources)).zip(check_all(&sources))
    {
        assert!(!findings.is_empty(), "{source}");
        assert_eq!(*source, fixed);
    }
}

#[test]
fn sim_and_a_fresh_search_do_not_mind_outdated_lines() {
    let edited = GRAPH.replace("d: y\n", "d: y\nnew: y\n");
    let source = format!("{edited}{LINES}");
    let run = |source: &str| gsac(&["sim", "-", "--cycles", "20", "--format", "csv"], source).ok();
    assert_eq!(run(&source), run(&edited));
    assert_eq!(
        errors(&gsac(&["optimize", "-", "--fresh", "--effort", "2000"], &source).ok()),
        [""; 0]
    );
    assert_eq!(gsac(&["optimize", "-"], &source).code, Some(1));
}

/// A statement a line: its label, and where it leads. Two targets make it a conditional.
#[derive(Clone)]
struct Sketch(Vec<(String, Vec<String>)>);

impl Sketch {
    fn random(rng: &mut Rng) -> Self {
        let count = rng.usize(6..22);
        let label = |at| if rng.u8(..4) == 0 { "_".into() } else { format!("v{at}") };
        let mut sketch = Self(
            [0].map(|_| "v0".into())
                .into_iter()
                .chain((1..count).map(label))
                .map(|it| (it, vec![]))
                .collect(),
        );
        for at in 1..count {
            let arcs = [0, 0, 0, 1, 2, 2][rng.usize(..6)].max(usize::from(at + 1 == count));
            sketch.0[at].1 = (0..arcs).map(|_| sketch.target(rng)).collect();
        }
        sketch
    }

    fn target(&self, rng: &mut Rng) -> String {
        let label = &self.0[rng.usize(..self.0.len())].0;
        if label == "_" { "end".into() } else { label.clone() }
    }

    fn edited(&self, rng: &mut Rng) -> Self {
        let (mut new, at) = (self.clone(), rng.usize(..self.0.len()));
        match rng.u8(..7) {
            0 => new.0.insert(at, ("added".into(), vec![])),
            1 => new.0.insert(at, ("_".into(), vec![])),
            2 => new.0.insert(at, ("added".into(), vec![self.target(rng), self.target(rng)])),
            3 | 4 => {
                new.0[at].1 = (0..self.0[at].1.len().max(1)).map(|_| self.target(rng)).collect()
            }
            choice => {
                let heir = if choice == 5 {
                    new.0[at].0 = "labelled".into();
                    "labelled".into()
                } else {
                    new.0.remove(at);
                    new.target(rng)
                };
                let arcs = new.0.iter_mut().flat_map(|(_, targets)| targets);
                arcs.filter(|it| **it == self.0[at].0).for_each(|it| it.clone_from(&heir));
            }
        }
        new
    }

    fn source(&self) -> String {
        let lines = self.0.iter().enumerate().map(|(at, (label, targets))| match &targets[..] {
            [] => format!("{label}: y\n"),
            [next] => format!("{label}: y -> {next}\n"),
            targets => format!("{label}: if x{} then {} else {}\n", at % 3, targets[0], targets[1]),
        });
        format!("microops y\nconditions x0..x2\n{}", lines.collect::<String>())
    }
}

#[test]
fn an_optimized_file_builds_again_after_any_edit() {
    let rng = &mut Rng::with_seed(11);
    let is_sound = |sources: Vec<String>| {
        check_all(&sources).into_iter().map(|it| it.iter().all(|it| !it.is_error()))
    };
    let sketches: Vec<Sketch> = (0..36).map(|_| Sketch::random(rng)).collect();
    let sound = is_sound(sketches.iter().map(Sketch::source).collect());
    let (mut graphs, mut records) = (Vec::new(), Vec::new());
    for (sketch, _) in sketches.iter().zip(sound).filter(|(_, sound)| *sound) {
        let structure = STRUCTURES[rng.usize(..7)];
        let arguments =
            ["optimize", "-", "--effort", "1500", "--allow-stalls", "--structure", structure];
        let optimized = gsac(&arguments, sketch.source()).ok();
        for _ in 0..24 {
            graphs.push(sketch.edited(rng).source());
            records.push(optimized.replace(&sketch.source(), ""));
        }
    }
    let cases =
        graphs.iter().zip(&records).zip(is_sound(graphs.clone())).filter(|(_, sound)| *sound);
    let (graphs, sources): (Vec<_>, Vec<_>) =
        cases.map(|((graph, record), _)| (graph, format!("{graph}{record}"))).unzip();

    let (mut mended, mut broken) = (fix_all(&sources), 0);
    for (at, findings) in check_all(&sources).iter().enumerate() {
        let errors: Vec<_> = findings.iter().filter(|it| it.is_error()).collect();
        let [error] = errors[..] else {
            assert!(errors.is_empty(), "{}\n{errors:#?}", sources[at]);
            continue;
        };
        broken += 1;
        let fix = error.fixes.first().unwrap_or_else(|| panic!("{}\n{error:#?}", sources[at]));
        if !fix.safe {
            assert!(STRUCTURES[5..].iter().any(|it| sources[at].contains(it)), "{}", sources[at]);
            mended[at] = fix.apply(&sources[at]);
        }
    }
    assert!(broken > 80, "{broken}");
    for (at, sound) in is_sound(mended.clone()).enumerate() {
        assert!(
            sound && mended[at].starts_with(graphs[at]),
            "{}\nbecame\n{}",
            sources[at],
            mended[at]
        );
        if at % 16 == 0 {
            gsac(&["synth", "-", "--emit", "json"], &mended[at]).ok();
        }
    }
}

#[test]
fn an_edit_of_a_loop_or_a_macro_is_one_error_too() {
    let source = "structure code-sharing\nmicroops y\nconditions x\na: y\nr: repeat 2 {\n  _: y\n}\n\
                  t: if x then m else a\nm: call twice -> t\nmacro twice {\n  p: y\n  q: y\n}\n\
                  chain one @0 = a to r[2].1\nchain two @1 = m.p to m.q\nclass both = one, two\n";
    assert_eq!(errors(source), [""; 0]);
    let edits = [
        ("repeat 2", "repeat 3"),
        ("repeat 2", "repeat 100"),
        ("  q: y\n", ""),
        ("  p: y\n", "  o: y\n  p: y\n"),
    ];
    let edited = edits.map(|(old, new)| source.replace(old, new));
    for (edited, fixed) in edited.iter().zip(fix_all(&edited)) {
        assert_eq!((errors(edited).len(), errors(&fixed).len()), (1, 0), "{edited}\n{fixed}");
    }
}

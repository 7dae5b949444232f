use libtest_mimic::Trial;

use crate::support::model::{Model, Outcome, bit_names};
use crate::support::project::Project;
use crate::support::tools::trials;
use crate::support::{example, gsac};

pub fn tests() -> Vec<Trial> {
    trials![
        kiss2_is_the_moore_machine,
        kiss2_has_the_papers_size,
        kiss2_can_be_imported,
        kiss2_keeps_its_names_from_older_readers,
    ]
}

fn table(source: &str) -> String {
    gsac(&["synth", "-", "--emit", "kiss2"], source).ok()
}

fn header<'a>(table: &'a str, keyword: &str) -> Vec<&'a str> {
    let mut lines = table.lines().map(|line| line.trim_start_matches("# "));
    let line = lines.find(|line| line.split(' ').next() == Some(keyword));
    line.unwrap_or_default().split(' ').skip(1).collect()
}

fn kiss2_is_the_moore_machine() {
    for model in (0..64).map(Model::random) {
        let text = table(&model.source());
        let columns = |keyword: &str, signals| -> Vec<usize> {
            let names = bit_names(signals);
            assert_eq!(header(&text, &keyword[..2]), [names.len().to_string()]);
            let bit = |label: &&str| names.iter().position(|name| name == label).unwrap();
            header(&text, keyword).iter().map(bit).collect()
        };
        let (inputs, outputs): (_, Vec<usize>) =
            (columns(".ilb", &model.conditions), columns(".ob", &model.microops));
        let rows: Vec<Vec<&str>> = (text.lines().filter(|line| !line.starts_with(['.', '#'])))
            .map(|line| {
                inputs.is_empty().then_some("").into_iter().chain(line.split(' ')).collect()
            })
            .collect();
        let name = |state| model.name_of(state).replace(' ', "_");
        assert_eq!(header(&text, ".p"), [rows.len().to_string()]);
        assert_eq!(header(&text, ".r"), [name(model.first_state())]);

        for state in model.states() {
            let digit = |bit: bool| if bit { '1' } else { '0' };
            let raised: String =
                outputs.iter().map(|&bit| digit(model.outputs(state)[bit])).collect();
            let own: Vec<_> = rows.iter().filter(|row| row[1] == name(state)).collect();
            for input in model.inputs() {
                let fits = |(want, &bit): (char, &usize)| want == '-' || want == digit(input[bit]);
                let matching = own.iter().filter(|row| row[0].chars().zip(&inputs).all(fits));
                let found: Vec<String> = matching.map(|row| row[2..].concat()).collect();
                let expected = match model.step(state, &input) {
                    Outcome::Next(next) => vec![name(next) + &raised],
                    Outcome::Stop => vec![format!("end{raised}")],
                    Outcome::Never => vec![],
                };
                assert_eq!(found, expected, "{}\n{text}", model.source());
            }
        }
    }
}

fn kiss2_has_the_papers_size() {
    let text = table(&example("counters"));
    assert_eq!([header(&text, ".s"), header(&text, ".p")], [["18"], ["27"]]);
}

fn kiss2_can_be_imported() {
    for source in [
        crate::support::plain_example("cpu"),
        example("modified_chains"),
        "microops y\na: y -> end\n".into(),
    ] {
        let project = Project::with(&[("a.kiss2", table(&source))]);
        gsac(&["synth", "-", "--emit", "json"], project.run("import a.kiss2").ok()).ok();
    }
}

fn kiss2_keeps_its_names_from_older_readers() {
    let text = table("microops y, z\nconditions x\na: y\nc: if x then ANY else a\nANY: z -> a\n");
    let directives = text.lines().filter_map(|line| line.strip_prefix('.')?.split(' ').next());
    assert!(directives.eq(["i", "o", "p", "s", "r", "e"]), "{text}");
    let run = "x,y,z\n0,1,0\n1,1,0\n1,0,1\n0,1,0\n";
    let project = Project::with(&[("a.kiss2", text.as_str()), ("a.csv", run)]);
    project.run("import a.kiss2 --timing mealy -o a.gsa").ok();
    assert!(project.run("sim a.gsa --stimulus a.csv").ok().contains("4 rows matched"));
}

//! Rewrites the cells that name states, so that each state has one spelling.
//!
//! People head a row `idle (00)` and lead to it with `idle`, with `Idle` or with its number.

use rustc_hash::{FxHashMap, FxHashSet};

use super::grid::{Grid, GridColumn, snippet, split_outputs};
use super::headings::ColumnRole::{
    Comment, Condition, Else, Index, Input, Next, Other, Outputs, State,
};
use super::keywords::{is_dash, means_every_state};
use crate::diagnostic::{Diagnostic, quoted, spelling};
use crate::import::findings::{assumption, look_alike};
use crate::import::words::Snippet;
use crate::text::sheet::{SheetCell, SheetRow};

/// What the state of a row that holds in every state is rewritten to.
pub const EVERY_STATE: &str = "*";

/// The text that takes the place of each other spelling.
type Respellings = FxHashMap<String, String>;

pub struct Aliases<'a> {
    grid: &'a mut Grid,
    /// The column of the rows' own names.
    names: usize,
    /// The columns that name where a row leads.
    targets: Vec<usize>,
    warnings: &'a mut Vec<Diagnostic>,
}

/// The state that a cell leads to, without any outputs after it.
fn target(cell: &SheetCell) -> Snippet<'_> {
    split_outputs(snippet(cell)).0
}

impl<'a> Aliases<'a> {
    pub fn new(grid: &'a mut Grid, names: usize, warnings: &'a mut Vec<Diagnostic>) -> Self {
        let targets = grid.with_role(Next).chain(grid.with_role(Else)).collect();
        Self { grid, names, targets, warnings }
    }

    /// `with_outputs` tells that the cells of the states hold their outputs too, as in `s1/y1`.
    pub fn resolve(mut self, with_outputs: bool) {
        if self.grid.columns[self.names].role == State {
            self.mark_every_state();
        }
        if !with_outputs {
            self.remove_codes();
            self.follow_indices();
            self.unify_spellings();
        }
    }

    fn target_cells(&self) -> impl Iterator<Item = &SheetCell> {
        self.grid.rows.iter().flat_map(|row| self.targets.iter().filter_map(|&at| row.cell(at)))
    }

    fn states(&self) -> FxHashSet<&str> {
        self.grid.filled(self.names).map(|cell| cell.text.as_str()).collect()
    }

    fn rewrite(&mut self, spellings: &Respellings) {
        for row in &mut self.grid.rows {
            for &at in self.targets.iter().chain([&self.names]) {
                let Some(cell) = row.cells.get_mut(at) else { continue };
                let state = target(cell).text;
                if let Some(name) = spellings.get(&cell.text) {
                    cell.text.clone_from(name);
                } else if let Some(name) = spellings.get(state).filter(|_| at != self.names) {
                    cell.text = format!("{name}{}", &cell.text[state.len()..]);
                }
            }
        }
    }

    /// `all` is a state like any other if some row leads to it.
    fn mark_every_state(&mut self) {
        let reached: FxHashSet<&str> = self.target_cells().map(|cell| target(cell).text).collect();
        let wildcards =
            self.states().into_iter().filter(|it| means_every_state(it) && !reached.contains(it));
        let spellings = wildcards.map(|name| (name.into(), EVERY_STATE.into())).collect();
        self.rewrite(&spellings);
    }

    /// Drops the code after a state's name, where other cells name the state without it.
    fn remove_codes(&mut self) {
        let (mut spellings, mut codes, mut first) =
            (Respellings::default(), FxHashMap::default(), None);
        for cell in self.grid.filled(self.names) {
            let Some((name, code)) = split_code(&cell.text) else { continue };
            // `wait (1)` and `wait (2)` are two states.
            if *codes.entry(name).or_insert(code) != code {
                return;
            }
            spellings.insert(cell.text.clone(), name.into());
            first.get_or_insert((cell.span, quoted(code)));
        }
        let states = self.states();
        let is_bare = |cell: &SheetCell| {
            !states.contains(&*cell.text) && codes.contains_key(target(cell).text)
        };
        let Some((span, code)) = first.filter(|_| self.target_cells().any(is_bare)) else { return };
        if self.grid.find(Outputs).is_none() {
            let message = format!("{code} is read as the state's code, and left out");
            self.warnings
                .push(assumption(span, message).help("write an output after a slash: `s0/1`"));
        }
        self.rewrite(&spellings);
    }

    /// Lets a next state be a value of a column that numbers the states, such as `index` or `code`.
    fn follow_indices(&mut self) {
        let (states, names) = (self.states(), self.names);
        let targets = self.target_cells().map(|cell| target(cell).text);
        let unknown: FxHashSet<&str> =
            targets.filter(|it| !states.contains(it) && !is_dash(it)).collect();
        let found = self.grid.columns.iter().enumerate().find_map(|(at, column)| {
            let may_number =
                column.role == Comment || column.role == Other && (at < names || is_index(column));
            let mut spellings = self.states_by(at).filter(|_| may_number)?;
            spellings.retain(|index, _| unknown.contains(index.as_str()));
            (!spellings.is_empty()).then_some((at, spellings))
        });
        let (used, spellings) = found.unzip();
        self.rewrite(&spellings.unwrap_or_default());
        for (at, column) in self.grid.columns.iter_mut().enumerate() {
            if column.role == Other && (used == Some(at) || at < names && is_index(column)) {
                column.role = Index;
            }
        }
    }

    /// The state beside each value of a column, unless some value stands beside two.
    fn states_by(&self, column: usize) -> Option<Respellings> {
        let mut states = Respellings::default();
        for row in &self.grid.rows {
            let (Some(index), Some(name)) = (row.cell(column), row.cell(self.names)) else {
                continue;
            };
            if *states.entry(index.text.clone()).or_insert_with(|| name.text.clone()) != name.text {
                return None;
            }
        }
        Some(states)
    }

    /// Spellings that differ only in letter case or look-alike letters are one state, unless each
    /// has a row for the same inputs, as a textbook's `A` and `a` would.
    fn unify_spellings(&mut self) {
        let grid = &*self.grid;
        let has_row_per_input = grid.columns[self.names].role == State && grid.find(Else).is_none();
        let is_input = |&at: &usize| match grid.columns[at].role {
            Other => has_row_per_input && Some(&at) < self.targets.first(),
            role => has_row_per_input && matches!(role, Condition | Input),
        };
        let inputs: Vec<usize> = (0..grid.columns.len()).filter(is_input).collect();
        let inputs_of = |row: &SheetRow| -> Vec<Option<String>> {
            inputs.iter().map(|&at| Some(row.cell(at)?.text.clone())).collect()
        };
        let (mut first, mut rows, mut distinct) =
            (FxHashMap::default(), FxHashMap::default(), FxHashSet::default());
        for (row, name) in grid.rows.iter().filter_map(|row| Some((row, row.cell(self.names)?))) {
            let folded = spelling::folded(&name.text);
            first.entry(folded.clone()).or_insert(snippet(name));
            if *rows.entry((folded.clone(), inputs_of(row))).or_insert(&name.text) != &name.text {
                distinct.insert(folded);
            }
        }
        let (mut spellings, mut warnings, mut seen) =
            (Respellings::default(), Vec::new(), FxHashSet::default());
        for name in grid.filled(self.names).map(snippet).chain(self.target_cells().map(target)) {
            let folded = spelling::folded(name.text);
            match first.get(&folded).filter(|it| it.text != name.text && seen.insert(name.text)) {
                None => {}
                Some(&first) if distinct.contains(&folded) => {
                    warnings.push(look_alike(name, first, "two states"))
                }
                Some(&first) => {
                    warnings.push(look_alike(name, first, "one state"));
                    spellings.insert(name.text.into(), first.text.into());
                }
            }
        }
        self.warnings.extend(warnings);
        self.rewrite(&spellings);
    }
}

/// `idle` and `00` in `idle (00)`, `idle [0]` or `idle = 2'b00`.
fn split_code(text: &str) -> Option<(&str, &str)> {
    let (name, code) = text.split_once(['(', '[', '='])?;
    let (name, code) = (name.trim(), code.trim_end_matches([')', ']']).trim());
    let is_code = code.starts_with(|first: char| first.is_ascii_digit())
        && code.chars().all(|it| it.is_ascii_hexdigit() || "'hx_ ".contains(it));
    (is_code && !name.is_empty()).then_some((name, code))
}

fn is_index(column: &GridColumn) -> bool {
    let heading = column.heading.text.to_lowercase();
    ["index", "idx", "id", "row", "number", "num", "nr", "№"]
        .contains(&heading.trim_end_matches('.'))
}

//! Every feature, at every place of texts that are being typed or mangled.

use super::EVERYTHING;
use crate::diagnostic::{LineIndex, Span};
use crate::ide::*;

const TEXT: &str = "/// Doc é\r\nalgorithm r\nmicroops rd, y1..y3, alu[2] { add = 1 }\n\
    conditions x, op[2]\nrd affects x\nfetch: rd, y1..y2\npoll: if x then é else poll\né: y3\n\
    _: alu = add\nd: branch {\n x -> fetch // a\n !x & (op == 0b1*) -> end\n else -> never\n}\n\
    chain c @00 = fetch\nchain w = <wait poll>\nchain n = é, é+1\nclass k = c, w";

fn exercise(text: &str, offsets: impl IntoIterator<Item = usize>) {
    let (source, last_valid) = (SourceFile::new(text, "test"), SourceFile::new(TEXT, "test"));
    let is_sound = |span: Span| assert!(text.get(span.range()).is_some(), "{span:?} in {text:?}");
    for earlier in [None, Some(&last_valid)] {
        let hints = hints::hints(&source, earlier, EVERYTHING, |_| true);
        for hint in hints {
            is_sound(Span::at(hint.offset));
        }
    }
    let highlights = tokens::highlights(&source, EVERYTHING);
    assert!(highlights.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start));
    assert!(symbols::outline(&source).iter().all(|entry| entry.extent.covers(entry.span)));
    folding::folds(&source, &LineIndex::new(text));
    if let Some(lens) = lens::lens(&source) {
        is_sound(lens.span);
    }
    for offset in offsets.into_iter().map(|offset| text.floor_char_boundary(offset) as u32) {
        is_sound(completion::completions(&source, offset).span);
        let hovered = hover::hover(&source, offset).map(|hover| hover.span);
        for span in [hovered, navigation::definition(&source, offset)].into_iter().flatten() {
            is_sound(span);
        }
        for edit in rename::rename(&source, offset, "new").unwrap_or_default() {
            is_sound(edit.span);
        }
        actions::rewrites(&source, offset);
        let spans = selection::enclosing(&source, offset);
        assert!(spans[0].touches(offset) && spans.windows(2).all(|pair| pair[1].covers(pair[0])));
        if let Some(vertex) = arcs::vertex_at(&source, offset) {
            arcs::predecessors(&source, &vertex.name);
            arcs::successors(&source, &vertex.name);
        }
    }
}

#[test]
fn while_a_file_is_typed() {
    assert_eq!(SourceFile::new(TEXT, "test").analysis.errors, []);
    exercise(TEXT, 0..=TEXT.len());
    for (end, _) in TEXT.char_indices() {
        exercise(&TEXT[..end], [end]);
    }
}

#[test]
fn when_a_file_is_mangled() {
    let pieces =
        ["", "\n", "\r", " ", ",", "(", "{", "}", ":", "..", "->", "/*", "ж", "_", "y1", ";"];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let (mut text, mut start) = (TEXT.to_owned(), 0);
        for _ in 0..random.usize(1..4) {
            start = text.floor_char_boundary(random.usize(..text.len()));
            let end = text.floor_char_boundary(start + random.usize(..12));
            text.replace_range(start..end, pieces[random.usize(..pieces.len())]);
        }
        exercise(&text, [start, start + 2, random.usize(..400), random.usize(..400)]);
    }
}

#[test]
fn while_a_data_path_is_typed() {
    let text = super::datapath::TEXT;
    exercise(text, (0..=text.len()).step_by(3));
    for end in 0..text.len() {
        exercise(&text[..end], [end]);
    }
}

//! Finds the name that was meant: by letter case, by look-alike letters, then by edit distance.

/// Letters that most fonts draw alike: the Latin one, then its Cyrillic and Greek doubles.
#[rustfmt::skip]
const HOMOGLYPHS: &[(char, &str)] = &[
    ('a', "аα"), ('c', "с"), ('e', "е"), ('i', "іι"), ('j', "ј"), ('k', "кκ"), ('o', "оο"),
    ('p', "рρ"), ('s', "ѕ"), ('v', "ν"), ('x', "хχ"), ('y', "уγ"),
    ('A', "АΑ"), ('B', "ВΒ"), ('C', "С"), ('E', "ЕΕ"), ('H', "НΗ"), ('I', "ІΙ"), ('J', "Ј"),
    ('K', "КΚ"), ('M', "МΜ"), ('N', "Ν"), ('O', "ОΟ"), ('P', "РΡ"), ('S', "Ѕ"), ('T', "ТΤ"),
    ('X', "ХΧ"), ('Y', "УΥ"), ('Z', "Ζ"),
];

fn latin(letter: char) -> char {
    if letter.is_ascii() {
        return letter;
    }
    HOMOGLYPHS.iter().find(|it| it.1.contains(letter)).map_or(letter, |&(latin, _)| latin)
}

/// Equal for names that differ only in letter case and look-alike letters.
pub fn folded(name: &str) -> String {
    name.chars().map(latin).flat_map(char::to_lowercase).map(latin).collect()
}

/// The first letters that tell two names apart, if the names look the same.
pub fn look_alike(written: &str, meant: &str) -> Option<(char, char)> {
    let same_look = written.chars().map(latin).eq(meant.chars().map(latin));
    written.chars().zip(meant.chars()).find(|(ours, theirs)| ours != theirs).filter(|_| same_look)
}

/// "Cyrillic `у` (U+0443)"
pub fn describe_letter(letter: char) -> String {
    match letter {
        '\u{370}'..='\u{3ff}' => format!("Greek `{letter}` (U+{:04X})", letter as u32),
        '\u{400}'..='\u{52f}' => format!("Cyrillic `{letter}` (U+{:04X})", letter as u32),
        _ => format!("Latin `{letter}`"),
    }
}

/// The edit distance at which a name of this many characters is still recognised.
pub fn tolerance(length: usize) -> usize {
    ((length + 1) / 3).min(3)
}

/// The edit distance of two folded names, if it is small enough. A swap of neighbours is one edit.
pub fn slips(written: &str, meant: &str) -> Option<usize> {
    let (ours, theirs) = (written.chars().count(), meant.chars().count());
    let most = tolerance(ours.max(theirs));
    if ours.abs_diff(theirs) > most {
        return None;
    }
    Some(strsim::osa_distance(written, meant)).filter(|&distance| distance <= most)
}

/// The nearest of a few known words.
pub fn closest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let written = folded(written);
    let near = known.into_iter().filter_map(|word| Some((slips(&written, &folded(word))?, word)));
    near.min_by_key(|&(slips, _)| slips).map(|(_, word)| word)
}

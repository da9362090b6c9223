//! Words without their letter case, accents and punctuation, as the lists of known words have them.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// No known word or heading is longer.
const LETTERS: usize = 200;

/// In lower case and without accents.
pub(in crate::read) fn plain(text: &str) -> String {
    let mut plain = String::new();
    let letters = text.chars().take(LETTERS).nfkd().flat_map(char::to_lowercase);
    for letter in letters.filter(|&letter| !is_combining_mark(letter)) {
        match letter {
            'ß' => plain.push_str("ss"),
            'æ' => plain.push_str("ae"),
            'ø' => plain.push('o'),
            'ł' => plain.push('l'),
            'đ' => plain.push('d'),
            'ı' => plain.push('i'),
            _ => plain.push(letter),
        }
    }
    plain
}

pub(in crate::read) fn words(text: &str) -> Vec<String> {
    plain(text)
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}

/// Only the letters and digits.
pub(in crate::read) fn fold(text: &str) -> String {
    let mut folded = plain(text);
    folded.retain(char::is_alphanumeric);
    folded
}

/// Where a folded word stands in a list that is parted by spaces.
pub(in crate::read) fn position(word: &str, list: &str) -> Option<usize> {
    // Most words are in no list, and a search for a substring says so fastest.
    list.contains(word).then(|| list.split_ascii_whitespace().position(|known| known == word))?
}

pub(in crate::read) fn is_listed(word: &str, list: &str) -> bool {
    position(word, list).is_some()
}

/// Whether the whole text, folded, is in the list.
pub(in crate::read) fn is_among(text: &str, list: &str) -> bool {
    is_listed(&fold(text), list)
}

/// Whether any word of the text is in the list.
pub(in crate::read) fn has_word(text: &str, list: &str) -> bool {
    words(text).iter().any(|word| is_listed(word, list))
}

/// Whether any of the words fits an entry of the list, in which `*` stands for any letters at a word's start or end.
pub(in crate::read) fn mentions(words: &[String], list: &str) -> bool {
    list.split_ascii_whitespace().any(|entry| {
        let stem = entry.trim_matches('*');
        words.iter().any(|word| match (entry.starts_with('*'), entry.ends_with('*')) {
            (true, true) => word.contains(stem),
            (true, false) => word.ends_with(stem),
            (false, true) => word.starts_with(stem),
            (false, false) => word == stem,
        })
    })
}

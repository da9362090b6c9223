//! Ids looked up, and the known word that a misspelt one resembles.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};
use crate::problem::{Product, limits};
use crate::text::{SHOWN, beginning, number, quoted};

fn edits(one: &str, other: &str) -> usize {
    strsim::osa_distance(&beginning(one).to_lowercase(), &beginning(other).to_lowercase())
}

/// The known word that is most like `word`.
pub(super) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = beginning(word).to_lowercase();
    let likeness = |other: &str| strsim::jaro_winkler(&word, &beginning(other).to_lowercase());
    let scored = known.into_iter().map(|other| (likeness(other), other));
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, other)| other)
}

/// A known word that `word` is probably a misspelling of.
pub(super) fn near_miss<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // SP95 and SP98 are two fuels, and so are gas oil A and gas oil B.
    let grade = |text: &str| {
        let letter = beginning(text).rsplit_once(' ').map(|(_, last)| last).filter(|last| last.len() == 1);
        beginning(text).replace(|c: char| !c.is_ascii_digit(), "") + letter.unwrap_or_default()
    };
    known
        .into_iter()
        .find(|other| edits(word, other) <= other.len().min(SHOWN) / 4 && grade(word) == grade(other))
}

/// The error for a `sort` of thing, such as a key or a truck, that does not exist.
pub(crate) fn unknown<'a>(sort: &str, word: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    let hint = nearest(word, known).map(|other| format!("; the nearest known one is {}", quoted(other)));
    Error::input(format!("unknown {sort} {}{}", quoted(word), hint.unwrap_or_default()))
}

/// Refuses a `count` of `things` that is over their limit.
pub(super) fn at_most(count: usize, limit: usize, things: &str) -> Result<()> {
    if count > limit {
        refuse!("more {things} than the limit of {}", number(limit as f64, 0));
    }
    Ok(())
}

/// The indices of stations or of trucks, by id.
pub(super) struct Ids<'a> {
    sort: &'static str,
    ids: Vec<&'a str>,
    indices: HashMap<&'a str, usize>,
}

impl<'a> Ids<'a> {
    pub fn new(sort: &'static str, ids: impl IntoIterator<Item = &'a String>) -> Self {
        let ids: Vec<&str> = ids.into_iter().map(String::as_str).collect();
        let indices = ids.iter().enumerate().map(|(index, &id)| (id, index)).collect();
        Self { sort, ids, indices }
    }

    pub fn get(&self, id: &str) -> Option<usize> {
        self.indices.get(id).copied()
    }

    pub fn find(&self, id: &str) -> Result<usize> {
        self.get(id).ok_or_else(|| unknown(self.sort, id, self.ids.iter().copied()))
    }
}

/// Ids from spreadsheets, which change letter case and drop the zeros of `007`. An id with no exact match
/// finds the only one that differs from it in no more than that, a full stop at its end, or the forms of Unicode.
#[derive(Default, Clone)]
pub(super) struct LooseIds<'a> {
    ids: Vec<&'a str>,
    exact: HashMap<&'a str, usize>,
    /// `None` where several ids are alike.
    alike: HashMap<String, Option<usize>>,
}

impl<'a> LooseIds<'a> {
    /// Adds an id, or returns the index that it already has.
    pub fn insert(&mut self, id: &'a str) -> Option<usize> {
        if let Some(&earlier) = self.exact.get(id) {
            return Some(earlier);
        }
        self.exact.insert(id, self.ids.len());
        self.alike.entry(loosened(id)).and_modify(|index| *index = None).or_insert(Some(self.ids.len()));
        self.ids.push(id);
        None
    }

    pub fn get(&self, id: &str) -> Option<usize> {
        self.exact.get(id).copied().or_else(|| *self.alike.get(&loosened(id))?)
    }

    pub fn id(&self, index: usize) -> &'a str {
        self.ids[index]
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// The error for an id that is not here. Finding the nearest one takes a look at each.
    pub fn unknown(&self, sort: &str, id: &str, with_nearest: bool) -> Error {
        unknown(sort, id, self.ids.iter().copied().take(if with_nearest { limits::STATIONS } else { 0 }))
    }
}

pub(super) fn loosened(id: &str) -> String {
    let id: String = id.strip_suffix(".0").or(id.strip_suffix('.')).unwrap_or(id).nfkc().collect();
    if id.bytes().all(|byte| byte.is_ascii_digit()) {
        id.trim_start_matches('0').into()
    } else {
        id.to_lowercase()
    }
}

/// A product's id from a spreadsheet or an option, where letter case, spacing and the forms of Unicode mean nothing.
pub(super) fn product_id(text: &str) -> String {
    let mut id = String::new();
    for word in text.split_whitespace() {
        id.extend([if id.is_empty() { "" } else { " " }, &word.nfkc().collect::<String>().to_lowercase()]);
    }
    id
}

/// A problem's products: declared beforehand, or gathered as the file names them.
#[derive(Default)]
pub(super) struct Catalogue {
    pub products: Vec<Product>,
    pub declared: bool,
}

impl Catalogue {
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.products.iter().map(|product| product.id.as_str())
    }

    /// The index of a product that is ordered or carried.
    pub fn require(&mut self, id: &str) -> Result<usize> {
        if let Some(index) = self.ids().position(|known| known == id) {
            return Ok(index);
        }
        if self.declared {
            return Err(unknown("product", id, self.ids()));
        }
        at_most(self.products.len() + 1, limits::PRODUCTS, "products")?;
        self.products.push(Product { id: id.to_owned(), density: None });
        Ok(self.products.len() - 1)
    }

    /// The index of a product that a rule names, once all orders are read. One that nobody orders
    /// cannot change the plan, so it is kept, for later orders, only while there is room.
    pub fn mention(&mut self, id: &str) -> Result<Option<usize>> {
        if !self.declared && self.products.len() == limits::PRODUCTS {
            return Ok(self.ids().position(|known| known == id));
        }
        self.require(id).map(Some)
    }
}

/// The indices in ascending order, each once.
pub(super) fn ascending(mut indices: Vec<usize>) -> Vec<usize> {
    indices.sort_unstable();
    indices.dedup();
    indices.shrink_to_fit();
    indices
}

//! A product's colour, which follows from its name alone, so that it is the same on every sheet of every day.
//!
//! A fuel's own names get its colour, a longer name that mentions it gets a shade of that, and any
//! other name gets a dull colour under a mesh. Where two of a day's products would look alike, one
//! takes another pattern.

use super::fuels::{FUELS, Fuel, Hsl};
use crate::problem::limits;

/// How much lighter than its fuel each shade is.
const SHADES: [i16; 4] = [-24, -12, 12, 22];
/// The styles `--pattern-N`: enough for a day whose products are all of one colour.
const PATTERNS: u8 = 12;
const _: () = assert!(PATTERNS as usize >= limits::PRODUCTS);
/// The pattern of unknown products. Fuels have those before it.
const MESH: u8 = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Paint {
    colour: Hsl,
    pub pattern: u8,
}

impl Paint {
    /// As CSS.
    pub fn colour(self) -> String {
        let [hue, saturation, lightness] = self.colour;
        format!("hsl({hue} {saturation}% {lightness}%)")
    }

    fn looks_like(self, other: Self) -> bool {
        let [hue, saturation, lightness] =
            [0, 1, 2].map(|part| self.colour[part].abs_diff(other.colour[part]));
        let is_dull = self.pattern >= MESH;
        self.pattern == other.pattern
            && (is_dull || hue.min(360 - hue) < 25 && saturation < 40 && lightness < 25)
    }
}

/// The paint of each of a day's products. Their order does not matter.
pub(super) fn paints<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<Paint> {
    let mut products: Vec<_> = names.into_iter().map(|name| (name, own_paint(name))).enumerate().collect();
    products.sort_by_key(|&(_, (name, (rank, _)))| (rank, name));
    let mut given: Vec<(usize, Paint)> = Vec::new();
    for (index, (_, (_, own))) in products {
        let mut choices = (0..PATTERNS).map(|step| Paint { pattern: (own.pattern + step) % PATTERNS, ..own });
        let free = choices.find(|paint| !given.iter().any(|&(_, other)| paint.looks_like(other)));
        given.push((index, free.unwrap_or(own)));
    }
    given.sort_by_key(|&(index, _)| index);
    given.into_iter().map(|(_, paint)| paint).collect()
}

/// The name's rank, by which the commonest names keep their patterns, and its paint.
fn own_paint(name: &str) -> (usize, Paint) {
    let words = words(name);
    let names = |fuel: &Fuel| fuel.names.split('|').map(self::words);
    let exact = |fuel: &Fuel| {
        let rank = names(fuel).position(|name| name == words)?;
        Some((rank, Paint { colour: fuel.colour, pattern: fuel.pattern }))
    };
    FUELS.iter().find_map(exact).unwrap_or_else(|| {
        let mentioned = FUELS.iter().find(|fuel| names(fuel).any(|name| words.contains(&name)));
        let hash = hash(&words);
        (usize::MAX, mentioned.map_or_else(|| dull(hash), |fuel| shade(fuel, hash)))
    })
}

/// It has another pattern than its fuel, for a sheet that is printed in grey.
fn shade(fuel: &Fuel, hash: u16) -> Paint {
    let [hue, saturation, lightness] = fuel.colour;
    let (step, turn) = (hash % 4, hash / 4 % 13);
    let lightness = lightness.saturating_add_signed(SHADES[usize::from(step)]).min(94);
    Paint {
        colour: [(hue + 354 + turn) % 360, saturation, lightness],
        pattern: (fuel.pattern + 1 + step as u8) % MESH,
    }
}

fn dull(hash: u16) -> Paint {
    Paint { colour: [hash % 360, 24, 44 + 19 * (hash / 360 % 3)], pattern: MESH }
}

/// The name's words and numbers in lower case, each between spaces: `SP95-E10` is ` sp 95 e 10 `.
fn words(name: &str) -> String {
    let letters: Vec<char> = name.to_lowercase().chars().collect();
    let sort = |letter: &char| (letter.is_alphabetic(), letter.is_numeric(), *letter == '+');
    let runs = letters.chunk_by(|one, next| sort(one) == sort(next));
    let words = runs.filter_map(|run| match run[0] {
        '+' => Some("plus".to_owned()),
        first => first.is_alphanumeric().then(|| run.iter().collect()),
    });
    words.fold(" ".to_owned(), |text, word| text + &word + " ")
}

/// FNV-1a. The standard library's hash may change between releases, and colours must not.
fn hash(text: &str) -> u16 {
    let mix = |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    let hash = text.bytes().fold(0x811c_9dc5, mix);
    (hash ^ (hash >> 16)) as u16
}

#[cfg(test)]
mod tests {
    use super::*;

    fn alone(name: &str) -> Paint {
        paints([name])[0]
    }

    #[test]
    fn a_fuel_has_one_paint_in_every_language() {
        for (fuel, others) in [
            ("diesel", ["Gasolio", "GAZOLE", "Gasóleo A"]),
            ("petrol", ["unleaded", "SP-95", "Бензин"]),
            ("heating oil", ["Heizöl", "fioul", "gasolio_riscaldamento"]),
        ] {
            assert_eq!(others.map(alone), [alone(fuel); 3]);
        }
    }

    #[test]
    fn colours_are_the_same_in_every_release() {
        let colours = ["diesel", "kerosene", "Winter diesel", "solvent"].map(|name| alone(name).colour());
        assert_eq!(colours, ["hsl(46 92% 60%)", "hsl(24 40% 46%)", "hsl(48 92% 72%)", "hsl(135 24% 82%)"]);
    }

    #[test]
    fn a_longer_name_is_a_shade_of_its_fuel() {
        for (name, fuel) in [("Premium Diesel", "diesel"), ("Diesel+", "diesel"), ("jet kerosene", "jet")] {
            let (shade, own) = (alone(name), alone(fuel));
            assert!(shade.colour[0].abs_diff(own.colour[0]) <= 6, "{name}");
            assert!(shade.colour != own.colour && shade.pattern != own.pattern, "{name}");
        }
        assert_eq!(alone("defoamer").pattern, MESH);
    }

    #[test]
    fn company_changes_no_colour_and_no_two_products_look_alike() {
        for stem in ["diesel", "p", ""] {
            let mut names: Vec<_> = (3..limits::PRODUCTS).map(|grade| format!("{stem} {grade}")).collect();
            names.extend(["gasolio", "derv", "diesel"].map(String::from));
            let day = paints(names.iter().map(String::as_str));
            for (index, (paint, name)) in day.iter().zip(&names).enumerate() {
                assert_eq!(paint.colour, alone(name).colour);
                assert!(!day[..index].iter().any(|other| other.looks_like(*paint)), "{names:?}");
            }
            assert_eq!(day.last(), Some(&alone("diesel")));
            let mut reversed = paints(names.iter().rev().map(String::as_str));
            reversed.reverse();
            assert_eq!(reversed, day);
        }
    }

    #[test]
    fn different_fuels_keep_their_patterns_together() {
        for (index, one) in FUELS.iter().enumerate() {
            for other in &FUELS[..index] {
                let names = [one, other].map(|fuel| fuel.names.split('|').next().unwrap());
                assert_eq!(paints(names), names.map(alone), "{names:?}");
            }
        }
    }

    #[test]
    fn every_listed_name_gets_its_own_fuel() {
        for fuel in FUELS {
            fuel.names.split('|').for_each(|name| assert_eq!(alone(name).colour, fuel.colour, "{name}"));
        }
    }
}

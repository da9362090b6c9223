//! The names of common fuels, and what they weigh.

use crate::read::grid::words::{fold, has_word, is_among, is_listed, words};

/// Kilograms a litre at 15 °C, from the upper part of each fuel's usual range, so that a payload is kept. A name counts
/// as the first fuel of which it has a word.
const FUELS: &[(Option<f64>, &str)] = &[
    (Some(1.09), "adblue def"),
    (Some(0.54), "lpg gpl glp autogas propane"),
    (Some(0.79), "hvo hvo100 xtl"),
    (Some(0.89), "biodiesel b100 fame"),
    (Some(0.79), "ethanol etanol e85"),
    (Some(0.72), "avgas"),
    (Some(0.81), "kerosene kero paraffin jet petroleum cherosene queroseno"),
    (Some(0.86), "heating heizol heizoel fioul fod mazout stookolie mgo riscaldamento calefaccion furnace"),
    (
        Some(0.845),
        "diesel gasoil derv ulsd dsl b7 b10 gasolio gazole gnr gasoleo gasolie dieselkraftstoff napedowy",
    ),
    (
        Some(0.76),
        "petrol gasoline unleaded unl ulp pulp ulsp super premium prem regular bleifrei midgrade e5 e10 sp95 sp98 u91 u95 u98 p95 p98 benzina essence \
         benzin superbenzin gasolina sspb verde benzine euro95 euro98 benzyna pb95 pb98 bensin plomb plomo piombo",
    ),
    (None, "gas oil fuel"),
];

/// These name a fuel only as the whole of a text.
const CODES: [(&str, &str); 2] =
    [("diesel", "on go dk ago lsd"), ("petrol", "ul rul mul pul sul unld rug pug rbob")];

/// These tell one fuel from another.
const GRADES: &str = "plus red green white dyed clear road off agri agricultural marine winter arctic ultra low sulphur \
    sulfur a1 a b c s el mid grade leaded sans senza sin agricolo agricola comum aditivada s10 s500 ron no 1 2 87 89 91 92 93 \
    95 97 98 99 100 sp euro reg prem v power ultimate excellium supreme extra blu auto autotrazione en590 bleifrei";

/// What accounting systems list among the lines of an order, besides goods.
const FEES: &str = "fee fees carriage freight surcharge charge charges levy gebuhr fracht frachtkosten zuschlag frais portes toeslag";

pub(super) fn is_fee(name: &str) -> bool {
    has_word(name, FEES) && density(name).is_none()
}

pub(super) fn names_fuel(text: &str) -> bool {
    FUELS.iter().any(|(_, names)| has_word(text, names)) || density(text).is_some()
}

fn decoded(name: &str) -> Option<&'static str> {
    CODES.iter().find(|(_, codes)| is_among(name, codes)).map(|&(fuel, _)| fuel)
}

/// Whether every word of a name is that of a fuel or of a grade.
pub(super) fn is_plain_fuel(name: &str) -> bool {
    let is_known =
        |word: &String| is_listed(word, GRADES) || FUELS.iter().any(|(_, names)| is_listed(word, names));
    names_fuel(name)
        && (words(name).len() == 1 || decoded(name).is_some() || words(name).iter().all(is_known))
}

/// Whether two names that look alike differ in words that tell fuels apart, as `ULSD` and `ULSP` do.
pub(in crate::read) fn are_two_fuels(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|name| words(&name.replace('+', " plus")));
    let mut own = one.iter().chain(&other).filter(|it| one.contains(it) != other.contains(it)).peekable();
    own.peek().is_some() && own.all(|word| is_listed(word, GRADES) || names_fuel(word))
}

/// The usual density of the fuel that a product's name stands for.
pub(super) fn density(name: &str) -> Option<f64> {
    let own = words(decoded(name).unwrap_or(name));
    // "Gas oil" and "Euro 95" are one word in the lists.
    let forms: Vec<_> = own.windows(2).map(|pair| fold(&pair.concat())).chain(own.iter().cloned()).collect();
    FUELS.iter().find(|(_, names)| forms.iter().any(|word| is_listed(word, names)))?.0
}

#[cfg(test)]
mod tests {
    use super::density;

    #[test]
    fn a_grade_does_not_hide_the_fuel() {
        for (name, kilograms) in
            [("Premium Diesel", 0.845), ("gas oil", 0.845), ("Super E10", 0.76), ("Jet A-1", 0.81)]
        {
            assert_eq!(density(name), Some(kilograms), "{name}");
        }
        assert_eq!(["fuel oil", "solvent", "taken on"].map(density), [None; 3]);
    }
}

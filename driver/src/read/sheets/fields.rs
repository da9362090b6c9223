//! The fields of each table, and the headings that stand for them.

use crate::read::grid::units::Measure::{self, *};
use crate::read::grid::units::Unit;

#[derive(Debug, Clone, Copy)]
pub(super) struct Field {
    pub key: &'static str,
    pub measure: Measure,
    /// Folded headings, the likeliest first. The key itself goes before them all.
    synonyms: &'static str,
}

const fn field(key: &'static str, measure: Measure, synonyms: &'static str) -> Field {
    Field { key, measure, synonyms }
}

/// A heading that suits two fields goes to the earlier one, unless that has a better heading.
pub(super) const STATION: &[Field] = &[
    field(
        "id",
        Text,
        "stationid siteid customerid idimpianto idstation idestacion ideess stationcode sitecode customercode \
         stationno stationnr stationnumber siteno sitenumber customerno customernumber codiceimpianto \
         codicecliente codestation codeclient kundennummer kundennr stationsnummer stationsnr tankstellenid \
         identifiant code codice codigo station site customer impianto stazione cliente client tankstelle kunde \
         estacion account number nummer numero no nr ref stationname sitename name nome nom nombre",
    ),
    field(
        "name",
        Text,
        "stationname sitename customername nomeimpianto nome nom nombre bezeichnung denominazione ragionesociale \
         rotulo enseigne station site customer impianto stazione cliente client tankstelle kunde estacion",
    ),
    field("lat", Degrees, "latitude latitudine latitud breite breitengrad gpslat"),
    field(
        "lon",
        Degrees,
        "longitude lng long longitudine longitud lange laenge langengrad laengengrad gpslon",
    ),
    field("x", Length, "easting xcoord coordx"),
    field("y", Length, "northing ycoord coordy"),
    field(
        "open",
        Clock,
        "opens opening opentime openingtime openfrom windowstart windowopen windowfrom earliest from apertura \
         dalle ouverture offnung oeffnung von desde",
    ),
    field(
        "close",
        Clock,
        "closes closing closetime closingtime openuntil windowend windowclose windowto latest until to chiusura \
         alle fermeture schliessung bis cierre hasta",
    ),
    field("window", Text, "timewindow deliverywindow openinghours hours orario horaires zeitfenster horario"),
    field(
        "service_minutes",
        Minutes,
        "service servicetime stoptime stopminutes unloading unloadingtime unloadtime servizio sosta \
         tempsdeservice standzeit servicezeit servicio",
    ),
    field("priority", Count, "prio priorita priorite prioritat prioritaet prioridad"),
    field(
        "trucks",
        Text,
        "allowedtrucks trucksallowed vehicles allowedvehicles trucktypes mezzi camions fahrzeuge camiones vehiculos",
    ),
    field("visit", Text, ""),
];

/// What orders in the long layout have besides the station's fields.
pub(super) const ORDER_LINE: &[Field] = &[
    field(
        "product",
        Text,
        "fuel grade fueltype productname productid productcode prodotto carburante produit carburant produkt \
         kraftstoff sorte producto combustible item article artikel",
    ),
    field(
        "litres",
        Volume,
        "liters litre liter quantity qty volume amount ordered order orderquantity litri quantita quantite menge \
         litros cantidad l",
    ),
    field("min", Volume, "minimum minlitres minliters minquantity minqty minimo mindestmenge"),
    field("max", Volume, "maximum maxlitres maxliters maxquantity maxqty massimo maximo hochstmenge"),
];

pub(super) const FLEET: &[Field] = &[
    field(
        "id",
        Text,
        "truckid vehicleid truckno trucknumber vehicleno truck vehicle tanker mezzo autobotte camion vehicule fahrzeug lkw vehiculo \
         registration plate targa kennzeichen matricula name trucktype vehicletype type kind tipo typ nome nom",
    ),
    field(
        "count",
        Count,
        "numberoftrucks quantity qty trucks number units numero quantita nombre anzahl cantidad",
    ),
    field(
        "compartments",
        Volume,
        "compartment compartmentsizes compartmentcapacities scomparti compartimenti compartiments kammern \
         compartimentos",
    ),
    field("capacity", Volume, "totalcapacity maxvolume capacita capacite kapazitat kapazitaet capacidad"),
    field(
        "payload_kg",
        Weight,
        "payload maxpayload maxweight weightlimit portata chargeutile nutzlast cargautil",
    ),
    field("metered", Text, "meter hasmeter flowmeter contalitri contatore compteur zahler zaehler contador"),
    field("min_fill", Share, "minimumfill"),
    field("max_stops", Count, "maximumstops stops stopspertrip fermate arrets stopps paradas"),
    field("max_trips", Count, "maximumtrips trips tripsperday viaggi voyages tournees touren fahrten viajes"),
    field(
        "shift_start",
        Clock,
        "shiftfrom shiftbegin starttime start from inizioturno inizio debut beginn inicio",
    ),
    field("shift_end", Clock, "shiftto shiftuntil endtime end finish to until fineturno fine fin ende"),
    field("shift", Text, "turno schicht poste"),
    field("max_minutes", Minutes, "maximumminutes maxduration maxtime workingtime maxworkingtime"),
    field("pump_rate", Flow, "pump flowrate pumpspeed debit pumpleistung caudal"),
    field(
        "fixed_cost",
        Money,
        "costperday daycost dailycost costofisso coutfixe fixkosten costefijo costofijo",
    ),
    field(
        "distance_cost",
        Price,
        "costperkm costpermile costkm kmcost costokm coutkm kostenprokm costeporkm",
    ),
];

pub(super) fn all() -> impl Iterator<Item = &'static Field> {
    STATION.iter().chain(ORDER_LINE).chain(FLEET)
}

impl Field {
    /// How well a folded heading suits this field; less is better.
    pub fn rank(&self, folded: &str) -> Option<usize> {
        if self.key.bytes().filter(|&byte| byte != b'_').eq(folded.bytes()) {
            return Some(0);
        }
        self.synonyms.split_ascii_whitespace().position(|synonym| synonym == folded).map(|index| index + 1)
    }
}

/// A column's heading.
#[derive(Debug, Clone)]
pub(super) struct Heading<'a> {
    pub text: &'a str,
    /// Without its unit.
    pub name: &'a str,
    pub unit: Option<Unit>,
    /// Folded: the whole, the name, and what stands before any bracket.
    forms: [String; 3],
}

impl<'a> Heading<'a> {
    pub fn new(text: &'a str) -> Self {
        let bracketed = text.rfind(['(', '[']).map(|at| text.split_at(at));
        let last_word = text.rfind([' ', '_', '\n']).map(|at| (&text[..at], &text[at + 1..]));
        let named = [bracketed, last_word].into_iter().flatten().find_map(|(name, unit)| {
            // One letter is more often a grade, as in "Diesel S", than a unit.
            let is_grade = unit.len() == 1 && !unit.eq_ignore_ascii_case("l") && unit != "%";
            let name = name.trim_end_matches([' ', '_', ',', '\n']).trim_end_matches(" in");
            Some((name, Unit::named(unit).filter(|_| !name.is_empty() && !is_grade)?))
        });
        let name = named.map_or(text, |(name, _)| name);
        let forms = [text, name, bracketed.map_or(text, |(name, _)| name)].map(fold);
        Self { text, name, unit: named.map(|(_, unit)| unit), forms }
    }

    pub fn rank(&self, field: &Field) -> Option<usize> {
        self.forms.iter().find_map(|form| field.rank(form))
    }

    /// Whether this is the heading that the user has typed.
    pub fn is(&self, typed: &str) -> bool {
        let folded = fold(typed);
        self.text == typed || !folded.is_empty() && self.forms[..2].contains(&folded)
    }
}

/// Whether a text is the heading of any field.
pub(in crate::read) fn is_heading(text: &str) -> bool {
    let heading = Heading::new(text);
    all().any(|field| heading.rank(field).is_some())
}

/// Only the letters and digits, in lower case and without accents. No heading is longer than this keeps.
pub(super) fn fold(text: &str) -> String {
    let mut folded = String::new();
    for letter in
        text.chars().take(200).flat_map(char::to_lowercase).filter(|letter| letter.is_alphanumeric())
    {
        match letter {
            'à'..='å' => folded.push('a'),
            'ç' => folded.push('c'),
            'è'..='ë' => folded.push('e'),
            'ì'..='ï' => folded.push('i'),
            'ñ' => folded.push('n'),
            'ò'..='ö' => folded.push('o'),
            'ù'..='ü' => folded.push('u'),
            'ß' => folded.push_str("ss"),
            _ => folded.push(letter),
        }
    }
    folded
}

/// Whether the text, folded, is among these words.
pub(super) fn is_among(text: &str, words: &str) -> bool {
    let folded = fold(text);
    words.split_ascii_whitespace().any(|word| word == folded)
}

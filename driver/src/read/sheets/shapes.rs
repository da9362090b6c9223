//! What a column holds, told from its cells alone.

use super::fuels::names_fuel;
use crate::read::grid::Cell;
use crate::read::grid::dates::{Date, dated_span, split_time};
use crate::read::grid::degrees;
use crate::read::grid::hours::Hours;
use crate::read::grid::numbers::{is_numeric, roughly};
use crate::read::grid::times::{BareTimes, spelt};
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::words::{has_word, is_among, mentions, words};

/// So many cells of a column tell its shape.
pub(super) const SAMPLE: usize = 300;

const YES: &str =
    "yes y true t 1 x si s oui o ja j vero vrai wahr verdadero on metered meter zahler sim tak da ano kylla";
const NO: &str = "no n false f 0 non nein falso faux falsch off none unmetered dipstick peilstab nee nao nie nej nei ne ei";

/// Of an order that is not to be delivered, or a truck that is not to be used.
const WITHDRAWN: &str = "cancelled canceled cancel cxl void voided deleted rejected withdrawn delivered completed \
    done onhold hold postponed deferred blocked credithold inactive unavailable notavailable outofservice oos vor \
    offroad workshop inworkshop garage maintenance repair inrepair breakdown brokendown down sold retired \
    storniert storno geliefert erledigt gesperrt verschoben werkstatt inwerkstatt wartung defekt ausserbetrieb \
    annule annulee livre livree reporte reportee bloque bloquee atelier enpanne panne horsservice hs indisponible \
    annullato annullata cancellato consegnato evaso sospeso bloccato officina inofficina guasto fermo fuoriservizio \
    manutenzione inmanutenzione anulado anulada cancelado cancelada entregado aplazado bloqueado taller entaller \
    averiado fueradeservicio baja geannuleerd vervallen geleverd onderhoud defect buitendienst anulowane anulowany \
    invoiced billed closed draft quote quotation suspended creditstop onstop stopped superseded \
    zrealizowane wstrzymane awaria naprawa entregue oficina manutencao avariado";
/// The withdrawn states that stay final when a reason follows them.
const FOR_GOOD: &str = "cancelled canceled rejected void voided deleted withdrawn offroad vor outofservice storniert annule annullato anulado cancelado";
/// Words that make such a reason a condition, or take the withdrawal back.
const PROVISOS: &str = "reinstat* reorder* rebook* restor* reopen* return* back part* half some only until till after before from am pm morning afternoon noon error mistake not now then tbc maybe";
const STANDING: &str = "open new confirmed ok active approved released ordered pending planned scheduled ready \
    booked firm urgent available inservice operational working offen neu bestatigt freigegeben aktiv verfugbar \
    einsatzbereit ouvert ouverte confirme confirmee valide validee alivrer disponible enservice actif aperto nuovo \
    confermato daconsegnare attivo disponibile operativo inservizio abierto nuevo confirmado confirmada pendiente activo \
    enservicio bevestigd nieuw beschikbaar actief potwierdzone nowe aktywny sprawny dostepny aberto pendente ativo \
    disponivel vrijgegeven akkoord freigabe rilasciato lanzado liberado lance accepted entered released allocated \
    live current submitted salesorder pendingfulfillment awaitingdelivery todeliver auftrag angelegt erfasst";
/// The words for each priority, from -1 upwards.
const PRIORITIES: [&str; 4] = [
    "low niedrig basse bassa baja laag",
    "normal standard medium regular routine mittel normale moyenne media normaal",
    "high hoch haute alta hoog",
    "urgent rush critical emergency dringend eilig urgente spoed",
];
const DEPOTS: &str = "depot terminal terminale deposito tanklager ladestelle beladestelle raffinerie raffineria refineria refinery rack baza depa";
const OTHER_TRADES: &str = "bus buses autobus autobuses coach coaches tram rail railway transit school council county highways \
    ferry cruise airport aeroport flughafen container freight haulage transport transports trucking logistics spedition home office \
    builders timber lumber boat scrap farm dairy road rd street avenue service services garage station tankstelle";
const YARDS: &str = "yard betriebshof rimessa cochera";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Anything,
    Nothing,
    /// What is no number.
    Words,
    /// Numbers, and ranges of them.
    Quantities,
    /// Those of compartments, and no count of them.
    Sizes,
    Numbers,
    /// Numbers or words that are short enough to name a tank, and are no volume.
    Labels,
    Angles,
    Positions,
    /// What can only be a time of day.
    Times,
    /// What can be one.
    Clocks,
    Spans,
    Dates,
    /// Those that are not Excel's count of days.
    WrittenDates,
    /// Yes and no.
    Flags,
    States,
    Units,
    Fuels,
    /// Some cell says that its row is a depot.
    Roles,
}

impl Shape {
    /// Whether most of these cells have this shape.
    pub fn fits<'a>(self, cells: impl Iterator<Item = Cell<'a>>) -> bool {
        let cells =
            cells.filter(|cell| !cell.is_void()).take(if self == Self::Roles { usize::MAX } else { SAMPLE });
        let (all, fitting) =
            cells.fold((0, 0), |(all, fitting), cell| (all + 1, fitting + usize::from(self.is(cell.text))));
        match self {
            Self::Roles | Self::States => fitting > 0,
            Self::Fuels => 2 * fitting >= all,
            // The other cells of such a column are words for "any time", of which there are many.
            Self::Spans => 3 * fitting >= all,
            _ => 3 * fitting >= 2 * all,
        }
    }

    pub fn is(self, text: &str) -> bool {
        let is_time = || {
            let has_zero = text.len() == 4 && text.starts_with('0') && text.parse::<u32>().is_ok();
            let time = split_time(text).map_or(text, |(_, time)| time);
            let is_label =
                text.len() < 5 && text.starts_with(char::is_alphabetic) && text.ends_with(char::is_numeric);
            // A workbook's plain date has the time 00:00.
            let is_date = time.len() < text.len() && spelt(time) == Some(0.0);
            let is_dotted = text.split_once('.').is_some_and(|(hours, minutes)| {
                hours.parse().is_ok_and(|it: u8| it <= 24) && ["00", "15", "30", "45"].contains(&minutes)
            });
            has_zero
                || is_dotted
                || (!is_label
                    && !is_date
                    && text.replace(',', ".").parse::<f64>().is_err()
                    && spelt(time).is_some())
        };
        match self {
            Self::Anything => true,
            Self::Nothing => false,
            Self::Words => !is_numeric(text) && flag(text).is_none(),
            Self::Quantities => is_numeric(text) || text.splitn(2, ['-', '–']).all(is_numeric),
            Self::Sizes => {
                text.starts_with(char::is_numeric)
                    && roughly(text).is_none_or(|it| it > 12.0 || it.fract() != 0.0)
            }
            Self::Numbers => is_numeric(text) || spelt(text).is_some(),
            Self::Labels => roughly(text).is_none_or(|number| number < 500.0 || number % 50.0 != 0.0),
            Self::Angles => is_numeric(text) || degrees::angle(text).is_some(),
            Self::Positions => {
                text.contains(['.', '°', ';'])
                    && !is_numeric(text)
                    && degrees::pair(text, false)
                        .is_some_and(|it| it.iter().all(|angle| angle.abs() <= 180.0))
            }
            Self::Times => is_time(),
            Self::Clocks => is_time() || roughly(text).is_some_and(|number| (0.0..=2400.0).contains(&number)),
            Self::Spans => Hours::read(text, BareTimes::default())
                .or(dated_span(text).map(|_| Hours::default()))
                .is_some(),
            Self::Dates => Date::read(text).or(Date::from_serial(text)).is_some(),
            Self::WrittenDates => !is_numeric(text) && Date::read(text).is_some(),
            Self::Flags => flag(text).is_some(),
            Self::States => counts(text).is_some() || flag(text).is_some(),
            Self::Units => {
                !is_numeric(text)
                    && Unit::named(text)
                        .is_some_and(|it| matches!(it.measure, Measure::Volume | Measure::Weight))
            }
            Self::Fuels => names_fuel(text),
            Self::Roles => role(text).is_some(),
        }
    }
}

pub(super) fn flag(text: &str) -> Option<bool> {
    let text = text.trim_end_matches(".0");
    let is_yes = is_among(text, YES) && !text.starts_with('-') || ["✓", "✔"].contains(&text);
    (is_yes || is_among(text, NO)).then_some(is_yes)
}

/// Whether a row in this state is to be planned, if the state is known.
pub(super) fn counts(state: &str) -> Option<bool> {
    if is_among(state, STANDING) {
        return Some(true);
    }
    // The reason may follow, as in "Off road - MOT". With a time in it, or a change of mind, it is more than a reason.
    let (head, reason) =
        [" - ", " – ", "(", ": ", " by "].iter().find_map(|it| state.split_once(it)).unwrap_or_default();
    let is_mere_reason = || {
        !reason.contains(char::is_numeric)
            && !has_word(reason, STANDING)
            && !mentions(&words(reason), PROVISOS)
    };
    let by_customer = state.split_once(' ').filter(|it| is_among(it.0, "customer client order"));
    (is_among(state, WITHDRAWN)
        || by_customer.is_some_and(|it| is_among(it.1, FOR_GOOD))
        || is_among(head, FOR_GOOD) && is_mere_reason())
    .then_some(false)
}

/// The priority that a word stands for.
pub(super) fn priority(word: &str) -> Option<i64> {
    (-1..).zip(PRIORITIES).find(|(_, words)| is_among(word, words)).map(|it| it.0)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Terminal,
    Yard,
}

pub(super) fn role(text: &str) -> Option<Role> {
    [(DEPOTS, Role::Terminal), (YARDS, Role::Yard)]
        .into_iter()
        .find(|(words, _)| has_word(text, words) && text.split_whitespace().count() < 3)
        .map(|it| it.1)
}

/// Whether a name is that of a depot for fuel, and not of a customer's.
pub(super) fn names_depot(name: &str) -> bool {
    has_word(name, DEPOTS) && !has_word(name, OTHER_TRADES)
}

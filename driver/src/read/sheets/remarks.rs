//! What people write in words beside an order, a station or a truck, and whether the plan would have to heed it.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::fleet::TruckNames;
use super::fuels::names_fuel;
use super::options::{leaving_out, meaning};
use super::shapes::{Shape, counts};
use super::table::{Column, Table};
use super::vocabulary::{REMARK, RESTRICTION};
use crate::finding::{Answer, Spot};
use crate::read::Notes;
use crate::read::grid::Row;
use crate::read::grid::dates::is_weekday;
use crate::read::grid::numbers::{is_numeric, last_unit, roughly};
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::words::words;
use crate::text::quoted;

/// What a remark may be about.
#[derive(Clone, Copy, PartialEq)]
enum Topic {
    Withdrawal,
    Time,
    Access,
    Change,
}

/// Phrases of up to four words, written as one.
type Phrases = LazyLock<HashSet<&'static str>>;

macro_rules! phrases {
    ($list:literal) => {
        LazyLock::new(|| $list.split_whitespace().collect())
    };
}

static WITHDRAWAL: Phrases = phrases!(
    "cancel cancelled canceled cxl canx canc cncl void voided deleted withdrawn postponed deferred onhold holduntil holdfor onstop creditstop \
     credithold stopcredit blocked suspended donotdeliver dontdeliver donotsend donotuse donotship donotload nodelivery notrequired \
     notneeded nolonger willcall tbc provisional unconfirmed notconfirmed awaiting duplicate superseded replacedby replaces \
     alreadydelivered closedtoday closeduntil closedfor siteclosed temporarilyclosed closeddown customercollects customercollection \
     customerpickup collectedby exrack exworks returnorder salesreturn customerreturn creditnote creditmemo upliftfrom pumpout retoure ruckgabe reso devolucion selbstabholung tomorrow nextweek nottoday \
     storniert storno gesperrt liefersperre verschoben nichtliefern nichtbeliefern keinelieferung entfallt selbstabholer abholung \
     nachstewoche annule annulee reporte reportee bloque bloquee nepaslivrer pasdelivraison enlevement demain semaineprochaine \
     annullato annullata rinviato sospeso bloccato nonconsegnare ritiro domani anulado anulada cancelado cancelada aplazado \
     bloqueado noentregar noservir recogida naoentregar proximasemana geannuleerd vervallen geblokkeerd nietleveren afhalen \
     volgendeweek anulowane wstrzymane niedostarczac iptal peruttu avbestilt avbestalld annulleret"
);
static ABSENCE: Phrases = phrases!(
    "vor oos unserviceable grounded sorn redtagged deadlined downfor awaitingparts partsdue failedmot notroadworthy \
     outofservice outofuse outoforder offroad offtheroad workshop inshop inforservice ingarage repair repairs breakdown brokendown \
     defect notavailable unavailable expired sick holiday vacation onleave werkstatt reparatur defekt ausserbetrieb krank urlaub \
     atelier panne horsservice conge malade officina guasto ferie malattia taller averia averiado vacaciones oficina ferias \
     werkplaats ziek warsztat warsztacie naprawa awaria urlop verkstad verksted vaerksted huollossa"
);
static DAYTIME: Phrases = phrases!(
    "morning mornings afternoon afternoons evening overnight nightonly nightsonly amonly pmonly noon midday firstdrop lastdrop \
     firstthing peakhour peakhours offpeak rushhour afterhours afterdark vormittag vormittags morgens nachmittag nachmittags nachts mittagspause matin apresmidi mattina mattino pomeriggio \
     manana tarde manha ochtend middag rano"
);
/// A caption with one of these says by when orders are to be placed, or who has made the sheet and when.
static PAPERWORK: Phrases = phrases!(
    "orderstobein ordersmustbein ordersinby orderby ordercutoff bestellschluss issuedby printed generated exported rundate editele imprimele stampato gedruckt impreso"
);
static VEHICLES: Phrases = phrases!(
    "artic artics articulated rigid rigids semi semis bobtail tankwagon bdouble notrailer notrailers smalltruck smalltanker \
     weightlimit heightlimit lowbridge weakbridge sattelzug sattel motorwagen solo anhanger hanger porteur semiremorque \
     bilico motrice autoarticolato rigido articulado bakwagen oplegger"
);
static CHANGES: Phrases = phrases!(
    "instead redirect redirected divert diverted reroute deliverto dropat dropto sendto taketo chargeto othersite reduced increased amended halfload statt stattdessen umleiten \
     aulieu invece anziche enlugar envez inplaats"
);

/// Asks about each cell of these rows whose words may bear on the plan.
pub(super) fn ask<'a>(table: &Table<'a>, rows: &[Row<'a>], trucks: &TruckNames, notes: &mut Notes) {
    let is_remark = |column: &Column| {
        column.heading.mentions(REMARK) || column.heading.mentions(RESTRICTION) || column.is_unheaded()
    };
    // A name or an address may well have a weekday, a number or a truck's name in it.
    let columns = table.unread().map(|column| (column, is_remark(column)));
    let named = ["notes", "name", "address", "driver"].map(|key| Some((table.column(key)?, key == "notes")));
    let columns: Vec<_> = columns.chain(named.into_iter().flatten()).collect();
    for &row in rows.iter().filter(|&&row| !table.is_caption(row)) {
        for &(column, is_remark) in &columns {
            let Some(text) = row.get(column.index).map(|it| it.text) else { continue };
            // A remark that has strayed under another heading is longer than what belongs there.
            let is_remark = is_remark || text.split_whitespace().nth(6).is_some();
            let topic =
                topic(table, text, is_remark.then_some(trucks)).filter(|_| !table.options.accounts_for(text));
            if let Some(topic) = topic {
                let id = table.text(row, "id").unwrap_or("ID");
                let (cause, answer) = question(table, text, topic, id);
                let answers = [answer, Some(Answer::confirming(text, "plans as if it were not there"))];
                notes.ask(
                    table.spot(row, Some(column)),
                    format!("{} {cause}", quoted(text)),
                    answers.into_iter().flatten(),
                );
            }
        }
    }
    ask_about_comments(table, rows, trucks, notes);
    let titles = table.grid.rows().take_while(|&row| table.is_title(row)).map(|row| (row, None));
    let captions = table.rows.iter().filter(|&&row| table.is_caption(row)).map(|&row| (row, Some(trucks)));
    for (row, trucks) in titles.chain(captions) {
        let texts = row.cells().map(|cell| cell.text).filter(|text| !table.options.accounts_for(text));
        let is_paperwork = |text: &str| has_phrase(text, &PAPERWORK) && !has_phrase(text, &WITHDRAWAL);
        for text in texts.filter(|text| topic(table, text, trucks).is_some() && !is_paperwork(text)) {
            let cause = format!("{} may be about some of the rows; if so, change those", quoted(text));
            let answers =
                [Answer::confirming(text, "plans without it, once that is done"), leaving_out("ID")];
            notes.ask(table.spot(row, None), cause, answers);
        }
    }
}

fn ask_about_comments<'a>(table: &Table<'a>, rows: &[Row<'a>], trucks: &TruckNames, notes: &mut Notes) {
    for row in rows.iter().copied().map(Some).chain([None]) {
        let number = row.map_or(0, Row::number);
        for (_, text) in table.grid.comments.range((number, 0)..(number + 1, 0)) {
            if !table.options.confirms(text) && topic(table, text, Some(trucks)).is_some() {
                let id = row.and_then(|row| table.text(row, "id")).unwrap_or("ID");
                notes.ask(
                    row.map_or(Spot::of(table.label), |row| table.spot(row, None)),
                    format!("the comment {} may bear on the plan; if so, change the cells", quoted(text)),
                    [leaving_out(id), Answer::confirming(text, "plans as if it were not there")],
                );
            }
        }
    }
}

fn question(table: &Table, text: &str, topic: Topic, id: &str) -> (&'static str, Option<Answer>) {
    let is_fleet = table.name == "fleet";
    match topic {
        Topic::Withdrawal if table.name == "orders" => (
            "reads as if the order were not to be delivered",
            Some(meaning(text, "cancelled", "leaves such rows out")),
        ),
        Topic::Withdrawal if is_fleet => ("reads as if the truck could not work", Some(leaving_out(id))),
        Topic::Withdrawal => ("reads as if the station were not to be served", Some(leaving_out(id))),
        Topic::Time => {
            let field = if is_fleet { "shift" } else { "window" };
            ("names a time", Some(meaning(text, &format!("{field}:HH:MM-HH:MM"), "keeps to these hours")))
        }
        Topic::Access => (
            "may limit the trucks",
            Some(meaning(text, "trucks:ID/ID", "lets only these trucks or types in")),
        ),
        Topic::Change => ("may change what the row says; if so, change its cells", None),
    }
}

fn has_phrase(text: &str, phrases: &Phrases) -> bool {
    runs(&words(text)).any(|run| phrases.contains(run.as_str()))
}

/// Each run of up to four words, written as one.
fn runs(words: &[String]) -> impl Iterator<Item = String> {
    (1..=4).flat_map(|length| words.windows(length).map(<[String]>::concat))
}

/// Without `trucks`, only a withdrawal is looked for.
fn topic(table: &Table, text: &str, trucks: Option<&TruckNames>) -> Option<Topic> {
    let (words, is_fleet) = (words(text), table.name == "fleet");
    let runs: Vec<String> = runs(&words).collect();
    let has = |phrases: &Phrases| runs.iter().any(|run| phrases.contains(run.as_str()));
    let pieces = || {
        text.split([' ', '\n', ',', ';', '(', ')'])
            .map(|it| it.trim_end_matches(['.', '!']))
            .filter(|it| !it.is_empty())
    };
    // A number and its unit may stand apart.
    let measures = |is_meant: &dyn Fn(Measure, f64) -> bool| {
        let pairs = pieces().zip(pieces().skip(1)).map(|(number, unit)| (number, Unit::named(unit)));
        let mut all = pieces().map(|it| (it, last_unit(it))).chain(pairs);
        all.any(|(number, unit)| {
            unit.zip(roughly(number)).is_some_and(|(unit, size)| is_meant(unit.measure, size))
        })
    };
    let tells_time = || {
        let is_time = |it: &str| !is_numeric(it) || it.ends_with('h') && it != "24h";
        let is_dated = || text.len() > 12 && pieces().any(|it| is_weekday(it) && it.len() > 5);
        pieces()
            .flat_map(|it| it.split('-'))
            .any(|it| it.contains([':', 'm', 'h']) && is_time(it) && Shape::Times.is(it))
            || words
                .windows(2)
                .any(|it| is_numeric(&it[0]) && ["am", "pm", "uhr", "uur", "h"].contains(&&*it[1]))
            || is_dated()
    };
    if has(&WITHDRAWAL) || is_fleet && has(&ABSENCE) || trucks.is_some() && counts(text) == Some(false) {
        return Some(Topic::Withdrawal);
    }
    let trucks = trucks.filter(|_| !is_numeric(text))?;
    let is_size = |measure, size| measure == Measure::Weight || measure == Measure::Length && size < 20.0;
    if tells_time() || has(&DAYTIME) {
        Some(Topic::Time)
    } else if !is_fleet && (has(&VEHICLES) || trucks.are_named_in(text) || measures(&is_size)) {
        Some(Topic::Access)
    } else {
        (has(&CHANGES) || measures(&|measure, _| measure == Measure::Volume) || is_fleet && names_fuel(text))
            .then_some(Topic::Change)
    }
}

/// Whether [`ask`] has a question about this text, in a column of its own.
pub(super) fn is_telling(table: &Table, text: &str) -> bool {
    topic(table, text, None).is_some()
}

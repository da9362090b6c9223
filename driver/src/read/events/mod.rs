//! What has happened since a plan was made: from a file in JSON, and from options.

mod file;
mod fleet;
mod options;
mod orders;

use std::collections::HashSet;
use std::hash::Hash;
use std::path::PathBuf;

use file::EventsFile;
pub(crate) use fleet::Fleet;
pub use options::Events;

use super::names::{Catalogue, Ids, near_miss, unknown};
use super::station_json::StationEntry;
use super::{At, File, Notes, json};
use crate::error::{Error, Result};
use crate::problem::events::Reported;
use crate::problem::{Place, Problem, truck_label};
use crate::roads::is_measured;
use crate::text::quoted;

/// Events, with the problem that their ids are resolved against.
#[derive(Debug)]
pub(crate) struct ReadEvents {
    /// With its new stations and products, and the keys that `orders` replace.
    pub problem: Problem,
    pub events: Reported,
    /// The sheets that the events file names.
    pub paths: Vec<PathBuf>,
}

impl Events {
    /// The short texts add to the file, and their time overrules it.
    pub(crate) fn load(&self, problem: &Problem, notes: &mut Notes) -> Result<ReadEvents> {
        let text = self.file.clone().map(|file| file.into_text(notes)).transpose()?;
        let in_file = |error: Error| self.file.iter().fold(error, |error, file| error.at(&file.label));
        let mut file = text.as_deref().map(json::versioned::<EventsFile>).transpose().map_err(in_file)?;
        let (mut draft, mut paths) = (Draft::new(problem, self.reading.roads.is_given())?, Vec::new());
        if let Some(file) = &mut file {
            for name in file.sheets().map_err(in_file)? {
                let folder = self
                    .folder
                    .as_ref()
                    .ok_or_else(|| in_file(Error::input("add_orders: no file can be read here")))?;
                paths.push(folder.join(name));
            }
            draft.amend(file.orders.take()).map_err(in_file)?;
        }
        for sheet in paths.iter().map(File::open).chain(self.added_orders.iter().cloned().map(Ok)) {
            let sheet = sheet?;
            let label = sheet.label.clone();
            let added = self.reading.added_orders(sheet, &draft.problem, notes)?;
            draft.add(added).at(label)?;
        }
        let (old, (mut problem, events)) = (
            problem,
            draft.resolve(|reader| {
                file.into_iter().try_for_each(|file| reader.file(file)).map_err(in_file)?;
                reader.options(self)
            })?,
        );
        if self.reading.roads.is_given() {
            let has_moved = |it: usize| {
                old.stations().contains(&it) && old.places[it].position != problem.places[it].position
            };
            let named =
                events.added.iter().map(|it| it.0).chain(events.sightings.iter().filter_map(|it| it.at));
            let named: HashSet<_> = named.chain(events.ordered.iter().copied()).collect();
            let is_new = |&it: &usize| {
                has_moved(it)
                    || ((named.contains(&it) || !old.stations().contains(&it)) && !is_measured(&problem, it))
            };
            let new: Vec<_> = problem.stations().filter(is_new).collect();
            if !new.is_empty() {
                let doubts =
                    self.reading.roads.connect(&mut problem, &new, &|id| self.reading.sheets.confirms(id))?;
                self.reading.ask_about(doubts, notes);
                notes.settle(Ok(()))?;
            }
        }
        Ok(ReadEvents { problem, events, paths })
    }
}

/// A station in the form of a problem file. The problem gains any new product.
pub(crate) fn station_from_json(text: &str, problem: &mut Problem) -> Result<Place> {
    let (entry, fleet) = (json::document::<StationEntry>(text)?, Fleet::new(&problem.trucks));
    let mut catalogue = Catalogue { products: problem.products.clone(), declared: false };
    let mut place = Place { id: entry.id()?, ..Place::default() };
    entry.amend(&mut place, &mut catalogue, |id| fleet.kind_named(id))?;
    problem.products = catalogue.products;
    Ok(place)
}

/// A problem that is taking in new orders, and so may still gain stations.
struct Draft<'a> {
    old: &'a Problem,
    problem: Problem,
    events: Reported,
    /// Whether it has matrices, and no way to find the roads of a new station.
    lacks_roads: bool,
}

/// Reads the events that name stations, depots and trucks.
struct Reader<'a> {
    problem: &'a Problem,
    places: Ids<'a>,
    fleet: Fleet<'a>,
    catalogue: Catalogue,
    now: Option<f64>,
    events: Reported,
}

impl<'a> Draft<'a> {
    fn new(old: &'a Problem, finds_roads: bool) -> Result<Self> {
        let has_matrix = old.travel.distances.is_some() || old.travel.durations.is_some();
        if finds_roads && !has_matrix {
            refuse!(
                "--roads: the day was planned on straight lines, and keeps them; `tankroute solve` plans on roads"
            );
        }
        Ok(Self {
            old,
            problem: old.clone(),
            events: Reported::default(),
            lacks_roads: has_matrix && !finds_roads,
        })
    }

    fn catalogue(&self) -> Catalogue {
        // A product that the problem has never heard of would escape its rules on weight and mixing.
        let has_rules =
            !self.old.incompatible.is_empty() || self.old.products.iter().any(|one| one.density.is_some());
        Catalogue { products: self.problem.products.clone(), declared: has_rules }
    }

    fn refuse_misspelt(&self, catalogue: &Catalogue) -> Result<()> {
        let known = || self.old.products.iter().map(|product| product.id.as_str());
        let misspelt =
            catalogue.ids().skip(self.old.products.len()).find(|id| near_miss(id, known()).is_some());
        misspelt.map_or(Ok(()), |id| Err(unknown("product", id, known())))
    }

    fn resolve(self, read: impl FnOnce(&mut Reader) -> Result<()>) -> Result<(Problem, Reported)> {
        let mut reader = Reader {
            problem: &self.problem,
            places: Ids::new("station", self.problem.places.iter().map(|place| &place.id)),
            fleet: Fleet::new(&self.problem.trucks),
            catalogue: self.catalogue(),
            now: None,
            events: self.events.clone(),
        };
        read(&mut reader)?;
        reader.join_parts();
        reader.drop_repeats();
        reader.refuse_contradictions()?;
        let Reader { catalogue, now: Some(now), events, .. } = reader else {
            refuse!("the time is missing: give it as --now 10:30, or as \"now\" in an events file");
        };
        self.refuse_misspelt(&catalogue)?;
        Ok((Problem { products: catalogue.products, ..self.problem }, Reported { now, ..events }))
    }
}

impl Reader<'_> {
    fn station(&self, id: &str) -> Result<usize> {
        match self.places.find(id)? {
            place if self.problem.depot_at(place).is_none() => Ok(place),
            _ => refuse!("{} is {} depot, not a station", quoted(id), article(self.problem)),
        }
    }

    fn depot(&self, id: &str) -> Result<usize> {
        let ids =
            (0..self.problem.depots.len()).map(|it| &self.problem.places[self.problem.depot_place(it)].id);
        Ids::new("depot", ids).find(id)
    }

    /// A product that the problem has. Spreadsheets write it in any case.
    fn product(&self, id: &str) -> Result<usize> {
        let ids = || self.catalogue.ids();
        let found =
            ids().position(|it| it == id).or_else(|| ids().position(|it| it.eq_ignore_ascii_case(id)));
        found.ok_or_else(|| unknown("product", id, ids()))
    }

    /// A report that is given twice counts once. Only a split order has several visits.
    fn drop_repeats(&mut self) {
        let (events, places) = (&mut self.events, &self.problem.places);
        let mut seen = HashSet::new();
        events
            .delivered
            .retain(|it| it.part.is_some() || places[it.station].may_split() || seen.insert(it.station));
        let (mut stations, mut trucks, mut delays) = (HashSet::new(), HashSet::new(), HashSet::new());
        events.cancelled.retain(|&station| stations.insert(station));
        events.out_of_service.retain(|&truck| trucks.insert(truck));
        events.late.retain(|&(truck, minutes)| delays.insert((truck, minutes.to_bits())));
    }

    fn refuse_contradictions(&self) -> Result<()> {
        let Reported { delivered, cancelled, late, out_of_service, sightings, .. } = &self.events;
        let (places, trucks) = (&self.problem.places, &self.problem.trucks);
        // Only a split order has several visits, and only a visit that fell short leaves a rest to cancel.
        let whole = || delivered.iter().filter(|it| !places[it.station].may_split());
        if let Some(station) = repeated(whole().map(|it| it.station)) {
            refuse!("station {} is listed twice, in different ways", quoted(&places[station].id));
        }
        let cancelled: HashSet<_> = cancelled.iter().collect();
        if let Some(both) = whole().find(|it| it.part.is_none() && cancelled.contains(&it.station)) {
            refuse!("station {} is both delivered and cancelled", quoted(&places[both.station].id));
        }
        let twice = repeated(late.iter().map(|(truck, _)| *truck))
            .or_else(|| repeated(sightings.iter().map(|seen| seen.truck)));
        if let Some(truck) = twice {
            refuse!("truck {} is listed twice", quoted(&truck_label(&trucks[truck.kind], truck.number)));
        }
        if let Some(truck) = out_of_service.iter().find(|it| self.events.back.contains(it)) {
            refuse!(
                "truck {} is both down and back",
                quoted(&truck_label(&trucks[truck.kind], truck.number))
            );
        }
        Ok(())
    }
}

fn article(problem: &Problem) -> &'static str {
    if problem.depots.len() > 1 { "a" } else { "the" }
}

fn repeated<T: Copy + Eq + Hash>(mut items: impl Iterator<Item = T>) -> Option<T> {
    let mut seen = HashSet::new();
    items.find(|&item| !seen.insert(item))
}

#[cfg(test)]
mod tests;

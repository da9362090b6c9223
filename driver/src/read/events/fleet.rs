//! Trucks by the names that they have now, or had before a replan made `artic#2` a kind of its own.

use std::collections::HashMap;

use crate::error::Result;
use crate::problem::Truck;
use crate::problem::events::TruckId;
use crate::read::names::Ids;
use crate::text::{counted, quoted};

pub(crate) struct Fleet<'a> {
    trucks: &'a [Truck],
    ids: Ids<'a>,
    renamed: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Fleet<'a> {
    pub fn new(trucks: &'a [Truck]) -> Self {
        let mut renamed: HashMap<_, Vec<_>> = HashMap::new();
        for (kind, truck) in trucks.iter().enumerate() {
            if let Some((original, _)) = split_label(&truck.id) {
                renamed.entry(original).or_default().push(kind);
            }
        }
        Self { trucks, ids: Ids::new("truck", trucks.iter().map(|truck| &truck.id)), renamed }
    }

    /// The kind with this id, and all that were split off from it.
    pub fn kinds_named(&self, id: &str) -> Result<Vec<usize>> {
        match self.renamed.get(id) {
            Some(kinds) => Ok(kinds.iter().copied().chain(self.ids.get(id)).collect()),
            None => Ok(vec![self.ids.find(id)?]),
        }
    }

    /// Only the kind with this id.
    pub fn kind_named(&self, id: &str) -> Result<Vec<usize>> {
        Ok(vec![self.ids.find(id)?])
    }

    pub fn find(&self, id: &str, number: Option<u32>) -> Result<TruckId> {
        let only = |kind| TruckId { kind, number: 1 };
        let split_off = |number| self.ids.get(&format!("{id}#{number}"));
        let Some(kind) = self.ids.get(id) else {
            return match (number, split_label(id), self.renamed.get(id).map(Vec::as_slice)) {
                (None, Some((original, number)), _) if self.ids.get(original).is_some() => {
                    self.find(original, Some(number))
                }
                (None, _, Some(&[kind])) if split_off(1) == Some(kind) => Ok(only(kind)),
                (None, _, Some(_)) => say_which(id),
                (Some(number), _, Some(_)) => self.ids.find(&format!("{id}#{number}")).map(only),
                _ => self.ids.find(id).map(only),
            };
        };
        let Truck { count, first_number, .. } = self.trucks[kind];
        match (number, count) {
            (None, Some(1)) => Ok(only(kind)),
            (None, _) => say_which(id),
            (Some(number), None) if number < first_number => match split_off(number) {
                Some(kind) => Ok(only(kind)),
                None => refuse!("{} number {number} has left the day in an earlier replan", quoted(id)),
            },
            (Some(number), Some(count)) if number > count => {
                let trucks = counted(count as usize, "truck");
                refuse!("there is no {} number {number}: the kind has {trucks}", quoted(id))
            }
            (Some(number), _) => Ok(TruckId { kind, number }),
        }
    }
}

fn say_which(id: &str) -> Result<TruckId> {
    refuse!("say which {}: with \"number\", or as in {}", quoted(id), quoted(&format!("{id}#2")))
}

/// `artic#2` as `artic` and 2.
fn split_label(label: &str) -> Option<(&str, u32)> {
    let (id, number) = label.rsplit_once('#')?;
    Some((id, number.parse().ok().filter(|&number| number > 0)?))
}

//! The user's ids and names, read in place from the flash.

use heapless::Vec;
use tankroute_core::TruckId;
use tankroute_core::wire::{Fault, Origin, Subject};

use crate::store::{Kind, MAX_PAYLOAD, Records};

#[derive(Clone, Copy)]
pub struct Label<'a> {
    pub subject: Subject,
    pub id: &'a [u8],
    /// Empty if it has none.
    pub name: &'a [u8],
}

impl<'a> Label<'a> {
    /// A tag and two numbers for the subject, the length of the id, the id and the name.
    pub fn encode(&self) -> Result<Vec<u8, MAX_PAYLOAD>, Fault> {
        let (tag, first, second) = match self.subject {
            Subject::Day => (0, 0, 0),
            Subject::Unit => (1, 0, 0),
            Subject::Product { product } => (2, product.into(), 0),
            Subject::Depot { depot } => (3, depot.into(), 0),
            Subject::Truck { kind, first } => (4, kind, first),
            Subject::Place { place } => (5, place, 0),
            Subject::Tank { place, product, tank } => (6, place, u16::from_le_bytes([product, tank])),
            _ => return Err(Fault::Malformed),
        };
        let mut bytes = Vec::new();
        for part in [&[tag][..], &first.to_le_bytes(), &second.to_le_bytes(), &[self.id.len() as u8]] {
            bytes.extend_from_slice(part).map_err(|_| Fault::TooLarge)?;
        }
        bytes
            .extend_from_slice(self.id)
            .and(bytes.extend_from_slice(self.name))
            .map_err(|_| Fault::TooLarge)?;
        Ok(bytes)
    }

    pub fn decode(bytes: &'a [u8]) -> Option<Self> {
        let (&[tag, a, b, c, d, length], text) = bytes.split_first_chunk()?;
        let (first, second) = (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]));
        let subject = match tag {
            0 => Subject::Day,
            1 => Subject::Unit,
            2 => Subject::Product { product: a },
            3 => Subject::Depot { depot: a },
            4 => Subject::Truck { kind: first, first: second },
            5 => Subject::Place { place: first },
            6 => Subject::Tank { place: first, product: c, tank: d },
            _ => return None,
        };
        let (id, name) = text.split_at_checked(length.into())?;
        Some(Self { subject, id, name })
    }
}

#[derive(Clone, Default)]
pub struct Labels<'a>(pub Records<'a>);

impl<'a> Labels<'a> {
    pub fn iter(&self) -> impl Iterator<Item = Label<'a>> + Clone + use<'a> {
        self.0.clone().of(Kind::Label).filter_map(Label::decode)
    }

    #[inline(never)]
    pub fn get(&self, subject: Subject) -> Option<Label<'a>> {
        self.iter().find(|label| label.subject == subject)
    }

    /// The label of a kind of truck as it was uploaded, and the number that its first truck goes by.
    pub fn truck(&self, kind: u16) -> Option<(Label<'a>, u16)> {
        self.iter().find_map(|label| match label.subject {
            Subject::Truck { kind: other, first } if other == kind => Some((label, first)),
            _ => None,
        })
    }

    /// The kind and the number by which the labels know a truck. They differ only in a day of version 1, which a replan
    /// had given other kinds.
    #[inline(never)]
    pub fn labelled(&self, truck: TruckId) -> TruckId {
        let origin =
            self.0.clone().of(Kind::Origins).next().and_then(|bytes| origins(bytes).nth(truck.kind.into()));
        origin.map_or(truck, |it| TruckId { kind: it.kind, number: it.skipped.saturating_add(truck.number) })
    }

    /// The places of a station: one, or one for each part of a split order.
    pub fn parts(&self, id: &'a [u8]) -> impl Iterator<Item = u16> + Clone + use<'a> {
        self.iter().filter_map(move |label| match label.subject {
            Subject::Place { place } if label.id == id => Some(place),
            _ => None,
        })
    }
}

/// Reads a record of `Kind::Origins`.
pub fn origins(bytes: &[u8]) -> impl Iterator<Item = Origin> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&[a, b, c, d]| Origin::new(u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d])))
}

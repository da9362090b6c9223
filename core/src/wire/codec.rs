//! Values as bytes: fixed widths, least significant byte first.

use heapless::Vec;

use super::frame::MAX_PAYLOAD;
use crate::model::{Compartment, Leg, MAX_COMPARTMENTS, MAX_PRODUCTS, Station, Terms, Truck};
use crate::model::{Entry, Reason};
use crate::replan::TruckEvent;
use crate::slices::{bits, copy};
use crate::{Method, Settings};

/// Every message fits, by the bounds on its lists.
#[derive(Default)]
pub(super) struct Writer(pub Vec<u8, MAX_PAYLOAD>);

pub(super) struct Reader<'a>(pub &'a [u8]);

pub(super) trait Codec: Sized {
    fn put(&self, writer: &mut Writer);
    fn get(reader: &mut Reader) -> Option<Self>;
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Codec for $integer {
            fn put(&self, writer: &mut Writer) {
                let written = writer.0.extend_from_slice(&self.to_le_bytes());
                debug_assert!(written.is_ok());
            }

            fn get(reader: &mut Reader) -> Option<Self> {
                let (bytes, rest) = reader.0.split_first_chunk()?;
                reader.0 = rest;
                Some(Self::from_le_bytes(*bytes))
            }
        }
    )*};
}
integers!(u8, u16, u32, u64, i32, i64);

/// A struct as its fields in this order; those not listed come from `$base`.
macro_rules! fields {
    ($name:ty, $base:expr, $($field:ident),+) => {
        impl Codec for $name {
            fn put(&self, writer: &mut Writer) {
                $(self.$field.put(writer);)+
            }

            #[allow(clippy::field_reassign_with_default)]
            fn get(reader: &mut Reader) -> Option<Self> {
                let mut value = $base;
                $(value.$field = Codec::get(reader)?;)+
                Some(value)
            }
        }
    };
}
pub(super) use fields;

/// An enum as a tag, and then the fields of that variant.
macro_rules! variants {
    ($name:ty, $($tag:literal => $variant:ident { $($field:ident),* }),+ $(,)?) => {
        impl Codec for $name {
            fn put(&self, writer: &mut Writer) {
                match self {
                    $(Self::$variant { $($field),* } => {
                        <u8 as Codec>::put(&$tag, writer);
                        $($field.put(writer);)*
                    })+
                }
            }

            fn get(reader: &mut Reader) -> Option<Self> {
                match u8::get(reader)? {
                    $($tag => Some(Self::$variant { $($field: Codec::get(reader)?),* }),)+
                    _ => None,
                }
            }
        }
    };
}
pub(super) use variants;

impl Codec for bool {
    fn put(&self, writer: &mut Writer) {
        u8::from(*self).put(writer);
    }

    fn get(reader: &mut Reader) -> Option<Self> {
        u8::get(reader).filter(|&byte| byte <= 1).map(|byte| byte == 1)
    }
}

impl<A: Codec, B: Codec> Codec for (A, B) {
    fn put(&self, writer: &mut Writer) {
        self.0.put(writer);
        self.1.put(writer);
    }

    fn get(reader: &mut Reader) -> Option<Self> {
        Some((A::get(reader)?, B::get(reader)?))
    }
}

impl<T: Codec> Codec for Option<T> {
    fn put(&self, writer: &mut Writer) {
        self.is_some().put(writer);
        self.iter().for_each(|value| value.put(writer));
    }

    fn get(reader: &mut Reader) -> Option<Self> {
        if bool::get(reader)? { T::get(reader).map(Some) } else { Some(None) }
    }
}

impl<T: Codec + Copy + Default, const N: usize> Codec for [T; N] {
    fn put(&self, writer: &mut Writer) {
        self.iter().for_each(|item| item.put(writer));
    }

    fn get(reader: &mut Reader) -> Option<Self> {
        let mut items = [T::default(); N];
        items.iter_mut().try_for_each(|item| T::get(reader).map(|read| *item = read))?;
        Some(items)
    }
}

impl<T: Codec, const N: usize> Codec for Vec<T, N> {
    fn put(&self, writer: &mut Writer) {
        put_list(self, writer);
    }

    fn get(reader: &mut Reader) -> Option<Self> {
        let mut items = Self::new();
        (0..u8::get(reader)?).try_for_each(|_| items.push(T::get(reader)?).ok())?;
        Some(items)
    }
}

fn put_list(items: &[impl Codec], writer: &mut Writer) {
    (items.len() as u8).put(writer);
    items.iter().for_each(|item| item.put(writer));
}

impl Codec for Leg {
    fn put(&self, writer: &mut Writer) {
        (Leg::get(*self) as u16, (Leg::get(*self) >> 16) as u8).put(writer);
    }

    fn get(reader: &mut Reader) -> Option<Self> {
        <(u16, u8)>::get(reader).map(|(low, high)| Self::new(u32::from(high) << 16 | u32::from(low)))
    }
}

impl Codec for Station {
    fn put(&self, writer: &mut Writer) {
        ([self.open, self.close, self.service], (self.priority, (self.visit, self.wanted))).put(writer);
        self.ordered_lines().for_each(|line| (line.least, line.most).put(writer));
    }

    fn get(reader: &mut Reader) -> Option<Self> {
        let ([open, close, service], (priority, (visit, wanted))): ([i32; 3], (u16, (bool, u16))) =
            Codec::get(reader)?;
        let mut station = Self::new().with_window(open, close).with_service(service).with_priority(priority);
        station.visit = visit;
        for product in bits(wanted) {
            let (least, most) = Codec::get(reader)?;
            station = station.with_range(product, least, most);
        }
        station.is_well_formed().then_some(station)
    }
}

impl Codec for Terms {
    fn put(&self, writer: &mut Writer) {
        (self.depot(0).loading, (self.densities, (self.clashes, (self.change_cost, self.step)))).put(writer);
    }

    fn get(reader: &mut Reader) -> Option<Self> {
        let (loading, (densities, (clashes, (change_cost, step)))) = Codec::get(reader)?;
        Some(Self { densities, clashes, change_cost, step, ..Self::new().with_loading(loading) })
    }
}

/// A truck but for its compartments.
struct Chassis(Truck);

impl core::ops::Deref for Chassis {
    type Target = Truck;

    fn deref(&self) -> &Truck {
        &self.0
    }
}

impl core::ops::DerefMut for Chassis {
    fn deref_mut(&mut self) -> &mut Truck {
        &mut self.0
    }
}

impl Codec for Truck {
    fn put(&self, writer: &mut Writer) {
        put_list(self.compartments(), writer);
        Chassis(*self).put(writer);
    }

    fn get(reader: &mut Reader) -> Option<Self> {
        let (tanks, Chassis(mut truck)) = <(Vec<Compartment, MAX_COMPARTMENTS>, Chassis)>::get(reader)?;
        copy(&tanks, &mut truck.tanks);
        Some(Self { tank_count: tanks.len() as u8, ..truck })
    }
}

const _: () = assert!(MAX_PRODUCTS == 12 && MAX_COMPARTMENTS == 12, "version 1 has arrays of 12");

#[rustfmt::skip]
fields!(Chassis, Self(Truck::new(&[])),
    count, capacity, payload, metered, min_fill, max_stops, max_trips, shift_start, shift_end, max_time,
    pump_quantity, pump_time, fixed_cost, rate, access_class, start);
fields!(Compartment, Self::new(0), capacity, products, held_product, held);
fields!(TruckEvent, Self::new(0, 0), kind, number, is_out_of_service, place, free, on_board);
fields!(Settings, Self::new(), method, seed, population, iterations, left_out, breadth);
variants!(Method, 0 => Mga {}, 1 => Paper {});
variants!(Reason, 0 => NoAccess {}, 1 => DoesNotFit {}, 2 => Unreachable {}, 3 => OutOfTime {}, 4 => FleetFull {});
variants!(Entry,
    0 => Route { kind, number },
    1 => Departure { time },
    2 => Stop { station, arrival },
    3 => Drop { compartment, product, quantity },
    4 => Return { time },
    5 => Unserved { station, reason },
    6 => Load { depot },
    7 => Break { start },
    8 => Tank { tank },
);

//! The model as bytes. Every field is named here, so a new one does not compile until it travels.

use heapless::Vec;

use super::bytes::{Codec, Reader, Writer, fields, put_list, variants};
use super::rule::{Rule, Wage};
use crate::model::{
    Compartment, Depot, Duty, Entry, Leg, Line, Rack, Reason, Station, Terms, Truck, TruckId,
};
use crate::model::{MAX_COMPARTMENTS, MAX_LINES, MAX_PRODUCTS, NEVER, NO_KIND};
use crate::replan::{Event, Poured, Receipt, Standing, TruckEvent};
use crate::support::slices::{bits, copy};
use crate::{Method, Settings};

const _: () = assert!(MAX_PRODUCTS == 12 && MAX_COMPARTMENTS == 12, "version 1 has arrays of 12");

/// Puts each rule whose condition holds.
macro_rules! rules {
    ($put:ident, $($is_used:expr => $rule:ident $fields:tt),+ $(,)?) => {
        $(if $is_used {
            $put(&Rule::$rule $fields);
        })+
    };
}

impl Codec for Leg {
    fn put(&self, writer: &mut Writer) {
        self.to_bytes().put(writer);
    }

    fn get(reader: &mut Reader) -> Self {
        let (low, high) = <(u16, u8)>::get(reader);
        Self::new(u32::from(high) << 16 | u32::from(low))
    }
}

impl Codec for Station {
    fn put(&self, writer: &mut Writer) {
        #[rustfmt::skip]
        let Self {
            service, priority, visit, usual_kind, lead, is_further_part, value, malformed,
            // By way of `windows` and `ordered_lines`.
            open: _, close: _, gaps: _, gap_count: _, ranges: _, line_products: _, line_count: _, has_racks: _,
            // These follow from the lines, or last only as long as a replan.
            total: _, wanted: _, is_optional: _, mark: _, claims: _, keeper: _,
        } = *self;
        let is_first = |line: &Line| !self.lines().take(line.index).any(|it| it.product == line.product);
        let (open, close) = self.windows().next().unwrap_or_default();
        // A tank that is to get nothing keeps its line, since the others are known by their place.
        let products = self.lines().fold(0u16, |all, line| all | 1 << (line.product & 15));
        ([open, close, service], (priority, (visit, products))).put(writer);
        self.ordered_lines().filter(is_first).for_each(|line| (line.least, line.most).put(writer));

        writer.put_rules(|put| {
            for Line { product, least, most, .. } in self.ordered_lines().filter(|line| !is_first(line)) {
                put(&Rule::Tank { product: product as u8, least, most });
            }
            self.windows().skip(1).for_each(|(open, close)| put(&Rule::Window { open, close }));
            for product in 0..MAX_PRODUCTS as u8 {
                let rack @ Rack { allocation, premium } = self.rack(product.into());
                rules!(put, rack != Rack::OPEN => Rack { product, allocation, premium });
            }
            rules!(put,
                lead != Self::new().lead => Lead { product: lead },
                is_further_part => FurtherPart {},
                usual_kind != NO_KIND => UsualKind { kind: usual_kind },
                value >= 0 => Value { value },
            );
        });
        writer.is_spoilt |= malformed;
    }

    fn get(reader: &mut Reader) -> Self {
        let ([open, close, service], (priority, (visit, wanted))): ([i32; 3], (u16, (bool, u16))) =
            Codec::get(reader);
        let mut station = Self::new().with_window(open, close).with_service(service).with_priority(priority);
        station.visit = visit;
        for product in bits(wanted) {
            let (least, most) = Codec::get(reader);
            station = station.with_tank(product, least, most);
        }
        reader.get_rules(|rule| {
            match rule {
                Rule::Tank { product, least, most } => {
                    station = station.with_tank(product.into(), least, most)
                }
                Rule::Window { open, close } => station = station.with_further_window(open, close),
                Rule::Lead { product } => station = station.leading_with(product.into()),
                Rule::Value { value } => station = station.with_value(value),
                Rule::Rack { product, allocation, premium } => {
                    station = station.with_rack(product.into(), Rack { allocation, premium })
                }
                Rule::FurtherPart => station.is_further_part = true,
                Rule::UsualKind { kind } => station.usual_kind = kind,
                _ => return false,
            }
            true
        });
        reader.require(station.is_well_formed());
        station
    }
}

impl Codec for Terms {
    fn put(&self, writer: &mut Writer) {
        let Self {
            depots: _,
            depot_count: _,
            densities,
            clashes,
            change_cost,
            step,
            least_top_up,
            malformed,
        } = *self;
        let Depot { place: _, stock, loading } = self.depot(0);
        (loading, (densities, (clashes, (change_cost, step)))).put(writer);
        writer.put_rules(|put| {
            for &Depot { place, stock, loading } in self.depots().iter().skip(1) {
                put(&Rule::Depot { place, stock, loading });
            }
            rules!(put,
                stock != u16::MAX => Stock { products: stock },
                least_top_up != 0 => LeastTopUp { least: least_top_up },
            );
        });
        writer.is_spoilt |= malformed;
    }

    fn get(reader: &mut Reader) -> Self {
        let (loading, (densities, (clashes, (change_cost, step)))) = Codec::get(reader);
        let mut terms = Self { densities, clashes, change_cost, step, ..Self::new().with_loading(loading) };
        reader.get_rules(|rule| {
            terms = match rule {
                Rule::Stock { products } => terms.with_stock(0, products),
                Rule::LeastTopUp { least } => terms.with_least_top_up(least),
                Rule::Depot { place, stock, loading } => {
                    terms.with_depot(place, loading).with_stock(terms.depot_count, stock)
                }
                _ => return false,
            };
            true
        });
        terms
    }
}

/// The fields that every truck sends, in order.
macro_rules! chassis {
    ($each:ident) => {
        $each!(count, capacity, payload, metered, min_fill, max_stops, max_trips, shift_start, shift_end);
        $each!(max_time, pump_quantity, pump_time, fixed_cost, rate, access_class, start);
    };
}

impl Codec for Truck {
    fn put(&self, writer: &mut Writer) {
        #[rustfmt::skip]
        let Self {
            break_after, break_time, max_driving, driven, wage, overtime_after, overtime_wage, home, loads_at,
            break_after_work, worked, vehicle, keeps_next_stop, tank_count,
            // By way of `compartments` and `chassis`.
            tanks: _, count: _, capacity: _, payload: _, metered: _, min_fill: _, max_stops: _, max_trips: _,
            shift_start: _, shift_end: _, max_time: _, pump_quantity: _, pump_time: _, fixed_cost: _, rate: _,
            access_class: _, start: _,
            // A `Standing` brings it.
            past: _,
        } = *self;
        put_list(self.compartments(), writer);
        macro_rules! put {
            ($($field:ident),+) => { $(self.$field.put(writer);)+ };
        }
        chassis!(put);
        writer.put_rules(|put| {
            rules!(put,
                (break_after, break_time) != (NEVER, 0) => Breaks { after: break_after, length: break_time },
                driven != 0 => Driven { time: driven },
                max_driving != NEVER => MaxDriving { time: max_driving },
                wage != 0 => Wage { wage: Wage(wage) },
                (overtime_after, overtime_wage) != (NEVER, 0) => Overtime { after: overtime_after, wage: Wage(overtime_wage) },
                home != 0 => Home { depot: home },
                loads_at.is_some() => LoadsAt { depots: loads_at.unwrap_or(0) },
                keeps_next_stop => KeepsNextStop {},
                break_after_work != NEVER => WorkBreaks { after: break_after_work },
                worked != 0 => Worked { time: worked },
                vehicle != 0 => Vehicle { vehicle },
            );
        });
        writer.is_spoilt |= usize::from(tank_count) > MAX_COMPARTMENTS;
    }

    fn get(reader: &mut Reader) -> Self {
        let mut truck = Self::new(&Vec::<Compartment, MAX_COMPARTMENTS>::get(reader));
        macro_rules! get {
            ($($field:ident),+) => { $(truck.$field = Codec::get(reader);)+ };
        }
        chassis!(get);
        reader.get_rules(|rule| {
            match rule {
                Rule::Breaks { after, length } => (truck.break_after, truck.break_time) = (after, length),
                Rule::Driven { time } => truck.driven = time,
                Rule::MaxDriving { time } => truck.max_driving = time,
                Rule::Wage { wage } => truck.wage = wage.0,
                Rule::Overtime { after, wage } => {
                    (truck.overtime_after, truck.overtime_wage) = (after, wage.0)
                }
                Rule::Home { depot } => truck.home = depot,
                Rule::LoadsAt { depots } => truck.loads_at = Some(depots),
                Rule::WorkBreaks { after } => truck.break_after_work = after,
                Rule::Worked { time } => truck.worked = time,
                Rule::Vehicle { vehicle } => truck.vehicle = vehicle,
                Rule::KeepsNextStop => truck.keeps_next_stop = true,
                _ => return false,
            }
            true
        });
        truck
    }
}

fields!(Compartment, capacity, products, held_product, held);
fields!(TruckEvent, kind, number, is_out_of_service, place, free, on_board);
fields!(TruckId, kind, number);
fields!(Poured, product, tank, planned, quantity);
#[rustfmt::skip]
fields!(Standing, truck, duty, place, keeps_next_stop, free, delivers_until, on_board, began, loadings, driving, driven, worked, is_locked);
variants!(Duty, or Self::Working, 0 => Working {}, 1 => Spare {}, 2 => Finished {}, 3 => Down {});
variants!(Method, or Self::Mga, 0 => Mga {}, 1 => Paper {});
variants!(Reason, or Self::FleetFull, 0 => NoAccess {}, 1 => DoesNotFit {}, 2 => Unreachable {}, 3 => OutOfTime {}, 4 => FleetFull {}, 5 => NotWorthIt {});
variants!(Entry, or Self::Tank { tank: 0 },
    0 => Route { kind, number },
    1 => Departure { time },
    2 => Stop { station, arrival },
    3 => Drop { compartment, product, quantity },
    4 => Return { time },
    5 => Unserved { station, reason },
    6 => Load { depot },
    7 => Break { start },
    8 => Tank { tank },
    9 => Resume { time },
);

impl Codec for Settings {
    fn put(&self, writer: &mut Writer) {
        let Self { method, seed, population, iterations, switches, breadth, disabled } = *self;
        (method, (seed, (population, (iterations, (switches, breadth))))).put(writer);
        writer.is_spoilt |= disabled != 0;
    }

    fn get(reader: &mut Reader) -> Self {
        let (method, (seed, (population, (iterations, (switches, breadth))))) = Codec::get(reader);
        Self { method, seed, population, iterations, switches, breadth, disabled: 0 }
    }
}

impl Codec for Receipt {
    fn put(&self, writer: &mut Writer) {
        let Self { station, truck, arrival, has_more_visits, omits_lines, lines } = self;
        (*station, (*truck, (*arrival, (*has_more_visits, *omits_lines)))).put(writer);
        let unused = lines.iter().rev().take_while(|line| **line == Poured::default()).count();
        put_list(lines.get(..lines.len() - unused).unwrap_or_default(), writer);
    }

    fn get(reader: &mut Reader) -> Self {
        let (station, (truck, (arrival, (has_more_visits, omits_lines)))) = Codec::get(reader);
        let mut lines = [Poured::default(); MAX_LINES];
        copy(&Vec::<Poured, MAX_LINES>::get(reader), &mut lines);
        Self { station, truck, arrival, has_more_visits, omits_lines, lines }
    }
}

variants!(Event, or Self::AsPlanned,
    0 => Delivered { station },
    1 => PartDelivered { station, product, tank, quantity },
    2 => Cancelled { station },
    3 => Ordered { station, product, quantity },
    4 => Order { station, order },
    5 => Late { kind, number, by },
    6 => Truck {} (news),
    7 => Closed { depot },
    8 => RunOut { depot, product },
    9 => Received {} (receipt),
    10 => AsPlanned {},
    11 => Back { kind, number },
    12 => Opened { depot, products },
    13 => Pinned { station, kind, number },
    14 => Unpinned { station },
    15 => Locked { kind, number, trip },
    16 => Unlocked { kind, number, trip },
    17 => Reoptimise {},
    18 => Allocated { depot, product, quantity },
);

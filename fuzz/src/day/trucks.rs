//! Trucks, with a function for each family of rules.

use arbitrary::{Result, Unstructured};
use tankroute_core::*;

use super::{Day, once_in, sometimes};

impl Day {
    pub(super) fn add_truck(&mut self, input: &mut Unstructured) -> Result<()> {
        let is_on_the_road = self.mix.fleet && once_in(5, input)?;
        let counts = [Truck::UNLIMITED, 1, 1, 2, 2, 3, if self.places.len() > 8 { 70 } else { 0 }];
        let compartments = self.compartments(input, is_on_the_road)?;
        let mut truck = Truck::new(&compartments)
            .with_count(*input.choose(&counts)?)
            .with_access_class(self.trucks.len() as u16);
        if self.mix.fleet {
            let fixed = *input.choose(&[0, 0, 3, 10, 10].map(|cost| cost * i64::from(self.minute)))?;
            truck = truck
                .with_costs(
                    if once_in(12, input)? { MAX_COST } else { fixed },
                    *input.choose(&[1, 1, 1, 3, 0, MAX_RATE])?,
                )
                .with_max_trips(*input.choose(&[1, 2, 3, 4])?);
            truck =
                sometimes(truck, input, 1..=12, |it, twelfths| it.with_max_stops((twelfths as u16 + 2) / 4))?;
        }
        if self.mix.loading {
            truck = self.with_load_limits(truck, input)?;
        }
        if self.mix.clock {
            truck = self.with_hours_of_work(truck, input)?;
        }
        if self.mix.drivers {
            truck = self.with_driver(truck, input)?;
        }
        let home = if self.mix.depots { input.choose_index(self.depots.len())? as u8 } else { 0 };
        if self.mix.depots && !once_in(4, input)? {
            truck = truck.with_loads_at(input.int_in_range(0..=(1 << self.depots.len()) - 1)? ^ 1);
        }
        if is_on_the_road {
            truck = self.put_on_the_road(truck, input)?;
        }
        self.homes |= 1 << home;
        self.trucks.push(truck.with_home(home));
        Ok(())
    }

    fn compartments(&self, input: &mut Unstructured, is_on_the_road: bool) -> Result<Vec<Compartment>> {
        // With one compartment for each product nothing is packed, so the sums alone must keep every rule.
        let is_divided = (self.mix.loading || self.mix.orders) && !once_in(3, input)?;
        let count =
            if is_divided { *input.choose(&[2, 3, 3, 4, 4, 1, 6, MAX_COMPARTMENTS])? } else { self.products };
        let compartment = |index: usize| {
            let size = if is_divided || count > 2 {
                input.int_in_range(1..=8)?
            } else {
                input.int_in_range(3..=12)?
            };
            let (product, products) = match is_divided {
                true if once_in(5, input)? => {
                    (input.choose_index(self.products)?, input.int_in_range(0..=7)?)
                }
                true => (input.choose_index(self.products)?, u16::MAX),
                false => (index, 1 << index),
            };
            let held = if is_on_the_road { input.int_in_range(0..=size)? } else { 0 };
            let empty = Compartment::new(size * self.litre).with_products(products);
            Ok(empty.holding(product as u8, held * self.litre))
        };
        (0..count).map(compartment).collect()
    }

    fn with_load_limits(&self, mut truck: Truck, input: &mut Unstructured) -> Result<Truck> {
        let litre = self.litre;
        truck = sometimes(truck, input, 2..=12, |it, capacity| it.with_capacity(capacity * litre))?;
        truck = sometimes(truck, input, 3..=20, |it, payload| it.with_payload((payload * litre).into()))?;
        truck =
            sometimes(truck, input, 1..=4, |it, quarters| it.with_min_fill(quarters as u32 * (FULL / 4)))?;
        Ok(truck.with_meter(input.arbitrary()?))
    }

    fn with_hours_of_work(&self, mut truck: Truck, input: &mut Unstructured) -> Result<Truck> {
        let (minute, start) = (self.minute, input.int_in_range(0..=5)?);
        if input.arbitrary()? {
            truck = truck.with_shift(start * minute, (start + input.int_in_range(3..=30)?) * minute);
        }
        if input.arbitrary()? {
            truck = truck.with_max_time(input.int_in_range(3..=22)? * minute);
        }
        sometimes(truck, input, 1..=4, |it, litres| it.with_pump(litres * self.litre, minute))
    }

    fn with_driver(&self, mut truck: Truck, input: &mut Unstructured) -> Result<Truck> {
        let minute = self.minute;
        if !once_in(3, input)? {
            truck =
                truck.with_breaks(input.int_in_range(2..=9)? * minute, input.int_in_range(1..=4)? * minute);
        }
        truck = sometimes(truck, input, 3..=14, |it, after| {
            it.with_work_breaks(after * minute, it.break_time().max(minute))
        })?;
        truck = sometimes(truck, input, 3..=16, |it, time| it.with_max_driving(time * minute))?;
        if input.arbitrary()? {
            truck = truck.with_wage(*input.choose(&[2, 1, 7, 2 * Cost::from(MAX_RATE)])?, 2);
        }
        sometimes(truck, input, 0..=14, |it, after| it.with_overtime(after * minute, 5, 3))
    }

    fn put_on_the_road(&mut self, mut truck: Truck, input: &mut Unstructured) -> Result<Truck> {
        let place = input.choose_index(self.places.len())? as u16;
        self.trucks_on_the_road += 1;
        if self.mix.drivers {
            truck = sometimes(truck, input, 1..=10, |it, time| it.with_driven(time * self.minute))?;
            truck = sometimes(truck, input, 1..=10, |it, time| it.with_worked(time * self.minute))?;
        }
        if (self.mix.drivers || self.mix.orders) && !self.kept_stops.contains(&place) && input.arbitrary()? {
            self.kept_stops.push(place);
            truck = truck.keeping_next_stop();
        }
        Ok(truck.with_count(1).with_start(place))
    }
}

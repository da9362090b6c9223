//! Every way to load one trip: each whole quantity within each order, in each choice of compartments.

use super::{Case, Truck, subsets};

/// A station, a product and a quantity.
type Delivery = (usize, usize, u32);

/// What can be drawn from one compartment, if anything is.
struct Source {
    least: f64,
    most: f64,
    product: Option<usize>,
}

impl Case {
    /// What each station of the set gets in all, and how much of each product, for each way to load them. Since more
    /// only takes longer and lifts more, a way is left out if one before it has no more of any. Without a depot, the trip is under way.
    pub(super) fn loadings(
        &self,
        truck: &Truck,
        set: usize,
        depot: Option<usize>,
    ) -> Vec<(Vec<u32>, [u32; 3])> {
        let sources = sources(truck, depot.is_none());
        let room: f64 = sources.iter().map(|source| source.most).sum();
        let mut choices: Vec<Vec<Delivery>> = vec![Vec::new()];
        for station in self.members(set) {
            for &(product, least, most) in &self.stations[station].order {
                let extend = |choice: &Vec<Delivery>| {
                    (least..=most)
                        .map(|units| [&choice[..], &[(station, product, units)]].concat())
                        .collect::<Vec<_>>()
                };
                choices = choices.iter().flat_map(extend).collect();
                choices.retain(|choice| f64::from(total(choice, |_| true)) <= room);
            }
        }
        let mut found: Vec<(Vec<u32>, [u32; 3])> = Vec::new();
        for mut choice in choices {
            choice.retain(|&(.., units)| units > 0);
            let gets: Vec<_> =
                (0..self.stations.len()).map(|station| total(&choice, |each| each.0 == station)).collect();
            let load = [0, 1, 2].map(|product| total(&choice, |each| each.1 == product));
            let is_within =
                |known: &[u32], new: &[u32]| known.iter().zip(new).all(|(known, new)| known <= new);
            if !found.iter().any(|known| is_within(&known.0, &gets) && is_within(&known.1, &load))
                && self.members(set).all(|station| self.is_worth_a_visit(station, gets[station]))
                && depot.is_none_or(|depot| self.may_leave(depot, truck, &choice))
                && packs(&self.lots(truck, &choice), &sources, (1 << sources.len()) - 1)
            {
                found.push((gets, load));
            }
        }
        found
    }

    fn is_worth_a_visit(&self, station: usize, units: u32) -> bool {
        let station = &self.stations[station];
        !station.is_optional() || 10 * units >= station.order.iter().map(|&(.., most)| most).sum()
    }

    fn may_leave(&self, depot: usize, truck: &Truck, deliveries: &[Delivery]) -> bool {
        let weight: f64 =
            deliveries.iter().map(|&(_, product, units)| self.densities[product] * f64::from(units)).sum();
        let carries = |product| deliveries.iter().any(|each| each.1 == product);
        let stock = self.depots[depot].products.as_ref();
        stock.is_none_or(|stock| deliveries.iter().all(|each| stock.contains(&each.1)))
            && truck.capacity.is_none_or(|most| total(deliveries, |_| true) <= most)
            && truck.payload.is_none_or(|most| weight <= f64::from(most) + 1e-9)
            && self.incompatible.is_none_or(|(one, other)| !(carries(one) && carries(other)))
    }

    /// The quantities that need compartments of their own: with a meter each product's, else each tank's.
    fn lots(&self, truck: &Truck, deliveries: &[Delivery]) -> Vec<(usize, u32)> {
        if truck.metered {
            let totals = (0..self.densities.len())
                .map(|product| (product, total(deliveries, |each| each.1 == product)));
            totals.filter(|&(_, units)| units > 0).collect()
        } else {
            deliveries.iter().map(|&(_, product, units)| (product, units)).collect()
        }
    }
}

fn total(deliveries: &[Delivery], counts: impl Fn(&Delivery) -> bool) -> u32 {
    deliveries.iter().filter(|each| counts(each)).map(|each| each.2).sum()
}

fn sources(truck: &Truck, under_way: bool) -> Vec<Source> {
    let source = |units: u32, share: f64, product| Source {
        least: share * f64::from(units),
        most: units.into(),
        product,
    };
    match &truck.on_the_road {
        Some(road) if under_way => {
            let share = if truck.metered { 0.0 } else { 1.0 };
            road.on_board
                .iter()
                .flatten()
                .map(|&(product, units)| source(units, share, Some(product)))
                .collect()
        }
        _ => truck
            .compartments
            .iter()
            .map(|&(size, kept_for)| source(size, truck.min_fill, kept_for))
            .collect(),
    }
}

/// Whether each lot can have some of the `free` sources to itself.
fn packs(lots: &[(usize, u32)], sources: &[Source], free: usize) -> bool {
    let Some((&(product, units), rest)) = lots.split_first() else { return true };
    subsets(free).any(|taken| {
        let chosen =
            || sources.iter().enumerate().filter(|(index, _)| taken >> index & 1 == 1).map(|(_, each)| each);
        let (least, most) =
            chosen().fold((0.0, 0.0), |(least, most), each| (least + each.least, most + each.most));
        (least..=most).contains(&f64::from(units))
            && chosen().all(|each| each.product.is_none_or(|only| only == product))
            && packs(rest, sources, free ^ taken)
    })
}

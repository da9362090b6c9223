//! Why an order cannot be loaded.

use std::collections::BTreeMap;

use tankroute_core::MAX_PARTS;

use super::Case;
use crate::problem::{OrderLine, Truck};
use crate::scale::visits_needed;
use crate::text::number;

impl Case<'_> {
    pub(super) fn does_not_fit(&self) -> String {
        if let Some(sentence) = self.product_is_lacking() {
            return sentence;
        }
        let order = self.order();
        if self.place.is_optional() {
            let tenth = self.units.quantity(self.total());
            return format!(
                "orders {order}; a visit must bring a tenth of that, {tenth}, and no truck that may enter can"
            );
        }
        if self.place.may_split() {
            return format!(
                "{}; nor can it be split into at most {MAX_PARTS} loads that the trucks may carry",
                self.not_on_one_trip()
            );
        }
        match visits_needed(self.problem, &self.trucks().collect::<Vec<_>>(), self.station) {
            0 | 1 => self.not_on_one_trip(),
            visits => format!("{}; with `split` it could come in {visits} visits", self.not_on_one_trip()),
        }
    }

    /// The depots where the trucks that may enter can still load.
    fn terminals(&self) -> Vec<usize> {
        let trucks = self.problem.trucks_for(self.place).filter(|(_, truck)| truck.can_load());
        let mut depots: Vec<_> = trucks.flat_map(|(_, truck)| truck.loading_depots()).copied().collect();
        depots.sort_unstable();
        depots.dedup();
        depots
    }

    /// If every depot that could load the order has too little left of an allocation, after what the plan has `lifted`.
    pub(super) fn allocation_is_short(&self, lifted: &BTreeMap<(usize, usize), f64>) -> Option<String> {
        let problem = self.problem;
        let shortage = |depot: usize| {
            problem.depots[depot].allocation.iter().find_map(|(&product, &most)| {
                let needed = match self.place.is_optional() {
                    true => self.total().min(self.place.most_of(product)),
                    false => self.lines().filter(|line| line.product == product).map(|line| line.min).sum(),
                };
                let left = (most - lifted.get(&(depot, product)).unwrap_or(&0.0)).max(0.0);
                let share = if left < most {
                    format!("has {} left of", self.units.quantity(left))
                } else {
                    "has".into()
                };
                let (depot, most, product) =
                    (problem.depot_label(depot), self.units.quantity(most), self.product(product));
                (needed > left).then(|| format!("{depot} {share} an allocation of {most} of {product}"))
            })
        };
        let has_all = |&depot: &usize| self.lines().all(|line| problem.depots[depot].stocks(line.product));
        let shortages: Vec<_> =
            self.terminals().into_iter().filter(has_all).map(shortage).collect::<Option<_>>()?;
        (!shortages.is_empty()).then(|| format!("orders {}; {}", self.order(), shortages.join(", and ")))
    }

    /// A product that none of those depots has.
    fn product_is_lacking(&self) -> Option<String> {
        let (problem, terminals) = (self.problem, self.terminals());
        if terminals.is_empty() {
            let idle = self.trucks().find(|truck| truck.can_load())?;
            return Some(format!(
                "orders {}; {} may load nowhere: its loads_at is empty",
                self.order(),
                idle.id
            ));
        }
        let is_lacking =
            |line: &&OrderLine| !terminals.iter().any(|&it| problem.depots[it].stocks(line.product));
        let has_none_to_choose =
            self.place.is_optional() && self.place.order.iter().all(|line| is_lacking(&line));
        let line =
            self.lines().find(is_lacking).or(self.place.order.first().filter(|_| has_none_to_choose))?;
        let labels =
            |depots: &[usize]| depots.iter().map(|&depot| problem.depot_label(depot)).collect::<Vec<_>>();
        let stocked: Vec<_> =
            (0..problem.depots.len()).filter(|&it| problem.depots[it].stocks(line.product)).collect();
        let (ordered, product) = (self.line(line), self.product(line.product));
        Some(match (problem.depots.len(), stocked.is_empty()) {
            (1, _) => format!("orders {ordered}; the depot has no {product}"),
            (_, true) => format!("orders {ordered}; no depot has {product}"),
            (_, false) => format!(
                "orders {ordered}; the trucks that may enter load only at {}, and {product} is only at {}: add that to a truck's loads_at",
                labels(&terminals).join(" or "),
                labels(&stocked).join(" and ")
            ),
        })
    }

    /// The first limit that the order passes on the likeliest truck.
    fn not_on_one_trip(&self) -> String {
        let takes_products = |truck: &&Truck| self.lines().all(|line| truck.room_for(line.product) > 0.0);
        let likely = self
            .trucks()
            .filter(takes_products)
            .min_by_key(|truck| self.depots_with_the_order(truck).is_empty());
        let truck = likely.unwrap_or(self.kinds[0].1);
        let (problem, units, id, order) = (self.problem, self.units, &truck.id, self.order());
        let has = |product: usize| self.lines().any(|line| line.product == product);
        let weight: f64 =
            self.lines().map(|line| line.min * problem.products[line.product].density.unwrap_or(0.0)).sum();
        if let Some(road) = truck.on_the_road.as_ref().filter(|_| !truck.can_load()) {
            let held = road.on_board.iter().flatten();
            let held: Vec<_> =
                held.map(|it| self.line(&OrderLine::new(it.product, it.quantity, it.quantity))).collect();
            let held = if held.is_empty() { "nothing".into() } else { held.join(", ") };
            let meter = if truck.metered { "" } else { " and no meter" };
            format!("orders {order}; {id} cannot reload, and has {held} on board{meter}")
        } else if let Some(&(one, other)) =
            problem.incompatible.iter().find(|&&(one, other)| has(one) && has(other))
        {
            format!("orders {} and {}, which may not travel together", self.product(one), self.product(other))
        } else if self.depots_with_the_order(truck).is_empty() {
            format!("orders {order}; no one depot where {id} may load has all of that")
        } else if let Some(sentence) = self.lines().find_map(|line| self.line_does_not_fit(truck, line)) {
            sentence
        } else if self.total() > truck.volume() {
            let (total, most) = (units.quantity(self.total()), units.bare_quantity(truck.volume()));
            format!("orders {total} in all; {id} carries at most {most}")
        } else if let Some(payload) = truck.payload_kg.filter(|&payload| weight > payload) {
            let (weight, payload) = (units.weight(weight.ceil()), units.weight(payload));
            format!("orders {order}, which weighs {weight}; {id} carries at most {payload}")
        } else {
            format!("orders {order}; that cannot be divided among {id}'s {}", self.compartments(truck))
        }
    }

    /// Those where a truck may load that have every product which must be brought.
    pub(super) fn depots_with_the_order(&self, truck: &Truck) -> Vec<usize> {
        let has_all =
            |&depot: &usize| self.lines().all(|line| self.problem.depots[depot].stocks(line.product));
        truck.loading_depots().iter().copied().filter(has_all).collect()
    }

    fn compartments(&self, truck: &Truck) -> String {
        let sizes: Vec<_> =
            truck.compartments.iter().map(|each| self.units.bare_quantity(each.capacity)).collect();
        let mut text = format!("compartments of {}", sizes.join(" / "));
        if truck.min_fill > 0.0 {
            text += &format!(", each at least {}% full", number(truck.min_fill * 100.0, 1));
        }
        if !truck.metered && self.place.order.windows(2).any(|pair| pair[0].product == pair[1].product) {
            text += ", since without a meter each tank needs its own";
        }
        text
    }

    fn line_does_not_fit(&self, truck: &Truck, line: &OrderLine) -> Option<String> {
        let (id, ordered, figure) =
            (&truck.id, self.line(line), |quantity| self.units.bare_quantity(quantity));
        let mut sums = vec![0.0];
        for compartment in truck.compartments.iter().filter(|compartment| compartment.takes(line.product)) {
            sums.extend(sums.clone().iter().map(|sum| sum + compartment.capacity));
        }
        let below = sums.iter().copied().filter(|&sum| sum < line.min).fold(0.0, f64::max);
        let above =
            sums.iter().filter(|&&sum| sum >= line.min).map(|sum| sum * truck.min_fill).reduce(f64::min);
        let fill = if truck.min_fill < 1.0 {
            format!("compartments at least {}% full", number(truck.min_fill * 100.0, 1))
        } else {
            "full compartments".into()
        };
        // With a meter, the product's other tanks can take what this one cannot.
        let most = if truck.metered { self.place.most_of(line.product) } else { line.max };
        Some(match above {
            None if below == 0.0 => {
                format!("orders {ordered}; no truck that may enter can carry that with the rest of the order")
            }
            None => format!("orders {ordered}; {id} has room for at most {} of it", figure(below)),
            Some(above) if above <= most => return None,
            Some(above) if below == 0.0 => {
                format!("orders {ordered}; on {id}, {fill} give no less than {}", figure(above))
            }
            Some(above) => {
                format!("orders {ordered}; on {id}, {fill} give {} or {}", figure(below), figure(above))
            }
        })
    }
}

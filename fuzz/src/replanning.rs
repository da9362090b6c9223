//! Any sequence of events and replans conserves fuel and stations, and gives valid plans. Events that
//! are refused change nothing.

use std::collections::BTreeSet;

use arbitrary::{Result, Unstructured};
use tankroute_core::*;

use super::day::{Day, Vectors, best_plan, once_in};

type Load = [Quantity; MAX_COMPARTMENTS];

pub fn check(input: &mut Unstructured) -> Result<()> {
    let news = input.bytes(input.len() / 3)?;
    let (mut day, input) = (Day::arbitrary(input)?, &mut Unstructured::new(news));
    day.terms = day.terms.with_change_cost(*input.choose(&[0, 10 * i64::from(day.minute)])?);
    let (mut plan, mut now) = (search(&day, None), 0);
    // What each kind of truck holds, where a replan has said so.
    let mut held = vec![None; day.trucks.len()];
    for _ in 0..3 {
        now += input.int_in_range(0..=120)? * day.minute;
        let (mut delivered, mut cancelled, mut orders, mut trucks) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for entry in &plan {
            match (*entry, input.int_in_range(0..=9)?) {
                (Entry::Stop { station, .. }, 6..) => delivered.push(station),
                (Entry::Stop { station, .. } | Entry::Unserved { station, .. }, 5) => cancelled.push(station),
                (Entry::Route { kind, number }, 9) => {
                    trucks.push(TruckEvent::new(kind, number).out_of_service())
                }
                (Entry::Route { kind, number }, 8) => {
                    trucks.push(TruckEvent::new(kind, number).free_from(now + 30 * day.minute))
                }
                _ => {}
            }
        }
        if once_in(2, input)? {
            orders.push((input.int_in_range(0..=day.places.len() as u16)?, day.station(input)?));
        }
        // A stop whose order is withdrawn in this way is not due any more either.
        let withdrawn = orders.iter().filter(|(_, order)| !order.is_due()).map(|&(at, _)| at);
        let gone: Vec<u16> = cancelled.iter().copied().chain(withdrawn).collect();
        if once_in(12, input)? {
            delivered.push(input.int_in_range(0..=20)?);
        }
        let events = Events::at(now)
            .with_delivered(&delivered)
            .with_cancelled(&cancelled)
            .with_orders(&orders)
            .with_trucks(&trucks);

        let (old_places, old_trucks, old_plan, mut successors) =
            (day.places.clone(), day.trucks.clone(), plan.clone(), Vec::new());
        day.trucks.resize(old_trucks.len() + 20, Truck::default());
        let left = replan(
            &mut day.places,
            &mut day.trucks,
            old_trucks.len(),
            &day.terms,
            &mut plan,
            &events,
            |it| successors.push(it),
        );
        day.trucks.truncate(left.map_or(old_trucks.len(), |left| left.kinds));
        let Ok(left) = left else {
            assert_eq!((&day.places, &day.trucks, &plan), (&old_places, &old_trucks, &old_plan));
            continue;
        };

        let due = |places: &[Station]| {
            (0..).zip(places).filter(|(_, it)| it.is_due()).map(|(at, _)| at).collect::<BTreeSet<u16>>()
        };
        let mut expected = due(&old_places);
        expected.retain(|station| {
            !delivered.contains(station)
                && !cancelled.contains(station)
                && orders.iter().all(|(at, _)| at != station)
        });
        expected.extend(orders.iter().filter(|(_, order)| order.is_due()).map(|&(at, _)| at));
        assert_eq!(due(&day.places), expected);

        let mut now_held = vec![None; left.kinds];
        for successor in successors.iter().filter(|successor| !successor.is_dropped) {
            let on_board = successor.on_board.map(|(_, quantity)| quantity);
            now_held[usize::from(successor.new_kind)] = Some(successor.start.map(|_| on_board));
            // Trucks that the day began with on the road hold what only the problem knows.
            if let Some(before) =
                held[usize::from(successor.kind)].or((day.trucks_on_the_road == 0).then_some(None))
            {
                assert_fuel_is_conserved(successor, before, &old_plan, (&delivered, &gone));
            }
        }
        held = now_held;
        plan = search(&day, Some(&plan[..left.entries]));
    }
    Ok(())
}

fn search(day: &Day, start: Option<&[Entry]>) -> Vec<Entry> {
    let settings = Settings::new().with_population(2).with_iterations(100);
    let mut memory = Vectors::new(Shape::of(&day.problem(), &settings).need());
    let mut solver = Solver::new(day.problem(), settings, memory.lend()).unwrap();
    start.into_iter().for_each(|plan| solver.start_from(plan));
    while solver.step(u32::MAX) {}
    let plan = best_plan(&mut solver);
    assert!(day.verify(&plan) <= solver.best().cost());
    plan
}

/// What is on board, with what has been delivered, is what one of the truck's trips set out with: the
/// trip that it is in the middle of, if there is one.
fn assert_fuel_is_conserved(
    truck: &Successor,
    mut held: Option<Load>,
    plan: &[Entry],
    (delivered, cancelled): (&[u16], &[u16]),
) {
    let own = plan
        .iter()
        .skip_while(|&&entry| entry != Entry::Route { kind: truck.kind, number: truck.number })
        .skip(1);
    let (mut possible, mut certain) = (vec![Load::default()], None);
    let (mut loaded, mut gone, mut is_gone, mut has_begun, mut is_due) =
        (Load::default(), Load::default(), false, false, false);
    for entry in own.take_while(|entry| !matches!(entry, Entry::Route { .. })) {
        match *entry {
            Entry::Stop { station, .. } => {
                is_gone = delivered.contains(&station);
                (has_begun, is_due) =
                    (has_begun || is_gone, is_due || !(is_gone || cancelled.contains(&station)));
            }
            Entry::Drop { compartment, quantity, .. } => {
                loaded[usize::from(compartment)] += quantity;
                gone[usize::from(compartment)] += if is_gone { quantity } else { 0 };
            }
            Entry::Return { .. } => {
                let set_out_with = held.take().unwrap_or(loaded);
                possible.push(std::array::from_fn(|index| set_out_with[index] - gone[index]));
                if has_begun {
                    certain = possible.last().copied().filter(|_| is_due);
                }
                (loaded, gone, has_begun, is_due) = Default::default();
            }
            _ => {}
        }
    }
    let on_board = truck.on_board.map(|(_, quantity)| quantity);
    assert!(possible.contains(&on_board), "{truck:?} holds none of {possible:?}");
    assert!(certain.is_none_or(|load| load == on_board), "{truck:?} should hold {certain:?}");
}

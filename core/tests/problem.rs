//! What `Problem::new` refuses.

use tankroute_core::*;

#[test]
fn values_out_of_range_are_errors() {
    let error = |station, truck, terms, diagonal| {
        let legs = [diagonal, 1, 1, 0].map(Leg::new);
        Problem::new(&[Station::new(), station], &[truck], Travel::matrices(&legs, &legs), &terms).err()
    };
    let (station, truck, terms) =
        (Station::new().with_order(0, 5), Truck::new(&[Compartment::new(9)]), Terms::new());
    assert_eq!(error(station, truck, terms, 0), None);
    assert_eq!(error(station, truck, terms, 1), Some(Error::Travel));
    assert_eq!(error(station, truck, terms.with_loading(-1), 0), Some(Error::Terms));
    assert_eq!(error(Station::new().with_order(0, -1), truck, terms, 0), Some(Error::Station(1)));
    assert_eq!(error(station, truck.with_max_trips(0), terms, 0), Some(Error::Truck(0)));
    assert_eq!(Problem::new(&[], &[], Travel::matrices(&[], &[]), &terms).err(), Some(Error::Size));
}

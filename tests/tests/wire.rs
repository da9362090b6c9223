//! Version 1 of the protocol, byte for byte. These frames must never change.

use tankroute_core::wire::{Capacity, Fault, Receiver, Reply, Request};
use tankroute_core::*;

const ENTRIES: [Entry; 6] = [
    Entry::Route { kind: 1, number: 2 },
    Entry::Departure { time: 30 },
    Entry::Stop { station: 3, arrival: 45 },
    Entry::Drop { compartment: 1, product: 0, quantity: 900 },
    Entry::Return { time: 70 },
    Entry::Unserved { station: 4, reason: Reason::DoesNotFit },
];

fn bytes(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

fn request(hex: &str) -> Option<Result<(u8, Request), Fault>> {
    let mut receiver = Receiver::new();
    bytes(hex).into_iter().find_map(|byte| receiver.request(byte))
}

#[test]
fn requests() {
    let station =
        Station::new().with_window(60, 120).with_service(5).with_priority(2).with_range(1, 1000, 1500);
    let truck = Truck::new(&[Compartment::new(9000).with_products(3).holding(1, 400)])
        .with_capacity(8000)
        .with_payload(7000)
        .with_meter(false)
        .with_min_fill(FULL / 2)
        .with_max_stops(4)
        .with_max_trips(3)
        .with_shift(300, 900)
        .with_max_time(480)
        .with_pump(600, 1)
        .with_costs(100, 2)
        .with_access_class(5)
        .with_start(2);
    let terms = Terms::new()
        .with_loading(25)
        .with_density(0, 84)
        .with_incompatible(0, 1)
        .with_change_cost(9)
        .with_step(10);
    let settings = Settings::new().with_seed(7).with_population(4).with_iterations(5000);
    let event = |event| Request::Event { event };
    for (message, hex) in [
        (Request::Hello, "0008010101f2b29f9000"),
        (
            Request::Begin { places: 3, kinds: 1, terms },
            "000501010203020102190101025401010101010101010101010101010101010101010101010101010101010101\
             010101010101010101010101010101020202010101010101010101010101010101010101010101020901010101\
             0101020a0101050282987900",
        ),
        (
            Request::Station { station, barred: 5 },
            "00050101033c01010278010102050101020201020203e8030103dc05010205010101010101056ed76d0b00",
        ),
        (
            Request::Truck { truck },
            "00070101040128230102030401900101020103401f0103581b010101010101010565cd1d040203032c01010384\
             030103e00101035802010201010102640101010101010202010102050301020507d6320400",
        ),
        (
            Request::Legs { legs: [(Leg::new(0x01_0203), Leg::new(7)), (Leg::NONE, Leg::NONE)].into() },
            "00090101050203020107010bffffffffffff6ffb9d4b00",
        ),
        (
            Request::Plan { offset: 32, entries: ENTRIES.into() },
            "00050101062002060201020203011e0101030203022d01010303010384030103044601010305040601236e3d97\
             00",
        ),
        (
            Request::Solve { settings, from_plan: true },
            "000401010702070101010101010301040401881301010101010102010601e6110ad800",
        ),
        (Request::Budget { iterations: 300 }, "00060101082c01010101010105a7dbbdf600"),
        (Request::Stop, "0008010109c03a449e00"),
        (Request::Fetch { offset: 64 }, "000501010a40051b7310be00"),
        (Request::Open, "000401011004922ffa00"),
        (event(Event::Delivered { station: 2 }), "0004010111020205ce096d9d00"),
        (event(Event::Cancelled { station: 3 }), "0006010111020305e1ecf28700"),
        (
            event(Event::Order { station: 2, order: station }),
            "00060101110402023c01010278010102050101020201020203e8030103dc0501058a9badcc00",
        ),
        (
            event(Event::Truck(TruckEvent::new(1, 2).at(3).free_from(600).holding(&[(1, 400)]))),
            "000601011106010202010301030401580201050101900101010101010101010101010101010101010101010101\
             0101010101010101010101010101010101010101010101010101010101010101010105666ad57400",
        ),
        (
            Request::Advance { now: 630, change_cost: Some(9) },
            "00060101127602010301090101010101010543cbea8200",
        ),
    ] {
        assert_eq!(message.frame(1).to_vec(), bytes(hex), "{message:?}");
        assert_eq!(request(hex), Some(Ok((1, message))));
    }
}

#[test]
fn replies() {
    let capacity =
        Capacity { stations: 100, kinds: 33, trips: 101, products: 4, compartments: 12, population: 4 };
    for (message, hex) in [
        (Reply::Hello { capacity, has_problem: false }, "0005010181640221026504040c04010507c3167e00"),
        (Reply::Accepted, "000801018268602ee400"),
        (Reply::Refused { fault: Fault::TooLarge, has_problem: true }, "000a0101830301447fa7fc00"),
        (
            Reply::Progress { iterations: 500, cost: 1234, unserved: 1 },
            "0006010184f401010101010103d204010101010102010554f9de3c00",
        ),
        (
            Reply::Done { iterations: 900, entries: 6, cycles: 70_000, stack: 8000 },
            "0006010185840301010101010206047011010101010103401f0105aad4d4e500",
        ),
        (
            Reply::Plan { entries: ENTRIES.into() },
            "0005010186060201020203011e0101030203022d01010303010384030103044601010305040601773e389600",
        ),
    ] {
        assert_eq!(message.frame(1).to_vec(), bytes(hex), "{message:?}");
        let mut receiver = Receiver::new();
        assert_eq!(bytes(hex).into_iter().find_map(|byte| receiver.reply(byte)), Some(Ok((1, message))));
    }
}

#[test]
fn another_version_and_an_unknown_message_are_told_apart() {
    assert_eq!(request("0008020101ab0cd99200"), Some(Err(Fault::Version)));
    assert_eq!(request("000801017fc9ee222700"), Some(Err(Fault::Malformed)));
}

#[test]
fn unassigned_tags_are_refused() {
    // Tags 0b and 0f, each with a number after it.
    for hex in ["000501010b0205ab349d7d00", "000601010f7602010590bbc73f00"] {
        assert_eq!(request(hex), Some(Err(Fault::Malformed)));
    }
}

/// What is between the sequence number and the checksum.
fn message(frame: &[u8]) -> Vec<u8> {
    let payload = cobs::decode_vec(&frame[1..frame.len() - 1]).unwrap();
    assert_eq!(payload[0], 1, "the version");
    payload[2..payload.len() - 4].to_vec()
}

#[test]
fn variants_keep_their_numbers() {
    use {Fault::*, Reason::*};
    let faults = [Damaged, Version, Malformed, TooLarge, OutOfOrder, Invalid, Contradiction, Unverified];
    for (number, fault) in (0..).zip(faults) {
        assert_eq!(message(&Reply::Refused { fault, has_problem: false }.frame(1)), [0x83, number, 0]);
    }
    for (number, reason) in (0..).zip([NoAccess, DoesNotFit, Unreachable, OutOfTime, FleetFull]) {
        let entries = [Entry::Unserved { station: 9, reason }].into();
        assert_eq!(message(&Reply::Plan { entries }.frame(1)), [0x86, 1, 5, 9, 0, number]);
    }
    let operators = [Operator::Pmx, Operator::OnePoint, Operator::Inversion, Operator::Exchange];
    for (bit, operator) in (0..).zip(operators) {
        let settings = Settings::new().with_method(Method::Paper).without(operator).with_breadth(3);
        let sent = message(&Request::Solve { settings, from_plan: false }.frame(1));
        assert_eq!(sent, [7, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1 << bit, 3, 0, 0]);
    }
}

#[test]
fn a_tank_that_is_to_get_nothing_keeps_its_place() {
    let station = Station::new().with_tank(0, 0, 0).with_tank(1, 0, 0).with_tank(1, 40, 40);
    let (message, mut receiver) = (Request::Station { station, barred: 0 }, Receiver::new());
    let received = message.frame(1).iter().find_map(|&byte| receiver.request(byte));
    assert_eq!(received, Some(Ok((1, message))));
}

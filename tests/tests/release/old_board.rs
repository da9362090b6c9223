//! A board with the released firmware can still be used for any problem that it could take.

use std::io::{BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};

use tankroute_core::wire::{Capacity, ENTRIES_PER_FRAME, Fault, Receiver, Reply, Request};
use tankroute_core::*;

use crate::core_meanings::solve;
use crate::frames::message;

/// What the requests of version 1 tell a board.
#[derive(Default)]
pub struct Upload {
    terms: Terms,
    places: Vec<Station>,
    barred: Vec<u32>,
    trucks: Vec<Truck>,
    legs: (Vec<Leg>, Vec<Leg>),
    plan: Vec<Entry>,
    delivered: Vec<u16>,
    cancelled: Vec<u16>,
    orders: Vec<(u16, Station)>,
    news: Vec<TruckEvent>,
}

impl Upload {
    pub fn take(&mut self, request: &Request) {
        match *request {
            Request::Begin { terms, .. } => *self = Self { terms, ..Self::default() },
            Request::Station { station, barred } => {
                self.places.push(station);
                self.barred.push(barred as u32);
            }
            Request::Truck { truck } => self.trucks.push(truck),
            Request::Legs { ref legs } => self.legs.extend(legs.iter().copied()),
            Request::Plan { ref entries, .. } => self.plan.extend(entries),
            Request::Delivered { station } => self.delivered.push(station),
            Request::Cancelled { station } => self.cancelled.push(station),
            Request::Order { index, station, barred } => {
                self.orders.push((index, station));
                self.barred[usize::from(index)] = barred as u32;
            }
            Request::TruckEvent { event } => self.news.push(event),
            Request::Replan { now } => {
                let events = Events::at(now).with_delivered(&self.delivered).with_cancelled(&self.cancelled);
                let (events, kinds) =
                    (events.with_orders(&self.orders).with_trucks(&self.news), self.trucks.len());
                self.trucks.resize(33, Truck::default());
                let left = replan(
                    &mut self.places,
                    &mut self.trucks,
                    kinds,
                    &self.terms,
                    &mut self.plan,
                    &events,
                    drop,
                );
                self.trucks.truncate(left.unwrap().kinds);
            }
            _ => {}
        }
    }

    pub fn problem(&self) -> Problem<'_> {
        let travel = Travel::matrices(&self.legs.0, &self.legs.1);
        Problem::new(&self.places, &self.trucks, travel, &self.terms).unwrap().with_barred(&self.barred)
    }

    fn answer(&mut self, request: &Request) -> Vec<Reply> {
        self.take(request);
        match *request {
            Request::Hello => {
                let capacity = Capacity {
                    stations: 100,
                    kinds: 33,
                    trips: 101,
                    products: 4,
                    compartments: 12,
                    population: 4,
                };
                vec![Reply::Hello { capacity, has_problem: false }]
            }
            Request::Solve { settings, .. } => {
                self.plan = solve(self.problem(), settings);
                let (iterations, entries) =
                    (settings.iterations_for(&self.problem()), self.plan.len() as u16);
                vec![Reply::Accepted, Reply::Done { iterations, entries, cycles: 77, stack: 88 }]
            }
            Request::Fetch { offset } => {
                let entries = self.plan.iter().skip(offset.into()).take(ENTRIES_PER_FRAME).copied().collect();
                vec![Reply::Plan { entries }]
            }
            _ => vec![Reply::Accepted],
        }
    }
}

/// Like the released firmware, it refuses every tag that version 1 lacks.
fn serve(mut stream: TcpStream) {
    let (mut upload, mut receiver) = (Upload::default(), Receiver::new());
    let incoming = BufReader::new(stream.try_clone().unwrap()).bytes().map_while(Result::ok);
    for (sequence, request) in incoming.filter_map(|byte| receiver.request(byte)).map(Result::unwrap) {
        if message(&request.frame(sequence))[0] > 0x0f {
            stream
                .write_all(&Reply::Refused { fault: Fault::Malformed, has_problem: false }.frame(0))
                .unwrap();
        } else {
            upload
                .answer(&request)
                .iter()
                .for_each(|reply| stream.write_all(&reply.frame(sequence)).unwrap());
        }
    }
}

#[test]
fn the_command_plans_and_replans_on_it() {
    let folder = crate::commands::folder();
    for command in ["solve problem.json", "replan problem.json plan.json events.json"] {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let device = format!("--device tcp:{}", listener.local_addr().unwrap());
        let board = std::thread::spawn(move || serve(listener.accept().unwrap().0));
        let plan = folder.run(&format!("{command} {device} --iterations 300 --format json")).exits(0).json();
        let report = &plan["search"]["board"];
        assert!(report["cycles"] == 77 && report["stack_bytes"] == 88, "{report}");
        board.join().unwrap();
    }
}

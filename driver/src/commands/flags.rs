//! The flags that the library takes by name: how to read, what has happened, and locks.

use std::marker::PhantomData;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::error::Result;
use crate::{Events, ReadOptions};
use Value::{Choice, Many, One, Switch};

/// What follows a flag.
#[derive(Clone, Copy)]
pub(super) enum Value {
    Switch,
    One(&'static str),
    Many(&'static str),
    Choice(&'static [&'static str]),
}

/// A name, its value and its help.
type Flag = (&'static str, Value, &'static str);

#[rustfmt::skip]
const READING: &[Flag] = &[
    ("depot", One("ID|LAT,LON"), "The depot: a station's id, or a position [default: the row whose id is \"depot\"]"),
    ("column", Many("FIELD=HEADER"), "Read the column HEADER as FIELD, which may also be a product's name, or \"ignore\"; may be repeated"),
    ("decimal", Choice(&["point", "comma"]), "The decimal mark, for a file that leaves it open whether 1,500 is fifteen hundred"),
    ("date", One("DATE"), "The day to plan, as 2027-03-02: rows for other days are left out, and the load sheets show it"),
    ("delivery-days", One("DAYS"), "With tanks: the days of the week on which the fleet delivers, which the tanks must last between [default: Mo-Sa]"),
    ("holiday", Many("DATE"), "With tanks: a further day without deliveries; may be repeated"),
    ("sheet", Many("[TABLE=]NAME"), "The sheet of a workbook to read: NAME for the orders, or as in fleet=NAME for the stations, fleet, tanks or sales; may be repeated"),
    ("hidden-rows", Choice(&["read", "skip"]), "What to do with rows that are hidden, filtered out or struck through [default: ask]"),
    ("times", Choice(&["clock", "minutes"]), "What a time without a colon is [default: minutes, unless one begins with 0]"),
    ("volume-unit", Many("[TABLE=]UNIT"), "The unit of the volumes in spreadsheets that state none: L, hl, m3, gal or imp-gal, for all or as in orders=m3 [default: L]"),
    ("means", Many("TEXT=MEANING"), "What a text in a cell stands for: TEXT=cancelled, or TEXT=FIELD:VALUE as in \"8-4=window:08:00-16:00\"; may be repeated"),
    ("confirm", Many("TEXT"), "A text or an id that was asked about, and is right as it stands; may be repeated"),
    ("leave-out", Many("ID"), "A station's order or a truck that does not count today; may be repeated"),
    ("repeated-rows", Choice(&["add", "last"]), "What to do with a second row for the same station and product [default: ask]"),
    ("roads", One("MAP|SERVER"), "Find a laden tanker's roads in an OpenStreetMap extract, as region.osm.pbf, or ask valhalla:URL or osrm:URL"),
    ("truck-speed-factor", One("FACTOR"), "With --roads: how fast the trucks are, where 0.9 is a tenth slower than the map or the server says [default: 1]"),
    ("roads-timeout", One("SECONDS"), "How long to wait for each answer of a server [default: 25]"),
    ("missing-roads", Choice(&["estimate", "none"]), "What to take between two places that --matrix says nothing of [default: ask]"),
    ("service-minutes", One("MINUTES"), "Minutes at a stop besides pumping, where a spreadsheet states none [default: 15 if it has shifts or windows]"),
    ("pump-rate", One("LITRES"), "Litres a minute, where a spreadsheet states none [default: 800 if it has shifts or windows]"),
    ("max-trips", One("TRIPS"), "Trips a truck, where a spreadsheet states none [default: as many as fit if it has shifts or windows, else 1]"),
    ("as-stated", Switch, "Assume no usual times, trips, densities or steps: a blank in a spreadsheet is what it is in JSON"),
    ("encoding", One("NAME"), "The code page of text that is not Unicode, such as windows-1250 [default: the likeliest, with a warning]"),
    ("loading-minutes", One("MINUTES"), "Minutes at a depot before each trip [default: 30 for a spreadsheet with shifts or windows, else 0]"),
    ("speed-kmh", One("KMH"), "Average speed, where no matrix gives durations [default: 60]"),
    ("road-factor", One("FACTOR"), "How much longer roads are than straight lines, where no matrix gives distances [default: 1.3]"),
    ("density", Many("PRODUCT=KG"), "A product's weight in kg per litre, such as diesel=0.84; may be repeated"),
    ("incompatible", Many("PRODUCT,PRODUCT"), "Two products that never share a trip, such as petrol,jet; may be repeated"),
    ("round", Choice(&["none", "nearest", "dimacs"]), "How distances between positions are rounded [default: nearest for VRPLIB, else none]"),
    ("drivers-hours", Choice(&["eu", "us"]), "Legal breaks and daily limits, for each that a truck does not state"),
    ("split", Switch, "Let an order come in several visits, unless its station says otherwise"),
    ("units", Choice(&["metric", "us"]), "The units that people read; JSON keeps litres and km [default: metric]"),
    ("strict", Switch, "Treat every warning about the input as an error"),
];

#[rustfmt::skip]
const EVENTS: &[Flag] = &[
    ("now", One("HH:MM"), "The time of day"),
    ("as-planned", Switch, "Take every stop that should be over by now as delivered"),
    ("delivered", Many("ID,..."), "Stations that have had their delivery; S4=3000 or S4:diesel=3000 if only that much was delivered"),
    ("cancel", Many("ID,..."), "Stations that have withdrawn their order"),
    ("late", Many("TRUCK=MINUTES"), "A truck that is behind the plan, as in artic#2=25"),
    ("down", Many("TRUCK"), "A truck that does no more today"),
    ("closed", Many("DEPOT"), "A terminal that loads no more today"),
    ("run-out", Many("DEPOT=PRODUCT"), "A terminal that has no more of a product"),
    ("back", Many("TRUCK"), "A truck that was down, and is at its home again, empty"),
    ("open", Many("DEPOT[=PRODUCT]"), "A terminal that loads again, or has a product again"),
    ("reoptimise", Switch, "Let everything that is not begun or locked change for a saving"),
];

#[rustfmt::skip]
const LOCKS: &[Flag] = &[
    ("pin", Many("STATION=TRUCK"), "A station that only this truck serves, as in S4=artic#2"),
    ("lock", Many("TRUCK[/TRIP]"), "A truck's day, or one of its trips, that keeps its stops, their order and their quantities"),
    ("unlock", Many("TRUCK[/TRIP] or STATION"), "Undo a lock, or a station's pin"),
];

/// Flags that stand under one heading.
pub(super) trait Group {
    const HEADING: &str;
    const FLAGS: &[Flag];

    /// Whether a value can be right, whatever the files hold.
    fn check(_name: &str, _value: &str) -> std::result::Result<(), String> {
        Ok(())
    }
}

#[derive(Debug)]
pub(super) struct Reading;

impl Group for Reading {
    const HEADING: &str = "Input";
    const FLAGS: &[Flag] = READING;

    fn check(name: &str, value: &str) -> std::result::Result<(), String> {
        ReadOptions::default().set(name, value)
    }
}

#[derive(Debug)]
pub(super) struct News;

impl Group for News {
    const HEADING: &str = "Events";
    const FLAGS: &[Flag] = EVENTS;
}

#[derive(Debug)]
pub(super) struct Locks;

impl Group for Locks {
    const HEADING: &str = "Locks";
    const FLAGS: &[Flag] = LOCKS;
}

/// Each name and value that has been given of a group. A switch has an empty value.
#[derive(Debug)]
pub(super) struct Flags<G>(Vec<(&'static str, String)>, PhantomData<G>);

impl Flags<Reading> {
    pub fn options(&self) -> Result<ReadOptions> {
        self.0.iter().try_fold(ReadOptions::default(), |options, (name, value)| options.with(name, value))
    }
}

impl<G> Flags<G> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn added_to(&self, events: Events) -> Result<Events> {
        self.0.iter().try_fold(events, |events, (name, value)| events.with(name, value))
    }
}

impl<G: Group + 'static> clap::Args for Flags<G> {
    fn augment_args(command: Command) -> Command {
        command.args(G::FLAGS.iter().map(|&(name, value, help)| {
            let flag = Arg::new(name).long(name).help(help).help_heading(G::HEADING);
            let checked = move |text: &str| G::check(name, text).map(|()| text.to_owned());
            // These take a user's own text, which may begin with a dash.
            let is_text = ["depot", "means", "confirm"].contains(&name);
            match value {
                Switch => flag.action(ArgAction::SetTrue),
                One(shape) => flag.value_name(shape).value_parser(checked).allow_hyphen_values(is_text),
                Many(shape) => flag
                    .value_name(shape)
                    .value_parser(checked)
                    .allow_hyphen_values(is_text)
                    .action(ArgAction::Append),
                Choice(names) => flag.value_name("HOW").value_parser(PossibleValuesParser::new(names)),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<G: Group> clap::FromArgMatches for Flags<G> {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let values = |&(name, value, _): &Flag| match value {
            Switch => Vec::from_iter(matches.get_flag(name).then(|| (name, String::new()))),
            _ => {
                matches.get_many::<String>(name).into_iter().flatten().map(|it| (name, it.clone())).collect()
            }
        };
        Ok(Self(G::FLAGS.iter().flat_map(values).collect(), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

//! Where a laden tanker may drive, and how fast.

use super::osm::Member::{Via, Way};
use super::*;

fn legs(map: &Map) -> [Option<i64>; 2] {
    there_and_back(&folder(map, &problem(&[(6.0, 0.0)])))
}

#[track_caller]
fn each_gives(expected: [i64; 2], all_tags: &[&str]) {
    for tags in all_tags {
        assert_eq!(legs(&short_cut(Map::default(), tags)), expected.map(Some), "{tags}");
    }
}

#[test]
fn one_way_streets_are_driven_one_way() {
    each_gives([6, 10], &["oneway=yes", "highway=motorway"]);
    each_gives([10, 6], &["oneway=-1", "hgv:forward=no"]);
    each_gives([6, 6], &["oneway=no", "oneway=yes|oneway:hgv=no"]);
}

#[test]
fn roads_that_are_closed_to_trucks_or_only_for_deliveries_are_no_short_cut() {
    let closed = [
        "access=no",
        "motor_vehicle=no",
        "hgv=no",
        "highway=footway",
        "highway=track",
        "highway=construction",
    ];
    each_gives([10, 10], &closed);
    each_gives([10, 10], &["access=private", "hgv=destination", "hgv:conditional=no @ (weight>7.5)"]);
    each_gives([6, 6], &["access=no|hgv=yes", "bicycle=no", "hgv:conditional=no @ (weight>44)"]);
}

#[test]
fn limits_of_weight_and_size_are_kept_in_any_unit() {
    each_gives(
        [10, 10],
        &[
            "maxweight=7.5",
            "maxweight=30000 kg",
            "maxweight=40 st",
            "maxweightrating:hgv=12",
            "maxaxleload=8",
        ],
    );
    each_gives(
        [10, 10],
        &["maxheight=3,8", "maxheight=12'6\"", "maxheight:physical=3.9 m", "maxwidth=2.2", "maxlength=12"],
    );
    each_gives(
        [6, 6],
        &["maxweight=40", "maxheight=13'6\"", "maxheight=default", "maxwidth=3", "maxlength=18.75"],
    );
}

#[test]
fn dangerous_goods_keep_out_where_they_are_banned() {
    each_gives(
        [10, 10],
        &["hazmat=no", "hazmat:water=no", "hazmat=destination", "hazmat:adr_tunnel_cat=E", "hazmat:D=no"],
    );
    each_gives([6, 6], &["hazmat=designated", "hazmat:adr_tunnel_cat=B"]);
}

#[test]
fn a_barrier_or_a_low_point_closes_a_road() {
    for (tags, km) in
        [("barrier=bollard", 10), ("barrier=height_restrictor|maxheight=2", 10), ("barrier=toll_booth", 6)]
    {
        assert_eq!(legs(&short_cut(Map::default().node((3, 0), tags), "")), [Some(km); 2], "{tags}");
    }
}

#[test]
fn the_largest_truck_of_the_fleet_counts() {
    let (map, mut problem) = (short_cut(Map::default(), "maxweight=18"), problem(&[(6.0, 0.0)]));
    let truck = |id: &str, tonnes: f64| json!({"id": id, "compartments": [9000], "weight_t": tonnes});
    problem["trucks"] = json!([truck("small", 12.0), truck("medium", 18.0)]);
    assert_eq!(there_and_back(&folder(&map, &problem)), [Some(6); 2]);
    problem["trucks"][1] = truck("large", 26.0);
    assert_eq!(there_and_back(&folder(&map, &problem)), [Some(10); 2]);
}

#[test]
fn a_fleet_sheet_gives_sizes_in_its_own_units() {
    let folder = folder(&short_cut(Map::default(), "maxheight=3.5"), &json!({}));
    folder.write("orders.csv", "id,lat,lon,diesel\nS1,0,0.05396,1000\n");
    for (height, km) in [("340", 6.0), ("3.6 m", 10.0)] {
        folder
            .write("fleet.csv", format!("id,compartments,Gross weight (kg),Height\nt,9000,18000,{height}\n"));
        let run = folder.run("convert orders.csv --fleet fleet.csv --depot 0,0 --roads map.osm.pbf -o -");
        let problem = run.exits(0).json();
        assert_eq!(problem["trucks"][0]["weight_t"].as_f64(), Some(18.0));
        assert_eq!(problem["travel"]["distances"][0][1].as_f64().unwrap().round(), km);
    }
}

#[test]
fn a_station_behind_a_limit_is_reached_only_if_that_allows_deliveries() {
    let behind = |tags: &str| {
        let map = Map::default()
            .way(&[(0, 0), (3, 0)], PRIMARY)
            .way(&[(3, 0), (4, 0)], &format!("{PRIMARY}|{tags}"));
        map.way(&[(4, 0), (6, 0)], PRIMARY)
    };
    for tags in [
        "maxweight=7.5|maxweight:conditional=none @ delivery",
        "maxweight=7.5|maxweight:destination=none",
        "hgv=delivery",
    ] {
        assert_eq!(legs(&behind(tags)), [Some(6); 2], "{tags}");
    }
    let folder = folder(&behind("maxweight=7.5"), &problem(&[(6.0, 0.0), (2.0, 0.0)]));
    let plan =
        folder.run("solve problem.json --roads map.osm.pbf --iterations 50 --format json").exits(3).json();
    assert_eq!(plan["unserved"].as_array().unwrap().len(), 1);
    assert_eq!(plan["unserved"][0]["station"], "S1");
    assert!(plan["unserved"][0].to_string().contains("road"), "{plan}");
}

#[test]
fn turn_restrictions_are_kept() {
    let with = |members: &[osm::Member], tags: &str| legs(&short_cut(Map::default(), "").turn(members, tags));
    let straight = [Way("from", 1), Via((1, 0)), Way("to", 2)];
    assert_eq!(with(&straight, "restriction=no_straight_on"), [Some(10), Some(6)]);
    assert_eq!(with(&straight, "restriction:hgv=no_straight_on"), [Some(10), Some(6)]);
    assert_eq!(with(&straight, "restriction=no_straight_on|except=hgv"), [Some(6); 2]);
    assert_eq!(with(&straight, "restriction:bus=no_straight_on"), [Some(6); 2]);
    let left = [Way("from", 1), Via((1, 0)), Way("to", 4)];
    assert_eq!(with(&left, "restriction=only_left_turn"), [Some(10), Some(6)]);
    let through = [Way("from", 1), Way("via", 2), Way("to", 3)];
    assert_eq!(with(&through, "restriction=no_straight_on"), [Some(10), Some(6)]);
}

#[test]
fn a_truck_is_slower_than_the_limit_and_as_slow_as_it_is_told() {
    let minutes = |tags: &str, options: &str| {
        let folder = folder(&Map::default().way(&[(0, 0), (20, 0)], tags), &problem(&[(20.0, 0.0)]));
        travel(&folder, options)["durations"][0][1].as_f64().unwrap().round()
    };
    assert_eq!(minutes("highway=motorway|oneway=no|maxspeed=130", ""), 15.0);
    assert_eq!(minutes("highway=primary|maxspeed=50", ""), 30.0);
    assert_eq!(minutes("highway=primary|maxspeed=100|maxspeed:hgv=30", ""), 50.0);
    assert_eq!(minutes("highway=primary|maxspeed=50", "--truck-speed-factor 0.5"), 60.0);
}

//! Whole days on a map: its faults, the cache, replans, drawings and checks.

use tankroute_tests::{items, stops};

use super::*;

const SOLVE: &str = "solve problem.json --roads map.osm.pbf --iterations 100";

fn closed() -> Map {
    short_cut(Map::default(), "hgv=no")
}

#[test]
fn a_map_that_is_cut_foreign_missing_or_of_another_region_is_named() {
    let (folder, whole) = (folder(&closed(), &problem(&[(6.0, 0.0)])), closed().bytes());
    for bytes in [&whole[..whole.len() - 9], b"<?xml version='1.0'?><osm></osm>", b"PK\x03\x04"] {
        folder.write("map.osm.pbf", bytes);
        folder.run(SOLVE).exits(2).says(&["map.osm.pbf", "no whole OpenStreetMap extract"]);
    }
    folder.write("map.osm.pbf", "");
    folder.run(SOLVE).exits(2).says(&["map.osm.pbf", "no roads"]);
    folder.write("map.osm.pbf", Map::default().way(&[(900, 900), (901, 900)], PRIMARY).bytes());
    folder.run(SOLVE).exits(2).says(&["map.osm.pbf", "another region"]);
    folder
        .run("solve problem.json --roads gone.osm.pbf")
        .exits(2)
        .says(&["gone.osm.pbf", "cannot be opened"]);
}

#[test]
fn a_point_far_from_any_road_is_a_question() {
    let folder = folder(&closed(), &problem(&[(6.0, 0.0), (8.0, 0.0)]));
    folder.run(SOLVE).exits(2).says(&["\"S2\" is 2 km from the nearest road", "--confirm S2"]);
    assert_eq!(travel(&folder, "--confirm S2")["distances"][1][2].as_f64().unwrap().round(), 2.0);
}

#[test]
fn the_cache_notices_another_map_truck_or_position_and_outlives_damage() {
    let mut day = problem(&[(6.0, 0.0)]);
    let folder = folder(&short_cut(Map::default(), "maxweight=20"), &day);
    assert_eq!(there_and_back(&folder), [Some(10); 2]);
    day["trucks"][0]["weight_t"] = 18.into();
    folder.write("problem.json", day.to_string());
    assert_eq!(there_and_back(&folder), [Some(6); 2]);
    folder.write("map.osm.pbf", short_cut(Map::default(), "maxweight=12").bytes());
    assert_eq!(there_and_back(&folder), [Some(10); 2]);
    folder.write("problem.json", problem(&[(1.0, 2.0)]).to_string());
    assert_eq!(there_and_back(&folder), [Some(3); 2]);
    let kept: Vec<_> =
        std::fs::read_dir(folder.path("cache")).unwrap().map(|it| it.unwrap().path()).collect();
    assert!(!kept.is_empty());
    kept.iter().for_each(|path| std::fs::write(path, "damaged").unwrap());
    assert_eq!(there_and_back(&folder), [Some(3); 2]);
}

#[test]
fn a_new_station_in_a_replan_gets_its_roads_and_the_day_keeps_them() {
    let folder = folder(&closed(), &problem(&[(6.0, 0.0)]));
    folder.run(&format!("{SOLVE} -o today.day")).exits(0);
    let station = problem(&[(6.0, 0.0), (3.0, 2.0)])["stations"][1].take();
    folder.write("news.json", json!({"now": "00:00", "orders": [station]}).to_string());
    folder.run("replan today.day news.json --iterations 100").exits(0);
    std::fs::remove_file(folder.path("map.osm.pbf")).unwrap();
    std::fs::remove_dir_all(folder.path("cache")).unwrap();
    folder.run("check today.day").exits(0);
    let plan = folder.run("show today.day --format json").exits(0).json();
    assert_eq!(stops(&plan).count(), 2);
    assert_eq!(plan["distance"].as_f64().unwrap().round(), 20.0);
}

#[test]
fn routes_follow_the_roads_and_the_page_draws_the_map_with_its_credit() {
    let map = closed().node((3, 1), "place=town|name=<b>Fuelham</b>");
    let folder = folder(&map, &problem(&[(6.0, 0.0)]));
    folder.run(&format!("{SOLVE} -o plan.geojson -o plan.html")).exits(0);
    let line = folder.json("plan.geojson")["features"][0]["geometry"]["coordinates"].take();
    let north = position((0.0, 2.0))["lat"].as_f64().unwrap();
    assert_eq!(items(&line).filter(|point| (point[1].as_f64().unwrap() - north).abs() < 1e-5).count(), 4);
    let page = folder.read("plan.html");
    assert!(page.contains("&lt;b&gt;Fuelham") && page.contains("OpenStreetMap contributors"));
    assert!(!page.contains("src=\"http") && !page.contains("url(http"));
}

#[test]
fn a_check_on_other_roads_names_only_what_really_breaks() {
    let mut day = problem(&[(1.0, 0.0), (1.0, 1.0), (1.0, 2.0), (5.0, 2.0), (5.0, 1.0), (6.0, 0.0)]);
    let folder = folder(&closed(), &day);
    folder.run("solve problem.json --iterations 100 -o plan.json").exits(0);
    let run = folder.run("check problem.json plan.json --roads map.osm.pbf").exits(0);
    run.says(&["timed again"]);

    day["trucks"][0]["shift"] =
        json!([0, folder.json("plan.json")["routes"][0]["trips"][0]["return"].as_f64().unwrap() + 0.1]);
    folder.write("problem.json", day.to_string());
    let run =
        folder.run("check problem.json plan.json --roads map.osm.pbf --truck-speed-factor 0.5").exits(3);
    assert!(run.stdout.contains("shift") && !run.stdout.contains("S1"), "{}", run.stdout);
}

//! `tankroute.toml`: an answer is given once.

use serde_json::json;

use super::doubts::{calmly, orders_with};
use super::{FILES, clean, folder};

#[test]
fn every_question_comes_in_one_run_and_the_saved_answers_serve_the_next_day() {
    let folder = folder();
    folder.write("orders.csv", orders_with("Status", ["open", "open"]) + "C,3000,,frobbed\n");
    folder.write(
        "fleet.csv",
        folder.read("fleet.csv").replace("max_trips", "max_trips,Qzx").replace(",1\n", ",1,07:15\n"),
    );
    let answers = "--means frobbed=cancelled --column ignore=Qzx";
    let asked = folder.run(&format!("convert {FILES} -o - --save-settings")).exits(2);
    asked.says(&["--means frobbed=cancelled", "--column ignore=Qzx"]);
    assert!(!folder.path("tankroute.toml").exists());

    let first = folder.run(&format!("convert {FILES} -o - {answers} --leave-out C --save-settings"));
    assert_eq!(calmly(first.says(&["saved in"])), clean());
    assert!(!folder.read("tankroute.toml").contains("leave-out"));
    assert_eq!(calmly(folder.run("convert orders.csv -o -").says(&["tankroute.toml"])), clean());
    folder.run(&format!("convert {FILES} -o - --no-settings")).exits(2).says(&["frobbed"]);
}

#[test]
fn a_typed_option_overrules_the_file_and_saving_keeps_its_comments() {
    let folder = folder();
    folder.write(
        "tankroute.toml",
        "# Our yard\nspeed-kmh = 45\nloading_minutes = 20\n[density]\ndiesel = 0.83\npetrol = 0.74\n",
    );
    let problem = calmly(folder.run(&format!("convert {FILES} -o - --speed-kmh 52 --density petrol=0.75")));
    assert_eq!(json!([problem["travel"]["speed_kmh"], problem["depot"]["loading_minutes"]]), json!([52, 20]));
    assert_eq!(
        problem["products"],
        json!([{"id": "diesel", "density": 0.83}, {"id": "petrol", "density": 0.75}])
    );
    folder.run(&format!("convert {FILES} -o - --road-factor 1.45 --save-settings")).exits(0);
    let saved = folder.read("tankroute.toml");
    assert!(saved.starts_with("# Our yard") && saved.contains("road-factor = 1.45"), "{saved}");
}

#[test]
fn paths_count_from_the_folder_of_the_settings() {
    let folder = folder();
    std::fs::create_dir(folder.path("office")).unwrap();
    std::fs::rename(folder.path("fleet.csv"), folder.path("office/trucks.csv")).unwrap();
    folder.write("office/usual.toml", "fleet = \"trucks.csv\"\nstations = \"../stations.csv\"\n");
    assert_eq!(calmly(folder.run("convert orders.csv --settings office/usual.toml -o -")), clean());
    folder.run("convert orders.csv --settings lost.toml -o -").says(&["lost.toml"]).exits(2);
}

#[test]
fn a_mistake_in_the_settings_names_the_file_and_the_key() {
    for (content, phrase) in [
        ("sped-kmh = 40", "\"speed-kmh\""),
        ("speed-kmh = \"fast\"", "speed-kmh"),
        ("split = 3", "true or false"),
        ("speed-kmh 40", "line 1"),
        ("down = \"rigid\"", "\"down\""),
    ] {
        let folder = folder();
        folder.write("tankroute.toml", content);
        folder.run(&format!("convert {FILES} -o -")).exits(2).says(&["tankroute.toml", phrase]);
    }
}

#[test]
fn settings_of_version_1_open_whole() {
    let folder = folder();
    folder.write(
        "tankroute.toml",
        std::fs::read(tankroute_tests::root().join("tests/samples/tankroute.toml")).unwrap(),
    );
    folder.write(
        "orders.csv",
        "Pdv,diesel,petrol,Status\n007,8000,1500.5,open\nB,12000,,open\nC,3000,,kept back\n",
    );
    let problem = calmly(folder.run("convert orders.csv -o -"));
    assert_eq!(problem["stations"][2]["order"], json!(null));
    assert_eq!(
        json!([problem["travel"]["speed_kmh"], problem["trucks"][0]["break_minutes"]]),
        json!([48, 45])
    );
    assert_eq!(problem["products"][0], json!({"id": "diesel", "density": 0.835}));
    assert_eq!(problem["stations"][0]["split"], true);
}

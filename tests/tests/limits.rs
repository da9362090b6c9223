//! The stated limits: input at a limit is read, and input past it is refused within 2 GiB.

mod workbook;

use std::io::Cursor;
use std::process::Command;

use serde_json::{Value, json};
use tankroute_tests::{Folder, Run, binary};
use workbook::{rows, workbook};
use zip::{ZipArchive, ZipWriter};

const FILE_BYTES: usize = 256 << 20;
const FLEET: &str = "id,compartments\nt,9\n";

/// Runs the command with its address space capped, on the system that can do so.
fn capped(folder: &Folder, arguments: &str) -> Run {
    if !cfg!(target_os = "linux") {
        return folder.run(arguments);
    }
    let mut shell = Command::new("sh");
    shell.current_dir(folder.path("")).args(["-c", "ulimit -v 2097152 && exec \"$0\" \"$@\""]);
    shell.arg(binary()).args(arguments.split_whitespace()).output().unwrap().into()
}

fn read(content: impl AsRef<[u8]>, options: &str) -> Run {
    let folder = Folder::default();
    folder.write("input", content);
    folder.write("fleet.csv", FLEET);
    capped(&folder, &format!("convert input -o out.json {options}"))
}

fn problem(change: impl FnOnce(&mut Value)) -> String {
    let mut problem =
        json!({"depot": {"x": 0, "y": 0}, "stations": [], "trucks": [{"id": "t", "compartments": [9]}]});
    change(&mut problem);
    problem.to_string()
}

fn numbered(count: usize, item: impl Fn(String) -> Value) -> Value {
    (0..count).map(|number| item(number.to_string())).collect()
}

#[test]
fn each_count_is_read_at_its_limit_and_refused_past_it() {
    type Grow = fn(&mut Value, usize);
    let limits: [(usize, &str, Grow); 7] = [
        (60_000, "stations", |it, n| it["stations"] = numbered(n, |id| json!({"id": id, "x": 1, "y": 1}))),
        (10_000, "kinds of truck", |it, n| {
            it["trucks"] = numbered(n, |id| json!({"id": id, "compartments": [9]}))
        }),
        (12, "products", |it, n| it["products"] = numbered(n, Value::from)),
        (12, "compartments", |it, n| it["trucks"][0]["compartments"] = json!(vec![1; n])),
        (60_000, "trucks of one kind", |it, n| it["trucks"][0]["count"] = json!(n)),
        (1_000, "trips", |it, n| it["trucks"][0]["max_trips"] = json!(n)),
        (1_000, "bytes of text", |it, n| it["depot"]["name"] = json!("a".repeat(n))),
    ];
    for (limit, things, grow) in limits {
        read(problem(|it| grow(it, limit)), "").exits(0);
        read(problem(|it| grow(it, limit + 1)), "")
            .exits(2)
            .says(&[&format!("more {things} than the limit")]);
    }
}

#[test]
fn a_large_file_is_refused_unread() {
    let folder = Folder::default();
    std::fs::File::create(folder.path("big.json")).unwrap().set_len(FILE_BYTES as u64 + 1).unwrap();
    capped(&folder, "convert big.json -o -").exits(2).says(&["big.json", "256 MiB"]);
    let piped = folder
        .command("convert - -o -")
        .stdin(std::fs::File::open(folder.path("big.json")).unwrap())
        .output();
    Run::from(piped.unwrap()).exits(2).says(&["standard input", "256 MiB"]);
}

#[test]
fn deep_nesting_is_refused() {
    read(format!("{{\"name\": {}", "[".repeat(1_000_000)), "").exits(2).says(&["nesting", "32"]);
}

#[test]
fn nothing_is_allocated_on_a_header_s_word() {
    let file = |nodes: u64, demands: u64| {
        let demands: String = (1..=demands).map(|node| format!("{node} 0\n")).collect();
        format!(
            "DIMENSION: {nodes}\nCAPACITY: 1\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0\nDEMAND_SECTION\n{demands}"
        )
    };
    read(file(4_000_000_000, 1), "").exits(2).says(&["DIMENSION", "60,000"]);
    read(file(60_000, 1), "").exits(2).says(&["needs 60000 rows"]);
    read(file(5_002, 5_002), "").exits(2).says(&["points in a matrix", "5,001"]);
    read(file(5_001, 5_001), "").exits(2).says(&["needs 25010001 numbers"]);
}

#[test]
fn an_endless_list_is_refused_at_the_limit() {
    let text = problem(|_| ()).replace("[]", &format!("[{}0]", "0,".repeat(2_000_000)));
    read(text, "").exits(2).says(&["more stations"]);
    read(format!("id,lat,lon\n{}", "1,".repeat(20_000)), "--fleet fleet.csv")
        .exits(2)
        .says(&["more columns"]);
}

#[test]
fn spreadsheets_have_the_same_limits() {
    let options = "--fleet fleet.csv --depot 0,0";
    let orders: String = (0..60_001).map(|id| format!("{id},1,1,1\n")).collect();
    read(format!("id,x,y,diesel\n{orders}"), options).exits(2).says(&["more stations"]);
    let lines: String = (0..13).map(|product| format!("A,1,1,p{product},1\n")).collect();
    read(format!("id,x,y,product,litres\n{lines}"), options).exits(2).says(&["row 14", "more products"]);
}

#[test]
fn a_sparse_sheet_costs_only_its_cells() {
    let corner = r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>"#;
    let sheets = [("orders", rows("id,x,y,diesel\ndepot,0,0\nA,1,1,5") + corner), ("fleet", rows(FLEET))];
    read(workbook(&sheets), "").exits(0).says(&["1 order;", "XFD (no heading)"]);
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_is_refused() {
    let mut source = ZipArchive::new(Cursor::new(workbook(&[("orders", " ".repeat(1 << 20))]))).unwrap();
    let mut bomb = ZipWriter::new(Cursor::new(Vec::new()));
    for copy in 0..FILE_BYTES >> 20 {
        bomb.raw_copy_file_rename(source.by_index(0).unwrap(), format!("{copy}.xml")).unwrap();
    }
    read(bomb.finish().unwrap().into_inner(), "").exits(2).says(&["unpacked", "256 MiB"]);
}

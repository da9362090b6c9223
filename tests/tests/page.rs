//! The page, as text and in a browser.

use std::process::Command;

use serde_json::{Value, json};
use tankroute_tests::{Folder, Run, root};

const MARKUP: &str = "</script></title><img src=x onerror=alert(1)>\"'&amp;<!--";

fn example() -> Value {
    serde_json::from_slice(&std::fs::read(root().join("examples/day.json")).unwrap()).unwrap()
}

/// Markup in every kind of name, and a station that is left unserved.
fn hostile() -> Value {
    let station = |id: u32, litres: u32| {
        json!({
            "id": format!("{id}{MARKUP}"), "name": MARKUP, "x": id, "y": id % 2,
            "service_minutes": 5, "order": {MARKUP: litres},
        })
    };
    json!({
        "name": MARKUP,
        "depot": {"name": MARKUP, "x": 0, "y": 0},
        "stations": [station(1, 8), station(2, 9), station(3, 99)],
        "trucks": [{"id": MARKUP, "count": 2, "compartments": [6, 4]}],
    })
}

/// No positions and no times.
fn bare() -> Value {
    json!({
        "depot": {},
        "stations": [{"id": "A", "order": {"oil": 0.25}}],
        "trucks": [{"id": "t", "compartments": [1]}],
        "travel": {"distances": [[0, 2], [3, 0]]},
    })
}

fn idle() -> Value {
    json!({"depot": {"x": 0, "y": 0}, "stations": [], "trucks": [{"id": "t", "compartments": [1]}]})
}

/// A folder with `plan.html` and `plan.json`.
fn planned(problem: &Value) -> Folder {
    let folder = Folder::with_problem(problem);
    let run = folder.run("solve problem.json --iterations 1000 -o plan.html -o plan.json");
    assert!(matches!(run.code, Some(0 | 3)), "{run:?}");
    folder
}

#[test]
fn names_are_escaped() {
    let page = planned(&hostile()).read("plan.html");
    assert!(page.contains("&lt;img src=x") && !page.contains("<img"));
    assert_eq!(page.matches("</script>").count(), 1);
}

#[test]
fn the_page_shows_only_what_the_problem_has() {
    let problems =
        [(hostile(), "unserved map fleet timeline sheets"), (bare(), "fleet sheets"), (idle(), "")];
    for (problem, expected) in problems {
        let page = planned(&problem).read("plan.html");
        let sections = ["unserved", "map", "fleet", "timeline", "sheets"].into_iter();
        let shown: Vec<_> = sections.filter(|section| page.contains(&format!("id=\"{section}\""))).collect();
        assert_eq!(shown.join(" "), expected);
        assert!(!page.contains("NaN") && !page.contains("http:") && !page.contains("https:"));
    }
}

#[test]
#[ignore = "needs Chromium and Python's Playwright; tests/run runs it"]
fn a_browser_shows_what_the_plan_says() {
    let fleet = Folder::default().run("generate --stations 150 --tankers").exits(0).json();
    let folders = [example(), hostile(), bare(), idle(), fleet].map(|problem| planned(&problem));
    let python = std::env::var_os("TANKROUTE_PYTHON").unwrap_or_else(|| "python3".into());
    let mut script = Command::new(python);
    script.arg(root().join("tests/browser/check_page.py")).args(folders.iter().map(|folder| folder.path("")));
    let run = Run::from(script.output().expect("TANKROUTE_PYTHON names a Python")).exits(0);
    assert_eq!(run.stdout.matches("agrees").count(), folders.len(), "{run:?}");
}

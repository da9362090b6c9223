//! Whatever goes wrong in writing, no input is lost and no half-written plan is left.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

use serde_json::json;
use tankroute_tests::{Folder, Run, binary, root};

const SOLVE: &str = "solve problem.json";

fn folder() -> Folder {
    Folder::with_problem(&json!({
        "depot": {"x": 0, "y": 0},
        "stations": [{"id": "A", "x": 3, "y": 4, "order": {"oil": 5}}],
        "trucks": [{"id": "t", "compartments": [9]}],
    }))
}

fn files(folder: &Folder) -> Vec<String> {
    let names = fs::read_dir(folder.path("")).unwrap().map(|entry| entry.unwrap().file_name());
    let mut names: Vec<_> = names.map(|name| name.into_string().unwrap()).collect();
    names.sort();
    names
}

/// Runs a shell command in which `"$0"` is the binary.
fn shell(folder: &Folder, script: &str) -> Run {
    Command::new("sh")
        .args(["-c", script])
        .arg(binary())
        .current_dir(folder.path(""))
        .output()
        .unwrap()
        .into()
}

/// After a search, the other outputs would have been written.
#[test]
fn a_bad_destination_is_reported_before_the_search() {
    let folder = folder();
    fs::create_dir(folder.path("folder.json")).unwrap();
    symlink("loop.json", folder.path("loop.json")).unwrap();
    let long_name = format!("{}.json", "n".repeat(300));
    let faults = [
        ("missing/plan.json", "there is no folder missing"),
        ("folder.json", "names a folder"),
        ("new.json/", "names a folder"),
        ("problem.json/plan.json", "cannot be written"),
        (&long_name, "cannot be written"),
        ("loop.json", "circle"),
        ("plan.pdf", ".html, .json"),
        ("plan", "extension"),
        ("plan.geojson", "lat and lon"),
    ];
    for (path, cause) in faults {
        let run = folder.run(&format!("{SOLVE} -o good.json -o {path}")).exits(2).says(&[path, cause]);
        assert_eq!(run.stdout, "");
    }
    folder.run(&format!("{SOLVE} -o good.json --format geojson")).exits(2).says(&["lat and lon"]);
    assert_eq!(files(&folder), ["folder.json", "loop.json", "problem.json"]);
}

#[test]
fn an_input_is_not_overwritten_under_any_name() {
    let folder = folder();
    let before = folder.read("problem.json");
    symlink("problem.json", folder.path("soft.json")).unwrap();
    fs::hard_link(folder.path("problem.json"), folder.path("hard.json")).unwrap();
    symlink(".", folder.path("here")).unwrap();
    for path in ["problem.json", "./problem.json", "soft.json", "hard.json", "here/problem.json"] {
        folder.run(&format!("{SOLVE} -o {path}")).exits(2).says(&["would overwrite the input"]);
    }
    shell(&folder, r#""$0" solve - -o problem.json < problem.json"#).exits(2).says(&["would overwrite"]);
    assert_eq!(folder.read("problem.json"), before);
}

#[test]
fn links_are_followed_and_kept() {
    let folder = folder();
    fs::create_dir(folder.path("plans")).unwrap();
    symlink("today.json", folder.path("plans/latest.json")).unwrap();
    for _ in ["dangling", "existing"] {
        folder.run("solve problem.json -o plans/latest.json").exits(0);
        assert!(folder.path("plans/latest.json").is_symlink());
        assert_eq!(folder.json("plans/today.json")["cost"], 10.0);
    }
}

#[test]
fn a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode() {
    let folder = folder();
    folder.write("old.sol", "an earlier plan, longer than the new one");
    fs::set_permissions(folder.path("old.sol"), fs::Permissions::from_mode(0o604)).unwrap();
    shell(&folder, r#"umask 027; "$0" solve problem.json -o new.sol -o old.sol"#).exits(0);
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    assert_eq!([mode("new.sol"), mode("old.sol")], [0o640, 0o604]);
    assert_eq!(folder.read("old.sol"), "Route #1: 1\nCost 10\n");
}

#[test]
fn a_write_that_fails_half_way_keeps_the_old_file_and_the_other_outputs() {
    let folder = folder();
    folder.write("plan.html", "old");
    let run = shell(&folder, r#"ulimit -f 4; "$0" solve problem.json -o plan.html -o plan.sol"#);
    assert!(run.exits(1).says(&["plan.html: could not be written"]).stdout.contains("Totals"));
    assert_eq!(folder.read("plan.html"), "old");
    assert_eq!(files(&folder), ["plan.html", "plan.sol", "problem.json"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_device_is_a_failure() {
    let folder = folder();
    folder.run("solve problem.json -o /dev/full -o one.json").exits(1).says(&["/dev/full", "No space"]);
    shell(&folder, r#""$0" solve problem.json -o two.json > /dev/full"#).exits(1).says(&["standard output"]);
    for name in ["one.json", "two.json"] {
        assert_eq!(folder.json(name)["cost"], 10.0);
    }
}

#[test]
fn standard_output_by_name_gets_the_plan_once() {
    let folder = folder();
    for name in ["/dev/stdout", "-"] {
        shell(&folder, &format!(r#"(echo first; "$0" {SOLVE} --format sol -o {name}) > log"#)).exits(0);
        assert_eq!(folder.read("log"), "first\nRoute #1: 1\nCost 10\n");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = folder();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = Run::from(folder.command("solve problem.json -o plan.json").stdout(writer).output().unwrap());
    assert!(!run.exits(0).stderr.contains("pipe"));
    assert_eq!(folder.json("plan.json")["status"], "complete");
}

#[test]
fn a_search_that_is_killed_leaves_nothing_behind() {
    let folder = Folder::default();
    fs::copy(root().join("examples/day.json"), folder.path("problem.json")).unwrap();
    folder.write("old.json", "old");
    let mut command = folder.command("solve problem.json --time 600 -o old.json -o new.html");
    let mut search = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    std::thread::sleep(std::time::Duration::from_millis(500));
    assert!(search.try_wait().unwrap().is_none(), "the search ended by itself");
    search.kill().unwrap();
    search.wait().unwrap();
    assert_eq!(files(&folder), ["old.json", "problem.json"]);
    assert_eq!(folder.read("old.json"), "old");
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_and_sigterm_write_the_best_plan_so_far() {
    for signal in ["-INT", "-TERM"] {
        let folder = Folder::default();
        folder.run("generate --stations 300 -o problem.json").exits(0);
        let mut command = folder.command("solve problem.json --time 600 -o plan.json");
        let search = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        // SIGTERM, signal 15, is the last that it starts to catch.
        let is_listening = || {
            let status = fs::read_to_string(format!("/proc/{}/status", search.id())).unwrap();
            let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
            u64::from_str_radix(caught.trim(), 16).unwrap() >> 14 & 1 == 1
        };
        loop {
            let was_listening = is_listening();
            std::thread::sleep(std::time::Duration::from_millis(200));
            if was_listening {
                break;
            }
        }
        shell(&folder, &format!("kill {signal} {}", search.id())).exits(0);
        Run::from(search.wait_with_output().unwrap()).says(&["best plan found so far"]);
        assert_eq!(files(&folder), ["plan.json", "problem.json"]);
        assert!(folder.json("plan.json")["routes"][0].is_object());
        folder.run("check problem.json plan.json").exits(0);
    }
}

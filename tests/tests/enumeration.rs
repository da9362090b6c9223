//! The whole search against brute force, on small problems that mix every rule.
//!
//! `TANKROUTE_MISSES=folder` saves each problem that is not solved to its optimum, with the plan found.
//! `TANKROUTE_CASES=n` runs more or fewer problems.

mod oracle;

use std::cmp::Ordering;
use std::path::Path;

use oracle::{Case, Rules};
use serde_json::Value;

const CASES: u64 = 400;

fn save(name: &str, content: &Value) {
    if let Some(folder) = std::env::var_os("TANKROUTE_MISSES") {
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(Path::new(&folder).join(name), format!("{content:#}\n")).unwrap();
    }
}

#[test]
fn the_default_budget_finds_the_optimum_of_98_in_100() {
    let cases = std::env::var("TANKROUTE_CASES").map_or(CASES, |count| count.parse().unwrap());
    let (mut misses, mut faults, mut complete) = (0, Vec::new(), 0);
    for seed in 0..cases {
        let case = Case::new(seed, Rules::All);
        let optimum = case.optimum();
        complete += u64::from(optimum.unserved.iter().all(|&count| count == 0));
        match case.solve("--threads 1") {
            Ok((found, _)) if found.compare(optimum) == Ordering::Equal => continue,
            Ok((found, plan)) => {
                let line = format!("seed {seed}: found {found:?}, the optimum is {optimum:?}");
                if found.compare(optimum) == Ordering::Less {
                    faults.push(format!("{line}, which a valid plan cannot beat"));
                } else {
                    println!("{line}");
                    misses += 1;
                }
                save(&format!("{seed}.plan.json"), &plan);
            }
            Err(fault) => faults.push(format!("seed {seed}: {fault}")),
        }
        save(&format!("{seed}.json"), &case.json());
    }
    println!("{misses} misses in {cases} problems, of which {complete} can be served in full");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(100 * misses <= 2 * cases, "{misses} misses in {cases} problems");
    assert!(
        (cases / 4..=cases * 9 / 10).contains(&complete),
        "the problems should mix full and short fleets"
    );
}

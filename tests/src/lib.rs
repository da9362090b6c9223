//! Runs the real `tankroute` binary in fresh folders.

pub mod emulator;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::OnceLock;

use serde_json::Value;

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The `tankroute` binary, built once: cargo builds only a package's own binaries for its tests.
pub fn binary() -> &'static Path {
    static BINARY: OnceLock<PathBuf> = OnceLock::new();
    BINARY.get_or_init(|| {
        let mut build = Command::new(env!("CARGO"));
        build.current_dir(root()).args(["build", "--workspace", "--bins", "--message-format=json"]);
        // Build scripts watch what cargo tells this test of its own package, and would have everything built again.
        for (name, _) in std::env::vars_os() {
            if name
                .to_str()
                .is_some_and(|it| it.starts_with("CARGO_PKG_") || it.starts_with("CARGO_MANIFEST_"))
            {
                build.env_remove(name);
            }
        }
        if !cfg!(debug_assertions) {
            build.arg("--release");
        }
        let built = build.output().unwrap();
        assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
        String::from_utf8_lossy(&built.stdout)
            .lines()
            .filter_map(|line| serde_json::from_str::<Value>(line).ok())
            .filter(|message| message["target"]["name"] == "tankroute")
            .find_map(|message| message["executable"].as_str().map(PathBuf::from))
            .expect("cargo names the binary that it built")
    })
}

/// A fresh folder to run the command in.
pub struct Folder(tempfile::TempDir);

impl Default for Folder {
    fn default() -> Self {
        Self(tempfile::tempdir().unwrap())
    }
}

impl Folder {
    /// A folder that holds `problem.json`.
    pub fn with_problem(problem: &Value) -> Self {
        let folder = Self::default();
        folder.write("problem.json", problem.to_string());
        folder
    }

    /// Where the file `name` is.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Saves a file.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// The text of a file.
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The content of a JSON file.
    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The command with these arguments, which are split at white space, unless that is between double quotes.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(binary());
        for (index, part) in arguments.split('"').enumerate() {
            if index % 2 == 1 {
                command.arg(part)
            } else {
                command.args(part.split_whitespace())
            };
        }
        command.current_dir(self.0.path()).env("TANKROUTE_CACHE", self.path("cache"));
        command
    }

    /// Runs the command to its end.
    pub fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }
}

/// What a finished command left behind.
#[derive(Debug)]
pub struct Run {
    /// The exit status; `None` after a fatal signal.
    pub code: Option<i32>,
    /// Standard output.
    pub stdout: String,
    /// Standard error.
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

impl Run {
    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard error has each of these phrases.
    #[track_caller]
    pub fn says(self, phrases: &[&str]) -> Self {
        for phrase in phrases {
            assert!(self.stderr.contains(phrase), "no {phrase:?} in: {}", self.stderr);
        }
        self
    }

    /// Standard output as JSON.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// A plan without `search`, which is all that may differ between two runs of one budget.
pub fn outcome(mut plan: Value) -> Value {
    plan.as_object_mut().unwrap().remove("search").expect("a plan reports on its search");
    plan
}

/// The items of a JSON array.
#[track_caller]
pub fn items(array: &Value) -> std::slice::Iter<'_, Value> {
    array.as_array().unwrap().iter()
}

/// Every stop of a plan, with its route.
pub fn stops(plan: &Value) -> impl Iterator<Item = (&Value, &Value)> {
    let trips =
        items(&plan["routes"]).flat_map(|route| items(&route["trips"]).map(move |trip| (route, trip)));
    trips.flat_map(|(route, trip)| items(&trip["stops"]).map(move |stop| (route, stop)))
}

/// The stations that a plan reaches before a time.
pub fn reached_before(plan: &Value, minutes: f64) -> Vec<Value> {
    stops(plan)
        .filter(|(_, stop)| stop["arrival"].as_f64().unwrap() < minutes)
        .map(|(_, stop)| stop["station"].clone())
        .collect()
}

/// The seeds that `TANKROUTE_SEEDS` names, or else the usual ones.
pub fn seeds(usual: std::ops::Range<u32>) -> std::ops::Range<u32> {
    std::env::var("TANKROUTE_SEEDS").map_or(usual, |seeds| {
        let (first, end) = seeds.split_once("..").expect("seeds are given as FIRST..END");
        first.parse().unwrap()..end.parse().unwrap()
    })
}

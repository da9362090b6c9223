//! `tankroute._native`: the library's calls, on bytes and JSON. The package beside this gives them Python's types.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::json;
use tankroute::{Actuals, Events, File, Input, Options, ReadOptions, Start};

/// How soon Ctrl-C is heard.
const POLL: Duration = Duration::from_millis(50);

pyo3::import_exception!(tankroute._errors, InputError);
pyo3::import_exception!(tankroute._errors, Error);

trait Raise<T> {
    fn raise(self) -> PyResult<T>;
}

impl<T> Raise<T> for Result<T, tankroute::Error> {
    fn raise(self) -> PyResult<T> {
        self.map_err(|error| {
            let arguments = (error.to_string(), json!(error.findings()).to_string());
            if error.is_bad_input() { InputError::new_err(arguments) } else { Error::new_err(arguments) }
        })
    }
}

/// A path, or a name and the content.
#[derive(FromPyObject)]
enum Source {
    Content(String, Vec<u8>),
    Path(PathBuf),
}

impl Source {
    fn open(self) -> PyResult<File> {
        match self {
            Self::Content(name, bytes) => Ok(File::new(name, bytes)),
            Self::Path(path) => File::open(path).raise(),
        }
    }
}

type Named = Vec<(String, String)>;

fn reading(options: &Named) -> PyResult<ReadOptions> {
    options.iter().try_fold(ReadOptions::default(), |all, (name, value)| all.with(name, value)).raise()
}

#[derive(FromPyObject)]
struct Search {
    time: Option<f64>,
    iterations: Option<u64>,
    seed: u64,
    threads: Option<u16>,
    population: Option<u16>,
    method: String,
    device: Option<String>,
    progress: Option<Py<PyAny>>,
}

impl Search {
    fn options(&self) -> PyResult<Options> {
        let time = self.time.map(Duration::try_from_secs_f64).transpose();
        let time = time.map_err(|_| PyValueError::new_err("time is a number of seconds, from 0"))?;
        let mut options = Options::default().with_seed(self.seed).with_method(self.method.parse().raise()?);
        options = time.into_iter().fold(options, Options::with_time);
        options = self.iterations.into_iter().fold(options, Options::with_iterations);
        options = self.threads.into_iter().fold(options, Options::with_threads);
        options = self.population.into_iter().fold(options, Options::with_population);
        Ok(self.device.as_deref().into_iter().fold(options, Options::with_device))
    }

    /// Searches on another thread. Python runs its signal handlers only on this one, which also reports the progress.
    fn run<T: Send>(
        &self,
        python: Python,
        search: impl FnOnce(&Options) -> Result<T, tankroute::Error> + Send,
    ) -> PyResult<T> {
        let (stop, latest) = (Arc::new(AtomicBool::new(false)), Arc::new(Mutex::new(None)));
        let noted = Arc::clone(&latest);
        let note = move |it: &tankroute::Progress| {
            noted.lock().into_iter().for_each(|mut slot| *slot = Some((it.done, it.cost, it.unserved)))
        };
        let options = self.options()?.with_stop(Arc::clone(&stop)).with_progress(note);
        let attend = |python: Python| {
            python.check_signals()?;
            let news = latest.lock().ok().and_then(|mut it| it.take());
            self.progress.as_ref().zip(news).map_or(Ok(()), |(show, news)| show.call1(python, news).map(drop))
        };
        python.detach(|| {
            std::thread::scope(|scope| {
                let (sender, receiver) = mpsc::channel();
                scope.spawn(move || sender.send(search(&options)).is_ok());
                loop {
                    match receiver.recv_timeout(POLL) {
                        Err(mpsc::RecvTimeoutError::Timeout) => {
                            Python::attach(attend).inspect_err(|_| stop.store(true, Ordering::Relaxed))?
                        }
                        found => {
                            return found
                                .map_err(|_| Error::new_err(("the search has failed", "[]")))?
                                .raise();
                        }
                    }
                }
            })
        })
    }
}

#[pyclass(frozen)]
struct Problem(tankroute::Problem);

#[pymethods]
impl Problem {
    #[new]
    fn read(python: Python, problem: Source, files: Vec<(String, Source)>, options: Named) -> PyResult<Self> {
        let input = Input::new(problem.open()?).with_options(reading(&options)?);
        let input = files
            .into_iter()
            .try_fold(input, |input, (name, file)| input.with_file(&name, file.open()?).raise())?;
        python.detach(|| input.read()).map(Self).raise()
    }

    fn notes(&self) -> String {
        json!({"summary": self.0.summary(), "warnings": self.0.warnings()}).to_string()
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn solve(&self, python: Python, search: Search, plan: Option<Source>) -> PyResult<Solution> {
        let start = plan.map(Source::open).transpose()?.into_iter().fold(Start::default(), Start::with_plan);
        search.run(python, |options| self.0.solve_from(start, options)).map(Solution)
    }

    fn violations(&self, plan: Source) -> PyResult<String> {
        self.0.violations(plan.open()?).map(|all| json!(all).to_string()).raise()
    }
}

#[pyclass(frozen)]
struct Solution(tankroute::Solution);

#[pymethods]
impl Solution {
    fn data(&self) -> String {
        let it = &self.0;
        let data = json!({
            "cost": it.cost(), "distance": it.distance(), "is_complete": it.is_complete(), "routes": it.routes(),
            "unserved": it.unserved(), "changes": it.changes(), "notes": it.notes(), "tanks": it.tanks(),
        });
        data.to_string()
    }

    fn problem(&self) -> Problem {
        Problem(self.0.problem().clone())
    }

    fn render(&self, format: &str) -> PyResult<String> {
        format.parse().and_then(|format| self.0.render(format)).raise()
    }
}

#[pyclass]
struct Day(tankroute::Day);

#[pymethods]
impl Day {
    #[new]
    fn new(solution: &Solution) -> Self {
        Self(tankroute::Day::new(&solution.0))
    }

    #[staticmethod]
    fn open(path: PathBuf) -> PyResult<Self> {
        tankroute::Day::open(path).map(Self).raise()
    }

    #[staticmethod]
    fn fetch(python: Python, device: &str) -> PyResult<Self> {
        python
            .detach(|| tankroute::Day::fetch(&Options::default().with_device(device)))
            .map(|it| Self(it.day))
            .raise()
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).raise()
    }

    fn solution(&self) -> PyResult<Solution> {
        self.0.solution().map(Solution).raise()
    }

    fn replan(
        &mut self,
        python: Python,
        search: Search,
        events: &str,
        orders: Vec<Source>,
        options: Named,
    ) -> PyResult<Solution> {
        let events = Events::from(events).with_options(reading(&options)?);
        let events =
            orders.into_iter().try_fold(events, |all, file| file.open().map(|it| all.with_orders(it)))?;
        // A replan that Ctrl-C has cut short leaves the day as it was.
        let solution;
        (self.0, solution) = search.run(python, |options| self.0.record(events, options)?.search(options))?;
        Ok(Solution(solution))
    }

    fn undo(&mut self) -> Vec<String> {
        self.0.undo()
    }

    fn close(&self, as_planned: bool, sheet: Option<Source>) -> PyResult<(String, String, String)> {
        let known = if as_planned { Actuals::as_planned() } else { Actuals::default() };
        let known = sheet
            .map(Source::open)
            .transpose()?
            .into_iter()
            .fold(known, |it, file| it.with_sheet(file, ReadOptions::default()));
        let closing = self.0.close(known).raise()?;
        Ok((closing.to_text(), closing.to_json(), closing.carry_over().raise()?))
    }
}

#[pyfunction]
fn run(python: Python, words: Vec<OsString>) -> u8 {
    python.detach(|| tankroute::run_with(words))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Problem>()?;
    module.add_class::<Solution>()?;
    module.add_class::<Day>()?;
    module.add("FILES", Input::FILES)?;
    module.add_function(wrap_pyfunction!(run, module)?)
}

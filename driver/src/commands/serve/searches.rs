//! Searches under way, which other requests watch and stop. The page gives each a name.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::text::{counted, number};
use crate::{Options, Progress, ReadOptions};

const MOST_SECONDS: u16 = 600;

/// What a request says of its search.
#[derive(Deserialize)]
pub(super) struct Wanted {
    pub search: String,
    seconds: u16,
}

#[derive(Default)]
pub(super) struct Searches(Mutex<HashMap<String, Arc<Watched>>>);

#[derive(Default)]
struct Watched {
    stop: Arc<AtomicBool>,
    progress: Mutex<Value>,
}

/// It is listed for as long as this lives.
pub(super) struct Search<'a> {
    all: &'a Searches,
    wanted: &'a Wanted,
    watched: Arc<Watched>,
}

/// What these locks guard is whole at any time, so a request that has failed leaves it fit for the next.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Searches {
    pub fn begin<'a>(&'a self, wanted: &'a Wanted) -> Search<'a> {
        let watched = Arc::clone(lock(&self.0).entry(wanted.search.clone()).or_default());
        Search { all: self, wanted, watched }
    }

    /// What a search is doing, and how far it has got; null if there is nothing to tell.
    pub fn watch(&self, name: &str, stops: bool) -> Value {
        let Some(watched) = lock(&self.0).get(name).cloned() else { return Value::Null };
        watched.stop.fetch_or(stops, Ordering::Relaxed);
        lock(&watched.progress).clone()
    }
}

impl Search<'_> {
    pub fn reading(&self, options: ReadOptions) -> ReadOptions {
        let watched = Arc::clone(&self.watched);
        options
            .with_progress(move |task, done| *lock(&watched.progress) = json!({"task": task, "done": done}))
    }

    pub fn options(&self) -> Options {
        let (watched, time) = (Arc::clone(&self.watched), self.wanted.seconds.clamp(1, MOST_SECONDS));
        let show = move |&Progress { done, cost, unserved, .. }: &Progress| {
            let task = format!(
                "best cost so far {}, with {} unplanned",
                number(cost, 2),
                counted(unserved, "order")
            );
            *lock(&watched.progress) = json!({"task": task, "done": done});
        };
        let options = Options::default().with_time(Duration::from_secs(time.into()));
        options.with_stop(Arc::clone(&self.watched.stop)).with_progress(show)
    }
}

impl Drop for Search<'_> {
    fn drop(&mut self) {
        lock(&self.all.0).remove(&self.wanted.search);
    }
}

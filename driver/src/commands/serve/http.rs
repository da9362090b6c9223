//! The page's requests. Only its own are admitted: from this machine, under this machine's name, and not on another site's behalf.

use std::io::Write;
use std::pin::Pin;
use std::sync::Arc;

use axum::Router;
use axum::body::{Body, Bytes, HttpBody};
use axum::extract::{DefaultBodyLimit, Path, Query, Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post, put};
use serde::Deserialize;
use serde_json::{Value, json};

use super::days::{Action, Refusal, Seen};
use super::{Desk, begin, folder};
use crate::error::Error;
use crate::write::page::desk;

const LARGEST_REQUEST: usize = 1 << 20;
/// In MiB: an upload, and one of a map.
const LARGEST_UPLOADS: [u64; 2] = [64, 2048];
/// The drawing places its bars with attributes of style.
const POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; frame-ancestors 'none'";

macro_rules! files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("web/", $name)))),*] };
}

#[rustfmt::skip]
const FILES: &[(&str, &str)] = &files![
    "index.html", "app.css", "begin.css", "desk.css", "lanes.css",
    "begin.js", "closing.js", "desk.js", "dom.js", "lanes.js", "main.js", "moving.js", "news.js", "orders.js", "picked.js",
    "printing.js", "questions.js", "server.js"
];
const SHARED: [(&str, &str); 2] = [("page.css", desk::STYLE), ("map.js", desk::MAP_SCRIPT)];

#[derive(Deserialize)]
#[serde(tag = "about", rename_all = "snake_case")]
enum Asked {
    Folder,
    Forget { name: String, value: String },
    Begin(begin::Request),
    Search { search: String, stop: bool },
    Day { seen: Seen, action: Action },
}

#[derive(Deserialize)]
struct Upload {
    role: String,
    name: String,
}

#[derive(Deserialize)]
struct Document {
    day: String,
    what: String,
    #[serde(default)]
    trips: String,
}

pub(super) fn serve(listener: std::net::TcpListener, port: u16) -> std::io::Result<()> {
    let routes = Router::new()
        .route("/", get(|| file(Path("index.html".into()))))
        .route("/{name}", get(file))
        .route("/template.xlsx", get(|| async { crate::Problem::template().map_err(Refusal::from) }))
        .route("/api", post(ask).layer(DefaultBodyLimit::max(LARGEST_REQUEST)))
        .route("/upload", put(upload))
        .route("/document", get(document))
        .layer(middleware::from_fn_with_state(port, guard))
        .with_state(Arc::new(Desk::default()));
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(async { axum::serve(tokio::net::TcpListener::from_std(listener)?, routes).await })
}

/// Another site can point its own name at this machine, or make the browser send a request here.
fn is_own(headers: &HeaderMap, port: u16) -> bool {
    let text = |name: &str| headers.get(name).map(|it| it.to_str().unwrap_or_default());
    let suffix = if port == 80 { String::new() } else { format!(":{port}") };
    let Some(host) =
        text("host").filter(|host| matches!(host.strip_suffix(&suffix), Some("127.0.0.1" | "localhost")))
    else {
        return false;
    };
    text("origin").is_none_or(|origin| origin.strip_prefix("http://") == Some(host))
        && matches!(text("sec-fetch-site"), None | Some("same-origin" | "none"))
}

async fn guard(State(port): State<u16>, request: Request, next: Next) -> Response {
    let mut response = match is_own(request.headers(), port) {
        true => next.run(request).await,
        false => (
            StatusCode::FORBIDDEN,
            format!("Type http://127.0.0.1:{port}/ into the browser's address bar.\n"),
        )
            .into_response(),
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ] {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

async fn file(Path(name): Path<String>) -> Response {
    let sort = match name.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        _ => "text/html; charset=utf-8",
    };
    let found = FILES.iter().chain(&SHARED).find(|it| it.0 == name);
    found.map(|it| ([(header::CONTENT_TYPE, sort)], it.1)).ok_or(StatusCode::NOT_FOUND).into_response()
}

fn as_json(status: StatusCode, value: &Value) -> Response {
    (status, [(header::CONTENT_TYPE, "application/json")], value.to_string()).into_response()
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let (status, error) = match self {
            Self::Outdated => {
                (StatusCode::CONFLICT, "the day has been changed elsewhere, so this was not done".into())
            }
            Self::Other(error) if error.is_bad_input() => {
                (StatusCode::UNPROCESSABLE_ENTITY, error.to_string())
            }
            Self::Other(error) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()),
        };
        as_json(status, &json!({"error": error}))
    }
}

type Answer<T = Response> = Result<T, Refusal>;

/// Does work that may take long away from the thread that listens.
async fn apart<T: Send + 'static>(work: impl FnOnce() -> Answer<T> + Send + 'static) -> Answer<T> {
    let done = tokio::task::spawn_blocking(work).await;
    done.map_err(|error| Error::failure(format!("internal fault, please report it: {error}")))?
}

async fn ask(State(desk): State<Arc<Desk>>, headers: HeaderMap, body: Bytes) -> Answer {
    // No form on another site can send this type.
    if headers.get(header::CONTENT_TYPE).is_none_or(|it| it != "application/json") {
        return Ok(StatusCode::UNSUPPORTED_MEDIA_TYPE.into_response());
    }
    let asked = serde_json::from_slice(&body)
        .map_err(|error| Error::input(format!("the request is malformed: {error}")))?;
    let answer = apart(move || match asked {
        Asked::Folder => Ok(begin::overview()),
        Asked::Forget { name, value } => Ok(begin::forget(&name, &value)?),
        Asked::Begin(request) => Ok(desk.begin(&request)?),
        Asked::Search { search, stop } => Ok(desk.searches.watch(&search, stop)),
        Asked::Day { seen, action } => desk.act(&seen, action),
    });
    Ok(as_json(StatusCode::OK, &answer.await?))
}

async fn upload(Query(Upload { role, name }): Query<Upload>, mut body: Body) -> Answer {
    let (path, most) = (folder::upload(&role, &name)?, LARGEST_UPLOADS[usize::from(role == "roads")]);
    let too_large = || {
        as_json(
            StatusCode::PAYLOAD_TOO_LARGE,
            &json!({"error": format!("{name} is over the limit of {most} MiB")}),
        )
    };
    if body.size_hint().lower() > most << 20 {
        return Ok(too_large());
    }
    let (place, unwritten) = (crate::write::folder_of(&path), folder::unwritten(&path));
    let mut draft = std::fs::create_dir_all(place)
        .and_then(|()| tempfile::NamedTempFile::new_in(place))
        .map_err(&unwritten)?;
    let mut length = 0;
    while let Some(frame) = std::future::poll_fn(|context| Pin::new(&mut body).poll_frame(context)).await {
        let bytes =
            frame.map_err(|_| Error::input("the upload was cut short"))?.into_data().unwrap_or_default();
        length += bytes.len() as u64;
        if length > most << 20 {
            return Ok(too_large());
        }
        draft.write_all(&bytes).map_err(&unwritten)?;
    }
    draft.persist(&path).map_err(|failed| unwritten(failed.error))?;
    let path = path.clone();
    Ok(as_json(StatusCode::OK, &apart(move || Ok(begin::tables(&role, &path)?)).await?))
}

async fn document(
    State(desk): State<Arc<Desk>>,
    Query(Document { day, what, trips }): Query<Document>,
) -> Answer {
    let (sort, text) = apart(move || Ok(desk.document(&day, &what, &trips)?)).await?;
    // A printed page brings a policy of its own.
    Ok(([(header::CONTENT_TYPE, sort), (header::CONTENT_SECURITY_POLICY, "frame-ancestors 'none'")], text)
        .into_response())
}

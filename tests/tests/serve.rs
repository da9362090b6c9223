//! What the dispatch page's server refuses. `tests/browser` has what it does.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::{Value, json};
use tankroute_tests::Folder;

/// It serves `days` in a folder that also holds `secret.day` and `secret.csv`.
struct Server {
    folder: Folder,
    process: Child,
    host: String,
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

impl Server {
    fn start() -> Self {
        let station = json!({"id": "classified", "x": 1, "y": 0, "order": {"diesel": 5}});
        let trucks = json!([{"id": "t", "count": 2, "compartments": [9]}]);
        let folder = Folder::with_problem(
            &json!({"depot": {"x": 0, "y": 0}, "stations": [station], "trucks": trucks}),
        );
        folder.run("solve problem.json --iterations 10 -o secret.day").exits(0);
        folder.write("secret.csv", "id,compartments\nclassified,x\n");
        let mut command = folder.command("serve days --no-open --port 0");
        let (mut process, mut address) =
            (command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap(), String::new());
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut address).unwrap();
        let host = address.trim().strip_prefix("http://").unwrap().trim_end_matches('/').to_owned();
        Self { folder, process, host }
    }

    /// The status and the body. `headers` come before the usual ones, and take their place.
    fn send(&self, request: &str, headers: &[&str], body: &str) -> (u16, String) {
        let usual = [
            format!("Host: {}", self.host),
            format!("Content-Length: {}", body.len()),
            "Content-Type: application/json".into(),
        ];
        let usual = usual
            .iter()
            .map(String::as_str)
            .filter(|it| !headers.iter().any(|own| own.split(':').next() == it.split(':').next()));
        let head: Vec<_> = headers.iter().copied().chain(usual).collect();
        let (mut stream, mut answer) = (TcpStream::connect(&self.host).unwrap(), String::new());
        write!(stream, "{request} HTTP/1.1\r\nConnection: close\r\n{}\r\n\r\n{body}", head.join("\r\n"))
            .unwrap();
        stream.read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn ask(&self, request: Value) -> (u16, Value) {
        let (status, body) = self.send("POST /api", &[], &request.to_string());
        (status, serde_json::from_str(&body).unwrap())
    }

    fn act(&self, day: &str, version: &Value, action: Value) -> (u16, Value) {
        self.ask(json!({"about": "day", "seen": {"day": day, "version": version}, "action": action}))
    }

    fn begin(&self, name: &str, options: Value) -> (u16, Value) {
        let files = json!({"orders": "orders.csv"});
        self.ask(json!({"about": "begin", "name": name, "files": files, "options": options, "search": "s", "seconds": 1}))
    }
}

#[test]
fn it_listens_on_loopback_and_answers_only_its_own_page() {
    let server = Server::start();
    let port = server.host.strip_prefix("127.0.0.1:").unwrap();
    let folder = |headers: &[&str]| server.send("POST /api", headers, r#"{"about": "folder"}"#).0;
    assert_eq!(
        folder(&[&format!("Host: localhost:{port}"), &format!("Origin: http://localhost:{port}")]),
        200
    );
    for header in [
        &format!("Host: example.com:{port}"),
        &format!("Host: localhost.example.com:{port}"),
        "Origin: https://example.com",
        "Origin: http://127.0.0.1:1",
        "Origin: null",
        "Sec-Fetch-Site: cross-site",
        "Sec-Fetch-Site: same-site",
    ] {
        assert_eq!([folder(&[header]), server.send("GET /", &[header], "").0], [403; 2], "{header}");
    }
    assert_eq!(folder(&["Content-Type: text/plain"]), 415);
}

#[test]
fn no_name_option_setting_or_link_leads_out_of_the_folder() {
    let server = Server::start();
    let is_refused =
        |(status, answer): (u16, Value)| status == 422 && !answer.to_string().contains("classified");
    let absolute = server.folder.path("secret").display().to_string();
    #[cfg(unix)]
    std::os::unix::fs::symlink("../secret.day", server.folder.path("days/link.day")).unwrap();
    for day in ["../secret", "..\\secret", &absolute, "link"] {
        assert!(is_refused(server.act(day, &json!(""), json!({"do": "show"}))), "{day}");
    }
    for query in ["day=..%2Fsecret&what=plan.csv", "day=x&what=%2F..%2F..%2F..%2Fsecret"] {
        assert_eq!(server.send(&format!("GET /document?{query}"), &[], "").0, 422, "{query}");
    }
    assert_eq!(server.send("GET /..%2Fsecret.csv", &[], "").0, 404);
    for query in ["role=orders&name=..%2F..%2F..%2Fnew.csv", "role=..%2F..&name=new.csv"] {
        assert_eq!(server.send(&format!("PUT /upload?{query}"), &[], "").0, 422, "{query}");
    }
    assert_eq!(
        server.send("PUT /upload?role=orders&name=orders.csv", &[], "id,x,y,diesel\ndepot,0,0,\nA,1,1,5\n").0,
        200
    );
    assert!(is_refused(server.begin("../new", json!([]))));
    for option in [["fleet", "../secret.csv"], ["roads", "../secret.csv"], ["settings", "../new.toml"]] {
        assert!(is_refused(server.begin("new", json!([option]))), "{option:?}");
    }
    server.folder.write("days/tankroute.toml", "fleet = '../secret.csv'");
    assert!(is_refused(server.begin("new", json!([]))));
    assert!(["new.csv", "new.day", "new.toml"].iter().all(|name| !server.folder.path(name).exists()));
}

#[test]
fn an_upload_over_the_limit_is_refused_before_it_is_read() {
    let server = Server::start();
    let (status, answer) =
        server.send("PUT /upload?role=orders&name=large.csv", &["Content-Length: 70000000"], "");
    assert!(status == 413 && answer.contains("64 MiB"), "{answer}");
}

#[test]
fn of_changes_to_one_version_only_one_is_made() {
    let server = Server::start();
    std::fs::copy(server.folder.path("secret.day"), server.folder.path("days/today.day")).unwrap();
    let version = server.act("today", &json!(""), json!({"do": "show"})).1["version"].take();
    let change = json!({"do": "edit", "change": {"edit": "leave_out", "station": "classified"}});
    let mut statuses = std::thread::scope(|scope| {
        [(); 6]
            .map(|()| scope.spawn(|| server.act("today", &version, change.clone()).0))
            .map(|it| it.join().unwrap())
    });
    statuses.sort();
    assert_eq!(statuses, [200, 409, 409, 409, 409, 409]);
    assert_eq!(server.folder.json("days/today.day")["journal"].as_array().unwrap().len(), 1);
}

//! A stand-in for OSRM, which is down, slow, wrong or strict as a test asks.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use super::*;

struct Server {
    address: String,
    tables: Arc<Mutex<Vec<String>>>,
}

/// `answer` is given the path and how many tables were asked for before. `None` leaves the client waiting.
fn serve(answer: impl Fn(&str, usize) -> Option<(u16, String)> + Send + 'static) -> Server {
    let (listener, tables) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(Mutex::new(Vec::new())));
    let server = Server { address: listener.local_addr().unwrap().to_string(), tables: Arc::clone(&tables) };
    std::thread::spawn(move || {
        let mut waiting = Vec::new();
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            let (path, mut tables) = (head[0].split(' ').nth(1).unwrap(), tables.lock().unwrap());
            let reply = if path.starts_with("/table") {
                answer(path, tables.len())
            } else {
                Some((404, String::new()))
            };
            tables.extend(path.starts_with("/table").then(|| path.to_owned()));
            match reply {
                Some((status, body)) => {
                    let length = body.len();
                    let _ = write!(
                        stream,
                        "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n{body}"
                    );
                }
                None => waiting.push(stream),
            }
        }
    });
    server
}

/// Roads are half as long again as the way to the east, and take a minute a kilometre.
fn table(path: &str) -> (u16, String) {
    let (points, query) = path.rsplit('/').next().unwrap().split_once('?').unwrap();
    let points: Vec<Vec<f64>> =
        points.split(';').map(|it| it.split(',').map(|it| it.parse().unwrap()).collect()).collect();
    let listed = |key: &str| -> Vec<&Vec<f64>> {
        let list = query.split('&').find_map(|it| it.strip_prefix(key)).unwrap();
        list.split(';').map(|index| &points[index.parse::<usize>().unwrap()]).collect()
    };
    let (sources, targets) = (listed("sources="), listed("destinations="));
    if points.len() > 20 {
        return (400, json!({"code": "TooBig", "message": "Too many table coordinates"}).to_string());
    }
    let cells = |factor: f64| -> Vec<Vec<f64>> {
        sources
            .iter()
            .map(|from| targets.iter().map(|to| (from[0] - to[0]).abs() * 111.195 * factor).collect())
            .collect()
    };
    let sources: Vec<_> = sources.iter().map(|point| json!({"location": point})).collect();
    (
        200,
        json!({"code": "Ok", "distances": cells(1500.0), "durations": cells(90.0), "sources": sources})
            .to_string(),
    )
}

fn convert(folder: &Folder, address: &str) -> tankroute_tests::Run {
    folder.run(&format!("convert problem.json --roads osrm:http://{address} --roads-timeout 2 -o -"))
}

fn two_stations() -> Folder {
    Folder::with_problem(&problem(&[(2.0, 0.0), (40.0, 0.0)]))
}

#[test]
fn blocks_shrink_to_the_servers_limit_and_are_asked_for_once() {
    let stations: Vec<_> = (1..=30).map(|km| (f64::from(2 * km), 0.0)).collect();
    let (folder, server) = (Folder::with_problem(&problem(&stations)), serve(|path, _| Some(table(path))));
    let travel = convert(&folder, &server.address).exits(0).json()["travel"].take();
    for (from, to) in (0..=30_usize).flat_map(|from| (0..=30).map(move |to| (from, to))) {
        assert_eq!(travel["distances"][from][to].as_f64().unwrap().round(), 3.0 * from.abs_diff(to) as f64);
    }
    let asked = server.tables.lock().unwrap().len();
    assert_eq!(convert(&folder, &server.address).exits(0).json()["travel"], travel);
    assert_eq!(server.tables.lock().unwrap().len(), asked);
}

#[test]
fn a_busy_server_is_asked_again() {
    let server = serve(|path, before| Some(if before < 2 { (503, "busy".into()) } else { table(path) }));
    convert(&two_stations(), &server.address).exits(0);
}

#[test]
fn a_server_that_is_down_or_slow_is_named_without_its_password() {
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
    let run = convert(&two_stations(), &format!("me:secret@{address}?key=secret"));
    assert!(!run.exits(1).says(&[&address, "cannot be reached", "tried 3 times"]).stderr.contains("secret"));
    let server = serve(|_, _| None);
    let slow = format!("convert problem.json --roads osrm:{} --roads-timeout 0.2 -o -", server.address);
    two_stations().run(&slow).exits(1).says(&["no answer within 0.2 s"]);
}

#[test]
fn a_wrong_answer_is_refused() {
    let with = |key: &'static str, value: Value| {
        serve(move |path, _| {
            let mut answer: Value = serde_json::from_str(&table(path).1).unwrap();
            answer[key] = value.clone();
            Some((200, answer.to_string()))
        })
    };
    for (server, cause) in [
        (serve(|_, _| Some((200, "<html>Welcome</html>".into()))), "no answer of Osrm"),
        (serve(|_, _| Some((302, String::new()))), "HTTP status 302"),
        (
            serve(|_, _| Some((400, r#"{"code": "InvalidUrl", "message": "URL string malformed"}"#.into()))),
            "URL string malformed",
        ),
        (with("distances", json!([[0]])), "a row for each source"),
        (with("durations", json!([[0, -500, 9], [9, 0, 9], [9, 9, 0]])), "negative"),
        (with("distances", json!([[0, 1, 1], [1, 0, 1], [1, 1, 0]])), "shorter than the straight line"),
    ] {
        convert(&two_stations(), &server.address).exits(1).says(&[&server.address, cause]);
    }
}

#[test]
fn a_server_that_only_a_day_file_names_is_not_asked() {
    let (folder, server) = (two_stations(), serve(|path, _| Some(table(path))));
    folder
        .run(&format!("solve problem.json --roads osrm:{} --iterations 50 -o today.day", server.address))
        .exits(0);
    std::fs::remove_dir_all(folder.path("cache")).unwrap();
    let asked = server.tables.lock().unwrap().len();
    folder.write(
        "news.json",
        json!({"now": "00:00", "orders": [{"id": "new", "lat": 0, "lon": 0.1, "order": {"diesel": 9}}]})
            .to_string(),
    );
    folder.run("replan today.day news.json").exits(2).says(&["name it with --roads"]);
    assert_eq!(server.tables.lock().unwrap().len(), asked);
}

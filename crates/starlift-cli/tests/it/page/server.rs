//! The guards of `explain --serve`. Each test talks only to the server that it has started.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::program::{Sandbox, starlift};

pub struct Server {
    process: Child,
    pub address: String,
    port: u16,
    /// `/TOKEN/`.
    root: String,
}

impl Server {
    pub fn start(sandbox: &Sandbox, args: &[&str]) -> Server {
        let mut command = sandbox.command(&[&["explain", "--serve"], args].concat());
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let address =
            BufReader::new(process.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        let (port, root) =
            address.strip_prefix("http://127.0.0.1:").unwrap().split_once('/').unwrap();
        Server { process, port: port.parse().unwrap(), root: format!("/{root}"), address }
    }

    /// The status and the body. In `head`, `ROOT` and `PORT` stand for this server's.
    fn send(&self, head: &str, body: &str) -> (u16, String) {
        let head = head.replace("ROOT", &self.root).replace("PORT", &self.port.to_string());
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        // A refusal may close the connection before all is sent or read.
        _ = stream.write_all(format!("{}\r\n\r\n{body}", head.replace('\n', "\r\n")).as_bytes());
        let mut reply = String::new();
        _ = stream.read_to_string(&mut reply);
        (reply[9..12].parse().unwrap(), reply.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn ask(&self, source: &str, flags: &[&str], text: &str, wanted: &str) -> Value {
        let body =
            json!({"source": source, "flags": flags, "text": text, "wanted": wanted}).to_string();
        serde_json::from_str(
            &self.send(&format!("{POST}\nContent-Length: {}", body.len()), &body).1,
        )
        .unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

const POST: &str = "POST ROOTanswer HTTP/1.1\nHost: 127.0.0.1:PORT\nOrigin: http://127.0.0.1:PORT";

#[test]
fn only_its_own_page_gets_an_answer() {
    let server = Server::start(&Sandbox::new(), &["secret-pattern"]);
    for host in ["127.0.0.1", "localhost"] {
        let (status, page) = server.send(&format!("GET ROOT HTTP/1.1\nHost: {host}:PORT"), "");
        assert!(status == 200 && page.contains("secret-pattern"), "{page}");
    }
    let other = Server::start(&Sandbox::new(), &[]);
    for head in [
        "GET / HTTP/1.1\nHost: 127.0.0.1:PORT",
        "GET // HTTP/1.1\nHost: 127.0.0.1:PORT",
        &format!("GET {} HTTP/1.1\nHost: 127.0.0.1:PORT", other.root),
        &format!("GET {}/ HTTP/1.1\nHost: 127.0.0.1:PORT", &server.root[..9]),
        "GET ROOT HTTP/1.0",
        "GET ROOT HTTP/1.1\nHost: rebound.invalid:PORT",
        "GET ROOT HTTP/1.1\nHost: 127.0.0.1:PORT\nOrigin: http://other.invalid",
        "POST ROOTanswer HTTP/1.1\nHost: 127.0.0.1:PORT",
        "POST ROOTanswer HTTP/1.1\nHost: 127.0.0.1:PORT\nOrigin: null",
        &format!(
            "POST ROOTanswer HTTP/1.1\nHost: 127.0.0.1:PORT\nOrigin: http://127.0.0.1:{}",
            other.port
        ),
    ] {
        let (status, body) = server.send(head, "");
        assert!(
            status == 403 && !body.contains("secret") && !body.contains(&server.root),
            "{head}: {body}"
        );
    }
    starlift(&["explain", "--serve", "--port", &server.port.to_string()])
        .fails_with("cannot serve on port");
}

#[cfg(target_os = "linux")]
#[test]
fn it_listens_on_the_loopback_address_alone() {
    let server = Server::start(&Sandbox::new(), &[]);
    let sockets =
        std::fs::read_to_string(format!("/proc/{}/net/tcp", server.process.id())).unwrap();
    let loopback = u32::from_ne_bytes(Ipv4Addr::LOCALHOST.octets());
    assert!(
        sockets.contains(&format!("{loopback:08X}:{:04X} 00000000:0000 0A", server.port)),
        "{sockets}"
    );
}

#[test]
fn it_reads_only_the_file_that_was_named() {
    let sandbox = Sandbox::new()
        .file("named", "state a\n->*named_state named_state")
        .file("other", "state a\n->*p p");
    let server = Server::start(&sandbox, &["--automaton", "named"]);
    assert!(server.send("GET ROOT HTTP/1.1\nHost: 127.0.0.1:PORT", "").1.contains("named_state"));
    for path in ["other", "../other", "%2e%2e/other"] {
        assert_eq!(
            server.send(&format!("GET ROOT{path} HTTP/1.1\nHost: 127.0.0.1:PORT"), "").0,
            404
        );
    }
    assert!(server.ask("other", &["--automaton"], "a", "contents")["error"].is_string());
    assert!(server.ask("a", &["-o", "written"], "a", "page")["error"].is_string());
    assert!(!sandbox.path("written").exists());
    let saved = server.ask("state a\n->*p p", &["--automaton"], "a", "page");
    assert!(saved["page"].as_str().unwrap().contains("*p p' | starlift explain --automaton - a<"));
}

#[test]
fn a_request_has_a_bounded_size_and_time() {
    let server = Server::start(&Sandbox::new(), &["--time-limit", "0.001"]);
    assert_eq!(server.send(&format!("{POST}\nContent-Length: 1048577"), "").0, 413);
    assert_eq!(server.send(&format!("{POST}\nCookie: {}", "a".repeat(200_000)), "").0, 431);
    assert_eq!(server.send(&format!("{POST}\nContent-Length: 9"), "{").0, 503);
    let answer = server.ask("[ab]*a[ab]{15}", &[], "", "contents");
    assert!(answer["error"].as_str().unwrap().contains("--time-limit"), "{answer}");

    let server = Server::start(&Sandbox::new(), &[]);
    let chunk = format!("100001\r\n{}\r\n", " ".repeat(0x100001));
    assert_eq!(server.send(&format!("{POST}\nTransfer-Encoding: chunked"), &chunk).0, 413);
    assert!(
        server
            .send(&format!("{POST}\nContent-Length: 1"), "{")
            .1
            .contains("cannot read the request")
    );
    assert_eq!(
        server.ask(r"a\Kb", &["-i"], "AB", "findings")["findings"]["matches"],
        json!([[[1, 2]]])
    );
}

#[test]
fn each_line_without_a_match_gets_its_place_its_cause_and_a_hint() {
    let server = Server::start(&Sandbox::new(), &[]);
    let misses = |pattern, text| {
        let answer = server.ask(pattern, &[], text, "findings");
        let field = |miss: &Value, key: &str| miss[key].as_str().unwrap_or_default().to_owned();
        let line = |miss| ["place", "cause", "hint"].map(|key| field(miss, key)).join("; ");
        answer["findings"]["misses"].as_array().unwrap().iter().map(line).collect::<Vec<_>>()
    };
    assert_eq!(
        misses(r"\d+px", "1px\n\né 22em\n3PX\n4px"),
        [
            r#"Line 3, column 5; after "22", found "e" where the pattern expected "p" or \d; "#,
            r#"Line 4, column 2; after "3", found "P" where the pattern expected "p" or \d; the pattern matches with -i, which ignores case"#,
        ]
    );
    let lines = misses(r"^\d+$", "12\nx\n");
    assert!(lines[0].starts_with(
        "Line 1; matches on its own, but not in this text; the pattern matches with (?m) "
    ));
    assert!(lines[1].starts_with(r#"Line 2, column 1; found "x""#), "{lines:?}");
    assert!(misses(r"(?m)^\d+$", "12\r\n3")[0].contains("(?mR)"));
    assert!(matches!(&misses("a.b", "a\nb")[..], [only] if only.contains("(?s)")));
    assert!(
        matches!(&misses(r"a\nbc", "a\nbd")[..], [only] if only.starts_with("Line 2, column 2"))
    );
}

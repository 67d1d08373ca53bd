//! A dozen formats of log lines, each with a parser written by fields and one written by lazy dots.

use fastrand::Rng;

use crate::haystacks::{Fields, access_log};

pub struct Format {
    pub name: &'static str,
    pub by_fields: &'static str,
    pub by_dots: &'static str,
    line: fn(&mut Fields<'_>) -> String,
}

/// In lines that are not all ASCII, one in this many has a foreign word.
const FOREIGN_LINES: u32 = 10;
const FOREIGN_WORDS: [&str; 6] = ["café", "größe", "ошибка", "запрос", "用户", "naïve"];

impl Format {
    pub fn lines(&self, count: usize, all_ascii: bool) -> Vec<String> {
        let mut rng = Rng::with_seed(self.by_fields.len() as u64);
        let mut fields = Fields::new(&mut rng);
        let line = |_| {
            let line = (self.line)(&mut fields);
            match !all_ascii && fields.one_in(FOREIGN_LINES) {
                true => line.replacen(fields.word(), fields.pick(&FOREIGN_WORDS), 2),
                false => line,
            }
        };
        (0..count).map(line).collect::<Vec<_>>().clone()
    }
}

fn level(f: &mut Fields<'_>) -> &'static str {
    f.pick(&["INFO", "INFO", "DEBUG", "WARN", "ERROR"])
}

fn message(f: &mut Fields<'_>) -> String {
    format!("{} {} {}", f.words(9, " "), f.skewed(100_000), f.words(9, " "))
}

pub const FORMATS: [Format; 12] = [
    Format {
        name: "apache-access",
        by_fields: r#"^(\S+) (\S+) (\S+) \[([^\]]*)\] "(\w+) (\S+) ([^"]*)" (\d+) (\d+) "([^"]*)" "([^"]*)"$"#,
        by_dots: r#"^(.*?) (.*?) (.*?) \[(.*?)\] "(.*?) (.*?) (.*?)" (.*?) (.*?) "(.*?)" "(.*?)"$"#,
        line: access_log,
    },
    Format {
        name: "apache-error",
        by_fields: r"^\[([^\]]+)\] \[(\w+):(\w+)\] \[pid (\d+)\] \[client ([\d.]+):(\d+)\] (.*)$",
        by_dots: r"^\[(.*?)\] \[(.*?):(.*?)\] \[pid (.*?)\] \[client (.*?):(.*?)\] (.*)$",
        line: |f| {
            let ((day, time, _), kind) = (f.tick(), f.pick(&["error", "warn", "notice"]));
            let (module, pid, ip, port) = (f.word(), f.skewed(30_000), f.ip(), f.rng.u16(1024..));
            format!(
                "[Mon Mar {day:02} {time} 2025] [{module}:{kind}] [pid {pid}] [client {ip}:{port}] {}",
                message(f)
            )
        },
    },
    Format {
        name: "hadoop",
        by_fields: r"^(\d{4})-(\d\d)-(\d\d) (\d\d):(\d\d):(\d\d),(\d+) (\w+) \[([^\]]*)\] ([\w.$]+): (.*)$",
        by_dots: r"^(.*?)\s+(.*?)\s+(.*?)\s+\[(.*?)\]\s+(.*?):\s+(.*?)$",
        line: |f| {
            let ((day, time, ms), level) = (f.tick(), level(f));
            let (thread, class) = (f.words(3, " "), f.words(5, "."));
            format!(
                "2025-03-{day:02} {time},{ms:03} {level} [{thread}] org.apache.{class}: {}",
                message(f)
            )
        },
    },
    Format {
        name: "syslog",
        by_fields: r"^(\w{3}) +(\d+) (\d\d:\d\d:\d\d) (\S+) ([\w/-]+)(?:\[(\d+)\])?: (.*)$",
        by_dots: r"^(.*?)\s+(.*?)\s+(.*?)\s+(.*?)\s+(.*?)(?:\[(.*?)\])?:\s+(.*?)$",
        line: |f| {
            let ((day, time, _), host, program) = (f.tick(), f.word(), f.words(2, "-"));
            let pid = if f.one_in(5) { String::new() } else { format!("[{}]", f.skewed(30_000)) };
            format!("Mar {day:2} {time} {host} {program}{pid}: {}", message(f))
        },
    },
    Format {
        name: "hdfs",
        by_fields: r"^(\d{6}) (\d{6}) (\d+) (\w+) ([^:]+): (.*)$",
        by_dots: r"^(.*?)\s+(.*?)\s+(.*?)\s+(.*?)\s+(.*?):\s+(.*?)$",
        line: |f| {
            let ((day, time, _), pid, level) = (f.tick(), f.skewed(30_000), level(f));
            let (time, source, block) = (time.replace(':', ""), f.words(2, "$"), f.rng.i64(..));
            format!(
                "2503{day:02} {time} {pid} {level} dfs.{source}: {} blk_{block}",
                f.words(6, " ")
            )
        },
    },
    Format {
        name: "android",
        by_fields: r"^(\d\d-\d\d) (\S+) +(\d+) +(\d+) ([VDIWEF]) ([^:]*): (.*)$",
        by_dots: r"^(.*?)\s+(.*?)\s+(.*?)\s+(.*?)\s+(.*?)\s+(.*?):\s+(.*?)$",
        line: |f| {
            let ((day, time, ms), pid, thread) = (f.tick(), f.skewed(30_000), f.skewed(30_000));
            let (level, tag) = (f.pick(&["D", "I", "V", "W", "E"]), f.words(3, "_"));
            format!("03-{day:02} {time}.{ms:03} {pid:5} {thread:5} {level} {tag}: {}", message(f))
        },
    },
    Format {
        name: "postgres",
        by_fields: r"^(\S+ \S+) (\w+) \[(\d+)\] (\w+)@(\w+) (\w+): +(.*)$",
        by_dots: r"^(.*? .*?) (.*?) \[(.*?)\] (.*?)@(.*?) (.*?):\s+(.*)$",
        line: |f| {
            let ((day, time, ms), pid, user, base) =
                (f.tick(), f.skewed(30_000), f.word(), f.word());
            let kind = f.pick(&["LOG", "STATEMENT", "ERROR", "DETAIL"]);
            format!(
                "2025-03-{day:02} {time}.{ms:03} UTC [{pid}] {user}@{base} {kind}:  {}",
                message(f)
            )
        },
    },
    Format {
        name: "glog",
        by_fields: r"^([IWEF])(\d\d)(\d\d) ([\d:.]+) +(\d+) ([^:]+):(\d+)\] (.*)$",
        by_dots: r"^(.)(.*?)\s+(.*?)\s+(.*?)\s+(.*?):(.*?)\]\s+(.*?)$",
        line: |f| {
            let ((day, time, ms), level, thread) =
                (f.tick(), f.pick(&["I", "W", "E"]), f.skewed(9000));
            let (file, line) = (f.words(2, "_"), f.skewed(2000));
            format!(
                "{level}03{day:02} {time}.{ms:03}417 {thread:7} {file}.go:{line}] {}",
                message(f)
            )
        },
    },
    Format {
        name: "load-balancer",
        by_fields: r#"^(\S+) (\S+) ([\d.]+):(\d+) (\S+) ([\d.]+) ([\d.]+) (\d{3}) (\d+) "(\w+) (\S+) ([^"]*)"$"#,
        by_dots: r#"^(.*?) (.*?) (.*?):(.*?) (.*?) (.*?) (.*?) (.*?) (.*?) "(.*?) (.*?) (.*?)"$"#,
        line: |f| {
            let (time, name, ip, port) =
                (f.timestamp(), f.words(3, "-"), f.ip(), f.rng.u16(1024..));
            let (host, waits) = (f.skewed(200), [f.skewed(999_999), f.skewed(999_999)]);
            let (status, size, path) =
                (f.pick(&["200", "404", "503"]), f.skewed(500_000), f.path());
            format!(
                r#"{time} {name} {ip}:{port} 10.0.0.{host}:80 0.{:06} 0.{:06} {status} {size} "GET http://example.com:80{path} HTTP/1.1""#,
                waits[0], waits[1],
            )
        },
    },
    Format {
        name: "logfmt",
        by_fields: r#"^time=(\S+) level=(\w+) msg="([^"]*)" user=(\S+) took=(\d+)ms$"#,
        by_dots: r#"^time=(.*?) level=(.*?) msg="(.*?)" user=(.*?) took=(.*?)ms$"#,
        line: |f| {
            let (time, level, text, user) = (f.timestamp(), level(f), message(f), f.email());
            format!(
                r#"time={time} level={level} msg="{text}" user={user} took={}ms"#,
                f.skewed(30_000)
            )
        },
    },
    Format {
        name: "python",
        by_fields: r"(\d{4}-\d\d-\d\d [\d:,]+) - ([\w.]+) - (\w+) - (.*)",
        by_dots: r"(.*?) - (.*?) - (.*?) - (.*)",
        line: |f| {
            let ((day, time, ms), name, level) = (f.tick(), f.words(3, "."), level(f));
            format!("2025-03-{day:02} {time},{ms:03} - {name} - {level} - {}", message(f))
        },
    },
    Format {
        name: "firewall",
        by_fields: r"(\w+) IN=(\w*) OUT=(\w*) SRC=([\d.]+) DST=([\d.]+) LEN=(\d+) PROTO=(\w+) SPT=(\d+) DPT=(\d+)",
        by_dots: r"(.*?) IN=(.*?) OUT=(.*?) SRC=(.*?) DST=(.*?) LEN=(.*?) PROTO=(.*?) SPT=(.*?) DPT=(.*)",
        line: |f| {
            let (rule, device, from, to) =
                (f.words(2, "_"), f.pick(&["eth0", "wlan0", "lo"]), f.ip(), f.ip());
            let (len, protocol, port) =
                (f.skewed(1500), f.pick(&["TCP", "UDP"]), f.rng.u16(1024..));
            format!(
                "{rule} IN={device} OUT= SRC={from} DST={to} LEN={len} PROTO={protocol} SPT={port} DPT={}",
                f.skewed(9000)
            )
        },
    },
];

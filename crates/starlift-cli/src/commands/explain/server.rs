//! Serves the live page on the loopback address, and to that page alone.
//!
//! Any site that the browser has open can send requests here, and so can any user of the computer. So a
//! request must name this host, which a site whose name was pointed at 127.0.0.1 does not. It must not come
//! from another origin. And its path must have the token, which only the printed address has.

use std::convert::Infallible;
use std::io::{self, IsTerminal};
use std::net::Ipv4Addr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::server::conn::http1;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use serde_json::json;
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

use super::worker;
use crate::output::print;
use crate::subject::note;

const MAX_BODY: usize = 1 << 20;
/// Cookies of other servers on this host come along.
const MAX_HEAD: usize = 64 << 10;
const MAX_CONNECTIONS: usize = 64;
const MAX_WORKERS: usize = 4;
/// For the head of a request to arrive, and again for its answer to be taken.
const TRANSFER_LIMIT: Duration = Duration::from_secs(10);

struct Site {
    page: Bytes,
    port: u16,
    token: String,
    time_limit: Duration,
    workers: Semaphore,
}

/// A status, and the cause for the page to show.
type Refusal = (StatusCode, String);

/// Returns only if it cannot start.
pub fn run(page: String, port: u16, time_limit: Duration) -> Result<()> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await;
        let listener = listener.with_context(|| format!("cannot serve on port {port}"))?;
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|cause| anyhow!("cannot make a token: {cause}"))?;
        let (port, token) =
            (listener.local_addr()?.port(), format!("{:032x}", u128::from_le_bytes(secret)));
        let address = format!("http://127.0.0.1:{port}/{token}/");
        print(format!("{address}\n"))?;
        if io::stdout().is_terminal() {
            note("the page is served at that address, until Ctrl-C");
            // Without a browser, the reader still has the address.
            _ = open::that_detached(&address);
        }
        let workers = Semaphore::new(MAX_WORKERS);
        accept(listener, Arc::new(Site { page: page.into(), port, token, time_limit, workers }))
            .await
    })
}

async fn accept(listener: TcpListener, site: Arc<Site>) -> Result<()> {
    let connections = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    loop {
        let permit = Arc::clone(&connections).acquire_owned().await?;
        let Ok((stream, _)) = listener.accept().await else {
            // Such as too many open files, which passes.
            sleep(Duration::from_millis(100)).await;
            continue;
        };
        let site = Arc::clone(&site);
        tokio::spawn(async move {
            let service = hyper::service::service_fn(|request| site.respond(request));
            let mut http = http1::Builder::new();
            // With one request to a connection, one deadline bounds all that a client can hold.
            http.keep_alive(false)
                .max_buf_size(MAX_HEAD)
                .timer(TokioTimer::new())
                .header_read_timeout(TRANSFER_LIMIT);
            let connection = http.serve_connection(TokioIo::new(stream), service);
            _ = timeout(2 * TRANSFER_LIMIT + site.time_limit, connection).await;
            drop(permit);
        });
    }
}

impl Site {
    async fn respond(
        &self,
        request: Request<Incoming>,
    ) -> Result<Response<Full<Bytes>>, Infallible> {
        const JSON: &str = "application/json";
        let answered = match (self.admit(&request), request.method()) {
            (Err(refusal), _) => Err(refusal),
            (Ok(""), &Method::GET) => Ok(("text/html; charset=utf-8", self.page.clone())),
            (Ok("answer"), &Method::POST) => {
                self.answer(request.into_body()).await.map(|answer| (JSON, answer))
            }
            _ => Err((StatusCode::NOT_FOUND, "there is no such page".into())),
        };
        let (status, (kind, body)) = match answered {
            Ok(answer) => (StatusCode::OK, answer),
            Err((status, cause)) => (status, (JSON, json!({"error": cause}).to_string().into())),
        };
        let mut response = Response::new(Full::new(body));
        *response.status_mut() = status;
        let headers = [
            (header::CONTENT_TYPE, kind),
            (header::CACHE_CONTROL, "no-store"),
            (header::CONTENT_SECURITY_POLICY, "frame-ancestors 'none'"),
            (header::REFERRER_POLICY, "same-origin"),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        ];
        response
            .headers_mut()
            .extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
        Ok(response)
    }

    /// The path after the token, if the request is the page's own.
    fn admit<'r>(&self, request: &'r Request<Incoming>) -> Result<&'r str, Refusal> {
        let refuse = |cause: &str| (StatusCode::FORBIDDEN, cause.to_owned());
        let value = |name| request.headers().get(name).map(HeaderValue::as_bytes);
        // Browsers leave out the port of HTTP.
        let port = if self.port == 80 { String::new() } else { format!(":{}", self.port) };
        let hosts = ["127.0.0.1", "localhost"].map(|name| format!("{name}{port}"));
        let host = hosts.iter().find(|host| value(header::HOST) == Some(host.as_bytes()));
        let origin =
            format!("http://{}", host.ok_or_else(|| refuse("the request is for another host"))?);
        // Browsers send the origin with every POST, and with no GET that opens a page.
        if !value(header::ORIGIN)
            .map_or(request.method() == Method::GET, |given| given == origin.as_bytes())
        {
            return Err(refuse("the request is not from this server's page"));
        }
        let path = request.uri().path().strip_prefix('/').and_then(|path| path.split_once('/'));
        let (_, rest) = path.filter(|(token, _)| self.is_token(token)).ok_or_else(|| {
            refuse("the token is missing or old; open the whole address that starlift explain --serve printed")
        })?;
        Ok(rest)
    }

    /// Takes the same time however much of a guess is right.
    fn is_token(&self, guess: &str) -> bool {
        let differences = guess
            .bytes()
            .zip(self.token.bytes())
            .fold(0, |all, (a, b)| std::hint::black_box(all | (a ^ b)));
        guess.len() == self.token.len() && differences == 0
    }

    async fn answer(&self, body: Incoming) -> Result<Bytes, Refusal> {
        let too_large = || {
            (
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("the pattern and the text are larger than the limit of {MAX_BODY} bytes"),
            )
        };
        if body.size_hint().lower() > MAX_BODY as u64 {
            return Err(too_large());
        }
        let work = async {
            let request =
                Limited::new(body, MAX_BODY).collect().await.map_err(|_| too_large())?.to_bytes();
            let _turn = self.workers.acquire().await;
            let answer = worker::ask(&request).await;
            answer
                .map(Bytes::from)
                .map_err(|error| (StatusCode::INTERNAL_SERVER_ERROR, format!("{error:#}")))
        };
        timeout(self.time_limit, work).await.unwrap_or_else(|_| {
            let cause = format!(
                "this takes over {:?}; try a smaller pattern, or a larger --time-limit",
                self.time_limit
            );
            Err((StatusCode::SERVICE_UNAVAILABLE, cause))
        })
    }
}

//! The `regex` crate, answering the queries that its API can.

use regex::bytes;

use crate::case::configure;
use crate::query::{ask_regex, ask_set, utf8};
use crate::{Answer, Case, Query};

pub(crate) enum Peer {
    Str(regex::Regex),
    Bytes(bytes::Regex),
    StrSet(regex::RegexSet),
    BytesSet(bytes::RegexSet),
}

impl Peer {
    /// Ignores `case.longest`, which `regex` lacks.
    pub(crate) fn new(case: &Case) -> Result<Peer, regex::Error> {
        macro_rules! build {
            ($builder:expr) => {
                configure!($builder, case).build()?
            };
        }
        let patterns = &case.patterns;
        Ok(match (case.set, case.bytes) {
            (false, false) => Peer::Str(build!(regex::RegexBuilder::new(&patterns[0]))),
            (false, true) => Peer::Bytes(build!(bytes::RegexBuilder::new(&patterns[0]))),
            (true, false) => Peer::StrSet(build!(regex::RegexSetBuilder::new(patterns))),
            (true, true) => Peer::BytesSet(build!(bytes::RegexSetBuilder::new(patterns))),
        })
    }

    pub(crate) fn answer(&self, text: &[u8], query: Query) -> Option<Answer> {
        match self {
            Peer::Str(re) => ask_regex!(re, utf8(text), query),
            Peer::Bytes(re) => ask_regex!(re, text, query),
            Peer::StrSet(set) => ask_set!(set, utf8(text), query),
            Peer::BytesSet(set) => ask_set!(set, text, query),
        }
    }
}

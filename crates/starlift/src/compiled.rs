//! Compiled patterns: the engine, with what the API says about them. A `Regex` holds one pattern
//! and a `RegexSet` any number.

use std::sync::Arc;

use starlift_runtime::Latest;

use crate::Error;
use crate::engine::{Config, Engine, Precompiled};
use crate::group_info::GroupInfo;
use crate::stream::StreamSetup;

#[derive(Clone)]
pub(crate) struct Compiled {
    pub(crate) engine: Engine,
    pub(crate) patterns: Arc<[String]>,
    /// One for each pattern.
    pub(crate) groups: Arc<[GroupInfo]>,
    /// Built by the first stream.
    streams: Latest<Arc<StreamSetup>>,
}

impl Compiled {
    pub(crate) fn new(patterns: &Arc<[String]>, config: &Config) -> Result<Compiled, Error> {
        Ok(Compiled::of(Engine::new(patterns, config).map_err(Error::from_build)?, patterns))
    }

    pub(crate) fn of(engine: Engine, patterns: &Arc<[String]>) -> Compiled {
        let groups = engine.patterns().iter().map(GroupInfo::of).collect();
        Compiled { engine, patterns: Arc::clone(patterns), groups, streams: Latest::new() }
    }

    pub(crate) fn precompiled(parts: &Precompiled, config: &Config) -> Compiled {
        Compiled {
            engine: parts.engine(config),
            patterns: [parts.pattern.to_owned()].into(),
            groups: [GroupInfo::new(parts.group_names, parts.static_group_count)].into(),
            streams: Latest::new(),
        }
    }

    pub(crate) fn streams(&self) -> &Arc<StreamSetup> {
        self.streams.get_or_init(|| Arc::new(StreamSetup::new(&self.engine, &self.patterns)))
    }
}

/// Panics where `regex` does. One past the end is allowed and finds nothing, so that a loop may
/// step over a final empty match.
#[inline]
#[track_caller]
pub(crate) fn check_start(haystack: &[u8], start: usize) {
    #[cold]
    #[track_caller]
    fn fail(start: usize, len: usize) -> ! {
        panic!("invalid span {start}..{len} for haystack of length {len}")
    }
    if start > haystack.len() + 1 {
        fail(start, haystack.len());
    }
}

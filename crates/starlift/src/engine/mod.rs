//! The engine behind every public type.
//!
//! A search is a series of anchored *attempts* at the positions that a filter proposes. Bytes that
//! attempts read in vain are *waste*. Where there is too much of it, a *sweep* takes over for a
//! while: one pass of an unanchored DFA.
//!
//! Each kind of call, such as `is_match` or `find`, is a *goal*. A goal starts with the prefilter
//! and a lazy DFA, and counts its work. Once the counts show that it would pay, it gets a planned
//! filter and a *program*: a DFA as a table or as native code. That pair is its *strategy*.
//!
//! | module | job |
//! |---|---|
//! | `first` | Makes an attempt at the first position, while texts mostly match there. |
//! | `route` | Picks a route for a text that the prefilter has passed. Finishes what needs no mutable memory. |
//! | `search` | The loop for the rest: attempts, and an unanchored pass where they waste too much. |
//! | `candidates` | Attempts at the positions that the best filter so far proposes. |
//! | `execute` | The automata. Each searches and reports counts, and knows nothing of tiers. |
//! | `tiers` | Turns those counts into a planned filter and compiled code, when they would pay. |
//! | `gapless` | Finds many matches at a time, where they follow each other without a gap. |
//! | `postprocess` | Completes a match for the syntax that needs it, such as `\K`. |
//! | `rules` | Runs a large set as many small engines, behind one pass for their literals. |
//! | `rows` | Searches many rows of a column in one pass over their buffer. |
//! | `tuning` | The thresholds, each with its reason. |

mod candidates;
mod config;
mod cursor;
mod execute;
mod first;
mod forced;
mod gapless;
mod goal;
mod info;
mod postprocess;
mod precompiled;
mod route;
mod rows;
mod rules;
mod search;
#[cfg(test)]
mod tests;
mod tiers;
mod tuning;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

pub(crate) use starlift_automata::Found;
use starlift_automata::lazy::LazyDfa;
use starlift_automata::nfa::{Nfa, Options};
pub(crate) use starlift_plan::BuildError;
use starlift_plan::{FilterPlan, Hits, Landmark, Opening, Pipeline, Prefilter};
pub use starlift_runtime::Isa;
pub use starlift_runtime::UNSET;
use starlift_runtime::{Bounds, Kernels, Latest, Pool};
use starlift_syntax::internal::{Hir, Parsed};

pub(crate) use self::config::Config;
pub use self::config::Native;
pub use self::cursor::Cursor;
use self::execute::{Machines, Plain, Work};
pub use self::forced::{Forced, ForcedFilter};
use self::goal::{Goal, Request};
pub use self::info::{EngineInfo, EngineKind};
pub(crate) use self::postprocess::Empties;
use self::postprocess::Postprocessing;
pub use self::precompiled::Precompiled;
use self::precompiled::Source;
pub use self::rows::{JoinedRows, RowFilter};
pub use self::rules::Rules;
pub use self::tiers::WorkloadHint;
use self::tiers::{Profile, Tier};
pub use self::tuning::Costs;
use self::tuning::Tuning;

/// Where a match must lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// Anywhere from the given position on.
    None,
    /// It begins at the position.
    Start,
    /// It spans from the position to the end of the text, by any path.
    Both,
}

/// A search that the prefilter has not turned away.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Screened {
    anchor: Anchor,
    at: usize,
    hits: Hits,
}

/// Compiled patterns. Clones share everything, and so warm up together.
#[derive(Clone, Debug)]
pub struct Engine(Arc<Core>);

/// All that a search reads, shared by all threads. The fields that most calls touch come first, and
/// `repr(C)` keeps them in that order, so that a call which ends early reads few cache lines.
#[derive(Debug)]
#[repr(C)]
struct Core {
    /// A bit for each goal whose program is tried before the prefilter.
    tried_first: AtomicU8,
    /// A text that is longer has no match.
    longest_text: usize,
    prefilter: Prefilter,
    slot_count: usize,
    postprocessing: Postprocessing,
    /// Whether a cursor keeps the oracle's answers from one match to the next. A precompiled regex
    /// has no need to, since its look-around is bounded.
    keeps_answers: bool,
    /// Whether its matches have come one after another, so that iterations try gapless searches.
    is_gapless: AtomicBool,
    /// Whether a DFA with tags has met a line end where it had guessed that none would come.
    has_lost_a_guess: AtomicBool,
    kernels: Kernels,
    plain: Option<Plain>,
    /// Whether all patterns are tied to the start and hardly vary in length. However many they are, their one
    /// automaton is then no more than a trie.
    is_trie: bool,
    /// Whether there might be no room for a lazy DFA.
    may_simulate: bool,
    pool: Pool<Scratch>,
    tuning: &'static Tuning,
    tiers: [Tier; Goal::ALL.len()],
    source: Source,
    config: Config,
    /// The length of the patterns, by which the cost of planning is guessed.
    pattern_bytes: usize,
    /// The engines of the empty matches and of the others, for [`Empties::Retried`].
    halves: Latest<[Engine; 2]>,
}

/// The mutable memory of one thread's searches.
#[derive(Debug, Default)]
struct Scratch {
    machines: Machines,
    /// For each goal, the work that has not yet been reported, and what is known from the rest.
    goals: [(Work, Profile); Goal::ALL.len()],
}

impl Core {
    fn new(prefilter: Prefilter, source: Source, slot_count: usize, config: &Config) -> Core {
        let Bounds { at_start, at_end, max_len, .. } = *prefilter.bounds();
        Core {
            tried_first: AtomicU8::new(0),
            longest_text: if at_start && at_end { max_len } else { usize::MAX },
            prefilter,
            slot_count,
            kernels: config.kernels(),
            plain: None,
            is_trie: false,
            may_simulate: config.dfa_size_limit < LazyDfa::FITS_ANY
                || config.forced.tier == Some(EngineKind::Nfa),
            pool: Pool::default(),
            tuning: config.forced.tuning(),
            tiers: Default::default(),
            source,
            config: config.clone(),
            pattern_bytes: 0,
            postprocessing: Postprocessing::default(),
            keeps_answers: false,
            is_gapless: AtomicBool::new(false),
            has_lost_a_guess: AtomicBool::new(false),
            halves: Latest::default(),
        }
    }

    #[inline]
    fn tier(&self, goal: Goal) -> &Tier {
        &self.tiers[goal as usize]
    }

    /// Whether the program of this goal is a comparison, on which compiled code would gain little.
    fn compares(&self, goal: Goal) -> bool {
        self.plain.is_some_and(Plain::needs_no_code)
            && matches!(goal, Goal::Exists | Goal::Span)
            && !self.config.compiles_at_once()
    }

    /// What so many `bytes` count in `Work::filtered`.
    #[inline(always)]
    fn filtered(&self, plan: Option<&FilterPlan>, bytes: usize) -> usize {
        let is_slow = plan.is_some() || self.kernels.isa() == Isa::Portable;
        bytes.saturating_mul(if is_slow { tuning::SLOW_FILTER } else { 1 })
    }

    /// The size limit of each lazy DFA.
    fn lazy_bytes(&self) -> usize {
        self.config.dfa_size_limit.min(self.tuning.lazy_bytes)
    }

    #[inline]
    fn pipeline(&self) -> &Pipeline {
        self.source.pipeline(&self.config)
    }

    #[inline]
    fn patterns(&self) -> &[Parsed] {
        self.pipeline().patterns()
    }
}

/// Whether a pattern has look-around or an atomic group, and so may ask the oracle questions.
fn asks(patterns: &[Parsed]) -> bool {
    patterns.iter().any(|parsed| parsed.hir.looks().has_around())
}

impl Engine {
    /// Compiles any number of patterns. Earlier ones have priority.
    pub(crate) fn new(patterns: &[impl AsRef<str>], config: &Config) -> Result<Engine, BuildError> {
        let pipeline = Pipeline::new(patterns, &config.syntax, config.size_limit)?;
        Ok(Engine::around(pipeline, patterns.iter().map(|p| p.as_ref().len()).sum(), config))
    }

    /// For a binding that has parsed the patterns itself, under `syntax`, from text of `pattern_bytes`.
    pub fn from_hir(
        patterns: Vec<Parsed>,
        pattern_bytes: usize,
        syntax: &starlift_syntax::internal::Config,
        size_limit: usize,
    ) -> Result<Engine, crate::Error> {
        let config = Config { syntax: syntax.clone(), size_limit, ..Config::default() };
        Engine::from_parsed(patterns, pattern_bytes, &config).map_err(crate::Error::from_build)
    }

    pub(crate) fn from_parsed(
        patterns: Vec<Parsed>,
        bytes: usize,
        config: &Config,
    ) -> Result<Engine, BuildError> {
        let utf8 = config.syntax.utf8;
        let options = Options { size_limit: config.size_limit, utf8, decodes: utf8 };
        Ok(Engine::around(Pipeline::from_hir(patterns, options)?, bytes, config))
    }

    fn around(pipeline: Pipeline, pattern_bytes: usize, config: &Config) -> Engine {
        let (parsed, pattern_bytes) = (pipeline.patterns(), pipeline.bytes_to_plan(pattern_bytes));
        let (prefilter, plain) = match config.forced.bypasses_shortcuts() {
            true => (Prefilter::of_bounds(pipeline.bounds()), None),
            false => (Prefilter::new(parsed, config.kernels()), Plain::of(parsed, config.longest)),
        };
        let slot_count = parsed.iter().map(Parsed::slot_count).max().unwrap_or(2);
        let postprocessing = Postprocessing::of(parsed, config.longest);
        let keeps_answers = asks(parsed);
        let is_steady = |hir: &Hir| {
            hir.max_len()
                .zip(hir.min_len())
                .is_some_and(|(max, min)| max <= min.saturating_mul(char::MAX_LEN_UTF8))
        };
        let is_trie =
            prefilter.bounds().at_start && parsed.iter().all(|parsed| is_steady(&parsed.hir));
        let core = Core::new(prefilter, Source::Parsed(pipeline), slot_count, config);
        let core =
            Arc::new(Core { plain, is_trie, pattern_bytes, postprocessing, keeps_answers, ..core });
        if config.native == Native::Always {
            tiers::begin(&core, Goal::Span);
        }
        Engine(core)
    }

    /// Each pattern's HIR and group names.
    pub fn patterns(&self) -> &[Parsed] {
        self.0.patterns()
    }

    /// The name of each group of the first pattern, the whole match first.
    pub(crate) fn group_names(&self) -> &[Option<Box<str>>] {
        self.0.source.group_names()
    }

    /// Twice the number of groups in the pattern that has most.
    #[inline]
    pub fn slot_count(&self) -> usize {
        self.0.slot_count
    }

    pub(crate) fn info(&self) -> EngineInfo {
        EngineInfo::of(&self.0)
    }

    /// Whether the length of `text` alone leaves room for a match. A caller asks this in line, since a call
    /// takes several times as long.
    #[inline(always)]
    fn may_match(&self, text: &[u8]) -> bool {
        (self.0.prefilter.bounds().min_len..=self.0.longest_text).contains(&text.len())
    }

    /// Whether there is a match from `at` on.
    #[inline]
    pub fn is_match(&self, text: &[u8], at: usize) -> bool {
        self.may_match(text) && self.has_match(text, at)
    }

    fn has_match(&self, text: &[u8], at: usize) -> bool {
        if self.0.tries_first(Goal::Exists) {
            return self.matches_at_once(text, at);
        }
        self.0.prefilter.screen(text, at).is_some_and(|(at, hits)| {
            self.0.prefilter.surely_matches(text, at, hits)
                || route::search(&self.0, &Request { goal: Goal::Exists, text }, at, hits, &mut [])
                    .is_some()
        })
    }

    #[inline(never)]
    fn matches_at_once(&self, text: &[u8], at: usize) -> bool {
        first::search(&self.0, &Request { goal: Goal::Exists, text }, at, &mut []).is_some()
    }

    /// The first position at which any match ends. For a pattern with an atomic group, it is the
    /// end of the match that `find` gives.
    pub(crate) fn shortest_match(&self, text: &[u8], at: usize) -> Option<usize> {
        // The automata may have a possessive repeat as an ordinary one, which can end sooner.
        if self.patterns().iter().any(|parsed| parsed.flavor.has_atomic) {
            return Some(self.find(text, at, Anchor::None)?.end);
        }
        let (at, hits) = self.0.prefilter.screen(text, at)?;
        let leftmost =
            route::search(&self.0, &Request { goal: Goal::Exists, text }, at, hits, &mut [])?;
        Some(search::earliest_end(&self.0, text, leftmost))
    }

    /// The first match from `at` on.
    #[inline]
    pub(crate) fn find(&self, text: &[u8], at: usize, anchor: Anchor) -> Option<Found> {
        if self.may_match(text) { self.find_span(text, at, anchor) } else { None }
    }

    fn find_span(&self, text: &[u8], at: usize, anchor: Anchor) -> Option<Found> {
        if anchor == Anchor::None
            && let Some(found) = route::plain_and_near(&self.0, text, at)
        {
            return Some(found);
        }
        if anchor == Anchor::None && self.0.tries_first(Goal::Span) {
            return first::search(&self.0, &Request { goal: Goal::Span, text }, at, &mut []);
        }
        let search = self.ask_prefilter(text, at, anchor)?;
        if self.0.postprocessing.keeps {
            return postprocess::find(self, text, search);
        }
        self.answer(text, search, &mut [])
    }

    /// As `find`, and fills `slots`, of which there are `slot_count`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn captures(
        &self,
        text: &[u8],
        at: usize,
        anchor: Anchor,
        slots: &mut [usize],
    ) -> Option<Found> {
        if !self.expects_captures(anchor) {
            return self.captures_screened(text, self.screen(text, at, anchor)?, slots);
        }
        let found =
            first::search(&self.0, &Request { goal: Goal::of(anchor, slots), text }, at, slots)?;
        (slots[0], slots[1]) = (found.start, found.end);
        Some(found)
    }

    /// Whether [`Engine::captures`] does without [`Engine::screen`], since texts mostly match.
    #[inline(always)]
    pub(crate) fn expects_captures(&self, anchor: Anchor) -> bool {
        let goal = if self.slot_count() > 2 { Goal::Groups } else { Goal::Span };
        anchor == Anchor::None && self.0.tries_first(goal)
    }

    /// The first half of [`Engine::captures`], for a caller that makes its slots only if they may be used.
    #[inline(always)]
    pub(crate) fn screen(&self, text: &[u8], at: usize, anchor: Anchor) -> Option<Screened> {
        if self.may_match(text) { self.screen_apart(text, at, anchor) } else { None }
    }

    fn screen_apart(&self, text: &[u8], at: usize, anchor: Anchor) -> Option<Screened> {
        self.ask_prefilter(text, at, anchor)
    }

    /// The second half.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn captures_screened(
        &self,
        text: &[u8],
        search: Screened,
        slots: &mut [usize],
    ) -> Option<Found> {
        if self.0.postprocessing.finishes_groups {
            return postprocess::captures(self, text, search, slots);
        }
        let found = self.answer(text, search, slots)?;
        (slots[0], slots[1]) = (found.start, found.end);
        Some(found)
    }

    #[inline(always)]
    fn ask_prefilter(&self, text: &[u8], at: usize, anchor: Anchor) -> Option<Screened> {
        let (at, hits) = match anchor {
            Anchor::None => self.0.prefilter.screen(text, at)?,
            _ => self.0.prefilter.may_start(text, at).then(|| (at, Hits::default()))?,
        };
        Some(Screened { anchor, at, hits })
    }

    #[inline(always)]
    fn answer(&self, text: &[u8], search: Screened, slots: &mut [usize]) -> Option<Found> {
        let Screened { anchor, at, hits } = search;
        let request = &Request { goal: Goal::of(anchor, slots), text };
        match anchor {
            Anchor::None => route::search(&self.0, request, at, hits, slots),
            Anchor::Start | Anchor::Both => route::attempt(&self.0, request, at, slots),
        }
    }

    /// Sets `matched` for each pattern that matches. It must be all false.
    pub(crate) fn which(&self, text: &[u8], at: usize, matched: &mut [bool]) {
        if let Some((at, hits)) = self.0.prefilter.screen(text, at) {
            search::which(&self.0, text, at, hits, matched);
        }
    }

    /// The next match. A cursor belongs to one engine and one text.
    #[inline]
    pub(crate) fn next(&self, text: &[u8], cursor: &mut Cursor) -> Option<Found> {
        if let Some(found) = cursor.known_match() {
            return Some(found);
        }
        self.search_on(text, cursor)
    }

    fn search_on(&self, text: &[u8], cursor: &mut Cursor) -> Option<Found> {
        if !self.0.postprocessing.iterates_plainly() {
            return postprocess::next(&self.0, text, cursor, &mut []);
        }
        if self.0.is_gapless.load(Relaxed) {
            return gapless::next(&self.0, text, cursor);
        }
        route::next(&self.0, &Request { goal: Goal::Span, text }, cursor, &mut [])
    }

    /// As `next`, and fills `slots`.
    pub(crate) fn next_captures(
        &self,
        text: &[u8],
        cursor: &mut Cursor,
        slots: &mut [usize],
    ) -> Option<Found> {
        // Each path returns its own result, to avoid the stall that `route::next` describes.
        if self.0.postprocessing.finishes_groups || !self.0.postprocessing.iterates_plainly() {
            return postprocess::next(&self.0, text, cursor, slots);
        }
        if let Some(found) = cursor.known_match() {
            (slots[0], slots[1]) = (found.start, found.end);
            return Some(found);
        }
        let request = &Request { goal: Goal::of(Anchor::None, slots), text };
        let found = route::next(&self.0, request, cursor, slots)?;
        (slots[0], slots[1]) = (found.start, found.end);
        Some(found)
    }

    /// Whether there is a match from `at` on. It fills `slots`: the two of the match, or all `slot_count`.
    #[inline(always)]
    pub fn first_into(&self, text: &[u8], at: usize, anchor: Anchor, slots: &mut [usize]) -> bool {
        match slots {
            [start, end] if self.slot_count() > 2 => self
                .find(text, at, anchor)
                .map(|found| (*start, *end) = (found.start, found.end))
                .is_some(),
            _ => self.captures(text, at, anchor, slots).is_some(),
        }
    }

    /// Whether there is a next match. It fills `slots`: the two of the match, or all `slot_count`.
    #[inline(always)]
    pub fn next_into(&self, text: &[u8], cursor: &mut Cursor, slots: &mut [usize]) -> bool {
        // No `Found` is returned, since merging those of the three paths would cause the stall that
        // `route::next` describes.
        let [start, end] = slots else { return self.next_captures(text, cursor, slots).is_some() };
        if let Some(found) = cursor.known_match() {
            (*start, *end) = (found.start, found.end);
            return true;
        }
        self.search_on(text, cursor)
            .map(|found| (*start, *end) = (found.start, found.end))
            .is_some()
    }

    // Streams and partial matches run automata of their own, and need what follows.

    pub(crate) fn nfa(&self) -> &Nfa {
        self.0.pipeline().nfa()
    }

    pub(crate) fn empties(&self) -> Empties {
        self.0.postprocessing.empties
    }

    pub(crate) fn config(&self) -> &Config {
        &self.0.config
    }

    /// Whether a pattern has look-around or an atomic group.
    pub(crate) fn asks(&self) -> bool {
        asks(self.patterns())
    }

    pub(crate) fn landmarks(&self) -> Vec<Landmark> {
        Landmark::of(self.patterns(), self.0.kernels)
    }

    /// A filter that reads only the first few bytes of a match, so also passes unfinished ones.
    pub(crate) fn opening(&self) -> Opening {
        Opening::new(self.patterns(), &self.0.prefilter, self.0.kernels)
    }
}

//! The thresholds of the engine, each with its reason. None affects an answer. A few that serve one
//! file alone stand there, as in `rules/sharing.rs`.
//!
//! Times are estimated from counts and never read off a clock, so the same calls on a thread always lead to
//! the same tiers. `starlift-bench costs` measures what [`Costs`] assumes.
//!
//! *Waste* is counted in bytes read in vain, as by the guard. A *share* is a divisor: a share of 4
//! is a quarter.

use starlift_runtime::Guard;

/// An estimate of time on a current x86-64 core.
pub(super) type Nanos = u64;

/// A pattern that is tied to the end is read backward only in more text than this. In less, it is
/// faster to search from the front.
pub(super) const FAR_FROM_END: usize = 256;
/// How far back from the end the classes of such a pattern are tested, to bound where its match
/// starts. Going further that way takes longer than reading backward with a DFA.
pub(super) const NEAR_END: usize = 32;
/// The fingerprint tests this many bytes without a loop.
pub(super) const NEAR: usize = 128;
/// Reading up to this far past a stretch or a match is tolerated, although that text is read again.
/// It is a constant for each, so the search stays linear.
pub(super) const SHORT_TAIL: usize = 256;
/// Attempts on the lazy DFA may waste this much for each byte, about what a sweep would cost.
pub(super) const TOLERATED_IF_LAZY: usize = Guard::TOLERATED / 2;
/// The waste that takes as long as visiting one NFA state for a new edge of a lazy DFA.
pub(super) const WASTE_PER_NFA_STATE: u64 = 8;
/// Each stretch of a sweep that follows another is this much longer, so that trying attempts again in
/// between costs ever less.
pub(super) const STRETCH_GROWTH: usize = 4;
/// Compiled searches of short texts borrow no memory to count their waste in. They add it up for the
/// thread, and the regex that takes the sum past this is charged with all of it, which is fair on average.
pub(super) const SAMPLED_WASTE: usize = 16 << 10;
/// As waste: what a thorough plan may save on a match, and the bytes on whose filtering it may save one unit.
pub(super) const WASTE_PER_CANDIDATE: usize = 8;
pub(super) const FILTERED_PER_WASTE: usize = 128;
/// An iteration reports that once it has come to this, which is some microseconds.
pub(super) const REPORTED_SHORTFALL: usize = 4 << 10;
/// Quick code adds up the bytes that it reads in the same way. This many take some tens of microseconds.
pub(super) const SAMPLED_CODE: usize = 128 << 10;
/// For each state, the edges that the lazy DFA counts. Counting is slow, and the few for quick code are
/// enough to tell long loops from short ones. The others also order the tests of the rarer states.
pub(super) const COUNTED_FOR_QUICK: usize = 32;
pub(super) const COUNTED_FOR_OPTIMIZED: usize = 1000;
/// The attempt that is sampled is counted by the lazy DFA, unless it is longer than this.
pub(super) const LONGEST_SAMPLE: usize = 4 << 10;
/// A goal is tried before the prefilter if at least this many calls in a row have matched where they began.
pub(super) const CALLS_TO_JUDGE: usize = 8;
/// An attempt that is made before the prefilter and fails loses as much as reading this many bytes more.
pub(super) const FAILURE_DEBT: usize = 32;
/// The goal loses that place after a net loss of this much, about a microsecond.
pub(super) const MAX_DEBT: usize = 2 << 10;

/// A match earns the DFA with tags a step for each byte, and this many more. That is about what the
/// backtracker would take.
pub(super) const STEPS_PER_MATCH: usize = 32;
/// A DFA with tags that has outgrown its cache will not settle, and earns only this share.
pub(super) const THRASHING_SHARE: usize = 8;
/// For each state of the NFA, the steps to learn which slots it carries.
pub(super) const STEPS_TO_TRACK: usize = 8;

/// Up to this length, matches in a row are found faster in a gapless search than by one attempt each.
pub(super) const SHORT_MATCH: usize = 32;
/// A streak counts up to this many times `Tuning::streak`. So it outlasts a stray gap, but soon
/// ends when the text changes.
pub(super) const STREAK_CAP: usize = 2;
/// A gap or a long match takes this share of `Tuning::streak` off a streak, so gaps must be rare
/// for one to last.
pub(super) const GAP_SHARE: usize = 2;
/// A gapless search has to borrow memory, and has paid for that if it finds this share of
/// `Tuning::streak` in matches.
pub(super) const PAYING_SHARE: usize = 2;

/// An NFA with fewer states is reversed in well under a millisecond.
pub(super) const LARGE_NFA: usize = 4096;
/// Attempts read this many bytes in the time that it takes to reverse one state of an NFA.
pub(super) const SOUGHT_PER_STATE: usize = 64;
/// A reversed DFA that takes more steps to build than this is not expected to settle.
pub(super) const SETTLING_STEPS: usize = 20_000;
/// Nor is one that takes more than this for each byte.
pub(super) const NARROW_STEPS: usize = 64;
/// Attempts may then read this many bytes for each further step. That is several times what a step takes,
/// as they get compiled, and it does not.
pub(super) const SOUGHT_PER_STEP: usize = 32;
/// In a text with this many bytes for each rule, rules that are tied to its start are run without asking the index.
pub(super) const BYTES_PER_RULE: usize = 64;
/// For `is_match`, the literals of so many bytes are tried before any rule that has none.
pub(super) const FIRST_INDEXED: usize = 4 << 10;

/// A text of this length is enough to plan a filter on. Shorter ones are surveyed over many calls.
pub(super) const LONG_TEXT: usize = 4 << 10;
/// A search that has gone on for a while is expected to go on, but for at most this many times as long.
pub(super) const FORESIGHT: u64 = 16;
/// A thorough plan of a filter takes this many times as long as a quick one.
pub(super) const THOROUGH: u64 = 6;
/// A byte counts this many times in `Work::filtered` if it went through a filter that was planned
/// quickly, which may be a slow mask filter, or through the prefilter without vector instructions.
/// A better filter has that much more to gain there.
pub(super) const SLOW_FILTER: usize = 6;
/// A table takes this many times less to build than Cranelift's code.
pub(super) const TABLE_SHARE: u64 = 16;
/// What quick code would have saved counts this many times, since only microseconds are at risk.
pub(super) const QUICK_BOLDNESS: Nanos = 2;
/// The same for a regex that has matched nearly every text. Such a one is mostly in a loop over many more.
pub(super) const PARSER_BOLDNESS: Nanos = 12;
/// Cranelift's code saves a nanosecond on this many bytes that quick code reads.
pub(super) const OPTIMIZED_SHARE: Nanos = 16;
/// The edges that no text has taken cost this share of what those that were taken did.
pub(super) const COMPLETING_SHARE: usize = 2;
/// Planning again waits this many doublings longer each time, since some waste no filter can avoid.
pub(super) const REPLANNING_DELAY: u32 = 2;
/// The most doublings of that wait. It is out of reach by then, and the shift cannot overflow.
pub(super) const MAX_DOUBLINGS: u32 = 40;
/// Old code is freed only with the regex, so it is replaced only this often.
pub(super) const MAX_COMPILATIONS: u32 = 10;

/// What one call may spend on promotion, unless its own search takes longer.
pub(super) const PAUSE: Nanos = 15_000_000;
/// A step that is due may have to wait for the allowance, or for states to be visited. It is tried
/// again once its gain has grown by this share, which bounds what the wait can lose.
pub(super) const RETRY_SHARE: Nanos = 4;
/// Building the DFA may take this share of the time for a compilation, since code must follow it.
pub(super) const DFA_TIME_SHARE: Nanos = 2;
/// Building the DFA may take this many times the memory of a lazy one. It takes in all the states
/// that lazy DFAs have visited, and needs the memory only for a moment.
pub(super) const DFA_MEMORY_FACTOR: usize = 8;
/// The most bytes for that, however high the user has set `dfa_size_limit`.
pub(super) const MAX_DFA_MEMORY: usize = 1 << 30;

/// A unit of waste, or a byte of a sweep, takes about this many times what code saves on a byte.
pub(super) const WASTE_COST: Nanos = 2;
/// Compiled attempts may waste more before a sweep takes over, so code is credited with this share
/// of the bytes that were swept.
pub(super) const SAVED_SWEEP_SHARE: usize = 4;
/// The lazy DFA takes as long to find a group's start or end as to read this many bytes.
pub(super) const BYTES_PER_SLOT: usize = 4;
/// In `Work::size`, whose unit is about a nanosecond: a call that borrows memory. It makes calls on
/// tiny texts add up to a report too.
pub(super) const SIZE_OF_CALL: usize = 32;
/// The bytes that a filter passes over in one such unit. It reads a vector at a time.
pub(super) const FILTERED_PER_SIZE: usize = 32;

/// `JoinedRows` mostly searches just a part of each row that a match has crossed, so this many of
/// those count as one search of a row.
pub(super) const REDONE_PER_ROW: usize = 2;

/// What the steps between tiers cost, and what they save. Not a stable API.
#[derive(Clone, Copy, Debug)]
pub struct Costs {
    /// What compiled code saves on a call: borrowing memory and keeping count.
    pub call: Nanos,
    /// What it saves on an attempt.
    pub attempt: Nanos,
    /// What it saves on each byte of an attempt.
    pub byte: Nanos,
    /// Visiting an NFA state, to find groups or a new edge of a DFA.
    pub nfa_state: Nanos,
    /// What a planned filter may save on each kilobyte that the prefilter reads.
    pub kilobyte: Nanos,
    /// What it may save on each match.
    pub candidate: Nanos,
    /// A quick plan of a filter.
    pub planning: Nanos,
    /// The same for each byte of the pattern.
    pub planning_byte: Nanos,
    /// A step of the subset construction.
    pub step: Nanos,
    /// Writing, loading and freeing quick code. Inside a search the caches are cold, which doubles it.
    pub emitting: Nanos,
    /// The same for each state.
    pub emitting_state: Nanos,
    /// Compiling an automaton with Cranelift.
    pub compiling: Nanos,
    /// The same for each of its states.
    pub compiling_state: Nanos,
}

impl Costs {
    /// As measured on AMD Zen 3 and Zen 5.
    pub const MEASURED: Costs = Costs {
        call: 20,
        attempt: 12,
        byte: 1,
        nfa_state: 7,
        kilobyte: 16,
        candidate: 20,
        planning: 60_000,
        planning_byte: 1_000,
        step: 6,
        emitting: 45_000,
        emitting_state: 1_800,
        compiling: 300_000,
        compiling_state: 120_000,
    };
}

/// The thresholds that tests make tiny, so that every change of tier happens within a short text.
#[derive(Debug)]
pub(super) struct Tuning {
    pub(super) costs: Costs,
    /// A step is taken once it would have saved this many times its cost. At 1, a regex that is dropped
    /// just after a step has taken twice as long as it had to; at 2, one and a half times.
    pub(super) payback: u64,
    /// The `Work::size` between two reports: some microseconds, so that reports cost next to
    /// nothing.
    pub(super) unreported: usize,
    /// On short texts, the bytes to count before filters are proposed.
    pub(super) counted_bytes: usize,
    /// The bytes to try filters on, for a thorough plan.
    pub(super) trial_bytes: usize,
    /// The steps that a DFA with tags may take before any are earned: enough for a large everyday pattern.
    pub(super) free_steps: usize,
    /// How many times over the work of quick code is counted.
    #[cfg_attr(not(feature = "native"), expect(dead_code))]
    pub(super) sample_weight: usize,
    /// The states to compile besides those that texts have visited.
    pub(super) spare_states: usize,
    /// The least length of a stretch, and the length at which stretches stop growing, so that a change
    /// in the text is noticed.
    pub(super) stretch: (usize, usize),
    /// A lower limit for a lazy DFA than its user's.
    pub(super) lazy_bytes: usize,
    /// The short matches in a row after which more are expected, and a gapless search is made.
    pub(super) streak: usize,
    pub(super) rules: RuleLimits,
}

/// When a set runs as separate rules.
#[derive(Debug)]
pub(super) struct RuleLimits {
    /// The fewest patterns, to tell which match. The automaton of fewer seldom outgrows its cache.
    pub(super) to_test: usize,
    /// The fewest, to find the leftmost match. That takes only an anchored automaton, which is smaller.
    pub(super) to_find: usize,
    /// The longest text to find it in. All of the text is read first, however early the match is.
    pub(super) found_in: usize,
    /// For that, at most one rule in this many may lack literals.
    pub(super) uncovered_share: usize,
}

impl Tuning {
    pub(super) const DEFAULT: Tuning = Tuning {
        costs: Costs::MEASURED,
        payback: 2,
        unreported: 4_000,
        counted_bytes: 1 << 10,
        trial_bytes: 16 << 10,
        free_steps: 30_000,
        sample_weight: 1,
        spare_states: 8,
        stretch: (Guard::REVIEW, 256 << 10),
        lazy_bytes: usize::MAX,
        streak: 16,
        rules: RuleLimits { to_test: 8, to_find: 100, found_in: 1 << 10, uncovered_share: 3 },
    };

    /// A lazy DFA holds only a few states, and so is emptied in the middle of every kind of step.
    pub(super) const TINY: Tuning = Tuning {
        costs: Costs {
            planning: 20,
            planning_byte: 0,
            step: 0,
            emitting: 200,
            emitting_state: 0,
            compiling: 100,
            compiling_state: 0,
            ..Costs::MEASURED
        },
        payback: 1,
        unreported: 0,
        counted_bytes: 1,
        trial_bytes: 8,
        free_steps: 400,
        sample_weight: SAMPLED_CODE / 256,
        spare_states: 2,
        stretch: (5, 5),
        lazy_bytes: 2 << 10,
        streak: 1,
        rules: RuleLimits { to_test: 1, to_find: 1, found_in: 1 << 10, uncovered_share: 1 },
    };
}

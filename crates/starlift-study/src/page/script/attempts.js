// What the stepper goes through: attempts, each a walk from one place. A search makes one at each place
// until it has a match, and goes on after that match. Which match that is, only the engine says.
/* exported Attempts */

/**
 * @typedef {object} Attempt
 * @property {number} start
 * @property {number} before How many matches come before it.
 * @property {number} [end] Where its match ends, if it has one of the engine's.
 * @property {boolean} [isSummary] It stands for the end of a search that has found something.
 */

/**
 * How an attempt ends. One that `succeeds` is in a text that the engine has not searched, and one that is
 * `skipped` could match, but the engine reports nothing there.
 * @typedef {"accepted" | "matched" | "succeeds" | "skipped" | "failed" | "done"} Verdict
 */

/** @typedef {Frame & {verdict?: Verdict}} Step */

/** The edges that the search for the furthest failure may follow. Any failure will do. */
const FURTHEST_BUDGET = 200_000;

class Attempts {
  /** @type {Attempt[]} */
  list = [];
  /** The one that is most worth seeing. */
  best = 0;

  /**
   * @param {Walker} walker
   * @param {boolean} whole Whether all of the text must match.
   * @param {Span[]} [matches] The engine's, in units, if it has searched this text.
   */
  constructor(walker, whole, matches) {
    this.walker = walker;
    this.whole = whole;
    this.matches = whole ? undefined : matches;
    if (whole) this.list.push({ start: 0, before: 0 });
    else if (matches?.length) this.followMatches(matches);
    else this.findFirst();
  }

  /** @param {Span[]} matches */
  followMatches(matches) {
    let next = 0;
    /** @type {(until: number, before: number) => void} */
    const fail = (until, before) => {
      for (; next < until; next++) this.list.push({ start: next, before });
    };
    matches.forEach(([first, end], before) => {
      const start = data.keeps ? this.startOf(matches[before - 1]?.[1] ?? 0, first, end) : first;
      fail(start, before);
      this.list.push({ start, end, before });
      next = Math.max(end, start + 1);
    });
    fail(this.walker.units.length + 1, matches.length);
    const found = this.list.filter(({ end }) => end !== undefined);
    this.best = this.list.indexOf(found[0]);
    this.list.push({ ...found[found.length - 1], before: matches.length, isSummary: true });
  }

  /**
   * With `\K`, an attempt starts before its match does: at the first place from which the NFA gets to `end`.
   * @type {(from: number, first: number, end: number) => number}
   */
  startOf(from, first, end) {
    const succeeds = this.walker.everywhere(this.walker.nfa, false);
    for (let start = from; start < first; start++) {
      if (succeeds[start] && this.walker.walk(start, end)[end - start]?.accepts) return start;
    }
    return first;
  }

  /** The attempts up to the first that succeeds. If none does, the best is one that gets far. */
  findFirst() {
    const { walker } = this;
    const first = this.matches ? -1 : walker.everywhere(walker.nfa, false).indexOf(true);
    const last = first < 0 ? walker.units.length : first;
    this.list = Array.from({ length: last + 1 }, (_, start) => ({ start, before: 0 }));
    this.best = Math.max(first, 0);
    if (first >= 0) return;
    walker.bounded(() => {
      for (let start = 0, most = 0; start + most <= last; start++) {
        const { length } = walker.walk(start);
        if (length > most) [this.best, most] = [start, length];
      }
    }, FURTHEST_BUDGET);
  }

  /**
   * @param {number} index
   * @returns {Step[]} The last has a verdict.
   */
  steps(index) {
    const { start, end, isSummary } = this.list[index];
    const frames = this.walker.walk(start, end);
    const [last, length] = [frames[frames.length - 1], this.walker.units.length];
    /** @type {(frame: Frame, verdict: Verdict) => Step[]} The verdict takes the place of its step. */
    const ending = (frame, verdict) => [
      ...frames.slice(0, frames.indexOf(frame)),
      { ...frame, verdict },
    ];
    if (isSummary) return [{ ...last, verdict: "done" }];
    if (end !== undefined) return ending(last, "matched");
    if (this.whole && last.at === length && last.accepts) return ending(last, "accepted");
    if (!this.whole && frames.some(({ accepts }) => accepts)) {
      if (this.matches) return ending(frames[0], "skipped");
      return ending(frames.findLast(({ accepts }) => accepts) ?? last, "succeeds");
    }
    const isSudden = last.at === length || (!this.whole && last.at === start);
    return isSudden ? ending(last, "failed") : [...frames, { ...last, verdict: "failed" }];
  }

  /** The attempt of the match that holds the unit `at`, or else the first that starts there. @param {number} at */
  holding(at) {
    const matching = this.list.findIndex(({ start, end }) => start <= at && at < (end ?? 0));
    return matching >= 0 ? matching : this.list.findIndex(({ start }) => start === at);
  }
}

//! The search loop of an exported function: find a candidate with a window's probes, sixteen
//! positions at a time, and make an anchored attempt there.
//!
//! [`Matcher::TOLERATED`] says why the search is linear.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::{FunctionBuilder, Variable};
use cranelift_module::{FuncId, Module};
use cranelift_object::ObjectModule;
use starlift_codegen::Matcher;
use starlift_plan::Bounds;
use starlift_plan::code::VectorLoop;
use starlift_runtime::aot::simulate::Goal;
use starlift_runtime::{Attempt, UNSET};

use super::{Parts, finish, stack_word};
use crate::matcher::emit::Emitter;

const LANES: i64 = 16;

/// What the functions of a pattern share.
pub(super) struct Search {
    bounds: Bounds,
    slot_count: usize,
    /// Each offset, with the bytes allowed there. They are given as the bytes that end a vector
    /// loop, so that `Emitter::stops` finds them.
    probes: Vec<(i64, VectorLoop)>,
    locate: Option<FuncId>,
}

impl Search {
    pub(super) fn new(matcher: &Matcher, locate: Option<FuncId>) -> Search {
        let (source, probes) = (&matcher.source, matcher.source.probes().into_iter());
        let probes = probes.map(|(offset, vector_loop)| (offset as i64, vector_loop)).collect();
        Search {
            bounds: source.bounds(),
            slot_count: 2 * source.group_names().len(),
            probes,
            locate,
        }
    }

    /// The exported function for an anchored `goal`.
    ///
    /// Its blocks are these. A match that must begin at the start of the text gets just one
    /// attempt.
    ///
    /// ```text
    /// next:     move `start` to a candidate, or go to none
    /// attempt:  run the automaton from `start`, and go to found or failed
    /// found:    store the span, and return 1
    /// failed:   add what was read to `waste`, step past `start`, and go to next;
    ///           with too much waste, first let `locate` move `start` to the match
    /// none:     return 0
    /// ```
    pub(super) fn entry(
        &self,
        mut b: FunctionBuilder<'_>,
        module: &mut ObjectModule,
        arguments: &[Value],
        goal: Goal,
        parts: Parts<'_>,
    ) {
        let (zero, text, len) = (b.ins().iconst(I64, 0), arguments[0], arguments[1]);
        let (from, out) =
            if let [_, _, from, out] = *arguments { (from, out) } else { (zero, zero) };
        let (start, waste) = (b.declare_var(I64), b.declare_var(I64));
        let mut e = parts.emitter(b, module, [text, len, out]);
        let [next, attempt, found, failed, none] = [(); 5].map(|()| e.block());
        e.b.set_cold_block(none);
        let at_start = self.bounds.at_start || goal == Goal::Whole;
        let from = if goal == Goal::Whole { zero } else { self.first_start(&mut e, from, none) };
        e.b.def_var(start, from);
        e.b.def_var(waste, zero);
        if goal == Goal::Groups {
            let unset = e.b.ins().iconst(I64, UNSET as i64);
            (2..self.slot_count).for_each(|slot| store(&mut e, out, slot, unset));
        }
        e.b.ins().jump(next, &[]);

        e.b.switch_to_block(next);
        if at_start {
            e.b.ins().jump(attempt, &[]);
        } else {
            self.candidate(&mut e, start, attempt, none);
        }

        e.b.switch_to_block(attempt);
        let at = e.b.use_var(start);
        e.accepted = vec![found];
        if parts.attempt(&mut e, module, at) {
            let end = e.b.use_var(e.end);
            let matched = e.b.ins().icmp_imm_s(IntCC::NotEqual, end, Attempt::FAILED as i64);
            e.b.ins().brif(matched, found, &[], failed, &[]);
        } else {
            e.b.ins().jump(failed, &[]);
        }

        e.b.switch_to_block(found);
        if matches!(goal, Goal::Span | Goal::Groups) {
            let end = e.b.use_var(e.end);
            store(&mut e, out, 0, at);
            store(&mut e, out, 1, end);
        }
        answer(&mut e, 1);

        e.b.switch_to_block(failed);
        if at_start {
            e.b.ins().jump(none, &[]);
        } else {
            let after = e.b.ins().iadd_imm_u(at, 1);
            e.b.def_var(start, after);
            if let Some(locate) = self.locate {
                let stopped = e.b.use_var(e.position);
                let (read, before) = (e.b.ins().isub(stopped, at), e.b.use_var(waste));
                let total = e.b.ins().iadd(before, read);
                e.b.def_var(waste, total);
                let progress = e.b.ins().isub(after, from);
                let allowed = e.b.ins().imul_imm_u(progress, Matcher::TOLERATED as i64);
                let allowed = e.b.ins().iadd_imm_u(allowed, Matcher::GRACE as i64);
                let too_much = e.b.ins().icmp(IntCC::UnsignedGreaterThan, total, allowed);
                let sweep = e.block();
                e.b.set_cold_block(sweep);
                e.b.ins().brif(too_much, sweep, &[], next, &[]);

                // The waste can pass its limit only by an attempt that has read a byte, so `after`
                // is not past the end of the text.
                e.b.switch_to_block(sweep);
                let locate = module.declare_func_in_func(locate, e.b.func);
                let call = e.b.ins().call(locate, &[text, len, after]);
                let located = e.b.inst_results(call)[0];
                e.b.def_var(start, located);
                let exists = e.b.ins().icmp_imm_s(IntCC::NotEqual, located, UNSET as i64);
                e.require(exists, none);
            }
            e.b.ins().jump(next, &[]);
        }

        e.b.switch_to_block(none);
        answer(&mut e, 0);
        finish(e.b, module);
    }

    /// The first position at which the bounds allow a match.
    fn first_start(&self, e: &mut Emitter<'_>, from: Value, none: Block) -> Value {
        let Bounds { max_len, at_start, at_end, .. } = self.bounds;
        let limit = if at_start { e.b.ins().iconst(I64, 0) } else { e.len };
        let valid = e.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, from, limit);
        e.require(valid, none);
        if at_start {
            return limit;
        }
        if !at_end || max_len == usize::MAX {
            return from;
        }
        let (rest, most) = (e.b.ins().isub(e.len, from), e.b.ins().iconst(I64, max_len as i64));
        let rest = e.b.ins().umin(rest, most);
        e.b.ins().isub(e.len, rest)
    }

    /// Moves `start` to the next position that passes the probes. Where the text is too short for
    /// them, every position passes that leaves room for a match.
    fn candidate(&self, e: &mut Emitter<'_>, start: Variable, attempt: Block, none: Block) {
        if let Some(reach) = self.probes.iter().map(|probe| probe.0 + LANES).max() {
            let [again, more, tail] = [(); 3].map(|()| e.block());
            e.b.ins().jump(again, &[]);
            e.b.switch_to_block(again);
            let at = e.b.use_var(start);
            let end = e.b.ins().iadd_imm_u(at, reach);
            let fits = e.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, end, e.len);
            e.require(fits, tail);
            let mut passed = e.b.ins().iconst(I32, (1 << LANES) - 1);
            for (offset, vector_loop) in &self.probes {
                let position = e.b.ins().iadd_imm_u(at, *offset);
                let members = e.stops(vector_loop, position);
                passed = e.b.ins().band(passed, members);
            }
            e.require(passed, more);
            let skipped = e.b.ins().ctz(passed);
            let skipped = e.b.ins().uextend(I64, skipped);
            let candidate = e.b.ins().iadd(at, skipped);
            e.b.def_var(start, candidate);
            e.b.ins().jump(attempt, &[]);

            e.b.switch_to_block(more);
            let further = e.b.ins().iadd_imm_u(at, LANES);
            e.b.def_var(start, further);
            e.b.ins().jump(again, &[]);
            e.b.switch_to_block(tail);
        }
        let at = e.b.use_var(start);
        // No text is longer than this, and the sum cannot wrap.
        let end = e.b.ins().iadd_imm_u(at, self.bounds.min_len.min(i64::MAX as usize) as i64);
        let fits = e.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, end, e.len);
        e.b.ins().brif(fits, attempt, &[], none, &[]);
    }
}

/// `fn(text, len, at)`: the start of the next match, or [`UNSET`].
pub(super) fn locate(
    mut b: FunctionBuilder<'_>,
    module: &mut ObjectModule,
    arguments: &[Value],
    parts: Parts<'_>,
) {
    let (slots, unset) = (stack_word(&mut b), b.ins().iconst(I64, UNSET as i64));
    let mut e = parts.emitter(b, module, [arguments[0], arguments[1], slots]);
    store(&mut e, slots, 0, unset);
    parts.attempt(&mut e, module, arguments[2]);
    let start = e.b.ins().load(I64, MemFlagsData::trusted(), slots, 0);
    e.b.ins().return_(&[start]);
    finish(e.b, module);
}

fn store(e: &mut Emitter<'_>, slots: Value, slot: usize, value: Value) {
    e.b.ins().store(MemFlagsData::trusted(), value, slots, 8 * slot as i32);
}

fn answer(e: &mut Emitter<'_>, answer: i64) {
    let answer = e.b.ins().iconst(I32, answer);
    e.b.ins().return_(&[answer]);
}

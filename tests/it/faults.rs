//! Kinds of fault that other engines have shipped. Each test states the right spans for a small
//! text, then checks every query, also with the text moved across a vector's edge.

use std::ops::Range;

use starlift_tests::{Answer, Case, Query, Subject, variants, verify};

#[track_caller]
fn check(case: &Case, text: &str, spans: &[(usize, usize)]) {
    let subject = Subject::new(case, Default::default()).unwrap();
    let Answer::Hits(hits) = subject.answer(text.as_bytes(), Query::FindIter) else { panic!() };
    let found: Vec<_> = hits.into_iter().map(|hit| hit.span).collect();
    let spans: Vec<Range<usize>> = spans.iter().map(|&(start, end)| start..end).collect();
    assert_eq!(found, spans, "{:?} in {text:?}", case.patterns);

    let pad = |len| "\n".repeat(len);
    let texts = [text.to_owned(), pad(62) + text + &pad(70), pad(130) + text, text.repeat(40)];
    verify(case, &texts, &variants());
}

#[track_caller]
fn finds(pattern: &str, text: &str, spans: &[(usize, usize)]) {
    check(&Case::new(pattern), text, spans);
}

#[test]
fn a_suffix_search_keeps_the_leftmost_match() {
    finds("[a-z]xyxy|xy", "-qxyxy", &[(1, 6)]);
    finds(r"[a-z]*(?:<[a-z;]*>)?;", "k<a;b>;", &[(0, 7)]);
}

#[test]
fn an_inner_literal_does_not_delay_the_start() {
    finds(r"(?:([a-z]+)/)?([a-z]{1,2})/([a-z]{2})", "usr/ab/cd", &[(0, 9)]);
}

#[test]
fn a_suffix_search_respects_anchoring() {
    finds("[a-z]ing", "swing", &[(1, 5)]);
    assert!(starlift::Regex::new("[a-z]ing").unwrap().find_anchored("swing", 0).is_none());
}

#[test]
fn branches_with_a_common_start_keep_their_priority() {
    finds("x*?y|x*?z?", "xxy", &[(0, 3)]);
    finds("x?xy|x?x", "xxxy", &[(0, 2), (2, 4)]);
}

#[test]
fn literals_respect_laziness() {
    finds("car(?:pet)??", "carpet", &[(0, 3)]);
    finds("car|carpet", "carpet", &[(0, 3)]);
}

#[test]
fn no_empty_match_touches_the_previous_match() {
    finds("x*|y", "xxyx", &[(0, 2), (3, 4)]);
}

#[test]
fn many_short_literals_match_only_themselves() {
    let pairs: Vec<String> = ('A'..='Z').map(|c| format!("{c}9")).collect();
    finds(&pairs.join("|"), "a9 99 Q8 Q9", &[(9, 11)]);
}

#[test]
fn each_branch_keeps_its_anchor() {
    finds("^#|;$", "a#b;c", &[]);
}

#[test]
fn a_search_from_the_end_finds_both_the_nearest_start_and_the_leftmost() {
    finds(r"(?s)\bab.*$", "cab ab ab", &[(4, 9)]);
    finds(r"\bb+$", "abb", &[]);
}

#[test]
fn a_set_agrees_with_its_patterns() {
    check(&Case::set(&[r"(?m)^\t*end$", "never"]), "x\nend", &[(2, 5)]);
}

#[test]
fn a_long_prefix_before_a_class_is_not_overstated() {
    finds("0123456789abcdef[w-z]{3}!", "0123456789abcdefzwy!", &[(0, 20)]);
}

#[test]
fn a_prefix_alone_is_no_match() {
    finds("item-[78]", "item-9 item-", &[]);
}

#[test]
fn a_line_start_follows_a_match_that_took_the_newline() {
    finds(r"(?m)^-\n", "-\n-\n-\n", &[(0, 2), (2, 4), (4, 6)]);
}

#[test]
fn a_failed_attempt_does_not_hide_a_later_start() {
    finds(r":([^:]+):[0-9]", ":x:y:7", &[(2, 6)]);
    finds(r"[a-z]*[mn]o*p", "mpn", &[(0, 2)]);
}

#[test]
fn each_search_starts_with_its_own_word_context() {
    finds(r"\b", "hi, (yo)", &[(0, 0), (2, 2), (5, 5), (7, 7)]);
}

#[test]
fn an_empty_match_never_splits_a_character() {
    finds(r"(?-u:\B)", "aяa", &[]);
    finds("", "я中", &[(0, 0), (2, 2), (5, 5)]);
}

#[test]
fn no_line_ends_inside_crlf() {
    finds("(?mR)$", "a\r\n\n\r", &[(1, 1), (3, 3), (4, 4), (5, 5)]);
}

#[test]
fn a_class_is_folded_before_it_is_negated() {
    finds("(?i)[^qé]", "QÉqé!", &[(6, 7)]);
}

#[test]
fn a_class_of_two_cases_is_not_case_folding() {
    finds("[Ss]|t", "ſ", &[]);
    finds("(?i)s", "ſ", &[(0, 2)]);
}

#[test]
fn a_negated_ascii_class_holds_all_other_characters() {
    finds("[[:digit:][:^ascii:]]+", "x1ß𝒜y", &[(1, 8)]);
}

#[test]
fn nested_repeats_keep_their_groups() {
    finds(r"^k(\.k+(=k+)*)*$", "k.kk=k=kk.k", &[(0, 11)]);
    finds("^(?:((x*)|y)|y)+", "xxy", &[(0, 3)]);
}

#[test]
fn a_loop_gives_back_its_own_byte() {
    finds("z(z*z)?", "zzz z", &[(0, 3), (4, 5)]);
}

#[test]
fn matches_read_off_a_mask_are_whole_characters() {
    finds("[aeé]", "aaxée", &[(0, 1), (1, 2), (3, 5), (5, 6)]);
    finds(",", ",a,,", &[(0, 1), (2, 3), (3, 4)]);
    finds("a+", "aa-a", &[(0, 2), (3, 4)]);
    finds(r"\b\w{2,}\b", "a bc dé", &[(2, 4), (5, 8)]);
}

#[test]
fn a_match_at_the_end_may_start_near_it_or_far_from_it() {
    let text = |digits: usize| "x ".repeat(200) + &"7".repeat(digits);
    for digits in [1, 30, 31, 32, 33, 300] {
        finds(r"\d+$", &text(digits), &[(400, 400 + digits)]);
        finds(r"(?:x |y)\d+$|\d$", &text(digits), &[(398, 400 + digits)]);
    }
}

#[test]
fn a_row_of_classes_may_be_cut_short_by_the_end() {
    finds("[Tt]h[a-e]", "The the th", &[(0, 3), (4, 7)]);
    finds("é[0-9]", "é1 é é", &[(0, 3)]);
    check(&Case::bytes(r"(?-u)[\x80-\xFF][^a]"), "éa é", &[(0, 2), (4, 6)]);
}

/// The backtracker passes over places where what follows a loop cannot begin.
#[test]
fn a_loop_ends_wherever_optional_parts_may_follow() {
    finds(r"(.*?)\s*\[(.*)\]", "a b  [c] [d]", &[(0, 12)]);
    finds(r"(.*?)(?:x|é)?(y?);", "abéy;xy;", &[(0, 6), (6, 9)]);
    finds(r"(\w*)(?:1|(2))?(\d)", "a123b", &[(0, 4)]);
    finds(r"^(.*?)(b?)$", "abab", &[(0, 4)]);
    // With more optional parts than it looks at.
    finds("(.*?)(a?b?c?d?e?f?g?h?i?j?k?l?m?);", "zzm;zk;", &[(0, 4), (4, 7)]);
    finds("([a-z]*)(a?b?c?d?e?f?g?h?i?j?k?l?m?)z", "azbmzy", &[(0, 5)]);
}

/// A table keeps its registers in arrays of a few sizes, with one to spare.
#[test]
fn every_number_of_registers_has_room() {
    let table = starlift::internal::Forced {
        tier: Some(starlift::EngineKind::Table),
        ..Default::default()
    };
    for groups in [15, 16, 17, 63, 64, 65, 255, 256] {
        // Without the `;`, the last group's end needs no register.
        for (tail, text) in [("", "ab".repeat(groups)), (";", "ab".repeat(groups) + ";")] {
            verify(&Case::new(&("(ab)".repeat(groups) + tail)), &[text], &[table]);
        }
    }
}

/// Such a sweep finds the starts of its first matches by attempts, and of the rest by reading backward.
#[test]
fn a_sweep_on_a_large_nfa_finds_the_leftmost_start() {
    let pattern = r"[\w./é]{8,24}";
    let mut rng = fastrand::Rng::with_seed(1);
    let text: String = (0..200_000)
        .map(|_| rng.choice(['a', 'a', 'b', '/', '.', 'é', 'ж', ' ']).unwrap())
        .collect();
    let sweep = starlift::internal::Forced {
        tier: Some(starlift::EngineKind::LazyDfa),
        filter: Some(starlift::internal::ForcedFilter::Sweep),
        ..Default::default()
    };
    let ours = starlift::RegexBuilder::new(pattern).forced(sweep).build().unwrap();
    let theirs = regex::Regex::new(pattern).unwrap();
    assert!(
        ours.find_iter(&text).map(|m| m.range()).eq(theirs.find_iter(&text).map(|m| m.range()))
    );
}

#[test]
fn a_near_match_is_the_leftmost_wherever_it_lies() {
    let re = starlift::Regex::new("QZXJK|Z").unwrap();
    for at in 0..200 {
        let text = format!("{}QZXJK{}", " ".repeat(at), " ".repeat(400));
        assert_eq!(re.find(&text).unwrap().range(), at..at + 5);
    }
}

#[test]
fn a_line_end_revives_the_threads_that_a_dot_loop_shadows() {
    let patterns = [
        r"^(.*?)\s+(.*?):\s+(.*?)$",
        r"(?m)^(.+?)\s(.*?)(?:\[(.*?)\])?;(.*)",
        r"(.*?) - (.*?) - (.*)\b",
        r"(?R)([^;]*?)=(.*?)é(.+?)$",
    ];
    let pieces = ["a", " ", "\n", ":", ": ", ";", " - ", "[", "]", "=", "é", "\r"];
    let rng = &mut fastrand::Rng::with_seed(0);
    for (pattern, round) in
        patterns.into_iter().flat_map(|it| (0..40).map(move |round| (it, round)))
    {
        let (ours, theirs) =
            (starlift::Regex::new(pattern).unwrap(), regex::Regex::new(pattern).unwrap());
        // Line ends come late in some rounds, when there is code that has guessed against them.
        for line in 0..if round == 0 { 3000 } else { 20 } {
            let allowed = |piece: &&str| !["\n", "\r"].contains(piece) || round > 0 || line > 2500;
            let text: String =
                (0..rng.usize(..24)).filter_map(|_| rng.choice(pieces).filter(allowed)).collect();
            let got = ours
                .captures(&text)
                .map(|all| all.iter().map(|m| m.map(|m| m.range())).collect::<Vec<_>>());
            let expected = theirs
                .captures(&text)
                .map(|all| all.iter().map(|m| m.map(|m| m.range())).collect());
            assert_eq!(got, expected, "{pattern} in {text:?}");
        }
    }
}

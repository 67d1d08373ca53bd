//! The Levenshtein language of a word, as a pattern. Listing the places of `k` edits would take
//! O(nᵏ) alternatives. Instead the word is halved: a string is within `k` edits of `uv` if, for
//! some `i`, its start is within `i` of `u` and the rest within `k - i` of `v`. That has size
//! O(n logᵏ n), and its minimal DFA is the Levenshtein automaton. A single character `c` with `k`
//! edits is `c?.{0,k}`: insertions are charged to the character before them.
//!
//! For example, `ab` with one edit, inside a longer word, is `(?:a?.?b|ab?.?)`. In `a?.?`, dropping
//! the `a` is a deletion, adding a character is an insertion, and doing both is a replacement.

/// How the two ends of a match may differ from the word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ends {
    /// By any edit.
    Whole,
    /// By deletions alone. Any other edit there can give way to one, or to none, at no extra cost.
    Trimmed,
}

/// The alternatives come in order of edits, so that leftmost-first matching prefers the fewest.
pub(super) fn pattern(word: &[char], edits: usize, ends: Ends) -> String {
    let with = |edits| match ends {
        Ends::Whole if word.is_empty() => anything(edits),
        Ends::Trimmed if word.len() <= edits => String::new(),
        _ => part(word, edits, Some(ends), Some(ends)),
    };
    let mut alternatives: Vec<String> = (0..=edits).map(with).collect();
    alternatives.dedup();
    format!("(?:{})", alternatives.join("|"))
}

/// The strings within `edits` of a part of the word. `start` and `end` are set where the match
/// starts or ends with this part; if it is trimmed there, it keeps at least one character of it.
fn part(word: &[char], edits: usize, start: Option<Ends>, end: Option<Ends>) -> String {
    if edits == 0 {
        return word.iter().map(|&c| literal(c)).collect();
    }
    if let [c] = *word {
        return character(c, edits, start, end);
    }
    let (head, tail) = word.split_at(word.len() / 2);
    let mut alternatives = Vec::new();
    let mut previous = None;
    for in_tail in 0..=edits {
        let after = part(tail, in_tail, None, end);
        // An edit that the tail has no use for was better spent on the head.
        if previous.as_ref() != Some(&after) {
            alternatives.push(part(head, edits - in_tail, start, None) + &after);
        }
        previous = Some(after);
    }
    // So far, each half keeps a character if the match is trimmed on its side. But that half may
    // also be deleted whole, for an edit a character. The other half then becomes the edge.
    for (edge, deleted, kept) in [(start, head, tail), (end, tail, head)] {
        if edge == Some(Ends::Trimmed) && deleted.len() <= edits {
            alternatives.push(part(kept, edits - deleted.len(), start, end));
        }
    }
    any_of(alternatives)
}

/// One character of the word, with the insertions that follow it. At a trimmed edge the character
/// itself must be there, and nothing may lie beyond it.
fn character(c: char, edits: usize, start: Option<Ends>, end: Option<Ends>) -> String {
    let c = literal(c);
    match (start, end) {
        (_, Some(Ends::Trimmed)) => c,
        (Some(Ends::Trimmed), _) => c + &anything(edits),
        (None, _) => format!("{c}?{}", anything(edits)),
        // Insertions before the first character have no other to be charged to.
        (Some(Ends::Whole), _) => any_of(Vec::from_iter((0..=edits).map(|before| {
            let optional = if before == 0 { "?" } else { "" };
            format!("{}{c}{optional}{}", ".".repeat(before), anything(edits - before))
        }))),
    }
}

fn anything(at_most: usize) -> String {
    match at_most {
        0 => String::new(),
        1 => ".?".to_owned(),
        _ => format!(".{{0,{at_most}}}"),
    }
}

fn any_of(mut alternatives: Vec<String>) -> String {
    match alternatives.len() {
        1 => alternatives.remove(0),
        _ => format!("(?:{})", alternatives.join("|")),
    }
}

/// Spells a character so that it stands for itself under every flag, `x` included.
fn literal(c: char) -> String {
    if c.is_whitespace() || c.is_control() {
        format!(r"\x{{{:X}}}", u32::from(c))
    } else {
        crate::escape(c.encode_utf8(&mut [0; 4]))
    }
}

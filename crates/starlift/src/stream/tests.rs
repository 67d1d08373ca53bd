//! What a stream costs, in memory and in counted work.

use starlift_automata::frontier::Work;

use super::Stream;
use crate::Regex;

const PACKET: usize = 1460;

/// Feeds a text without a match.
fn feed(mut stream: Stream, text: &str, chunk: usize) -> Stream {
    for chunk in text.as_bytes().chunks(chunk) {
        stream.feed(chunk, |m| panic!("there is a match at {}", m.start())).unwrap();
    }
    stream
}

/// The work of a stream that has been asked what is decided, and so puts off no search.
fn work(pattern: &str, text: &str, chunk: usize) -> Work {
    let stream = Regex::new(pattern).unwrap().stream(usize::MAX);
    assert_eq!(stream.decided(), 0);
    feed(stream, text, chunk).scanner.work().unwrap()
}

#[test]
fn a_long_match_leaves_no_large_buffer() {
    let re = Regex::new("<[^>]*>").unwrap();
    let (mut stream, mut matches) = (re.stream(16), 0);
    for chunk in [b"<".to_vec(), [vec![b'a'; 1 << 20], b">".to_vec()].concat()] {
        stream.feed(&chunk, |_| matches += 1).unwrap();
    }
    assert_eq!(matches, 1);
    assert!(stream.kept.capacity() < 1 << 18);
}

#[test]
fn the_work_at_the_cuts_is_less_than_a_pass_whatever_the_bound() {
    let text = "the quick brown fox jumps over the {{ lazy dog and runs far away. ".repeat(750);
    for shape in ["fox.{0,N}cat", r"(?s)\{\{.{0,N}?\}\}", "key=[^&]{1,N}", r"fox.{0,N}cat\s+\d+"] {
        for bound in ["100", "4000"] {
            let pattern = shape.replace('N', bound);
            for (chunk, share) in [(PACKET, 1), (32 << 10, 4)] {
                let Work { bytes, backward_states } = work(&pattern, &text, chunk);
                assert!(bytes <= (text.len() / share) as u64, "{pattern} by {chunk}: {bytes}");
                assert!(backward_states <= 32, "{pattern} by {chunk}: {backward_states}");
            }
        }
    }
}

#[test]
fn beyond_ascii_too_the_work_at_the_cuts_is_less_than_a_pass() {
    let text = "the quick brown fox jumps over «ленивую собаку». ".repeat(1000);
    for bound in [100, 1000, 4000] {
        let bytes = work(&format!("fox.{{0,{bound}}}cat"), &text, PACKET).bytes as usize;
        assert!(bytes <= text.len() / 2, "{bound}: {bytes}");
    }
}

#[test]
fn a_text_without_an_opening_is_left_to_the_filter() {
    let text = "nothing opens here, and nothing closes. ".repeat(2500);
    for pattern in ["(?s)<!--.*?-->", "<[^>]*>", "key=[^&]{1,2000}"] {
        let bytes = work(pattern, &text, PACKET).bytes as usize;
        assert!(bytes <= PACKET / 4, "{pattern}: {bytes}");
    }
}

#[test]
fn a_text_that_lacks_a_landmark_needs_no_automaton() {
    let text = "the quick brown fox jumps over the {{ lazy dog. ".repeat(2000);
    for pattern in [".{0,70}dream", "fox.{0,1000}cat", r"(?s)\{\{.{0,4000}?\}\}", "<!--.*?-->"] {
        for chunk in [1, PACKET, 64 << 10] {
            let stream = feed(Regex::new(pattern).unwrap().stream(20_000), &text, chunk);
            assert!(stream.scanner.work().is_none(), "{pattern} by {chunk}");
            assert!(stream.kept.text().len() <= 20_000, "{pattern} by {chunk}");
        }
    }
}

/// Without its bounds the pattern would still be open, so every letter is marked.
#[test]
fn marks_in_vain_take_linear_work() {
    const PATTERN: &str = "[a-z]+1[0-9]{40}[a-z]{0,40}x";
    for len in [5_000, 20_000] {
        let text = ["a".repeat(len), "1".repeat(60)].concat();
        // With the second, each attempt has matched long before it closes.
        for (pattern, matches) in [(PATTERN.to_owned(), 0), (format!("{PATTERN}|a"), len)] {
            let (mut stream, mut count) = (Regex::new(&pattern).unwrap().stream(len), 0);
            assert_eq!(stream.decided(), 0);
            stream.feed(text.as_bytes(), |_| count += 1).unwrap();
            assert_eq!((count, stream.decided()), (matches, text.len() as u64));
            let bytes = stream.scanner.work().unwrap().bytes as usize;
            assert!((len..=200 * len).contains(&bytes), "{pattern} on {len}: {bytes}");
        }
    }
}

#[test]
fn an_open_attempt_is_found_among_marks_in_vain() {
    let re = Regex::new("(?:[a-z]+1[0-9]{40}[a-z]{0,40}|b[a-z]*1{70})x").unwrap();
    let text = [&"a".repeat(3000), "b", &"a".repeat(3000), &"1".repeat(60)].concat();
    assert_eq!(feed(re.stream(usize::MAX), &text, text.len()).decided(), 3000);
}

//! Rabin-Karp. A window of the text is hashed as a number modulo a prime, so that moving it by one
//! byte takes constant time: append a digit, and subtract the one that left. Bytes are compared
//! only where the hash equals the needle's, so a collision costs time and never a wrong answer.

use super::{Observer, Scan, Tables};

const BASE: u64 = 256;
/// A prime far from any power of two, which would give the powers of the base a short cycle.
const MODULUS: u64 = 1_000_000_007;

fn hash(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |hash, &byte| (hash * BASE + u64::from(byte)) % MODULUS)
}

pub(super) fn prepare(needle: &[u8]) -> Tables {
    Tables::RabinKarp { base: BASE, modulus: MODULUS, hash: hash(needle) }
}

pub(super) fn scan(scan: &mut Scan<impl Observer>, wanted: u64) {
    let (text, length) = (scan.text, scan.needle.len());
    let Some(first) = text.get(..length) else { return };
    // Minus the weight of a digit that has just left the window.
    let removal = MODULUS - (0..length).fold(1, |weight, _| weight * BASE % MODULUS);
    let mut hash = hash(first);
    for offset in 0..scan.alignments() {
        scan.observer.step(super::Step::Hash { needle: scan.id, offset, hash });
        if hash == wanted {
            scan.compare_forward(offset, 0);
        }
        if let Some(&entering) = text.get(offset + length) {
            let change = u64::from(entering) + u64::from(text[offset]) * removal;
            hash = (hash * BASE + change) % MODULUS;
        }
    }
}

//! DNA in FASTA format, with some traits of a mammal's: more A and T than C and G, few CG pairs,
//! and short tandem repeats.

use fastrand::Rng;

const LINE: usize = 70;

pub fn fasta(size: usize, rng: &mut Rng) -> String {
    let mut text = String::with_capacity(size);
    while text.len() < size {
        text += &format!(">contig_{}\n", rng.u32(..1_000_000));
        for line in contig(rng.usize(2_000..60_000), rng).chunks(LINE) {
            text.extend(line.iter().map(|&base| char::from(base)));
            text.push('\n');
        }
    }
    text
}

fn contig(length: usize, rng: &mut Rng) -> Vec<u8> {
    let mut bases = Vec::with_capacity(length);
    while bases.len() < length {
        let base = b"AAATTTCCGG"[rng.usize(..10)];
        if base == b'G' && bases.last() == Some(&b'C') && rng.u8(..4) != 0 {
            continue;
        }
        bases.push(base);
        if rng.u16(..2_000) == 0 {
            let unit = bases[bases.len().saturating_sub(rng.usize(1..=4))..].to_vec();
            bases.extend(unit.repeat(rng.usize(4..20)));
        }
    }
    bases
}

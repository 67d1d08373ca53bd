//! Machine code as text. Cranelift puts jump tables and constants between instructions, so a
//! linear sweep would decode them as nonsense. We follow control flow from the start of each
//! block instead; whatever is never reached is data. Each offset that an instruction refers to
//! gets a label, so the text does not depend on where the code is loaded.

mod decode;

use std::collections::BTreeMap;
use std::ops::Range;

use self::decode::{Instruction, Reference, decode};
use crate::Compiled;

/// The bytes of data on a line: one vector constant.
const ROW: usize = 16;

/// Lists `compiled`, an instruction a line. `labels` names offsets; other jump targets are
/// called `.L0`, `.L1`, ... and data `.D0`, `.D1`, ... in order of address.
pub fn disassemble(compiled: &Compiled, labels: &[(u32, String)]) -> String {
    let bytes = compiled.bytes();
    let instructions = reachable(compiled);
    let references = || instructions.values().filter_map(|instruction| instruction.reference);

    let mut data: Vec<usize> =
        references().filter(|r| !matches!(r, Reference::Jump(_))).map(Reference::offset).collect();
    data.sort_unstable();
    data.dedup();
    // Nothing records how long a piece of data is. It is taken to end at the next instruction, or
    // at the next offset that is referred to as data.
    let extent = |start: usize| {
        let next_code = instructions.range(start..).next().map(|(&offset, _)| offset);
        let next_data = data.get(data.partition_point(|&offset| offset <= start)).copied();
        start..next_code.into_iter().chain(next_data).fold(bytes.len(), usize::min)
    };
    // Data whose address is taken is a jump table, for as long as its entries lead to code.
    let tables: BTreeMap<usize, Vec<usize>> = references()
        .filter_map(|r| if let Reference::Address(start) = r { Some(start) } else { None })
        .map(|start| (start, jump_table(bytes, extent(start), &instructions)))
        .filter(|(_, targets)| !targets.is_empty())
        .collect();

    let jumps = references().filter(|r| matches!(r, Reference::Jump(_))).map(Reference::offset);
    let mut names: BTreeMap<usize, String> = BTreeMap::new();
    for (offset, name) in labels {
        names.entry(*offset as usize).or_insert_with(|| name.clone());
    }
    number(&mut names, ".L", jumps.chain(tables.values().flatten().copied()).collect());
    number(&mut names, ".D", data.clone());

    let mut text = String::new();
    let mut line = |offset: usize, body: &str| {
        if let Some(name) = names.get(&offset) {
            text += &format!("{name}:\n");
        }
        text += &format!("  {offset:04x}  {body}\n");
    };
    let mut offset = 0;
    while offset < bytes.len() {
        if let Some(instruction) = instructions.get(&offset) {
            let label = instruction.reference.and_then(|r| names.get(&r.offset()));
            line(offset, &instruction.text(label.map_or("", String::as_str)));
            offset += instruction.size;
        } else if let Some(targets) = tables.get(&offset) {
            let table = &names[&offset];
            for target in targets {
                line(offset, &format!(".long {} - {table}", names[target]));
                offset += 4;
            }
        } else {
            let range = extent(offset);
            // Bytes that nothing refers to only align what follows.
            if names.contains_key(&offset) {
                for (row, chunk) in bytes[range.clone()].chunks(ROW).enumerate() {
                    line(offset + ROW * row, &directive(chunk));
                }
            }
            offset = range.end;
        }
    }
    text
}

/// Decodes every instruction that control can reach, by offset.
fn reachable(compiled: &Compiled) -> BTreeMap<usize, Instruction> {
    let mut instructions = BTreeMap::new();
    let mut pending: Vec<usize> = compiled.block_offsets().iter().map(|&o| o as usize).collect();
    pending.push(0);
    while let Some(offset) = pending.pop() {
        if offset >= compiled.bytes().len() || instructions.contains_key(&offset) {
            continue;
        }
        let instruction = decode(compiled.arch(), compiled.bytes(), offset);
        if let Some(Reference::Jump(target)) = instruction.reference {
            pending.push(target);
        }
        if instruction.falls_through {
            pending.push(offset + instruction.size);
        }
        instructions.insert(offset, instruction);
    }
    instructions
}

/// The targets of the jump table in `range`, whose entries are 32-bit offsets from its start.
fn jump_table(
    bytes: &[u8],
    range: Range<usize>,
    code: &BTreeMap<usize, Instruction>,
) -> Vec<usize> {
    let start = range.start;
    let (entries, _) = bytes.get(range).unwrap_or_default().as_chunks::<4>();
    entries
        .iter()
        .map(|&entry| start.wrapping_add_signed(i32::from_le_bytes(entry) as isize))
        .take_while(|target| code.contains_key(target))
        .collect()
}

/// Gives each of `offsets` that has no name yet the next name with `prefix`.
fn number(names: &mut BTreeMap<usize, String>, prefix: &str, mut offsets: Vec<usize>) {
    offsets.sort_unstable();
    offsets.dedup();
    offsets.retain(|offset| !names.contains_key(offset));
    names.extend(offsets.into_iter().zip(0..).map(|(offset, n)| (offset, format!("{prefix}{n}"))));
}

fn directive(data: &[u8]) -> String {
    let (name, values): (_, Vec<_>) = match data.as_chunks::<8>() {
        (words, []) => {
            (".quad", words.iter().map(|&w| format!("{:#018x}", u64::from_le_bytes(w))).collect())
        }
        _ => (".byte", data.iter().map(|byte| format!("{byte:#04x}")).collect()),
    };
    format!("{name} {}", values.join(", "))
}

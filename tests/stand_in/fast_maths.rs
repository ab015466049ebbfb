//! Rewrites SPIR-V as a compiler might that takes no float to be NaN or infinite. A shader that rests on neither draws the
//! same afterward. The numbers are those of the SPIR-V specification and of its GLSL.std.450.

const HEADER: usize = 5;
/// The header's word that all ids are under.
const BOUND: usize = 3;

fn instructions(module: &[u32]) -> impl Iterator<Item = (u32, &[u32])> {
    let mut rest = &module[HEADER..];
    std::iter::from_fn(move || {
        let instruction = rest.split_off(..(*rest.first()? >> 16) as usize)?;
        Some((instruction[0] & 0xffff, &instruction[1..]))
    })
}

fn push(module: &mut Vec<u32>, opcode: u32, operands: &[u32]) {
    module.push((operands.len() as u32 + 1) << 16 | opcode);
    module.extend(operands);
}

fn new_id(module: &mut [u32]) -> u32 {
    module[BOUND] += 1;
    module[BOUND] - 1
}

/// Every comparison gives the other answer for a NaN.
pub fn unordered(module: &[u32]) -> Vec<u32> {
    let mut rewritten = module[..HEADER].to_vec();
    for (opcode, operands) in instructions(module) {
        // They come in pairs, from OpFOrdEqual and OpFUnordEqual on.
        push(&mut rewritten, if (180..=191).contains(&opcode) { opcode ^ 1 } else { opcode }, operands);
    }
    rewritten
}

/// No arithmetic gives an infinity or a NaN: it gives a very large number instead.
pub fn finite(module: &[u32]) -> Vec<u32> {
    const IMPORT: u32 = 11;
    const EXTENDED: u32 = 12;
    const FLOAT: u32 = 22;
    const VECTOR: u32 = 23;
    const CONSTANT: u32 = 43;
    const COMPOSITE: u32 = 44;
    const CLAMP_NUMBER: u32 = 81;
    // Library functions, +, −, ×, /, %, a vector times a scalar, and the dot product.
    const ARITHMETIC: [u32; 8] = [EXTENDED, 129, 131, 133, 136, 140, 142, 148];

    let (mut rewritten, mut library) = (module[..HEADER].to_vec(), 0);
    // For each type of floats, the ids of its least and its greatest value.
    let mut limits = std::collections::BTreeMap::<u32, [u32; 2]>::new();
    for (opcode, operands) in instructions(module) {
        let mut operands = operands.to_vec();
        if let Some([least, most]) = ARITHMETIC.contains(&opcode).then(|| limits.get(&operands[0])).flatten() {
            let raw = new_id(&mut rewritten);
            let result = std::mem::replace(&mut operands[1], raw);
            push(&mut rewritten, opcode, &operands);
            push(&mut rewritten, EXTENDED, &[operands[0], result, library, CLAMP_NUMBER, raw, *least, *most]);
            continue;
        }
        push(&mut rewritten, opcode, &operands);
        let (kind, values) = match (opcode, &operands[..]) {
            (IMPORT, [id, ..]) => {
                library = *id;
                continue;
            }
            (FLOAT, [_, 32]) => (CONSTANT, [-3e38_f32, 3e38].map(|limit| vec![limit.to_bits()])),
            (VECTOR, [_, part, count]) if limits.contains_key(part) => {
                (COMPOSITE, limits[part].map(|limit| vec![limit; *count as usize]))
            }
            _ => continue,
        };
        let declare = |value: Vec<u32>| {
            let id = new_id(&mut rewritten);
            push(&mut rewritten, kind, &[vec![operands[0], id], value].concat());
            id
        };
        limits.insert(operands[0], values.map(declare));
    }
    rewritten
}

//! Deep zoom's atlas as a texture, one node a row, for `shaders/lib/atlas.wgsl`.
//!
//! A split is (−1, the two rows that follow) and its margin's terms. A patch is (derivative, iterations and a half if
//! it has ended, marks) and then one texel a term for each four of its parts. The estimate of one that has ended takes
//! the fourth part's place. Distances are in view distances.

use glam::DVec4;

use crate::formula::deep::{Deep, Form, MAX_PARTS, Node};

pub(super) const COLUMNS: usize = 1 + 10 * MAX_PARTS / 4;

fn row(node: &Node, deep: &Deep) -> [DVec4; COLUMNS] {
    let mut row = [DVec4::ZERO; COLUMNS];
    match node {
        Node::Plain => {}
        Node::Split(Form(terms), [below, above]) => {
            row[0] = DVec4::new(-1.0, *below as f64, *above as f64, 0.0);
            row[1] = DVec4::from_slice(&terms[..4]);
            row[2] = DVec4::new(terms[4], terms[5], terms[6], 0.0);
            row[3] = DVec4::new(terms[7], terms[8], terms[9], 0.0);
        }
        Node::Patch(patch) => {
            let per_view = (deep.site.view * deep.gain).recip();
            let done = f64::from(patch.done) + if patch.estimate.is_some() { 0.5 } else { 0.0 };
            row[0] = DVec4::new((patch.dr / per_view).max(1e-20), done, patch.marks[0], patch.marks[1]);
            let mut parts = [Form::default(); MAX_PARTS];
            let given = patch.parts.iter().copied().chain(patch.nearest.map(|nearest| nearest * per_view));
            parts.iter_mut().zip(given).for_each(|(part, given)| *part = given);
            parts[3] = patch.estimate.map_or(parts[3], |estimate| estimate * per_view);
            for (index, texel) in row[1..].iter_mut().enumerate() {
                *texel = DVec4::from([0, 1, 2, 3].map(|part| parts[index / 10 * 4 + part].0[index % 10]));
            }
        }
    }
    row
}

/// Four floats a texel, row after row.
pub(super) fn floats(deep: &Deep) -> Vec<f32> {
    let texels = deep.atlas().nodes.iter().flat_map(|node| row(node, deep));
    texels.flat_map(|texel| texel.to_array()).map(|x| x.clamp(-1e18, 1e18) as f32).collect()
}

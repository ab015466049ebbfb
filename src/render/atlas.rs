//! Deep zoom's atlas as a texture, one node a row, for `shaders/lib/atlas.wgsl`.
//!
//! A split is (−1, the two rows that follow) and its margin's terms. A patch is (derivative, iterations and a
//! half if it has ended, marks) and then one texel a term. Distances are in view distances.

use glam::DVec4;
use wgpu::util::DeviceExt;

use super::Gpu;
use crate::formula::deep::{Deep, Form, Node};

const COLUMNS: usize = 11;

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
            let done = f64::from(patch.done) + if patch.ended { 0.5 } else { 0.0 };
            row[0] = DVec4::new((patch.dr / per_view).max(1e-20), done, patch.marks[0], patch.marks[1]);
            let [x, y, z] = patch.z;
            let fourth = patch.fourth * if patch.is_quaternion { 1.0 } else { per_view };
            for (term, texel) in row[1..].iter_mut().enumerate() {
                *texel = DVec4::new(x.0[term], y.0[term], z.0[term], fourth.0[term]);
            }
        }
    }
    row
}

/// Without `deep`, it is one plain row.
pub(super) fn upload(gpu: &Gpu, deep: Option<&Deep>) -> wgpu::TextureView {
    let rows: Vec<_> = match deep {
        Some(deep) => deep.atlas().nodes.iter().map(|node| row(node, deep)).collect(),
        None => vec![[DVec4::ZERO; COLUMNS]],
    };
    let floats: Vec<f32> =
        rows.iter().flatten().flat_map(DVec4::to_array).map(|x| x.clamp(-1e18, 1e18) as f32).collect();
    let descriptor = wgpu::TextureDescriptor {
        label: Some("atlas"),
        size: wgpu::Extent3d { width: COLUMNS as u32, height: rows.len() as u32, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba32Float,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let order = wgpu::util::TextureDataOrder::LayerMajor;
    let texture = gpu.device.create_texture_with_data(&gpu.queue, &descriptor, order, bytemuck::cast_slice(&floats));
    texture.create_view(&wgpu::TextureViewDescriptor::default())
}

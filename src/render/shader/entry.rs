//! Generates the entry point that runs a pass's body in either stage.
//!
//! A body is `fn main(position: vec2f) -> Output`, and `position` is the centre of a texel. `Output` has a vector of four
//! for each target, and then the pixel's class if the draw sorts pixels. A lone vector needs no struct around it.

use wgpu::TextureFormat;

use crate::render::driver::{DriverQuirks, Stage};

/// The side of a kernel's workgroup. It is also that of a square of packed samples.
pub(in crate::render) const WORKGROUP: u32 = 8;
/// The most rectangles of one slice.
pub(in crate::render) const MAX_RECTS: usize = 24;

// The resources that a kernel has beside those of its body.
/// A uniform with a bit for each class to shade in its first vector, and then each rectangle's origin and size.
pub(in crate::render) const SLICE: &str = "kernel_slice";
pub(in crate::render) const CLASSES: &str = "kernel_classes";
/// The target's place among the draw's follows it.
pub(in crate::render) const TARGET: &str = "kernel_target_";

/// What a draw does with the pixels' classes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::render) enum Classes {
    Ignored,
    Written,
    Tested,
}

/// What a draw writes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::render) struct Outputs {
    pub formats: Vec<TextureFormat>,
    pub classes: Classes,
    /// It is so few texels that compiling matters more than running.
    pub is_tiny: bool,
}

/// The format that a stage keeps classes in. Fragments are sorted out by the depth test.
pub(in crate::render) fn class_format(stage: Stage) -> TextureFormat {
    match stage {
        Stage::Compute => TextureFormat::R32Uint,
        Stage::Fragment => TextureFormat::Depth32Float,
    }
}

fn vector(format: TextureFormat) -> &'static str {
    if format.sample_type(None, None) == Some(wgpu::TextureSampleType::Uint) { "vec4u" } else { "vec4f" }
}

impl Outputs {
    fn is_lone_vector(&self) -> bool {
        self.formats.len() == 1 && self.classes != Classes::Written
    }

    /// `line` for each target, given its place, its format and its value in `output`.
    fn for_targets(&self, line: impl Fn(usize, TextureFormat, &str) -> String) -> String {
        let value =
            |place: usize| if self.is_lone_vector() { "output".to_owned() } else { format!("output.target_{place}") };
        self.formats.iter().enumerate().map(|(place, format)| line(place, *format, &value(place))).collect()
    }

    fn if_classes(&self, are: Classes, text: &'static str) -> &'static str {
        if self.classes == are { text } else { "" }
    }

    /// The module `output`, which declares what the body returns.
    pub(super) fn declaration(&self) -> String {
        if self.is_lone_vector() {
            return format!("alias Output = {};", vector(self.formats[0]));
        }
        let members = self.for_targets(|place, format, _| format!("target_{place}: {}, ", vector(format)));
        format!("struct Output {{ {members}{} }}", self.if_classes(Classes::Written, "pixel_class: u32"))
    }

    /// The files that the entry point uses, and its text.
    pub(super) fn entry_point(&self, stage: Stage, quirks: DriverQuirks) -> (&'static [&'static str], String) {
        let hide_zero = if quirks.specialises { "opaque_zero = i32(min(position.x, 0.0));" } else { "" };
        match stage {
            Stage::Compute => (&["lib/common"], self.kernel(hide_zero)),
            Stage::Fragment => {
                // It never happens, but spares the copy that is compiled for draws which write every pixel.
                let may_discard =
                    if quirks.specialises && self.is_tiny { "if opaque_zero != 0 { discard; }" } else { "" };
                (&["lib/common", "lib/cover"], self.fragment(&[hide_zero, may_discard].concat()))
            }
        }
    }

    fn fragment(&self, preamble: &str) -> String {
        let members =
            self.for_targets(|place, format, _| format!("@location({place}) target_{place}: {}, ", vector(format)));
        let values = self.for_targets(|_, _, value| format!("{value}, "));
        let depth_member = self.if_classes(Classes::Written, "@builtin(frag_depth) depth: f32");
        let depth = self.if_classes(Classes::Written, "class_depth(output.pixel_class)");
        format!(
            "struct Attachments {{ {members}{depth_member} }}
            @fragment fn fragment_entry(@builtin(position) position: vec4f) -> Attachments {{
                {preamble}
                let output = main(position.xy);
                return Attachments({values}{depth});
            }}\n"
        )
    }

    fn kernel(&self, preamble: &str) -> String {
        let storage = |name: &str, format: TextureFormat| {
            format!("var {name}: texture_storage_2d<{}, write>;\n", format!("{format:?}").to_lowercase())
        };
        let targets = self.for_targets(|place, format, _| storage(&format!("{TARGET}{place}"), format));
        let stores = self.for_targets(|place, _, value| format!("textureStore({TARGET}{place}, texel, {value});\n"));
        let (classes, test, store_class) = match self.classes {
            Classes::Ignored => Default::default(),
            Classes::Written => (
                storage(CLASSES, class_format(Stage::Compute)),
                String::new(),
                format!("textureStore({CLASSES}, texel, vec4u(output.pixel_class));"),
            ),
            Classes::Tested => (
                format!("var {CLASSES}: texture_2d<u32>;"),
                format!("if (({SLICE}[0].x >> textureLoad({CLASSES}, texel, 0).x) & 1u) == 0u {{ return; }}"),
                String::new(),
            ),
        };
        format!(
            "var<uniform> {SLICE}: array<vec4u, 1 + {MAX_RECTS}>;
            {targets}{classes}
            @compute @workgroup_size({WORKGROUP}, {WORKGROUP})
            fn kernel_entry(@builtin(global_invocation_id) id: vec3u) {{
                let rect = {SLICE}[1u + id.z];
                if any(id.xy >= rect.zw) {{ return; }}
                let texel = rect.xy + id.xy;
                {test}
                let position = vec2f(texel) + 0.5;
                {preamble}
                let output = main(position);
                {stores}{store_class}
            }}\n"
        )
    }
}

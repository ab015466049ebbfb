//! Uniform blocks declared once, for both Rust and WGSL.

use glam::{DVec2, DVec3, DVec4};

/// A value with a place in a uniform block. Rust works in f64; the GPU gets f32.
pub(super) trait Member {
    /// In 32-bit words.
    const ALIGNMENT: usize;
    fn wgsl_type() -> String;
    fn push(&self, words: &mut Vec<u32>);
}

impl Member for f64 {
    const ALIGNMENT: usize = 1;

    fn wgsl_type() -> String {
        "f32".to_owned()
    }

    fn push(&self, words: &mut Vec<u32>) {
        words.push((self.clamp(-1e30, 1e30) as f32).to_bits());
    }
}

impl Member for u32 {
    const ALIGNMENT: usize = 1;

    /// Shaders count in signed integers.
    fn wgsl_type() -> String {
        "i32".to_owned()
    }

    fn push(&self, words: &mut Vec<u32>) {
        words.push(*self);
    }
}

macro_rules! vectors {
    ($($ty:ty: $wgsl:literal aligned to $alignment:literal),*) => {$(
        impl Member for $ty {
            const ALIGNMENT: usize = $alignment;

            fn wgsl_type() -> String {
                $wgsl.to_owned()
            }

            fn push(&self, words: &mut Vec<u32>) {
                self.to_array().iter().for_each(|part| part.push(words));
            }
        }
    )*};
}
vectors!(DVec2: "vec2f" aligned to 2, DVec3: "vec3f" aligned to 4, DVec4: "vec4f" aligned to 4);

/// A fixed run of vectors, padded with zeros.
#[derive(Clone, Default)]
pub(super) struct Vectors<const N: usize>(pub Vec<DVec4>);

impl<const N: usize> Member for Vectors<N> {
    const ALIGNMENT: usize = 4;

    fn wgsl_type() -> String {
        format!("array<vec4f, {N}>")
    }

    fn push(&self, words: &mut Vec<u32>) {
        (0..N).for_each(|index| self.0.get(index).unwrap_or(&DVec4::ZERO).push(words));
    }
}

pub(super) trait Block: Default {
    const NAME: &str;

    /// Each member's name and WGSL type.
    fn members() -> Vec<(&'static str, String)>;

    /// The WGSL struct.
    fn declaration() -> String {
        let members: Vec<String> = Self::members().iter().map(|(name, kind)| format!("{name}: {kind}")).collect();
        format!("struct {} {{ {} }}\n", Self::NAME, members.join(", "))
    }

    /// The block's contents, and the word at which each member starts.
    fn layout(&self) -> (Vec<u32>, Vec<usize>);

    fn words(&self) -> Vec<u32> {
        self.layout().0
    }
}

/// Appends a member where WGSL's layout rules put it, and says where that is.
pub(super) fn append<T: Member>(member: &T, words: &mut Vec<u32>) -> usize {
    let start = words.len().next_multiple_of(T::ALIGNMENT);
    words.resize(start, 0);
    member.push(words);
    start
}

macro_rules! block {
    ($(#[$attr:meta])* $vis:vis struct $name:ident { $( $(#[$doc:meta])* $field:ident: $ty:ty, )* }) => {
        $(#[$attr])*
        #[derive(Clone, Default)]
        $vis struct $name { $( $(#[$doc])* pub(in crate::render) $field: $ty, )* }

        impl $crate::render::uniform::Block for $name {
            const NAME: &str = stringify!($name);

            fn members() -> Vec<(&'static str, String)> {
                use $crate::render::uniform::Member;
                vec![$((stringify!($field), <$ty>::wgsl_type())),*]
            }

            fn layout(&self) -> (Vec<u32>, Vec<usize>) {
                let mut words = Vec::new();
                let starts = vec![$($crate::render::uniform::append(&self.$field, &mut words)),*];
                words.resize(words.len().next_multiple_of(4), 0);
                (words, starts)
            }
        }
    };
}
pub(super) use block;

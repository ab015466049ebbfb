//! Uniform blocks declared once, for both Rust and WGSL.

use glam::{DVec2, DVec3, DVec4};
use wgpu::naga::VectorSize;

/// The type of a block's member.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::render) enum Kind {
    Real,
    /// Shaders count in signed integers.
    Count,
    Vector(VectorSize),
    /// This many vectors of four.
    Vectors(usize),
    /// Another block. It has to hold a vector of three or four, which aligns it as WGSL wants.
    Block(&'static Layout),
}

impl Kind {
    /// Its size in 32-bit words.
    pub fn words(self) -> usize {
        match self {
            Self::Real | Self::Count => 1,
            Self::Vector(size) => size as usize,
            Self::Vectors(count) => 4 * count,
            Self::Block(layout) => layout.offsets().1,
        }
    }

    fn wgsl(self) -> String {
        match self {
            Self::Real => "f32".to_owned(),
            Self::Count => "i32".to_owned(),
            Self::Vector(size) => format!("vec{}f", size as u8),
            Self::Vectors(count) => format!("array<vec4f, {count}>"),
            Self::Block(layout) => layout.type_name.to_owned(),
        }
    }
}

/// A value with a place in a uniform block. Rust works in f64; the GPU gets f32.
pub(in crate::render) trait Member {
    const KIND: Kind;
    fn push(&self, words: &mut Vec<u32>);
}

impl Member for f64 {
    const KIND: Kind = Kind::Real;

    fn push(&self, words: &mut Vec<u32>) {
        words.push((self.clamp(-1e30, 1e30) as f32).to_bits());
    }
}

impl Member for u32 {
    const KIND: Kind = Kind::Count;

    fn push(&self, words: &mut Vec<u32>) {
        words.push(*self);
    }
}

macro_rules! vectors {
    ($($ty:ty: $size:ident),*) => {$(
        impl Member for $ty {
            const KIND: Kind = Kind::Vector(VectorSize::$size);

            fn push(&self, words: &mut Vec<u32>) {
                self.to_array().iter().for_each(|part| part.push(words));
            }
        }
    )*};
}
vectors!(DVec2: Bi, DVec3: Tri, DVec4: Quad);

/// A fixed run of vectors, padded with zeros.
#[derive(Clone, Default)]
pub(in crate::render) struct Vectors<const N: usize>(pub Vec<DVec4>);

impl<const N: usize> Member for Vectors<N> {
    const KIND: Kind = Kind::Vectors(N);

    fn push(&self, words: &mut Vec<u32>) {
        (0..N).for_each(|index| self.0.get(index).unwrap_or(&DVec4::ZERO).push(words));
    }
}

/// What a shader has to know of a block.
#[derive(PartialEq, Eq)]
pub(in crate::render) struct Layout {
    /// The name by which shaders read it.
    pub variable: &'static str,
    pub type_name: &'static str,
    pub members: &'static [(&'static str, Kind)],
}

/// Its name is enough, and shaders are looked up by it on every frame.
impl std::hash::Hash for Layout {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.variable.hash(state);
    }
}

impl Layout {
    pub(super) fn structure(&self) -> String {
        let members: String = self.members.iter().map(|(name, kind)| format!("{name}: {}, ", kind.wgsl())).collect();
        let inner =
            self.members.iter().filter_map(|(_, kind)| if let Kind::Block(inner) = kind { Some(inner) } else { None });
        format!(
            "{}struct {} {{ {members}}}\n",
            inner.map(|inner| inner.structure()).collect::<String>(),
            self.type_name
        )
    }

    pub(super) fn declaration(&self) -> String {
        format!("var<uniform> {}: {};\n", self.variable, self.type_name)
    }

    /// The word at which each member starts by WGSL's rules, and the size of the whole in words.
    pub fn offsets(&self) -> (Vec<usize>, usize) {
        let mut end = 0_usize;
        let place = |(_, kind): &(&str, Kind)| {
            let start = end.next_multiple_of(kind.words().next_power_of_two().min(4));
            end = start + kind.words();
            start
        };
        (self.members.iter().map(place).collect(), end.next_multiple_of(4))
    }
}

pub(in crate::render) trait Block {
    const LAYOUT: &Layout;

    fn words(&self) -> Vec<u32>;
}

impl<T: Block> Member for T {
    const KIND: Kind = Kind::Block(T::LAYOUT);

    fn push(&self, words: &mut Vec<u32>) {
        words.extend(self.words());
    }
}

/// Declares a struct, and the variable by which shaders read it.
macro_rules! block {
    (
        $(#[$attr:meta])* $vis:vis struct $name:ident as $variable:ident {
            $( $(#[$doc:meta])* $field:ident: $ty:ty, )*
        }
    ) => {
        $(#[$attr])*
        #[derive(Clone, Default)]
        $vis struct $name { $( $(#[$doc])* pub(in crate::render) $field: $ty, )* }

        const _: () = {
            use $crate::render::shader::uniform::{Block, Layout, Member};

            impl Block for $name {
                const LAYOUT: &Layout = &Layout {
                    variable: stringify!($variable),
                    type_name: stringify!($name),
                    members: &[$((stringify!($field), <$ty>::KIND)),*],
                };

                fn words(&self) -> Vec<u32> {
                    let (starts, size) = Self::LAYOUT.offsets();
                    let (mut starts, mut words) = (starts.into_iter(), Vec::with_capacity(size));
                    $(
                        words.resize(starts.next().unwrap_or_default(), 0);
                        self.$field.push(&mut words);
                    )*
                    words.resize(size, 0);
                    words
                }
            }
        };
    };
}
pub(in crate::render) use block;

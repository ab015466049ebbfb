//! GLSL's types, the conversions that it makes unasked, and their names in both languages.

use std::fmt;
use std::rc::Rc;

/// In the order in which one becomes another unasked. A double is worked out as a float, but picks its own overloads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Bool,
    Int,
    Uint,
    Float,
    Double,
}

/// A kind's scalar in GLSL, the prefix of its vectors, and its scalar in WGSL.
const NAMES: [(Kind, &str, &str, &str); 5] = [
    (Kind::Bool, "bool", "b", "bool"),
    (Kind::Int, "int", "i", "i32"),
    (Kind::Uint, "uint", "u", "u32"),
    (Kind::Float, "float", "", "f32"),
    (Kind::Double, "double", "d", "f32"),
];

impl Kind {
    pub fn is_whole(self) -> bool {
        matches!(self, Self::Int | Self::Uint)
    }

    pub fn becomes(self, other: Self) -> bool {
        self == other || (self != Self::Bool && self < other)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Struct {
    pub name: Rc<str>,
    pub wgsl: String,
    pub fields: Vec<(Rc<str>, Type)>,
    pub scalars: usize,
    pub depth: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Void,
    /// A scalar has length 1.
    Vector(Kind, usize),
    /// Columns, then rows.
    Matrix(usize, usize),
    Array(Rc<Type>, usize),
    Struct(Rc<Struct>),
}

pub(super) const BOOL: Type = Type::Vector(Kind::Bool, 1);
pub(super) const INT: Type = Type::Vector(Kind::Int, 1);
pub(super) const FLOAT: Type = Type::Vector(Kind::Float, 1);

impl Type {
    pub fn built_in(name: &str) -> Option<Self> {
        let size = |digit: &str| matches!(digit, "2" | "3" | "4").then(|| digit.parse().ok()).flatten();
        if let Some(sizes) = name.strip_prefix("mat").or(name.strip_prefix("dmat")) {
            let (columns, rows) = sizes.split_once('x').unwrap_or((sizes, sizes));
            return Some(Self::Matrix(size(columns)?, size(rows)?));
        }
        let found = NAMES.iter().find_map(|&(kind, scalar, prefix, _)| {
            let length = if name == scalar { 1 } else { size(name.strip_prefix(prefix)?.strip_prefix("vec")?)? };
            Some(Self::Vector(kind, length))
        });
        found.or((name == "void").then_some(Self::Void))
    }

    pub fn becomes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Vector(from, m), Self::Vector(to, n)) => m == n && from.becomes(*to),
            _ => self == other,
        }
    }

    pub fn scalars(&self) -> usize {
        match self {
            Self::Void => 0,
            Self::Vector(_, length) => *length,
            Self::Matrix(columns, rows) => columns * rows,
            Self::Array(of, count) => of.scalars().saturating_mul(*count),
            Self::Struct(of) => of.scalars,
        }
    }

    /// How deep its arrays and structs nest.
    pub fn depth(&self) -> usize {
        match self {
            Self::Array(of, _) => of.depth() + 1,
            Self::Struct(of) => of.depth,
            _ => 0,
        }
    }

    /// What an index picks, and from how many.
    pub fn element(&self) -> Option<(Self, usize)> {
        match self {
            Self::Vector(kind, length @ 2..) => Some((Self::Vector(*kind, 1), *length)),
            Self::Matrix(columns, rows) => Some((Self::Vector(Kind::Float, *rows), *columns)),
            Self::Array(of, count) => Some(((**of).clone(), *count)),
            _ => None,
        }
    }

    /// Each of its parts, with the WGSL that picks it.
    pub fn parts(&self) -> Vec<(String, Self)> {
        match (self, self.element()) {
            (Self::Struct(of), _) => {
                of.fields.iter().zip(0..).map(|((_, ty), n)| (format!(".m{n}"), ty.clone())).collect()
            }
            (_, Some((ty, count))) => (0..count).map(|n| (format!("[{n}]"), ty.clone())).collect(),
            _ => Vec::new(),
        }
    }

    pub fn wgsl(&self) -> String {
        match self {
            Self::Void => String::new(),
            Self::Vector(kind, 1) => NAMES[*kind as usize].3.to_owned(),
            Self::Vector(kind, length) => format!("vec{length}<{}>", NAMES[*kind as usize].3),
            Self::Matrix(columns, rows) => format!("mat{columns}x{rows}<f32>"),
            Self::Array(of, count) => format!("array<{}, {count}>", of.wgsl()),
            Self::Struct(of) => of.wgsl.clone(),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, to: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Void => write!(to, "void"),
            Self::Vector(kind, 1) => write!(to, "{}", NAMES[*kind as usize].1),
            Self::Vector(kind, length) => write!(to, "{}vec{length}", NAMES[*kind as usize].2),
            Self::Matrix(columns, rows) if columns == rows => write!(to, "mat{rows}"),
            Self::Matrix(columns, rows) => write!(to, "mat{columns}x{rows}"),
            Self::Array(of, count) => write!(to, "{of}[{count}]"),
            Self::Struct(of) => write!(to, "{}", of.name),
        }
    }
}

//! Hands uniforms to a fragment shader through the vertex shader, for a driver that gathers them.
//!
//! llvmpipe gathers every uniform word lane by lane, which takes some 17 instructions, but reads a flat
//! input with one. A GPU is the other way round, and gets its module as it was written.
//!
//! In naga's IR, `sea.waves[2]` is a chain of constant indices into a global. Each such chain is pointed at a
//! private variable instead, which the entry point fills from its inputs. Names play no part in this, so
//! nothing that a user wrote can be mistaken for a uniform.

use std::collections::{BTreeMap, HashMap};
use std::num::NonZeroU32;

use wgpu::naga::compact::{KeepUnused, compact};
use wgpu::naga::{
    AddressSpace, Arena, ArraySize, Binding, Block, Expression, Function, FunctionArgument, GlobalVariable, Handle,
    Interpolation, MemoryDecorations, Module, Scalar, ScalarKind, Span, Statement, Type, TypeInner, VectorSize,
};

use super::functions;
use super::uniform::{Kind, Layout};

/// A scalar or a vector of a block: the block's rank, and each index on the way to it.
type Place = (usize, Vec<u32>);

/// The expressions of one mention: the global, and then each index.
type Chain = Vec<Handle<Expression>>;

/// What lies at these indices of a block, as WGSL, and its kind, if that is a scalar or a vector.
fn leaf(layout: &'static Layout, indices: &[u32]) -> Option<(String, Kind)> {
    let step = |(path, kind): (String, Kind), index: &u32| match kind {
        Kind::Block(inner) => inner.members.get(*index as usize).map(|(name, kind)| (format!("{path}.{name}"), *kind)),
        Kind::Vectors(_) => Some((format!("{path}[{index}]"), Kind::Vector(VectorSize::Quad))),
        _ => None,
    };
    let found = indices.iter().try_fold((layout.variable.to_owned(), Kind::Block(layout)), step);
    found.filter(|(_, kind)| !matches!(kind, Kind::Block(_) | Kind::Vectors(_)))
}

/// The place that `last` points to, if it ends a chain of constant indices at a scalar or a vector of a block.
fn place_of(
    expressions: &Arena<Expression>,
    last: Handle<Expression>,
    blocks: &HashMap<Handle<GlobalVariable>, (usize, &'static Layout)>,
) -> Option<(Place, Chain)> {
    let (mut chain, mut indices) = (vec![last], Vec::new());
    while let Expression::AccessIndex { base, index } = expressions[chain[0]] {
        chain.insert(0, base);
        indices.insert(0, index);
    }
    let Expression::GlobalVariable(global) = expressions[chain[0]] else { return None };
    let (rank, layout) = blocks.get(&global)?;
    leaf(layout, &indices).map(|_| ((*rank, indices), chain))
}

/// Rewrites `module` to take the uniforms that it reads from at most `slots` flat inputs, as far as they fit, taking
/// the blocks in turn. It gives each word that the vertex shader has to send, as WGSL.
pub(super) fn receive(module: &mut Module, ranked: &[&'static Layout], slots: usize) -> Vec<String> {
    let uniforms = module.global_variables.iter().filter(|(_, global)| global.space == AddressSpace::Uniform);
    let globals: HashMap<_, _> = uniforms
        .filter_map(|(handle, global)| {
            let rank = ranked.iter().position(|block| Some(block.variable) == global.name.as_deref())?;
            Some((handle, (rank, ranked[rank])))
        })
        .collect();
    let mut mentions: BTreeMap<Place, Vec<(usize, Chain)>> = BTreeMap::new();
    for (number, Function { expressions, .. }) in functions(module).enumerate() {
        for (place, chain) in expressions.iter().filter_map(|(last, _)| place_of(expressions, last, &globals)) {
            mentions.entry(place).or_default().push((number, chain));
        }
    }

    // A block that is read in only a few places goes first, since relaying all of it saves the shader a binding.
    let places_in = |rank: usize| mentions.keys().filter(|(of, ..)| *of == rank).count();
    let is_large: Vec<bool> = (0..ranked.len()).map(|rank| places_in(rank) > 3).collect();
    let mut mentions = Vec::from_iter(mentions);
    mentions.sort_by_key(|((rank, ..), _)| is_large[*rank]);

    let (mut sent, mut inputs) = (Vec::new(), Inputs::default());
    for ((rank, indices), chains) in mentions {
        let Some((path, kind)) = leaf(ranked[rank], &indices) else { continue };
        if sent.len() + kind.words() > 4 * slots {
            continue;
        }
        let private = inputs.fill(module, kind, indices.len(), sent.len());
        let mut functions: Vec<&mut Function> = functions(module).collect();
        for (function, chain) in chains {
            for link in chain {
                match functions[function].expressions.get_mut(link) {
                    Expression::AccessIndex { index, .. } => *index = 0,
                    root => *root = Expression::GlobalVariable(private),
                }
            }
        }
        let word = |word: usize| if kind.words() == 1 { format!("f32({path})") } else { format!("{path}[{word}]") };
        sent.extend((0..kind.words()).map(word));
    }
    module.entry_points[0].function.body.splice(..0, inputs.stores);
    compact(module, KeepUnused::No);
    sent
}

/// The flat inputs of the entry point, and the statements that unpack them.
#[derive(Default)]
struct Inputs {
    slots: Vec<Handle<Expression>>,
    stores: Block,
}

impl Inputs {
    /// A private variable that is filled from the words from `first` on. It holds a `kind` within `depth` arrays
    /// of one element each, so that a chain of indices keeps its length.
    fn fill(&mut self, module: &mut Module, kind: Kind, depth: usize, first: usize) -> Handle<GlobalVariable> {
        let Module { types, global_variables, entry_points, .. } = module;
        let main = &mut entry_points[0].function;
        let mut declare = |inner: TypeInner| types.insert(Type { name: None, inner }, Span::UNDEFINED);
        while 4 * self.slots.len() < first + kind.words() {
            let binding = Binding::Location {
                location: self.slots.len() as u32,
                interpolation: Some(Interpolation::Flat),
                sampling: None,
                blend_src: None,
                per_primitive: false,
            };
            let argument = Expression::FunctionArgument(main.arguments.len() as u32);
            let ty = declare(TypeInner::Vector { size: VectorSize::Quad, scalar: Scalar::F32 });
            main.arguments.push(FunctionArgument { name: None, ty, binding: Some(binding) });
            self.slots.push(main.expressions.append(argument, Span::UNDEFINED));
        }

        let start = main.expressions.len();
        let mut add = |expression: Expression| main.expressions.append(expression, Span::UNDEFINED);
        let word = |word: usize| add(Expression::AccessIndex { base: self.slots[word / 4], index: word as u32 % 4 });
        let components: Vec<_> = (first..first + kind.words()).map(word).collect();
        let (mut ty, mut value) = match kind {
            Kind::Vector(size) => {
                let ty = declare(TypeInner::Vector { size, scalar: Scalar::F32 });
                (ty, add(Expression::Compose { ty, components }))
            }
            Kind::Count => {
                let converted = Expression::As { expr: components[0], kind: ScalarKind::Sint, convert: Some(4) };
                (declare(TypeInner::Scalar(Scalar::I32)), add(converted))
            }
            _ => (declare(TypeInner::Scalar(Scalar::F32)), components[0]),
        };
        for _ in 0..depth {
            let stride = 4 * kind.words().next_power_of_two() as u32;
            ty = declare(TypeInner::Array { base: ty, size: ArraySize::Constant(NonZeroU32::MIN), stride });
            value = add(Expression::Compose { ty, components: vec![value] });
        }
        self.stores.push(Statement::Emit(main.expressions.range_from(start)), Span::UNDEFINED);

        let (space, memory_decorations) = (AddressSpace::Private, MemoryDecorations::empty());
        let private = GlobalVariable { name: None, space, binding: None, ty, init: None, memory_decorations };
        let private = global_variables.append(private, Span::UNDEFINED);
        let pointer = main.expressions.append(Expression::GlobalVariable(private), Span::UNDEFINED);
        self.stores.push(Statement::Store { pointer, value }, Span::UNDEFINED);
        private
    }
}

/// The entry point of a vertex shader that covers the target and sends `words`.
pub(super) fn vertex_entry(words: &[String]) -> String {
    let slots = 0..words.len().div_ceil(4);
    let word = |index: usize| words.get(index).map_or("0.0", String::as_str);
    let member = |slot: usize| format!("@location({slot}) @interpolate(flat) slot{slot}: vec4f, ");
    let value = |slot: usize| format!("vec4f({}), ", [0, 1, 2, 3].map(|part| word(4 * slot + part)).join(", "));
    let (members, values): (String, String) = slots.map(|slot| (member(slot), value(slot))).unzip();
    format!(
        "struct Corner {{ @builtin(position) @invariant position: vec4f, {members}}}
        @vertex fn cover(@builtin(vertex_index) corner: u32, @builtin(instance_index) pixel_class: u32) -> Corner {{
            return Corner(cover_corner(corner, pixel_class), {values});
        }}\n"
    )
}

//! Puts the terms of a graph in order, each inside the innermost side of an `if` that needs it.

use std::collections::HashMap;

use super::{Class, Graph, Id, Op, Term};

/// Shader compilers limit how deep blocks nest.
const DEEPEST: usize = 12;

pub(super) enum Item {
    Term(Id),
    /// The work for when `truth` holds and for when it does not, and the `Select` terms that take the results.
    Fork {
        truth: Id,
        sides: [Vec<Item>; 2],
        results: Vec<Id>,
    },
}

impl Item {
    /// How many operations it holds.
    pub fn size(&self) -> usize {
        match self {
            Self::Term(_) => 1,
            Self::Fork { sides, results, .. } => results.len() + sides.iter().flatten().map(Self::size).sum::<usize>(),
        }
    }
}

#[derive(Default)]
struct Scope {
    parent: usize,
    depth: usize,
    /// Last first.
    items: Vec<Item>,
}

fn shared(scopes: &[Scope], mut a: usize, mut b: usize) -> usize {
    while a != b {
        if scopes[a].depth > scopes[b].depth { a = scopes[a].parent } else { b = scopes[b].parent }
    }
    a
}

/// The operations of this class that `roots` need.
pub(super) fn schedule(graph: &Graph, roots: &[Id], class: Class) -> Vec<Item> {
    let is_wanted = |id: Id| (graph.class(id) == Class::Varying) == (class == Class::Varying);
    let reached = graph.reached(roots.iter().copied(), |id| !is_wanted(id));
    let branch_of = |id: Id| match graph.term(id) {
        Term::Apply(Op::Select, [truth, ..]) if matches!(graph.term(truth), Term::Apply(Op::Branch, _)) => Some(truth),
        _ => None,
    };
    let operations: Vec<Id> =
        (0..graph.len()).filter(|id| reached[*id] && is_wanted(*id) && !graph.operands(*id).is_empty()).collect();
    let mut results: HashMap<Id, Vec<Id>> = HashMap::new();
    for id in &operations {
        branch_of(*id).into_iter().for_each(|truth| results.entry(truth).or_default().push(*id));
    }

    // Every use of a term comes after it, so going backward finds them all before the term is placed.
    let (mut scopes, mut needed_in) = (vec![Scope::default()], vec![None; graph.len()]);
    roots.iter().for_each(|root| needed_in[*root] = Some(0));
    let mut forks = Vec::new();
    for id in operations.into_iter().rev() {
        let Some(group) = branch_of(id).map_or(Some(vec![id]), |truth| results.remove(&truth)) else { continue };
        let uses = group.iter().filter_map(|id| needed_in[*id]);
        let scope = uses.reduce(|a, b| shared(&scopes, a, b)).unwrap_or_default();
        let (depth, mut of_operands) = (scopes[scope].depth + 1, [scope; 3]);
        let truth = branch_of(id).filter(|_| depth <= DEEPEST);
        if truth.is_some() {
            of_operands = [scope, scopes.len(), scopes.len() + 1];
            forks.push((scope, scopes[scope].items.len(), scopes.len()));
            scopes.extend([(); 2].map(|()| Scope { parent: scope, depth, items: Vec::new() }));
        }
        for (operand, scope) in group.iter().flat_map(|id| graph.operands(*id).iter().zip(of_operands)) {
            needed_in[*operand] = Some(needed_in[*operand].map_or(scope, |other| shared(&scopes, scope, other)));
        }
        match truth {
            Some(truth) => scopes[scope].items.push(Item::Fork { truth, sides: Default::default(), results: group }),
            None => scopes[scope].items.extend(group.into_iter().map(Item::Term)),
        }
    }

    let take = |scope: &mut Scope| std::mem::take(&mut scope.items).into_iter().rev().collect::<Vec<_>>();
    for (scope, place, first) in forks.into_iter().rev() {
        let filled = [first, first + 1].map(|side| take(&mut scopes[side]));
        if let Item::Fork { sides, .. } = &mut scopes[scope].items[place] {
            *sides = filled;
        }
    }
    take(&mut scopes[0])
}

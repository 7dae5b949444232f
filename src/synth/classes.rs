//! Checks the declared classes, and sorts the other chains by the vertex that they lead to.

use rustc_hash::FxHashMap;

use super::codes;
use super::owners::Owners;
use super::partition::{ChainId, Class, ClassId, DefaultNames, Partition};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Span};
use crate::graph::{Graph, Target, VertexId};
use crate::lower::{ChainMention, ClassDeclaration, Declarations, Namespace, Tainted, Undefined};
use crate::text::NameRange;

pub fn form(
    partition: &mut Partition,
    graph: &Graph,
    declarations: &Declarations,
    tainted: &Tainted,
    undefined: &mut Undefined,
    diagnostics: &mut Diagnostics,
) {
    let declared = &declarations.classes;
    let help = "a chain has one class: list it once";
    let mut owners = Owners::new(partition.chains.len(), "class", help);
    // Undeclared chains join the first declared class that leads where they do.
    let mut declared_for = FxHashMap::<Target, usize>::default();
    let valid = partition.chains.iter().filter(|chain| chain.declaration.is_some()).count();
    let chains_are_valid = !tainted.any() && valid == declarations.chains.len();
    let mut all_valid = chains_are_valid;
    let members = members(partition, declarations, chains_are_valid, undefined);
    for (index, members) in members.into_iter().enumerate() {
        let listed = members.iter().map(|&(id, span)| (id.index(), &*partition[id].name, span));
        let fault = (owners.claim(declared, index, listed))
            .or_else(|| mismatch(partition, graph, tainted, &declared[index], &members));
        match members.first() {
            Some(&(chain, _)) if fault.is_none() => {
                declared_for.entry(partition[chain].successor(graph)).or_insert(index);
            }
            _ => {
                all_valid = false;
                diagnostics.extend(fault);
                for (chain, _) in members {
                    owners.release(chain.index(), index);
                }
            }
        }
    }

    let mut by_key = FxHashMap::default();
    for id in partition.chain_ids() {
        let successor = partition[id].successor(graph);
        if successor == Target::End {
            continue;
        }
        let declaration = owners.of(id.index()).or_else(|| declared_for.get(&successor).copied());
        let classes = &mut partition.classes;
        let class = *by_key.entry((successor, declaration)).or_insert_with(|| {
            let (name, chains) = Default::default();
            classes.push(Class { name, chains, successor, code: 0, declaration });
            ClassId::new(classes.len() - 1)
        });
        classes[class.index()].chains.push(id);
        partition.chains[id.index()].class = Some(class);
    }

    let classes = &mut partition.classes;
    let owners: Vec<_> = classes.iter().map(|class| Some(&declared[class.declaration?])).collect();
    let fixed = codes::check(codes::CodesOf::Classes, &owners, all_valid, diagnostics);
    let mut names = DefaultNames::new('B', classes.len(), declared.iter().map(|class| &class.name));
    for (position, (class, code)) in
        classes.iter_mut().zip(codes::complete(&fixed.codes)).enumerate()
    {
        class.name =
            owners[position].map_or_else(|| names.at(position), |owner| owner.name.clone());
        class.code = code;
    }
    partition.class_width = fixed.width;
}

/// Each declared class's chains; none if one of them is faulty or unknown.
fn members(
    partition: &Partition,
    declarations: &Declarations,
    chains_are_valid: bool,
    undefined: &mut Undefined,
) -> Vec<Vec<(ChainId, Span)>> {
    if declarations.classes.is_empty() {
        return Vec::new();
    }
    let by_name: FxHashMap<&str, ChainId> =
        partition.chain_ids().map(|id| (partition[id].name.as_str(), id)).collect();
    let mut find = |mention: &ChainMention, span| match mention {
        ChainMention::Declared(index) => {
            by_name.get(declarations.chains[*index as usize].name.as_str())
        }
        // A default name follows from the chains before it.
        ChainMention::Computed(name) if !chains_are_valid && NameRange::stem(name) == "α" => None,
        ChainMention::Computed(name) => by_name.get(name.as_str()).or_else(|| {
            undefined.add(Namespace::Chain, name, span);
            None
        }),
    };
    let resolve = |class: &ClassDeclaration| {
        let found =
            class.members.iter().map(|(mention, span)| Some((*find(mention, *span)?, *span)));
        found.collect::<Option<Vec<_>>>().unwrap_or_default()
    };
    declarations.classes.iter().map(resolve).collect()
}

/// The error for the first member that does not lead where the others do.
fn mismatch(
    partition: &Partition,
    graph: &Graph,
    tainted: &Tainted,
    class: &ClassDeclaration,
    members: &[(ChainId, Span)],
) -> Option<Diagnostic> {
    let mut first = None;
    members.iter().find_map(|&(id, span)| {
        let chain = &partition[id];
        let output = &graph[chain.output()];
        let error = |message: String| {
            Diagnostic::new(Code::NotPseudoequivalent, span, message).label("does not belong here")
        };
        let successor = match chain.successor(graph) {
            _ if tainted.contains(chain.output()) => return None,
            Target::Vertex(successor) => successor,
            Target::End => {
                let error =
                    error(format!("chain `{}` leads to `end`, so it has no class", chain.name));
                let error = error.related(output.span, format!("`{}` leads to `end`", output.name));
                return Some(error.help(format!("take it out of class `{}`", class.name)));
            }
            Target::Never | Target::Unknown => return None,
        };
        let (first_chain, expected) = *first.get_or_insert((chain, successor));
        if successor == expected {
            return None;
        }
        let (one, other, class) = (&first_chain.name, &chain.name, &class.name);
        let ends = |chain, next: VertexId| {
            format!("`{chain}` ends here and leads to `{}`", graph[next].name)
        };
        let message =
            format!("chains `{one}` and `{other}` of class `{class}` lead to different vertices");
        let error = error(message).related(graph[first_chain.output()].span, ends(one, expected));
        let error = error.related(output.span, ends(other, successor));
        Some(error.help(format!("give `{other}` a class of its own")))
    })
}

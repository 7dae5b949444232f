//! The search space of `gsac optimize`: which links and codes the source's `chain` and `class`
//! lines leave free, and how a choice of links becomes a partition.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, Target, VertexId};
use crate::logic::bits_for;
use crate::lower::Declarations;
use crate::synth::chains::head_order;
use crate::synth::partition::DefaultNames;
use crate::synth::{Chain, Class, ClassId, Partition, codes, linked_from};

/// By vertex: the one before it in its chain.
pub type Links = Vec<Option<VertexId>>;

pub struct SearchSpace<'a> {
    pub graph: &'a Graph,
    declarations: &'a Declarations,
    /// By vertex: whether a declaration fixes the chain that it is in.
    bound: Vec<bool>,
    /// The arcs that may or may not join two vertices in a chain.
    pub arcs: Vec<(VertexId, VertexId)>,
    /// The widths that declared codes have fixed.
    chain_width: Option<u32>,
    class_width: Option<u32>,
}

impl<'a> SearchSpace<'a> {
    pub fn new(graph: &'a Graph, declarations: &'a Declarations, partition: &Partition) -> Self {
        // A class may list a computed chain by its default name, which must keep its meaning.
        let named: FxHashSet<&str> = declarations.computed_chain_names().collect();
        let mut bound = vec![false; graph.vertices.len()];
        for chain in &partition.chains {
            let is_bound = chain.declaration.is_some() || named.contains(chain.name.as_str());
            chain.vertices.iter().for_each(|vertex| bound[vertex.index()] = is_bound);
        }
        let arcs = (graph.operators())
            .filter_map(|(from, operator)| Some((from, operator.next.vertex()?)))
            .filter(|&(from, to)| from != to && Some(to) != graph.start)
            .filter(|&(from, to)| !bound[from.index()] && !bound[to.index()])
            .filter(|&(_, to)| !graph[to].is_conditional())
            .collect();
        let chain_codes = declarations.chains.iter().filter_map(|chain| chain.code);
        let class_codes = declarations.classes.iter().filter_map(|class| class.code);
        let chain_width = chain_codes.map(|code| code.width).next();
        let class_width = class_codes.map(|code| code.width).next();
        Self { graph, declarations, bound, arcs, chain_width, class_width }
    }

    pub fn may_recode_chain(&self, chain: &Chain) -> bool {
        Some(chain.head()) != self.graph.start
            && chain.declaration.is_none_or(|index| self.declarations.chains[index].code.is_none())
    }

    pub fn may_recode_class(&self, class: &Class) -> bool {
        class.declaration.is_none_or(|index| self.declarations.classes[index].code.is_none())
    }

    pub fn links(&self, partition: &Partition) -> Links {
        let mut links = vec![None; self.graph.vertices.len()];
        for pair in partition.chains.iter().flat_map(|chain| chain.vertices.windows(2)) {
            links[pair[1].index()] = Some(pair[0]);
        }
        links
    }

    /// The partition that `links` describe, in which chains with the same head and classes with the
    /// same successor keep their codes. `None` if the links form a ring or the codes do not fit.
    pub fn relinked(&self, old: &Partition, links: &Links) -> Option<Partition> {
        let operators = self.graph.operators().map(|(id, _)| id);
        let mut heads: Vec<VertexId> = operators.filter(|id| links[id.index()].is_none()).collect();
        heads.sort_by_key(|&head| head_order(self.graph, head));
        let chain_width = fitting(self.chain_width, heads.len())?;

        let mut chains = Vec::new();
        for vertices in linked_from(heads, links) {
            let as_head = old.place(vertices[0]).filter(|place| place.component == 0);
            let before = as_head.map(|place| &old[place.chain]);
            chains.push(Chain {
                name: before.map(|chain| chain.name.clone()).unwrap_or_default(),
                vertices,
                declared_code: before
                    .and_then(|chain| chain.declared_code)
                    .filter(|code| code >> chain_width == 0),
                declaration: before.and_then(|chain| chain.declaration),
                class: None,
            });
        }
        let mut new = Partition::without_classes(self.graph, chains, chain_width);
        if new.operator_count() != old.operator_count() {
            return None;
        }
        self.form_classes(old, &mut new)?;
        Some(new)
    }

    fn form_classes(&self, old: &Partition, new: &mut Partition) -> Option<()> {
        // An undeclared chain joins the first declared class that leads where it does.
        let mut default_class = FxHashMap::<Target, &Class>::default();
        for class in &old.classes {
            let first = default_class.entry(class.successor).or_insert(class);
            if class.declaration < first.declaration {
                *first = class;
            }
        }
        let mut by_key = FxHashMap::default();
        let mut old_codes = Vec::new();
        for id in new.chain_ids() {
            let (head, successor) = (new[id].head(), new[id].successor(self.graph));
            if successor == Target::End {
                continue;
            }
            let own = old.place(head).and_then(|place| old[place.chain].class);
            let before = match own.filter(|_| self.bound[head.index()]) {
                Some(class) => Some(&old[class]),
                None => default_class.get(&successor).copied(),
            };
            let declaration = before.and_then(|class| class.declaration);
            let class = *by_key.entry((successor, declaration)).or_insert_with(|| {
                let name = before.map(|class| class.name.clone()).unwrap_or_default();
                let chains = Vec::new();
                new.classes.push(Class { name, chains, successor, code: 0, declaration });
                old_codes.push(before.map(|class| class.code));
                ClassId::new(new.classes.len() - 1)
            });
            new.classes[class.index()].chains.push(id);
            new.chains[id.index()].class = Some(class);
        }
        new.class_width = fitting(self.class_width, new.classes.len())?;
        for code in &mut old_codes {
            *code = code.filter(|code| code >> new.class_width == 0);
        }
        for (class, code) in new.classes.iter_mut().zip(codes::complete(&old_codes)) {
            class.code = code;
        }
        Some(())
    }

    /// Gives the default names to the chains and classes that the source does not name.
    pub fn name(&self, partition: &mut Partition, chain_stem: char) {
        let is_named = |chain: &Chain| self.bound[chain.head().index()];
        let named = partition.chains.iter().filter(|chain| is_named(chain));
        let taken: Vec<_> = named.map(|chain| chain.name.clone()).collect();
        let mut names = DefaultNames::new(chain_stem, partition.chains.len(), taken.iter());
        for (position, chain) in partition.chains.iter_mut().enumerate() {
            if !is_named(chain) {
                chain.name = names.at(position);
            }
        }
        let taken = self.declarations.classes.iter().map(|class| &class.name);
        let mut names = DefaultNames::new('B', partition.classes.len(), taken);
        for (position, class) in partition.classes.iter_mut().enumerate() {
            if class.declaration.is_none() {
                class.name = names.at(position);
            }
        }
    }
}

/// The width of `count` codes: the fixed one if they fit in it, or else the least.
fn fitting(fixed: Option<u32>, count: usize) -> Option<u32> {
    Some(fixed.unwrap_or(bits_for(count))).filter(|&width| width >= bits_for(count))
}

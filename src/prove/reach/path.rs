//! Paths through a counter machine, with repeated transitions and loops stored once with a count.

use std::rc::Rc;

use super::guarded_update::CounterEffect;

/// One transition with a label of type `C`, or one pass of a loop.
pub struct PathItem<C> {
    pub(super) change: CounterEffect,
    pub cycles: u64,
    pub(super) cost: u64,
    /// How deep loops are nested in it.
    pub(super) depth: u32,
    pub kind: PathItemKind<C>,
}

pub enum PathItemKind<C> {
    Cycle(C),
    Loop(Path<C>),
}

/// Each item comes with the number of times that it is taken in a row.
pub type Path<C> = Vec<(Rc<PathItem<C>>, u64)>;

pub(super) fn length<C>(path: &Path<C>) -> u64 {
    path.iter().fold(0, |sum, (item, times)| sum.saturating_add(item.cycles.saturating_mul(*times)))
}

pub(super) fn cost<C>(path: &Path<C>) -> u64 {
    path.iter().fold(0, |sum, (item, times)| sum.saturating_add(item.cost.saturating_mul(*times)))
}

/// The first `cycles` cycles of a path. The last of them is unrolled from any loop.
pub(super) fn prefix<C>(path: &Path<C>, mut cycles: u64) -> Path<C> {
    let mut kept = Path::new();
    for (item, times) in path {
        let whole = (*times).min((cycles - 1) / item.cycles);
        if whole > 0 {
            kept.push((item.clone(), whole));
        }
        cycles -= whole * item.cycles;
        if whole < *times {
            match &item.kind {
                PathItemKind::Cycle(_) => kept.push((item.clone(), 1)),
                PathItemKind::Loop(body) => kept.extend(prefix(body, cycles)),
            }
            break;
        }
    }
    kept
}

/// Reverses a path that was traced from its end, and folds what repeats.
pub(super) fn reversed<C>(backwards: &Path<C>) -> Path<C> {
    let mut joined = Path::new();
    for (item, times) in backwards.iter().rev() {
        match joined.last_mut() {
            Some((last, before)) if Rc::ptr_eq(last, item) => *before += times,
            _ => joined.push((item.clone(), *times)),
        }
    }
    let mut path = Path::new();
    for (item, mut times) in joined {
        // A loop is discovered by taking it, so its first passes come before it, unrolled.
        while let PathItemKind::Loop(body) = &item.kind
            && let Some(start) = path.len().checked_sub(body.len())
            && path[start..].iter().zip(body).all(|(a, b)| Rc::ptr_eq(&a.0, &b.0) && a.1 == b.1)
        {
            path.truncate(start);
            times += 1;
        }
        path.push((item, times));
    }
    path
}

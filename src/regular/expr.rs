//! Regular expressions whose leaves remember where they were written.

use super::Letter;
use crate::diagnostic::Span;

#[derive(Clone, Debug)]
pub(crate) enum Expr<L> {
    Leaf(L, Span),
    /// With no parts, the empty string.
    Sequence(Vec<Self>),
    /// With no parts, no string at all.
    Choice(Vec<Self>),
    Optional(Box<Self>),
    Star(Box<Self>),
    Plus(Box<Self>),
}

impl<L: Letter> Expr<L> {
    pub fn empty() -> Self {
        Self::Sequence(Vec::new())
    }

    pub fn nothing() -> Self {
        Self::Choice(Vec::new())
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Sequence(parts) if parts.is_empty())
    }

    pub fn is_nothing(&self) -> bool {
        matches!(self, Self::Choice(parts) if parts.is_empty())
    }

    pub fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                part if part.is_nothing() => return part,
                Self::Sequence(inner) if flat.is_empty() => flat = inner,
                Self::Sequence(inner) => flat.extend(inner),
                part => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::Sequence(flat) }
    }

    pub fn choice(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::Choice(inner) if flat.is_empty() => flat = inner,
                Self::Choice(inner) => flat.extend(inner),
                part => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::Choice(flat) }
    }

    pub fn optional(self) -> Self {
        match self {
            _ if self.is_empty() || self.is_nothing() => Self::empty(),
            Self::Optional(_) | Self::Star(_) => self,
            Self::Plus(inner) => Self::Star(inner),
            _ => Self::Optional(Box::new(self)),
        }
    }

    pub fn star(self) -> Self {
        self.plus().optional()
    }

    pub fn plus(self) -> Self {
        match self {
            _ if self.is_empty() || self.is_nothing() => self,
            Self::Plus(_) | Self::Star(_) => self,
            Self::Optional(inner) => Self::Star(inner),
            _ => Self::Plus(Box::new(self)),
        }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Leaf(..) => &[],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Optional(inner) | Self::Star(inner) | Self::Plus(inner) => std::slice::from_ref(inner),
        }
    }

    /// The parts of a sequence; any other expression is a sequence of one.
    pub fn factors(&self) -> &[Self] {
        if let Self::Sequence(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    /// The parts of a choice; any other expression is a choice of one.
    pub fn branches(&self) -> &[Self] {
        if let Self::Choice(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    /// The leaves, left to right.
    pub fn leaves(&self) -> impl Iterator<Item = (L, Span)> + '_ {
        // Most expressions are plain sequences, which then need no memory.
        let (mut parts, mut outer) = (self.factors().iter(), Vec::new());
        std::iter::from_fn(move || {
            loop {
                match parts.next() {
                    Some(Self::Leaf(letter, span)) => return Some((*letter, *span)),
                    Some(inner) => outer.push(std::mem::replace(&mut parts, inner.parts().iter())),
                    None => parts = outer.pop()?,
                }
            }
        })
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Self::size).sum::<usize>()
    }

    pub fn depth(&self) -> usize {
        1 + self.parts().iter().map(Self::depth).max().unwrap_or(0)
    }

    /// Replaces every leaf by an expression.
    pub fn substitute<M: Letter>(&self, leaf: &mut impl FnMut(L, Span) -> Expr<M>) -> Expr<M> {
        match self {
            Self::Leaf(letter, span) => leaf(*letter, *span),
            Self::Sequence(parts) => Expr::sequence(parts.iter().map(|part| part.substitute(leaf))),
            Self::Choice(parts) => Expr::choice(parts.iter().map(|part| part.substitute(leaf))),
            Self::Optional(inner) => inner.substitute(leaf).optional(),
            Self::Star(inner) => inner.substitute(leaf).star(),
            Self::Plus(inner) => inner.substitute(leaf).plus(),
        }
    }

    /// Whether the expression matches some string of `usable` letters.
    pub fn matches_within(&self, usable: &impl Fn(L) -> bool) -> bool {
        match self {
            Self::Leaf(letter, _) => usable(*letter),
            Self::Sequence(parts) => parts.iter().all(|part| part.matches_within(usable)),
            Self::Choice(parts) => parts.iter().any(|part| part.matches_within(usable)),
            Self::Optional(_) | Self::Star(_) => true,
            Self::Plus(inner) => inner.matches_within(usable),
        }
    }

    /// Collects the letters that can come first, looking past those that are `nullable`.
    pub fn leading(&self, nullable: &impl Fn(L) -> bool, found: &mut Vec<L>) {
        if let Self::Leaf(letter, _) = self {
            found.push(*letter);
        }
        for part in self.parts() {
            part.leading(nullable, found);
            if matches!(self, Self::Sequence(_)) && !part.matches_within(nullable) {
                break;
            }
        }
    }

    /// Whether two expressions are written alike, wherever they were written.
    pub fn same_as(&self, other: &Self) -> bool {
        if let (Self::Leaf(mine, _), Self::Leaf(theirs, _)) = (self, other) {
            return mine == theirs;
        }
        std::mem::discriminant(self) == std::mem::discriminant(other)
            && self.parts().len() == other.parts().len()
            && self.parts().iter().zip(other.parts()).all(|(mine, theirs)| mine.same_as(theirs))
    }
}

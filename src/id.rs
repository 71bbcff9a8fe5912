//! Dense 32-bit ids that index vectors. The limits keep every count far below `u32::MAX`.

/// An insertion-ordered set with a fast, reproducible hash.
pub(crate) type OrderedSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
/// An insertion-ordered map with a fast, reproducible hash.
pub(crate) type OrderedMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;

/// Declares an id type that indexes a `Vec` or a slice.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        #[allow(dead_code, reason = "not every id needs every helper")]
        impl $name {
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).expect("the limits keep ids within 32 bits"))
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }

            /// The ids of a vector of `len` elements.
            pub fn all(len: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
                (0..Self::new(len).0).map(Self)
            }
        }

        $crate::id::id!(@index $name, Vec<T>);
        $crate::id::id!(@index $name, [T]);
    };
    (@index $name:ident, $container:ty) => {
        impl<T> std::ops::Index<$name> for $container {
            type Output = T;
            #[inline]
            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> std::ops::IndexMut<$name> for $container {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
}
pub(crate) use id;

/// A run of elements in a flat vector.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Run {
    pub start: u32,
    pub end: u32,
}

impl Run {
    /// Appends `items` to `pool` and returns where they lie.
    pub fn push<T>(pool: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Self {
        let start = pool.len() as u32;
        pool.extend(items);
        Self { start, end: pool.len() as u32 }
    }

    #[inline]
    pub fn of<T>(self, pool: &[T]) -> &[T] {
        &pool[self.start as usize..self.end as usize]
    }
}

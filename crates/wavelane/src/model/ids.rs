//! Dense ids, one type for each kind of thing so that they cannot be mixed up.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A node.
    NodeId
}
id! {
    /// A link.
    LinkId
}
id! {
    /// What lightpaths compete for: a link or, in a directed network, one direction of a link.
    ArcId
}

/// A link as a route travels it: with its direction, also in an undirected network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Hop(u32);

impl Hop {
    pub(crate) fn new(link: LinkId, backwards: bool) -> Self {
        Self(link.0 << 1 | u32::from(backwards))
    }

    pub(crate) fn link(self) -> LinkId {
        LinkId(self.0 >> 1)
    }

    pub(crate) fn is_backwards(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub(crate) fn arc(self, directed: bool) -> ArcId {
        ArcId(self.0 >> u32::from(!directed))
    }
}

impl ArcId {
    /// A hop that uses this arc.
    pub(crate) fn hop(self, directed: bool) -> Hop {
        Hop(self.0 << u32::from(!directed))
    }
}

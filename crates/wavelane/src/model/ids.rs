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
    /// A transceiver mode.
    ModeId
}
id! {
    /// What lightpaths compete for: a link or, in a directed network, one direction of a link.
    ArcId
}

/// A link as a route travels it: with its direction, also in an undirected network. Link `l` has
/// the hops `2l`, from its `from` to its `to`, and `2l + 1`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Hop(u32);

impl Hop {
    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    /// The hop from the link's `from` to its `to`.
    pub(crate) fn along(link: LinkId) -> Self {
        Self(2 * link.0)
    }

    pub(crate) fn link(self) -> LinkId {
        LinkId(self.0 / 2)
    }

    pub(crate) fn is_backwards(self) -> bool {
        self.0 % 2 == 1
    }

    pub(crate) fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

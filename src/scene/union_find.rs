//! Joins triangles, or patches of them, into connected sets.

/// Each set is a tree, whose root is its first member. It also knows which members are wound against that root.
pub struct UnionFind {
    parents: Vec<u32>,
    /// Whether each member is wound against its parent.
    is_turned: Vec<bool>,
}

#[derive(Clone, Copy)]
pub struct Member {
    pub root: u32,
    /// Whether it is wound against the root.
    pub is_turned: bool,
}

impl UnionFind {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect(), is_turned: vec![false; count] }
    }

    /// For each of `count` members, the first of those that a chain of links joins it to.
    pub fn roots(count: usize, links: impl Iterator<Item = [u32; 2]>) -> Vec<u32> {
        let mut sets = Self::new(count);
        links.for_each(|pair| sets.join(pair, false));
        (0..count as u32).map(|member| sets.find(member).root).collect()
    }

    fn find(&mut self, triangle: u32) -> Member {
        let (mut at, mut is_turned) = (triangle as usize, false);
        while self.parents[at] as usize != at {
            // Skipping a generation on the way keeps the trees shallow.
            let parent = self.parents[at] as usize;
            self.is_turned[at] ^= self.is_turned[parent];
            self.parents[at] = self.parents[parent];
            is_turned ^= self.is_turned[at];
            at = self.parents[at] as usize;
        }
        Member { root: at as u32, is_turned }
    }

    /// Does nothing if the two are in one set already.
    pub fn join(&mut self, triangles: [u32; 2], are_opposed: bool) {
        let [a, b] = triangles.map(|triangle| self.find(triangle));
        if a.root != b.root {
            let later = a.root.max(b.root) as usize;
            self.parents[later] = a.root.min(b.root);
            self.is_turned[later] = a.is_turned ^ b.is_turned ^ are_opposed;
        }
    }

    pub fn into_members(mut self) -> Vec<Member> {
        (0..self.parents.len() as u32).map(|triangle| self.find(triangle)).collect()
    }
}

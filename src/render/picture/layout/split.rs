//! Sharing the nodes of a graph among pages, so that few arcs lead from one page to another.

/// How much fuller than the average a page may be.
const SLACK: f64 = 1.12;
const PASSES: usize = 8;

pub(crate) struct Graph {
    /// The room that each node takes.
    pub areas: Vec<f64>,
    /// The nodes that each has an arc to.
    pub targets: Vec<Vec<usize>>,
}

impl Graph {
    /// The nodes in an order in which those that are first reached from a node come right after it.
    /// They are numbered breadth first, so a node is first reached from the earliest that has an arc to it.
    pub fn order(&self) -> Vec<usize> {
        let mut children = vec![Vec::new(); self.areas.len()];
        let mut has_parent = vec![false; self.areas.len()];
        for (from, targets) in self.targets.iter().enumerate() {
            for &to in targets.iter().filter(|&&to| to > from) {
                if !has_parent[to] {
                    has_parent[to] = true;
                    children[from].push(to);
                }
            }
        }
        let mut pending: Vec<usize> = (0..self.areas.len()).rev().filter(|&node| !has_parent[node]).collect();
        let mut order = Vec::new();
        while let Some(node) = pending.pop() {
            order.push(node);
            pending.extend(children[node].iter().rev());
        }
        order
    }

    /// Some nodes, which are in [`Self::order`], on up to `count` pages. The first stays on the first.
    pub fn split(&self, nodes: &[usize], count: usize) -> Vec<Vec<usize>> {
        let share = nodes.iter().map(|&node| self.areas[node]).sum::<f64>() / count as f64;
        let mut page_of: Vec<Option<usize>> = vec![None; self.areas.len()];
        let mut filled = vec![0.0; count];
        let mut before = 0.0;
        for &node in nodes {
            let page = (((before + self.areas[node] / 2.0) / share) as usize).min(count - 1);
            page_of[node] = Some(page);
            filled[page] += self.areas[node];
            before += self.areas[node];
        }

        // A node moves to the page with most of its neighbours, if that has room.
        let mut neighbours = self.targets.clone();
        for (from, targets) in self.targets.iter().enumerate() {
            for &to in targets {
                neighbours[to].push(from);
            }
        }
        for &node in nodes[1..].iter().cycle().take(PASSES * nodes.len()) {
            let mut pull = vec![0; count];
            for page in
                neighbours[node].iter().filter(|&&other| other != node).filter_map(|&other| page_of[other])
            {
                pull[page] += 1;
            }
            let current_page = page_of[node].expect("it was given a page");
            let with_room = (0..count).filter(|&page| filled[page] + self.areas[node] <= SLACK * share);
            if let Some(page) =
                with_room.max_by_key(|&page| pull[page]).filter(|&page| pull[page] > pull[current_page])
            {
                filled[current_page] -= self.areas[node];
                filled[page] += self.areas[node];
                page_of[node] = Some(page);
            }
        }

        let mut pages = vec![Vec::new(); count];
        for &node in nodes {
            pages[page_of[node].expect("it was given a page")].push(node);
        }
        pages.retain(|page| !page.is_empty());
        pages
    }
}

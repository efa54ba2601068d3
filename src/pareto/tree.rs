//! A k-d tree for questions about a set of objective vectors in minimized form.

const LEAF_SIZE: usize = 8;

struct Branch {
    /// The least value of each objective below this branch.
    corner: Vec<f64>,
    start: usize,
    end: usize,
    children: Option<[usize; 2]>,
}

pub(super) struct Tree<'a> {
    points: Vec<&'a [f64]>,
    /// The root comes last.
    branches: Vec<Branch>,
}

impl<'a> Tree<'a> {
    pub fn new(points: impl IntoIterator<Item = &'a [f64]>) -> Self {
        let mut tree = Self { points: points.into_iter().collect(), branches: Vec::new() };
        if !tree.points.is_empty() {
            tree.build(0, tree.points.len(), 0);
        }
        tree
    }

    fn build(&mut self, start: usize, end: usize, depth: usize) -> usize {
        let mut corner = self.points[start].to_vec();
        let mut lower = |point: &[f64]| corner.iter_mut().zip(point).for_each(|(low, value)| *low = low.min(*value));
        let mut children = None;
        if end - start <= LEAF_SIZE {
            self.points[start..end].iter().for_each(|point| lower(point));
        } else {
            let (axis, middle) = (depth % self.points[start].len(), start.midpoint(end));
            self.points[start..end].select_nth_unstable_by(middle - start, |a, b| a[axis].total_cmp(&b[axis]));
            let halves = [self.build(start, middle, depth + 1), self.build(middle, end, depth + 1)];
            halves.iter().for_each(|&half| lower(&self.branches[half].corner));
            children = Some(halves);
        }
        self.branches.push(Branch { corner, start, end, children });
        self.branches.len() - 1
    }

    /// The least cost of any point, or `ceiling` if that is less. The cost must never fall as an
    /// objective rises, so that a branch's corner bounds it.
    pub fn least(&self, ceiling: f64, cost: &impl Fn(&[f64]) -> f64) -> f64 {
        self.branches.last().map_or(ceiling, |root| self.descend(root, ceiling, cost))
    }

    fn descend(&self, branch: &Branch, mut best: f64, cost: &impl Fn(&[f64]) -> f64) -> f64 {
        let Some(children) = branch.children else {
            return self.points[branch.start..branch.end].iter().map(|point| cost(point)).fold(best, f64::min);
        };
        let [a, b] = children.map(|child| (cost(&self.branches[child].corner), &self.branches[child]));
        for (bound, child) in if a.0 <= b.0 { [a, b] } else { [b, a] } {
            if bound < best {
                best = self.descend(child, best, cost);
            }
        }
        best
    }
}

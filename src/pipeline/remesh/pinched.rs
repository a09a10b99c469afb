//! Halves the edges along which the solid touches itself, which improvement cannot do.

use super::whole::Whole;
use crate::kernel::ordered;
use crate::sizing::Sizing;
use rustc_hash::FxHashMap;

/// The middle of each edge that is to be halved, by its ends, lesser first.
type Middles = FxHashMap<[u32; 2], u32>;

/// Goes on until each leaves room within the size bounds.
pub(super) fn size_pinched_edges(whole: &mut Whole, sizing: &Sizing) {
    loop {
        let mut middles = Middles::default();
        for ends @ [from, to] in std::mem::take(&mut whole.pinched_edges) {
            let [a, b] = ends.map(|end| whole.at(end));
            if sizing.leaves_no_room(a, b) {
                let middle = whole.mesh.vertices.len() as u32;
                whole.mesh.vertices.push(a.midpoint(b).into());
                whole.pinched_edges.extend([[from, middle], [to, middle]]);
                middles.insert(ends, middle);
            } else {
                whole.pinched_edges.push(ends);
            }
        }
        if middles.is_empty() {
            return;
        }
        let (old, new) = halved(&whole.mesh.tetrahedra, &middles);
        let new: Vec<_> = new.into_iter().map(|(corners, tet)| (corners, whole.mesh.regions[tet])).collect();
        whole.replace_tets(&old, new);
        let (old, new) = halved(&whole.mesh.boundary, &middles);
        let with_labels = |(corners, index): (_, usize)| (corners, whole.mesh.patches[index], whole.sides[index]);
        let new: Vec<_> = new.into_iter().map(with_labels).collect();
        whole.replace_triangles(&old, new);
        whole.subdivide_lines(|ends @ [from, to]| Some(vec![from, *middles.get(&ends)?, to]));
    }
}

/// The indices of the elements that have such an edge, and their parts, each with the index of its element.
fn halved<const N: usize>(elements: &[[u32; N]], middles: &Middles) -> (Vec<usize>, Vec<([u32; N], usize)>) {
    // All elements take their edges in one order, so that they cut a common face alike.
    let first_cut = |corners: [u32; N]| {
        let pairs = (0..N).flat_map(|j| (0..j).map(move |i| [i, j]));
        pairs.filter_map(|slots| Some((*middles.get(&ordered(slots.map(|slot| corners[slot])))?, slots))).min()
    };
    let old: Vec<_> = (0..elements.len()).filter(|&index| first_cut(elements[index]).is_some()).collect();
    let mut waiting: Vec<_> = old.iter().map(|&index| (elements[index], index)).collect();
    let mut parts = Vec::new();
    while let Some((corners, index)) = waiting.pop() {
        let Some((middle, slots)) = first_cut(corners) else {
            parts.push((corners, index));
            continue;
        };
        let half = |slot| std::array::from_fn(|own| if own == slot { middle } else { corners[own] });
        waiting.extend(slots.map(|slot| (half(slot), index)));
    }
    (old, parts)
}

//! An order of the units in which each 64, and each 8 of those, are a compact part of the map.
//!
//! The map is halved again and again, between two units that are far apart.

use crate::Graph;

pub const BLOCK: usize = u8::BITS as usize;
pub const PATCH: usize = u64::BITS as usize;
const UNSEEN: i32 = -1;

pub fn nearby_order(graph: &Graph) -> Vec<u32> {
    let mut order: Vec<u32> = (0..graph.unit_count() as u32).collect();
    let [mut near, mut far] = [(); 2].map(|()| vec![0; order.len()]);
    let mut parts = vec![&mut order[..]];
    while let Some(part) = parts.pop() {
        if part.len() <= BLOCK {
            continue;
        }
        cross(graph, part, &mut near);
        cross(graph, part, &mut far);
        cross(graph, part, &mut near);
        part.sort_by_key(|&unit| near[unit as usize] - far[unit as usize]);
        let grain = if part.len() > PATCH { PATCH } else { BLOCK };
        let middle = part.len().div_ceil(2 * grain) * grain;
        parts.extend(<[_; 2]>::from(part.split_at_mut(middle)));
    }
    order
}

/// Puts `part` in breadth-first order from its last unit, and writes each one's depth. No other
/// depth may be [`UNSEEN`].
fn cross(graph: &Graph, part: &mut [u32], depths: &mut [i32]) {
    part.iter().for_each(|&unit| depths[unit as usize] = UNSEEN);
    let (mut queue, mut head, mut depth) = (Vec::with_capacity(part.len()), 0, 0);
    for &seed in part.iter().rev() {
        let mut next = &[seed][..];
        loop {
            for &unit in next {
                if depths[unit as usize] == UNSEEN {
                    depths[unit as usize] = depth;
                    queue.push(unit);
                }
            }
            let Some(&unit) = queue.get(head) else { break };
            (head, depth, next) = (head + 1, depths[unit as usize] + 1, graph.neighbours(unit));
        }
    }
    part.copy_from_slice(&queue);
}

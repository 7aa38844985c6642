//! Stable sorting by a number. Each use of the standard sorts adds 4 KB of code to the page; these
//! share one.

/// The indices of the keys from the largest to the smallest, with equal ones in their order.
pub fn falling(keys: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_by(|&a, &b| keys[b].total_cmp(&keys[a]));
    order
}

pub fn sort_falling<T>(items: &mut [T], key: impl Fn(&T) -> f64) {
    let mut keys = Vec::with_capacity(items.len());
    items.iter().for_each(|item| keys.push(key(item)));
    permute(falling(&keys), &mut |a, b| items.swap(a, b));
}

pub fn sort_rising<T>(items: &mut [T], key: impl Fn(&T) -> f64) {
    sort_falling(items, |item| -key(item));
}

/// The value for `key` in a list that is sorted by key, added if it is missing. Each kind of
/// `BTreeMap` adds 2 KB to the page, and a short list needs none.
pub fn entry<K: Ord, V: Default>(list: &mut Vec<(K, V)>, key: K) -> &mut V {
    let place = list.partition_point(|known| known.0 < key);
    if list.get(place).is_none_or(|known| known.0 != key) {
        list.insert(place, (key, V::default()));
    }
    &mut list[place].1
}

/// Brings item `order[i]` to place i, one cycle at a time.
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut place = start;
        while order[place] != start {
            let source = std::mem::replace(&mut order[place], place);
            swap(place, source);
            place = source;
        }
        order[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_match_a_standard_map() {
        let (mut ours, mut standard) = (Vec::new(), std::collections::BTreeMap::new());
        for i in 0..60 {
            *entry::<_, i32>(&mut ours, i * i * 7 % 23) += i;
            *standard.entry(i * i * 7 % 23).or_default() += i;
        }
        assert!(ours.into_iter().eq(standard));
    }

    #[test]
    fn the_order_is_that_of_the_standard_stable_sort() {
        for len in 0..60 {
            let mut ours: Vec<_> = (0..len).map(|i| (i * i * 7 % 11 - 5, i)).collect();
            let mut standard = ours.clone();
            sort_rising(&mut ours, |item| item.0.into());
            standard.sort_by_key(|item| item.0);
            assert_eq!(ours, standard);
        }
    }
}

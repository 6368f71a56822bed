//! Shrinking a set that has some property to one of which no member can be left out.

/// Drops members of `set` while the rest still clashes. After an error, `set` is the best so far.
///
/// `clash` gives a part of its argument that clashes, or `None` if that does not clash. The work
/// goes from the back, in blocks that double while they can go, so that a long list costs few
/// questions even if `clash` blames everything.
pub fn drop_needless<T: Clone, E>(
    set: &mut Vec<T>,
    mut clash: impl FnMut(Vec<T>) -> Result<Option<Vec<T>>, E>,
) -> Result<(), E> {
    let (mut needed, mut block) = (0, 1);
    while needed < set.len() {
        let end = set.len() - needed;
        block = end.min(block);
        match clash([&set[..end - block], &set[end..]].concat())? {
            Some(blamed) => (*set, block) = (blamed, 2 * block),
            None if block > 1 => block /= 2,
            None => needed += 1,
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_needed_members_among_many_cost_few_questions() {
        let (mut set, mut questions) = (Vec::from_iter(0..1000), 0);
        let outcome = drop_needless(&mut set, |rest| {
            questions += 1;
            Ok::<_, ()>([3, 500].iter().all(|it| rest.contains(it)).then_some(rest))
        });
        assert_eq!((outcome, set), (Ok(()), vec![3, 500]));
        assert!(questions < 80, "{questions}");
    }

    #[test]
    fn an_error_leaves_the_last_set_that_clashed() {
        let mut set = vec![1, 2, 3, 4];
        let outcome =
            drop_needless(&mut set, |rest| if rest.len() < 3 { Err(()) } else { Ok(Some(rest)) });
        assert_eq!((outcome, set), (Err(()), vec![1, 2, 3]));
    }
}

//! Exercises the unsafe code of `repr.rs` and `list.rs`. Valgrind finds what an assertion cannot:
//! `CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUNNER="valgrind --error-exitcode=1" cargo test -p scad2-core value::tests`

use super::*;

/// Runs `work`, and checks that it leaves no value alive.
fn without_leaks(work: impl FnOnce()) {
    let before = live_bytes();
    work();
    assert_eq!(live_bytes(), before);
}

fn texts(list: &List) -> Vec<&str> {
    list.iter().filter_map(Value::as_str).collect()
}

#[test]
fn no_number_passes_for_a_pointer_or_a_constant() {
    for tag in 0xFFF0..=0xFFFF_u64 {
        let value = Value::number(f64::from_bits(tag << 48 | 0x1234));
        assert!(value.as_number().is_some_and(f64::is_nan) && !value.is_on_heap(), "{tag:x}");
    }
    for number in [0.0, -0.0, 5e-324, f64::MAX, f64::NEG_INFINITY] {
        assert_eq!(Value::number(number).as_number().map(f64::to_bits), Some(number.to_bits()));
    }
    let constants = [Value::UNDEF, Value::UNSET, false.into(), true.into()];
    assert!(constants.iter().all(|value| value.as_number().is_none() && value.owners() == 0));
    assert_eq!(constants.map(|value| value.as_bool()), [None, None, Some(false), Some(true)]);
}

#[test]
fn only_numbers_from_zero_below_two_to_the_31_are_indices() {
    let indices =
        [0.0, 2.9, 2_147_483_647.5, 2_147_483_648.0, -0.0, -1.0, f64::NAN].map(|x| Value::number(x).as_index());
    assert_eq!(indices, [Some(0), Some(2), Some(2_147_483_647), None, None, None, None]);
    assert_eq!([Value::UNDEF, Value::text("1")].map(|value| value.as_index()), [None, None]);
}

#[test]
fn a_block_lives_as_long_as_its_last_owner() {
    without_leaks(|| {
        let text = Value::text("kept");
        let list: Value = [text.clone(), text.clone()].into_iter().collect();
        assert_eq!((text.owners(), list.owners()), (3, 1));
        let item = list.as_list().unwrap()[1].clone();
        drop((text, list));
        assert!(item.is_true());
        assert_eq!((item.as_str(), item.owners()), (Some("kept"), 1));
    });
}

#[test]
fn a_list_keeps_its_items_as_it_grows() {
    without_leaks(|| {
        let mut list = List::new();
        (0..1000).for_each(|at| list.push(Value::text(at.to_string())));
        assert!(texts(&list).into_iter().eq((0..1000).map(|at| at.to_string())));
    });
}

#[test]
fn changing_a_shared_list_changes_a_copy() {
    without_leaks(|| {
        let original: List = ["a", "b"].map(Value::text).into_iter().collect();
        let (mut pushed, mut set, mut doubled) = (original.clone(), original.clone(), original.clone());
        pushed.push(Value::text("c"));
        set.make_mut()[0] = Value::text("z");
        doubled.extend_from_slice(&original);
        assert_eq!([&original, &pushed, &set, &doubled].map(|list| texts(list).concat()), ["ab", "abc", "zb", "abab"]);
        assert!(!original.is_shared());
    });
}

#[test]
fn a_list_can_be_added_to_itself() {
    without_leaks(|| {
        let mut list = List::with_capacity(4);
        list.push(Value::text("a"));
        list.push(list.clone().into());
        assert_eq!(list[1].as_stored_list().map(texts), Some(vec!["a"]));
    });
}

#[test]
fn changing_a_shared_record_changes_a_copy() {
    without_leaks(|| {
        let original = Value::from(Record::from_iter([("a".into(), Value::text("old"))]));
        let mut changed = original.clone();
        changed.as_record_mut().unwrap().set("a".into(), Value::text("new"));
        let fields = [&original, &changed].map(|value| value.as_record().unwrap().get("a").unwrap().as_str());
        assert_eq!(fields, [Some("old"), Some("new")]);
    });
}

#[test]
fn deep_nesting_is_freed() {
    without_leaks(|| {
        let wrap = |inner: Value, depth: u32| match depth % 2 {
            0 => Value::from_iter([inner]),
            _ => Record::from_iter([("inner".into(), inner)]).into(),
        };
        drop((0..2000).fold(Value::from(Steps::new(0.0, 1.0, 9.0)), wrap));
    });
}

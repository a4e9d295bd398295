// The kind of a value that OpenSCAD lacks: "record", "object", "symbol", "shape" or "waiting". Otherwise undef.
function s2_kind(v) = v[0] == "<scad2>" ? v[1] : undef;
function s2_is_array(v) = is_list(v) && v[0] != "<scad2>";
// Unlike is_num, true of nan.
function s2_is_number(v) = is_num(v) || (!is_list(v) && !is_function(v) && v != v);
function s2_is_list(v) = s2_is_array(v) || s2_kind(v) == "object";
function s2_is_function(v) = is_function(v) || s2_kind(v) == "waiting";
function s2_is_record(v) = s2_kind(v) == "record" || s2_kind(v) == "object";
function s2_is_symbol(v) = s2_kind(v) == "symbol";
function s2_is_shape(v) = s2_kind(v) == "shape";

// #name
function s2_symbol(name) = ["<scad2>", "symbol", name];
// The name that a symbol or a string gives, or undef.
function s2_name(key) = is_string(key) ? key : s2_is_symbol(key) ? key[2] : undef;
// A record of [name, value] pairs. The last of a name wins.
function s2_record(fields) = ["<scad2>", "record", s2_sorted_fields(fields)];
// The same for computed entries, whose names may be symbols.
function s2_computed_record(pairs) = s2_record([
    for (pair = pairs) let (name = s2_is_list(pair) && s2_len(pair) == 2 ? s2_name(s2_items(pair)[0]) : undef)
    assert(name != undef, "a record holds only fields") [name, s2_items(pair)[1]]
]);
function s2_sorted_fields(fields) = len(fields) < 2 ? fields : let (name = fields[floor(len(fields) / 2)][0]) concat(
    s2_sorted_fields([for (field = fields) if (field[0] < name) field]),
    let (same = [for (field = fields) if (field[0] == name) field]) [same[len(same) - 1]],
    s2_sorted_fields([for (field = fields) if (field[0] > name) field]));
// A block as a value: its definitions, its items, and what evaluates it again.
function s2_object(fields, items, recipe) = ["<scad2>", "object", s2_sorted_fields(fields), items, recipe];
function s2_found(r, name) = s2_is_record(r) ? [for (field = r[2]) if (field[0] == name) field[1]] : [];
function s2_defined(r, key) = s2_found(r, s2_name(key)) != [];
// r.name
function s2_field(r, name) =
    s2_is_record(r) ? let (found = s2_found(r, name))
        assert(len(found) == 1, str("the record has no field `", name, "`")) found[0]
    : s2_kind(r) != undef ? undef
    : name == "x" ? r.x : name == "y" ? r.y : name == "z" ? r.z
    : name == "begin" ? r.begin : name == "step" ? r.step : name == "end" ? r.end : r[name];
function s2_field_or(r, name, otherwise) = let (found = s2_found(r, name)) len(found) == 1 ? found[0] : otherwise;
function s2_fields(r) =
    assert(s2_is_record(r) || r == [], "`fields` takes one record") [for (field = r[2]) s2_symbol(field[0])];
function s2_merge(records) = assert(s2_is_array(records), "`merge` takes one list of records") s2_record([
    for (r = records) each assert(s2_is_record(r) || r == [], "`merge` takes one list of records") r[2]
]);
// An object, evaluated again with some of its definitions replaced.
function s2_customize(object, pairs) = s2_kind(object) != "object" ? undef : let (_recipe = object[4], given = s2_computed_record([
    for (pair = pairs) let (name = s2_name(pair[0]))
    assert(name[0] == "$" || s2_defined(object, name), str("the object has no field `", name, "`")) pair
])) is_function(_recipe) ? _recipe(given) : pairs == [] ? object : undef;

// The items of a block or of a group. Any other value stays as it is.
function s2_sequence(v) =
    s2_kind(v) == "object" ? v[3] : s2_is_shape(v) && v[2] == "group()" && v[6] == "" ? v[5] : v;
// A record's fields as [#name, value] pairs.
function s2_pairs(v) = s2_is_record(v) ? [for (field = v[2]) [s2_symbol(field[0]), field[1]]] : s2_items(v);
// What `for` and `each` go through.
function s2_items(v) = let (s = s2_sequence(v)) s2_kind(s) == undef ? s : s2_kind(s) == "record" ? s2_pairs(s) : [s];
// ...v
function s2_spread(v) = s2_kind(v) == "object" && v[3] == [] ? s2_pairs(v) : s2_items(v);
function s2_len(v) = let (s = s2_sequence(v)) s2_kind(s) == undef ? len(s) : undef;
function s2_count(v) = let (n = s2_len(v)) assert(n != undef, "`count` takes one list or string") n;
// The items of a list that the function `name` was given.
function s2_list(v, name) = let (s = s2_sequence(v)) assert(s2_is_array(s), str("`", name, "` takes a list")) s;
// The same, or the characters of a string.
function s2_elements(v, name) = is_string(v) ? [each v] : s2_list(v, name);
function s2_join(texts, from = 0, to = undef) = let (end = to == undef ? len(texts) : to)
    end - from < 2 ? (end > from ? texts[from] : "")
    : let (middle = floor((from + end) / 2)) str(s2_join(texts, from, middle), s2_join(texts, middle, end));
// What is taken from a string is a string.
function s2_like(v, items) = is_string(v) && [for (item = items) if (!is_string(item)) 1] == [] ? s2_join(items) : items;
function s2_concat(parts, joins_strings = true) =
    joins_strings && len(parts) > 0 && [for (part = parts) if (!is_string(part)) 1] == [] ? s2_join(parts)
    : [for (part = parts) let (s = s2_sequence(part)) each s2_is_array(s) ? s : [s]];

// The number of items in [first..last by step].
function s2_range_length(first, step, last) =
    is_undef([first : step : last]) ? undef : step == 0 ? 0
    : (last - first) / step > 999000 ? floor((last - first) / step * (1 + 2e-16)) + 1
    : len([each [first : step : last]]);
// [first..last by step]
function s2_range(first, step, last) = let (n = s2_range_length(first, step, last))
    n == undef ? undef : n == 0 ? [] : n <= 999000 ? [each [first : step : last]]
    : [for (from = [0 : 1000 : n - 1], i = [from : 1 : min(from + 999, n - 1)]) first + step * i];
// The indices of a slice of `length` items. An end that is left out is an empty list.
function s2_slice_indices(length, first, last, step) =
    length == undef || !s2_is_number(step) || !(first == [] || s2_is_number(first)) || !(last == [] || s2_is_number(last))
    ? undef
    : let (start = step < 0 ? length - 1 : 0, end = step < 0 ? 0 : length - 1, way = step < 0 ? -1 : 1,
        from = first == [] ? start : first, to = last == [] ? end : last, strides = (start - from) / step)
    s2_range(!(from * way < start * way) ? from : abs(strides) < 1 / 0 ? from + ceil(strides) * step : start,
        step, end * way < to * way ? end : to);
// v[first..last by step]
function s2_slice(v, first, last, step = 1) = s2_select(v, [[first, last, step]]);
// v[i], where i is no list.
function s2_item(v, i) =
    is_num(i) ? let (s = s2_sequence(v)) s2_kind(s) == undef ? s[i] : undef
    : s2_is_record(v) && s2_name(i) != undef ? s2_field(v, s2_name(i))
    : s2_kind(v) == undef ? v[i] : undef;
// v[i], where a list of indices picks several items.
function s2_index(v, i) = s2_is_array(i) ? s2_select(v, [[i]]) : s2_item(v, i);
// v[…, …]. Each axis is [index] or [first, last, step].
function s2_select(v, axes, at = 0) =
    at == len(axes) ? v
    : len(axes[at]) == 1 ? s2_pick(v, axes[at][0], axes, at + 1)
    : let (length = is_list(v) || is_string(v) ? s2_len(v) : undef,
        indices = s2_slice_indices(length, axes[at][0], axes[at][1], axes[at][2]))
    indices == undef ? undef
    : let (items = [for (i = indices) s2_select(s2_item(v, i), axes, at + 1)])
    at + 1 == len(axes) ? s2_like(v, items) : items;
function s2_pick(v, i, axes, next) =
    s2_is_array(i) && (is_string(v) || s2_is_array(s2_sequence(v)) || s2_is_record(v))
    ? s2_like(v, [for (each_index = i) s2_pick(v, each_index, axes, next)])
    : s2_select(s2_item(v, i), axes, next);

function s2_update(v, place, new) = s2_replace(v, s2_is_array(place) ? place : [place], new);
// A copy of v in which the part that `path` leads to is `new`.
function s2_replace(v, path, new, at = 0) =
    at == len(path) ? new
    : let (key = path[at], name = s2_name(key), is_last = at + 1 == len(path))
    name != undef ? assert(s2_is_record(v), str("cannot set the field `", name, "`"))
        let (part = s2_replace(is_last ? undef : s2_field(v, name), path, new, at + 1),
            fields = s2_sorted_fields(concat(v[2], [[name, part]])))
        v[1] == "record" ? [v[0], v[1], fields] : [v[0], v[1], fields, v[3], undef]
    : let (items = s2_kind(v) == "object" ? v[3] : v)
    assert((s2_is_array(items) || is_string(items)) && is_num(key) && key > -1 && key < len(items),
        str("cannot set item ", key))
    assert(!is_string(v) || (is_last && is_string(new) && len(new) == 1), "an item of a string is one character")
    let (place = max(0, floor(key)),
        changed = [for (i = [0 : 1 : len(items) - 1]) i == place ? s2_replace(items[i], path, new, at + 1) : items[i]])
    s2_kind(v) == "object" ? [v[0], v[1], v[2], changed, undef] : s2_like(v, changed);

// `for` with assignments: the state after a step for each item.
function s2_for(items, state, _step, at = 0) =
    at >= len(items) ? state : s2_for(items, _step(state, items[at]), _step, at + 1);
// `while`: the first state that fails the test.
function s2_while(state, _test, _step) = _test(state) ? s2_while(_step(state), _test, _step) : state;
function s2_call(_f, x) = s2_kind(_f) == "waiting" ? s2_apply(_f, ["value", function() x]) : _f(x);
function s2_function(f, name) = assert(s2_is_function(f), str("`", name, "` takes a function")) f;
function s2_map(f) = function(v) let (g = s2_function(f, "map")) [for (x = s2_elements(v, "map")) s2_call(g, x)];
function s2_filter(f) = function(v)
    let (g = s2_function(f, "filter")) s2_like(v, [for (x = s2_elements(v, "filter")) if (s2_call(g, x)) x]);
function s2_reduce(f) = function(a, b)
    let (items = is_undef(b) ? s2_elements(a, "reduce") : concat([a], s2_elements(b, "reduce")))
    assert(len(items) > 0, "`reduce` of an empty list needs a value to start with")
    s2_for(items, items[0], s2_function(f, "reduce"), 1);
function s2_reverse(v) = let (items = s2_elements(v, "reverse")) s2_like(v, [for (i = [len(items) - 1 : -1 : 0]) items[i]]);
function s2_zip(all) = let (lists = [for (v = all) s2_elements(v, "zip")])
    assert(len(lists) > 1, "`zip` takes two lists or more")
    [for (i = [0 : 1 : min([for (list = lists) len(list)]) - 1]) [for (list = lists) list[i]]];
function s2_sort(a) = is_function(a) ? function(v) s2_sort_by(a, v) : s2_sort_by(function(x) x, a);
function s2_sort_by(f, v) =
    s2_like(v, [for (pair = s2_sorted_pairs([for (x = s2_elements(v, "sort")) [s2_call(f, x), x]])) pair[1]]);
function s2_sorted_pairs(pairs) = len(pairs) < 2 ? pairs
    : let (key = pairs[floor(len(pairs) / 2)][0], orders = [for (pair = pairs) s2_order(pair[0], key)],
        places = [0 : 1 : len(pairs) - 1])
    concat(s2_sorted_pairs([for (i = places) if (orders[i] < 0) pairs[i]]), [for (i = places) if (orders[i] == 0) pairs[i]],
        s2_sorted_pairs([for (i = places) if (orders[i] > 0) pairs[i]]));
// -1, 0 or 1. A nan comes after every number.
function s2_order(a, b) =
    s2_is_array(a) && s2_is_array(b) ? concat(
        [for (i = [0 : 1 : min(len(a), len(b)) - 1]) let (order = s2_order(a[i], b[i])) if (order != 0) order],
        sign(len(a) - len(b)))[0]
    : s2_is_number(a) && s2_is_number(b) && !(is_num(a) && is_num(b)) ? (is_num(a) ? -1 : is_num(b) ? 1 : 0)
    : a == b ? 0
    : s2_is_symbol(a) && s2_is_symbol(b) ? s2_order(a[2], b[2])
    : assert((is_num(a) && is_num(b)) || (is_string(a) && is_string(b)) || (is_bool(a) && is_bool(b)),
        "`sort` cannot order these values") a < b ? -1 : 1;

// What `echo` and `str` are given: a value as it is, or as text if OpenSCAD has no way to print it.
function s2_printable(v) = s2_is_foreign(v) ? s2_text(v) : v;
function s2_is_foreign(v) = is_list(v) && (s2_kind(v) != undef || [for (x = v) if (s2_is_foreign(x)) 1] != []);
function s2_text(v) =
    is_string(v) ? str("\"", v, "\"")
    : s2_is_array(v) ? str("[", s2_commas([for (x = v) s2_text(x)]), "]")
    : s2_is_symbol(v) ? str("#", v[2])
    : s2_is_record(v) ? str("{", s2_commas([
        for (field = v[2]) str(s2_is_word(field[0]) ? field[0] : s2_text(field[0]), ": ", s2_text(field[1])),
        for (x = v[3]) s2_text(x)]), "}")
    : s2_is_shape(v) ? v[2]
    : s2_kind(v) == "waiting" ? "function(children) …"
    : str(v);
function s2_commas(texts) = s2_join([for (i = [0 : 1 : len(texts) - 1]) str(i > 0 ? ", " : "", texts[i])]);
function s2_is_word(name) = name != "" && !(name[0] >= "0" && name[0] <= "9") && [
    for (c = name) if (!(c >= "a" && c <= "z" || c >= "A" && c <= "Z" || c >= "0" && c <= "9" || c == "_" || c == "$")) c
] == [];
// `==`, where an object's way to evaluate itself again does not count.
function s2_equal(a, b) = s2_comparable(a) == s2_comparable(b);
function s2_comparable(v) =
    s2_kind(v) == "object" ? (v[3] == [] ? s2_comparable([v[0], "record", v[2]]) : s2_comparable([v[0], "block", v[2], v[3]]))
    : is_list(v) ? [for (x = v) s2_comparable(x)] : v;

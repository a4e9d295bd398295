// A built-in shape as a value: its call, its arguments, the resolution in force, its children and its modifiers.
function s2_shape(call, args, items = []) =
    ["<scad2>", "shape", call, args, [$fn, $fa, $fs], s2_nodes(items), ""];
// A call of a module as a value. It runs when it is drawn, and only then evaluates its children.
function s2_module_call(call, args, children) = ["<scad2>", "shape", call, args, s2_specials(), children, ""];
// A built-in shape that has had its arguments, and waits for its children.
function s2_operation(call, args) = let (shape = s2_shape(call, args))
    s2_waiting(function(children) [for (i = [0 : 6]) i == 5 ? s2_nodes(s2_children(children)) : shape[i]]);
// The same for a module.
function s2_module(call, args) = s2_waiting(function(children) s2_module_call(call, args, children));
// (children) -> …
function s2_waiting(f) = ["<scad2>", "waiting", f];

// Children are handed over unevaluated, in one of three forms: ["one", a function that gives the child],
// ["list", a function that gives such a function for each child] and ["value", a function that gives them all].
function s2_force(_delayed) = _delayed();
function s2_delayed(children) =
    children == undef ? [] : children[0] == "one" ? [children[1]] : children[0] == "list" ? s2_force(children[1])
    : [for (x = s2_handed_over(s2_force(children[1]))) let (child = x) function() child];
function s2_children(children) = [for (child = s2_delayed(children)) s2_force(child)];
// `children` as a value.
function s2_children_value(children) = children[0] == "value" ? s2_force(children[1]) : s2_children(children);
// children[i]
function s2_child(children, i) =
    is_num(i) ? let (all = s2_delayed(children)) (i > -1 && i < len(all) ? s2_force(all[i]) : undef)
    : is_list(i) || i[2] != undef && !is_string(i) ? let (once = children[0] == "value" ? undef : s2_delayed(children))
        [for (k = i) if (is_num(k)) let (all = once == undef ? s2_delayed(children) : once)
            if (k > -1 && k < len(all)) s2_force(all[k])]
    : undef;
// children[first..last by step]
function s2_child_slice(children, first, last, step = 1) =
    s2_child(children, s2_slice_indices(len(s2_delayed(children)), first, last, step));
// The children of a module, as values. Each draws the one that `$s2_child` names.
function s2_children_of_client(count) =
    ["list", function() [for (i = [0 : 1 : count - 1]) let (i = i) function() s2_module_call("children(_)", [i])]];
// The children that a value stands for.
function s2_handed_over(v) = let (x = s2_finished(v))
    x == undef ? [] : s2_kind(x) == "object" ? x[3] : s2_is_array(x) ? x : [x];
// A call that still waits for children gets none.
function s2_finished(v) = s2_kind(v) == "waiting" ? s2_apply(v, undef) : v;
// f << x
function s2_apply(f, children) =
    s2_kind(f) == "waiting" ? let (_finish = f[2]) _finish(children)
    : is_function(f) ? let (_function = f) _function(children[0] == "list" ? s2_children(children) : s2_force(children[1]))
    : s2_is_list(f) || s2_is_shape(f) ? f : undef;
// Makes the calls in v that wait for children take along the `$` variables that `_bind` sets.
function s2_under(v, _bind) =
    s2_kind(v) == "waiting" ? s2_waiting(function(children) _bind(function() s2_under(s2_apply(v, children), _bind)))
    : s2_is_record(v) ? [for (i = [0 : len(v) - 1]) i == 2 ? s2_under(v[i], _bind) : v[i]]
    : s2_is_array(v) ? [for (x = v) s2_under(x, _bind)] : v;
// The item that a statement adds to its block, if it adds one.
function s2_statement(v) = let (x = s2_finished(v)) x == undef ? [] : [x];
// What follows `echo` or `assert` is a group only if it holds something.
function s2_unless_empty(block) = block[3] == [] ? undef : block;

// The shape that a value gives where one is wanted, or undef.
function s2_node(v) =
    s2_is_shape(v) ? v : s2_kind(v) == "waiting" ? s2_node(s2_finished(v))
    : s2_is_list(v) ? s2_shape("group()", [], s2_sequence(v)) : undef;
function s2_nodes(items) = [for (x = items) let (node = s2_node(x)) if (is_list(node)) node];
function s2_with_modifiers(node, modifiers) = [for (i = [0 : 5]) node[i], modifiers];
function s2_modified(modifier, v) = let (node = s2_node(v))
    is_undef(node) ? undef : s2_with_modifiers(node, str(modifier, node[6]));
function s2_has(node, modifier) = [for (c = node[6]) if (c == modifier) c] != [];
function s2_without(node, modifier) = s2_with_modifiers(node, s2_join([for (c = node[6]) if (c != modifier) c]));
// `!` marks a shape, a block or a list that starts with one, and negates anything else.
function s2_not(v) = s2_starts_with_shape(v) ? s2_modified("!", v) : !v;
function s2_starts_with_shape(v) =
    s2_is_array(v) ? s2_starts_with_shape([for (x = v) if (!is_undef(x)) x][0])
    : s2_is_shape(v) || s2_kind(v) == "object" || s2_kind(v) == "waiting";

// The nodes that are operands, and the others without their `%`. Only the first operand of a difference is special.
function s2_operands(nodes) = [for (node = nodes) if (!s2_has(node, "%")) node];
function s2_backgrounds(nodes) = [for (node = nodes) if (s2_has(node, "%")) s2_without(node, "%")];
function s2_first_operand(nodes) = [for (i = [0 : 1 : len(nodes) - 1]) if (!s2_has(nodes[i], "%")) i, len(nodes)][0];

// Pairs the items of two lists, or each item of one with a number, down to two numbers.
function s2_broadcast(_f, a, b) =
    s2_is_number(a) && s2_is_number(b) ? _f(a, b)
    : s2_is_array(a) && s2_is_array(b) ? [for (i = s2_places(a, b)) s2_broadcast(_f, a[i], b[i])]
    : s2_is_array(a) && s2_is_number(b) ? [for (x = a) s2_broadcast(_f, x, b)]
    : s2_is_number(a) && s2_is_array(b) ? [for (y = b) s2_broadcast(_f, a, y)]
    : undef;
// The same, where anything that is no list pairs with each item.
function s2_itemwise(_f, a, b) =
    s2_is_array(a) && s2_is_array(b) ? [for (i = s2_places(a, b)) s2_itemwise(_f, a[i], b[i])]
    : s2_is_array(a) ? [for (x = a) s2_itemwise(_f, x, b)]
    : s2_is_array(b) ? [for (y = b) s2_itemwise(_f, a, y)]
    : _f(a, b);
function s2_places(a, b) =
    assert(len(a) == len(b), str("the dimensions do not match: ", len(a), " and ", len(b))) [0 : 1 : len(a) - 1];
function s2_add(a, b) = s2_broadcast(function(x, y) x + y, a, b);
function s2_subtract(a, b) = s2_broadcast(function(x, y) x - y, a, b);
function s2_times(a, b) = s2_broadcast(function(x, y) x * y, a, b);
function s2_divide(a, b) = s2_broadcast(function(x, y) x / y, a, b);
function s2_remainder(a, b) = s2_broadcast(function(x, y) x % y, a, b);
function s2_pow(a, b) = s2_broadcast(function(x, y) pow(x, y), a, b);
function s2_atan2(a, b) = s2_broadcast(function(x, y) atan2(x, y), a, b);
function s2_log_in_base(a, b) = s2_broadcast(function(x, y) log(x, y), a, b);
function s2_mod(a, b) =
    s2_broadcast(function(x, y) let (r = x % y) r != 0 && (r < 0) != (y < 0) ? r + y : r + 0, a, b);
function s2_abs(v) = s2_is_array(v) ? [for (x = v) s2_abs(x)] : abs(v);
function s2_sign(v) = s2_is_array(v) ? [for (x = v) s2_sign(x)] : sign(v);
function s2_floor(v) = s2_is_array(v) ? [for (x = v) s2_floor(x)] : floor(v);
function s2_ceil(v) = s2_is_array(v) ? [for (x = v) s2_ceil(x)] : ceil(v);
function s2_round(v) = s2_is_array(v) ? [for (x = v) s2_round(x)] : round(v);
function s2_sqrt(v) = s2_is_array(v) ? [for (x = v) s2_sqrt(x)] : sqrt(v);
function s2_exp(v) = s2_is_array(v) ? [for (x = v) s2_exp(x)] : exp(v);
function s2_ln(v) = s2_is_array(v) ? [for (x = v) s2_ln(x)] : ln(v);
function s2_log(v) = s2_is_array(v) ? [for (x = v) s2_log(x)] : log(v);
function s2_sin(v) = s2_is_array(v) ? [for (x = v) s2_sin(x)] : sin(v);
function s2_cos(v) = s2_is_array(v) ? [for (x = v) s2_cos(x)] : cos(v);
function s2_tan(v) = s2_is_array(v) ? [for (x = v) s2_tan(x)] : tan(v);
function s2_asin(v) = s2_is_array(v) ? [for (x = v) s2_asin(x)] : asin(v);
function s2_acos(v) = s2_is_array(v) ? [for (x = v) s2_acos(x)] : acos(v);
function s2_atan(v) = s2_is_array(v) ? [for (x = v) s2_atan(x)] : atan(v);
function s2_each_not(v) = s2_is_array(v) ? [for (x = v) s2_each_not(x)] : !v;
function s2_max(all) = s2_extreme(all, function(x, y) y > x ? y : x, function(v) max(v));
function s2_min(all) = s2_extreme(all, function(x, y) y < x ? y : x, function(v) min(v));
function s2_extreme(all, better, _of_list) = let (v = len(all) == 1 && s2_is_array(all[0]) ? all[0] : all)
    len(all) == 1 && [for (x = v) if (s2_is_array(x)) 1] == [] ? _of_list(all[0])
    : s2_for(v, v[0], function(best, x) s2_broadcast(better, best, x), 1);
function s2_sum(v) = s2_for(s2_list(v, "sum"), 0, function(total, x) s2_add(total, x));
function s2_product(v) = s2_for(s2_list(v, "product"), 1, function(total, x) s2_times(total, x));
// a +* b
function s2_dot(a, b) =
    !(s2_is_array(a) || s2_is_number(a)) || !(s2_is_array(b) || s2_is_number(b)) ? undef
    : s2_is_number(a) && s2_is_number(b) ? a * b : s2_contract(a, b);
function s2_contract(a, b) = assert(s2_is_array(a) && s2_is_array(b), "the dimensions do not match for `+*`")
    [for (x = a) if (s2_is_array(x)) 1] != [] ? [for (x = a) s2_contract(x, b)]
    : s2_sum([for (i = s2_places(a, b)) s2_times(a[i], b[i])]);
function s2_leaves(v) = [for (x = v) each s2_is_array(x) ? s2_leaves(x) : [x]];
function s2_flatten(v) = s2_leaves(s2_list(v, "flatten"));
function s2_all(v) = [for (x = s2_leaves(s2_list(v, "all"))) if (!x) 1] == [];
function s2_any(v) = [for (x = s2_leaves(s2_list(v, "any"))) if (x) 1] != [];
function s2_transpose(m) = let (rows = s2_list(m, "transpose"))
    assert([for (row = rows) if (!s2_is_array(row) || len(row) != len(rows[0])) 1] == [],
        "`transpose` takes a list of lists of one length")
    rows == [] ? [] : [for (i = [0 : 1 : len(rows[0]) - 1]) [for (row = rows) row[i]]];
function s2_dim(v) = s2_shared_dim([v]);
// The lengths that all these values agree on, axis by axis.
function s2_shared_dim(all) =
    all == [] || [for (v = all) if (!s2_is_array(v) || len(v) != len(all[0])) 1] != [] ? []
    : concat(len(all[0]), s2_shared_dim([for (v = all) each v]));

// The bitwise operators, on whole numbers of up to 53 bits.
function s2_whole(x) = !is_num(x) ? 0 : x < 0 ? ceil(x) : floor(x);
function s2_bit_not(a) = s2_is_number(a) ? -s2_whole(a) - 1 : undef;
function s2_bit_and(a, b) = s2_is_number(a) && s2_is_number(b) ? s2_common_bits(s2_whole(a), s2_whole(b)) : undef;
function s2_bit_or(a, b) = s2_bit_not(s2_bit_and(s2_bit_not(a), s2_bit_not(b)));
function s2_common_bits(a, b) = a == 0 || b == 0 ? 0 : a == -1 || a == b ? b : b == -1 ? a
    : 2 * s2_common_bits(floor(a / 2), floor(b / 2)) + abs(a % 2) * abs(b % 2);
function s2_is_shift(a, bits) = s2_is_number(a) && is_num(bits) && bits > -1 && bits < 64;
function s2_shl(a, bits) = !s2_is_shift(a, bits) ? undef
    : let (x = (s2_whole(a) * pow(2, s2_whole(bits))) % pow(2, 64))
    x >= pow(2, 63) ? x - pow(2, 64) : x < -pow(2, 63) ? x + pow(2, 64) : x + 0;
function s2_shr(a, bits) = s2_is_shift(a, bits) ? floor(s2_whole(a) / pow(2, s2_whole(bits))) : undef;

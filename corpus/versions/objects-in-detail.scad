// Printing, order, deletion and comparison of objects. Needs --enable=object-function --enable=textmetrics.
o = object(s = "a\"b", l = ["x", object(t = "y")], f = function(x) x, u = undef, r = [0:2], n = 1e-7);
echo(o, str(o), [o.l], o.f(2), o.l[1].t);
echo(object(), object() ? 1 : 0, [each object(a = 1)], object(a = 1)[0], object(a = 1) + 1);
echo(object([["a", 1], ["b", 2], ["a"], ["a", 3]]), object(a = 1, b = 2, a = 3), object($fn = 3));
echo(object(a = 1, b = 2) == object(b = 2, a = 1), object(a = 0 / 0) == object(a = 0 / 0), object(a = 1) < object(a = 2));
echo(object(1), object([1]), object([[]]), object([[1, 2]]), object([["a", 1, 2]]), object([]));
echo(has_key(o, "u"), has_key(o, "v"), has_key(o, 1), has_key([], "a"), is_object(o), is_object([]), is_list(o));
for (key = object(z = 1, a = 2)) echo(key);

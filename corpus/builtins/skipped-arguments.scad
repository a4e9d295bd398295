// A built-in counts its arguments before it evaluates any, and some stop at the first that is not a number.
function seen(label, value) = echo(label) value;
echo(max(seen(1, undef), seen(2, 1)), min(seen(3, 1), seen(4, "a"), seen(5, 1)), max(seen(6, 1), seen(7, 2)));
echo(log(seen(1, undef), seen(2, 8)), pow(seen(3, undef), seen(4, 2)));
echo(rands(seen(1, 0), seen(2, undef), seen(3, 1)), rands(seen(4, 0), seen(5, 1)));
echo(abs(seen(1, 1), seen(2, 1)), atan2(seen(3, 1)), len(seen(4, []), seen(5, [])), cross(seen(6, [1, 0])));
echo(search(seen(1, 1)), search(seen(2, 1), seen(3, [1]), seen(4, 1), seen(5, 0), seen(6, 0)));
echo(version(seen(1, 1)), version_num(seen(2, [1, 2, 3]), seen(3, 1)));
// The same where a variable has the function's name.
let (max = 1, abs = 1) echo(max(seen(1, undef), seen(2, 1)), abs(seen(3, 1), seen(4, 1)));

// Each seed gives the same numbers as in OpenSCAD, to the last bit.
nan = 0 / 0;
inf = 1 / 0;
echo(rands());
echo(rands(0, 1));
echo(rands(0, 1, 2, 3, 4));
echo(rands("a", 1, 1));
echo(rands(0, 1, 1, "a"));
echo(rands(0, 1, 1, undef));
echo(rands(0, 1, -2, 1));
echo(rands(0, 1, 0, 1));
echo(rands(0, inf, 1, 1));
echo(rands(nan, 1, 1, 1));
echo(rands(0, 1, inf, 1));
echo(rands(0, 1, nan, 1));
echo(rands(0, 1, 1, nan), rands(0, 1, 1, inf), rands(0, 1, 1, -inf), rands(0, 1, 1, 0), rands(0, 1, 1, 1.5), rands(0, 1, 1, -3), rands(0, 1, 1, -1), rands(0, 1, 1, -2), rands(0, 1, 1, 1e10), rands(0, 1, 1, 1e-5), rands(0, 1, 2, 42));
echo(rands(4, 4, 2, 1), rands(0, 1, 1));
echo([for (x = rands(1, 2, 8, 2024)) x * 2 ^ 52 % 4096]);

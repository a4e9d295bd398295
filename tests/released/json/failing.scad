echo("a");
cube(b);
module m() assert(1 > 2, "no");
m();

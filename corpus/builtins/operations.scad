// Boolean operations, and the others that work on geometry.
inf = 1 / 0;
union() { square(2); circle(); }
group() { square(2); circle(); }
difference() { square(2); circle(); }
intersection() { square(2); circle(); }
hull() { square(2); circle(); }
hull(1) { square(2); circle(); }
minkowski() { square(2); circle(); }
minkowski(3.5) { square(2); circle(); }
minkowski("a") { square(2); circle(); }
minkowski(-1, 2) { square(2); circle(); }
render() { square(2); circle(); }
render(2.5) { square(2); circle(); }
render("a") { square(2); circle(); }
render(-1, 2) { square(2); circle(); }
union(1, a = 2) { square(2); circle(); }
resize() { square(2); circle(); }
resize([1, 2, 3], true, 4, 5) { square(2); circle(); }
resize([1, "a"], [true, 0, 1]) { square(2); circle(); }
resize(1, 1) { square(2); circle(); }
resize([1e-7, 1234567, -1, 4], [true]) { square(2); circle(); }
resize(auto = ["a", [], [1]]) { square(2); circle(); }
offset() { square(2); circle(); }
offset(2) { square(2); circle(); }
offset(2, 3) { square(2); circle(); }
offset(delta = 2) { square(2); circle(); }
offset(delta = 2, chamfer = true) { square(2); circle(); }
offset(r = 1, delta = 2, chamfer = true) { square(2); circle(); }
offset("a") { square(2); circle(); }
offset(chamfer = true) { square(2); circle(); }
offset(delta = 1, chamfer = 1) { square(2); circle(); }
offset(r = inf, $fs = 0, $fn = "a") { square(2); circle(); }
offset(r = "a", delta = 2) { square(2); circle(); }
projection() { square(2); circle(); }
projection(true) { square(2); circle(); }
projection(1) { square(2); circle(); }
projection(true, 3) { square(2); circle(); }
projection(convexity = 2.5) { square(2); circle(); }
minkowski(inf) { square(2); circle(); }

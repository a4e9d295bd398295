// Each line depends on a rule of OpenSCAD 2021.01 that snapshots have dropped.
function pair(a, b = 2) = [a, b];
echo(pair(a = 1, 5));
n = 0;
echo([for (i = [0:n-1]) i]);
echo([for (f = [for (i = [1:3]) function() i]) f()]);
size = 1;
translate([size, 0, 0]) { size = 4; cube(size); }
union($fn = 5) circle(2);
linear_extrude(h = 3) square(1);
assign(k = 2) sphere(k, $fn = 4);
echo(version());

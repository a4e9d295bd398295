// A function and a module that share a name, in a file that sets a special variable.
$fn = 7;
gap = 0.2;
function ring(n) = [for (i = [0:n-1]) [cos(360 * i / n), sin(360 * i / n)]];
module ring(n = 3) polygon(ring(n));
module peg(h) cylinder(h = h, r = 1 + gap);
module second() children(1);

// A knot swept along its frames: small vectors and matrices, and no call that repeats.

function unit(v) = v / norm(v);
function knot(t) = [sin(t) + 2 * sin(2 * t), cos(t) - 2 * cos(2 * t), -sin(3 * t)] * 10;
function frame(t) =
    let (ahead = unit(knot(t + 0.01) - knot(t)), side = unit(cross(ahead, [0, 0, 1]))) [side, cross(ahead, side), ahead];
function section(angle, t) = [cos(angle), sin(angle), 0] * (2 + sin(5 * angle + 9 * t) / 2);
function total(values, at = 0, sum = 0) = at == len(values) ? sum : total(values, at + 1, sum + values[at]);

steps = 1500;
sides = 40;
points = [for (i = [0:steps - 1], j = [0:sides - 1]) let (t = 360 * i / steps) knot(t) + section(360 * j / sides, t + j / 1000) * frame(t + j / 1000)];
index = function(i, j) i % steps * sides + j % sides;
faces = [for (i = [0:steps - 1], j = [0:sides - 1]) [index(i, j), index(i + 1, j), index(i + 1, j + 1), index(i, j + 1)]];

echo(length = total([for (face = faces) norm(points[face[0]] - points[face[1]])]));
polyhedron(points, faces);

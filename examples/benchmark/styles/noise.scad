// A landscape of gradient noise, hashed through seeded `rands`.

function hash(x, y, seed) = rands(0, 360, 1, seed + x * 7919 + y * 104729)[0];
function gradient(x, y, seed) = let (angle = hash(x, y, seed)) [cos(angle), sin(angle)];
function fade(t) = t * t * t * (t * (t * 6 - 15) + 10);
function mix(a, b, t) = a + (b - a) * t;

function noise(p, seed) =
    let (
        cell = [floor(p.x), floor(p.y)],
        inside = p - cell,
        corners = [for (dy = [0, 1], dx = [0, 1]) gradient(cell.x + dx, cell.y + dy, seed) * (inside - [dx, dy])]
    )
    mix(mix(corners[0], corners[1], fade(inside.x)), mix(corners[2], corners[3], fade(inside.x)), fade(inside.y));

function octaves(p, count) = count == 0 ? 0 : noise(p, count) + octaves(p * 2.03, count - 1) / 2;
function grain(x, y) = rands(-0.1, 0.1, 1, x * 1000 + y)[0];

size = 90;
points = [for (y = [0:size], x = [0:size]) [x, y, 8 * octaves([x, y] / 23, 4) + grain(x, y)]];
faces = [for (y = [0:size - 1], x = [0:size - 1]) let (i = y * (size + 1) + x) [i, i + 1, i + size + 2, i + size + 1]];
polyhedron(points, faces);

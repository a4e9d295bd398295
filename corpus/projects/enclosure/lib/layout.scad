// Modules that place their children.

module up(z) translate([0, 0, z]) children();

// A copy at each corner of a centred rectangle.
module corners(size) {
    for (x = [-1, 1], y = [-1, 1])
        translate([x * size.x, y * size.y] / 2) children();
}

// Each child in turn along y, with the row centred.
module row(pitch) {
    for (i = [0:$children - 1])
        translate([0, (i - ($children - 1) / 2) * pitch]) children(i);
}

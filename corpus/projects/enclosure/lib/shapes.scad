// Rounded outlines and solids, centred on the z axis.

use <layout.scad>

function arc(center, r, from, to, steps = 8) =
    [for (i = [0:steps]) let (a = from + (to - from) * i / steps) center + r * [cos(a), sin(a)]];

// An opening with round ends, long in y.
module slot(length, width) {
    reach = (length - width) / 2;
    polygon(concat(arc([0, reach], width / 2, 0, 180), arc([0, -reach], width / 2, 180, 360)));
}

module rounded_slab(size, height, r) {
    linear_extrude(height) hull() corners(size - 2 * [r, r]) circle(r);
}

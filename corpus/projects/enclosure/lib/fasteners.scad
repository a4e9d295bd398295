// Metric screws, and the holes that they need.

// Added to a hole that a screw must slide through.
clearance = 0.3;

// Name, thread diameter, head diameter
SCREWS = [
    ["M2", 2, 3.8],
    ["M2.5", 2.5, 4.7],
    ["M3", 3, 5.6],
];

function screw_row(name) =
    let (found = search([name], SCREWS)[0])
    assert(is_num(found), str("unknown screw: ", name))
    SCREWS[found];

function thread_diameter(name) = screw_row(name)[1];
function head_diameter(name) = screw_row(name)[2];

// A post into which a screw cuts its own thread.
module boss(name, height, width) {
    width = is_undef(width) ? 2 * thread_diameter(name) : width;
    difference() {
        cylinder(d = width, h = height);
        translate([0, 0, 1]) cylinder(d = 0.85 * thread_diameter(name), h = height);
    }
}

module countersunk_hole(name, depth) {
    shaft = thread_diameter(name) + clearance;
    cone = (head_diameter(name) - shaft) / 2;
    translate([0, 0, -1]) cylinder(d = shaft, h = depth + 2);
    translate([0, 0, depth - cone]) cylinder(d1 = shaft, d2 = head_diameter(name) + 0.02, h = cone + 0.01);
}

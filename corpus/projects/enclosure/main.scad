// A box for a small circuit board, with a screw-on lid. Sizes are in millimetres.

include <lib/fasteners.scad>
use <lib/layout.scad>
use <lib/shapes.scad>

/* [Part] */

// What to make
part = "both"; // [box, lid, both:Box and lid]

/* [Board] */

// Length and width of the board
board = [60, 40]; // [30:120]
// Room above the board
headroom = 16; // [8:40]
screw = "M3"; // [M2, M2.5, M3]

/* [Details] */

wall = 2; // [1.2:0.2:4]
// Slots in each long side
vents = 5; // [0:8]
// Cut an opening for a USB-C plug
usb_port = true;
// Engraved in the lid
label = "SENSOR"; // 12

/* [Hidden] */

$fn = $preview ? 24 : 64;
overlap = 0.01;

post_width = head_diameter(screw) + 2;
standoff_height = 4;
// The lid's screws go into posts beside the board.
inner = board + [2 * post_width + 2, 2];
outer = inner + 2 * [wall, wall];
height = wall + standoff_height + headroom;

module at_posts() corners(inner - [post_width, post_width]) children();

module vent_slots() {
    spacing = board.x / 9;
    for (i = [0:vents - 1])
        translate([(i - (vents - 1) / 2) * spacing, 0, height - headroom / 2])
            rotate([90, 0, 0])
                linear_extrude(outer.y + 2 * overlap, center = true)
                    slot(headroom / 2, spacing / 3);
}

module box() {
    difference() {
        rounded_slab(outer, height, r = 2 * wall);
        up(wall) rounded_slab(inner, height, r = wall);
        if (vents > 0) vent_slots();
        if (usb_port)
            translate([outer.x / 2, 0, wall + standoff_height + 3])
                rotate([0, 90, 0])
                    linear_extrude(2 * wall + overlap, center = true) slot(9.5, 3.8);
    }
    at_posts() boss(screw, height, post_width);
    corners(board - [7, 7]) boss(screw, wall + standoff_height);
}

module lid() {
    difference() {
        rounded_slab(outer, wall, r = 2 * wall);
        at_posts() countersunk_hole(screw, wall);
        up(wall - 0.6) linear_extrude(1)
            text(label, size = board.y / 6, halign = "center", valign = "center");
    }
}

assert(wall >= 1.2, "a thinner wall will not print");
echo(outside = concat(outer, height + wall), screws = str("8 x ", screw));

if (part == "box") box();
else if (part == "lid") lid();
else
    row(outer.y + 10) {
        color("SteelBlue") box();
        color("Orange") lid();
    }

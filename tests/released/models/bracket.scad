use <library.scad>

holes = 2; // [0:4]
part = "plate"; // [plate, pegs]

module plate(w, d = 10) cube([w, d, 1]);

if (part == "plate") difference() {
    plate(d = 30, 40);
    for (i = [0:holes-1]) translate([5 * i, 0, 0]) peg(3);
}
else second() { ring(); ring(5); }
echo(holes = holes, corner = ring(4)[1]);

// The root file does not count as open, so a cycle of includes reads it once more before it stops.
include <other.scad>
echo("main");
cube(1);

// A modifier on the deprecated child() is lost, as one on children(i) is.
module ghost() { %child(); #child(1); }
difference() { cube(4); ghost() { sphere(1); sphere(2); } }

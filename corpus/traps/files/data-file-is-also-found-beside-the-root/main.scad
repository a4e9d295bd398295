// A data file that is not beside the file that names it is looked for beside the root.
use <lib/relief.scad>
relief();

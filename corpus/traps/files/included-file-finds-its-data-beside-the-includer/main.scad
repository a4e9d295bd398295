// An included file's data is looked for beside the root or used file that includes it, not beside itself.
include <parts/badge.scad>
use <library/sign.scad>
badge();
sign_board();

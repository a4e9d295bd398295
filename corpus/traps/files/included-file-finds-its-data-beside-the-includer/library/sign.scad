include <../parts/badge.scad>
module sign_board() badge();

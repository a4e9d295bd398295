include <main.scad>
echo("other");

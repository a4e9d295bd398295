// Every node of a deep tree parses the same strings and searches the same table.

function part(text, from, to) = from >= to || from >= len(text) ? "" : str(text[from], part(text, from + 1, to));
function find(text, letter, at = 0) = at >= len(text) || text[at] == letter ? at : find(text, letter, at + 1);
function split(text, separator, from = 0) =
    from > len(text) ? []
    : let (to = find(text, separator, from)) concat([part(text, from, to)], split(text, separator, to + 1));
function number(text, at = 0, sum = 0) = at == len(text) ? sum : number(text, at + 1, sum * 10 + ord(text[at]) - 48);
function entry(table, key, at = 0) = at == len(table) ? undef : table[at][0] == key ? table[at][1] : entry(table, key, at + 1);
function options(text) = [for (pair = split(text, ",")) let (sides = split(pair, "=")) [sides[0], number(sides[1])]];

screws = [for (size = [1:120]) [str("M", size), [size, size * 1.8]]];

module branch(style, depth, length) {
    turn = entry(options(style), "turn");
    shrink = entry(options(style), "shrink") / 100;
    head = entry(screws, str("M", 100 + depth))[1];
    cylinder(d = head / 200, h = length);
    if (depth > 0) for (side = [-1, 1])
        translate([0, 0, length]) rotate([side * turn, 0, 90]) branch(style, depth - 1, length * (shrink + side / 37));
}

branch("colour=3,turn=25,shrink=75,leaves=12", 10, 30);

// dxf_dim reads each kind of dimension by its name, and dxf_cross finds where two free lines meet.
plate = "data/plate.dxf";
for (name = ["width", "diagonal", "corner", "bore", "fillet", "height", "edge"])
    echo(dxf_dim(file = plate, name = name), dxf_dim(file = plate, name = name, origin = [1, 2], scale = 3));
echo(dxf_dim(file = plate, name = "sweep"));
echo(dxf_dim(file = plate, name = "width", layer = "outline"));
echo(dxf_dim(file = plate, layer = "sizes"));
echo(dxf_dim(file = "data/missing.dxf"));
echo(dxf_cross(file = plate, layer = "hole"), dxf_cross(file = plate));
echo(dxf_cross(file = plate, layer = "hole", origin = [10, 4], scale = 100));
echo(dxf_cross(file = plate, layer = "outline"));
echo(dxf_dim(plate));
